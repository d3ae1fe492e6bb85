//! A file of any format, with the others that it names from a callback.

use super::request::Request;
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
#[allow(unused_variables, unused_mut, reason = "only some formats name files")]
pub fn with_files(
    bytes: &[u8],
    mut find: impl FnMut(&Request) -> io::Result<Option<Vec<u8>>>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let bytes = crate::file::unwrap(bytes, limits)?;
    #[cfg(any(feature = "roblox-scenes", feature = "interchange"))]
    let find = &mut |request: &Request| Ok(find(request)?.map(Into::into));
    #[cfg(feature = "roblox-scenes")]
    if crate::roblox_model::recognises(&bytes) {
        return super::place::read(&bytes.into_owned().into(), find, options, limits);
    }
    #[cfg(feature = "interchange")]
    if let Some(format) = crate::asset::interchange::format(&bytes, "") {
        return super::interchange::read_asking(format, &bytes, find, options, limits);
    }
    Scene::from_asset_with(&Asset::parse_with(&bytes, limits)?, options)
}
