//! Reads a file of any format, and gets the files that it names from a callback.

use super::request::Request;
use super::{interchange, place};
use crate::asset::Asset;
use crate::error::Result;
use crate::limits::Limits;
use crate::scene::{Options, Scene};
use std::io;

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
    let mut bytes = crate::file::unwrap(bytes, limits)?;
    let find = &mut |request: &Request| Ok(find(request)?.map(Into::into));
    if let Some(scene) = place::read_if_recognised(&mut bytes, find, options, limits) {
        return scene;
    }
    if let Some(scene) = interchange::read_if_recognised(&bytes, find, options, limits) {
        return scene;
    }
    Scene::from_asset_with(&Asset::parse_with(&bytes, limits)?, options)
}
