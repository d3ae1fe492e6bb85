//! Where Roblox models find what they name.

mod index;

use crate::bytes::name::folded;
use crate::bytes::shared::Shared;
use crate::error::{Result, Warning};
use crate::file::unwrap::unwrapped;
use crate::import::request::Request;
use crate::limits::Limits;
use crate::scene::{Options, Scene};
use index::{File, Index, Source};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

/// An index of folders and archives, in which the meshes, unions and images of Roblox models are
/// found: see [`Dump::with_scenes`](super::Dump::with_scenes). The default has none, and clones share it.
///
/// An id matches a file that is named by its digits, with any leading zeros and any extension. Any
/// other address matches by its file name, in any case.
///
/// ```
/// use zeromesh::dump::{Assets, Dump};
///
/// let assets = Assets::new(["corpus/roblox-scene/assets"], &Default::default())?;
/// let model = Dump::new(["corpus/roblox-scene/lighthouse.rbxm"]).with_scenes(assets).into_single().unwrap();
/// assert!(model.scene(&Default::default())?.missing().is_empty());
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Assets(Arc<Index>);

/// A member, by the number of its archive and its own.
type Member = (usize, usize);

impl Assets {
    /// Lists the names in these folders and archives, and opens no other file. On a tie the earlier
    /// of them wins. This fails only if one of them cannot be opened.
    pub fn new(
        paths: impl IntoIterator<Item = impl Into<PathBuf>>,
        limits: &Limits,
    ) -> Result<Self> {
        Index::of_paths(paths.into_iter().map(Into::into).collect(), limits)
            .map(|index| Self(index.into()))
    }

    /// Like [`new`](Self::new), for one archive in memory.
    pub fn from_bytes(archive: Arc<[u8]>, limits: &Limits) -> Self {
        Self(Index::of_archive(Shared::new(archive), limits).into())
    }

    /// One for each folder or archive that could not be listed whole.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    #[cfg(feature = "convert")]
    pub(crate) fn roots(&self) -> &[PathBuf] {
        &self.0.roots
    }

    /// The best first.
    fn candidates(&self, request: &Request) -> Vec<&File> {
        let wanted = folded(request.path());
        let name = wanted.rsplit('/').next().unwrap_or_default();
        let ranked = self.0.with_key_of(name.as_bytes()).iter().filter_map(|file| {
            let (root, path) = self.0.path(file);
            let shared = path
                .rsplit('/')
                .zip(wanted.rsplit('/'))
                .take_while(|(own, wanted)| own == wanted)
                .count();
            let shared = if request.id().is_some() { 1 } else { shared };
            // Of members with one name the last counts.
            (shared > 0).then_some(((Reverse(shared), root, path, Reverse(file.member)), file))
        });
        BTreeMap::from_iter(ranked).into_values().collect()
    }

    /// Draws a model. Members that are costly to get at are gathered, and unpacked in one pass.
    pub(super) fn scene(
        &self,
        model: &Shared,
        options: &Options,
        limits: &Limits,
    ) -> Result<Scene> {
        let mut unpacked = HashMap::<Member, Result<Shared>>::new();
        let mut room = limits.budget();
        loop {
            let mut pending = BTreeMap::<usize, BTreeSet<usize>>::new();
            let mut find = |request: &Request| {
                let mut first = None;
                for file in self.candidates(request) {
                    let member = (file.source as usize, file.member as usize);
                    let Some(read) =
                        self.0.read(file, limits).or_else(|| unpacked.get(&member).cloned())
                    else {
                        pending.entry(member.0).or_default().insert(member.1);
                        continue;
                    };
                    match read.and_then(|bytes| unwrapped(bytes, limits)) {
                        Ok(bytes) if request.accepts(&bytes) => return Ok(Some(bytes)),
                        unfit => _ = first.get_or_insert(unfit),
                    }
                }
                first.transpose()
            };
            let scene = crate::import::place::read(model, &mut find, options, limits);
            if pending.is_empty() {
                return scene;
            }
            for (source, numbers) in pending {
                let Source::Archive(listing) = &self.0.sources[source].1 else { continue };
                for (number, bytes) in listing.unpack(numbers) {
                    let bytes = bytes
                        .and_then(|bytes| room.charge(bytes.len(), 1, "assets").map(|()| bytes));
                    unpacked.insert((source, number), bytes);
                }
            }
        }
    }
}

impl fmt::Debug for Assets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Assets").field("paths", &self.0.roots).finish_non_exhaustive()
    }
}
