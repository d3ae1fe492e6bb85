//! Reads a file of any format, with the files that it names: from its folder, or from a callback.

use super::request::{Find, Request};
use super::{interchange, place};
use crate::asset::Asset;
use crate::error::Result;
use crate::file::MeshFile;
use crate::file::naming::object_name;
use crate::limits::Limits;
use crate::scene::{Options, Scene};
use std::borrow::Cow;
use std::io;
use std::path::Path;

impl Scene {
    /// Reads a file of any format that this build has, whatever its name, with every level.
    ///
    /// A glTF or an OBJ gets the files that it names from its own folder. A Roblox model is drawn
    /// whole, with stand-ins for its [missing](Self::missing) assets: to give it those, or to open
    /// a member of an archive, see [the ways in](crate#which-way-in).
    ///
    /// ```
    /// let scene = zeromesh::Scene::open("corpus/second-life/mushroom.llmesh")?;
    /// assert_eq!(scene.nodes()[0].name, "mushroom");
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::default(), &Limits::default())
    }

    /// Like [`open`](Self::open), with options and under other limits.
    pub fn open_with(path: impl AsRef<Path>, options: &Options, limits: &Limits) -> Result<Self> {
        let path = path.as_ref();
        let file = MeshFile::read_with(path, limits)?;
        let name = options.name.clone().or_else(|| object_name(&path.to_string_lossy()));
        let options = &Options { name, ..options.clone() };
        match interchange::open_if_recognised(file.bytes(), path, options, limits) {
            Some(scene) => scene,
            None => read(file.bytes().into(), &mut |_| Ok(None), options, limits),
        }
    }
}

/// Reads any format that this build has, and draws a Roblox model or place whole. No file is
/// opened: `find` is asked for each that is named, and answers `None` if it has none.
///
/// Where files arrive later, as from a network, note the requests, fetch them, and call this again
/// until it asks for nothing new.
///
/// ```
/// use zeromesh::{Limits, import, scene::Options};
///
/// let model = std::fs::read("corpus/roblox-scene/lighthouse.rbxm")?;
/// let scene = import::with_files(&model, |_| Ok(None), &Options::default(), &Limits::default())?;
/// assert!(scene.missing().contains(&"2001".into()));
/// # Ok::<(), zeromesh::Error>(())
/// ```
pub fn with_files(
    bytes: &[u8],
    mut find: impl FnMut(&Request) -> io::Result<Option<Vec<u8>>>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let find = &mut |request: &Request| Ok(find(request)?.map(Into::into));
    read(crate::file::unwrap(bytes, limits)?, find, options, limits)
}

/// Recognises the format of unwrapped bytes, and reads them.
fn read(
    mut bytes: Cow<'_, [u8]>,
    find: Find<'_>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    if let Some(scene) = place::read_if_recognised(&mut bytes, find, options, limits) {
        return scene;
    }
    if let Some(scene) = interchange::read_if_recognised(&bytes, find, options, limits) {
        return scene;
    }
    Scene::from_asset_with(&Asset::parse_with(&bytes, limits)?, options)
}
