//! Where Roblox models find what they name.

mod index;
mod indexer;
mod namesakes;
mod reader;

use super::Dump;
use crate::bytes::shared::Shared;
use crate::error::{Error, Result, Warning};
use crate::file::read_log::ReadLog;
use crate::import::request::Request;
use crate::limits::Limits;
use crate::scene::{Options, Scene};
use index::Index;
use indexer::Indexer;
use reader::Reader;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// An index of folders and archives, in which the meshes, unions and images of Roblox models are
/// found: see [`Dump::with_scenes`]. The default has none, and clones share it.
///
/// An id matches a file that is named by its digits, with any leading zeros and any extension. Any
/// other address matches by its file name, in any case.
///
/// ```
/// use zeromesh::dump::{Assets, Dump};
///
/// let assets = Assets::new(["corpus/roblox-scene/assets"], &Default::default())?;
/// let dump = Dump::new(["corpus/roblox-scene/lighthouse.rbxm"]).with_scenes(assets);
/// let model = dump.into_single().unwrap();
/// assert!(model.scene(&Default::default())?.missing().is_empty());
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Assets(Arc<Index>);

impl Dump {
    /// Makes each Roblox model or place one entry, whose [scene](super::Entry::scene) draws it
    /// whole with what it names from `assets`. Otherwise it is a container of unions.
    #[must_use]
    pub fn with_scenes(mut self, assets: Assets) -> Self {
        self.settings.assets = Some(assets);
        self
    }
}

impl Scene {
    /// Like [`open_with`](Self::open_with), and a Roblox model gets what it names from `assets`.
    /// The path may also be that of a member, as in `dump.tar!hats/12`.
    ///
    /// ```
    /// use zeromesh::{Limits, Scene, dump::Assets, scene::Options};
    ///
    /// let limits = Limits::default();
    /// let assets = Assets::new(["corpus/roblox-scene/assets"], &limits)?;
    /// let path = "corpus/roblox-scene/lighthouse.rbxm";
    /// let scene = Scene::open_with_assets(path, &assets, &Options::default(), &limits)?;
    /// assert!(scene.missing().is_empty());
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn open_with_assets(
        path: impl AsRef<Path>,
        assets: &Assets,
        options: &Options,
        limits: &Limits,
    ) -> Result<Self> {
        let mut dump = Dump::new([path.as_ref()]).with_limits(limits).with_part_sizes();
        dump.settings.imports.if_named = true;
        let entry = dump.with_scenes(assets.clone()).into_single();
        let entry = entry.ok_or_else(|| Error::unrecognised("a folder or an archive"))?;
        let mut scene = entry.scene(options)?;
        scene.warnings.extend(options.warning_policy.apply(entry.warnings().to_vec())?);
        Ok(scene)
    }
}

impl Assets {
    /// Lists the names in these folders and archives, and opens no other file. On a tie the earlier
    /// of them wins. This fails only if one of them cannot be opened.
    pub fn new(
        paths: impl IntoIterator<Item = impl Into<PathBuf>>,
        limits: &Limits,
    ) -> Result<Self> {
        let roots = paths.into_iter().map(Into::into).collect();
        Ok(Self(Indexer::new(limits).index_paths(roots)?.into()))
    }

    /// Like [`new`](Self::new), for one archive in memory.
    pub fn from_bytes(archive: Arc<[u8]>, limits: &Limits) -> Self {
        Self(Indexer::new(limits).index_archive(Shared::new(archive)).into())
    }

    /// One for each folder or archive that could not be listed whole.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    pub(crate) fn roots(&self) -> &[PathBuf] {
        &self.0.roots
    }
}

/// Draws a model, with stand-ins if there are no `assets`. If it names members that take a pass
/// through a solid archive, it is drawn without them, they are fetched together, and it is drawn
/// again.
pub(super) fn draw(
    assets: Option<&Assets>,
    model: &Shared,
    options: &Options,
    limits: &Limits,
    read_log: &ReadLog,
) -> Result<Scene> {
    let Assets(index) = assets.cloned().unwrap_or_default();
    let mut reader = Reader::new(&index, limits, read_log);
    loop {
        let mut find = |request: &Request| reader.find(request);
        let scene = crate::import::place::read(model, &mut find, options, limits);
        if !reader.fetch_postponed() {
            return scene;
        }
    }
}

impl fmt::Debug for Assets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Assets").field("paths", &self.0.roots).finish_non_exhaustive()
    }
}
