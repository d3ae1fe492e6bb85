//! The files that a model asks for.

use crate::bytes::shared::Shared;
use crate::error::Result;

/// A callback that returns the file for a request, or `None` if there is no such file.
pub(crate) type Find<'f> = &'f mut dyn FnMut(&Request) -> Result<Option<Shared>>;

/// A file that a model names: a Roblox model's mesh, union or image, or a buffer, a material
/// library or an image of a glTF or an OBJ.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Request {
    pub(crate) address: String,
    pub(crate) id: Option<u64>,
    pub(crate) path: String,
    pub(crate) kind: Wanted,
}

/// The kind of file that a request is for. A companion is any file that a glTF or an OBJ names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wanted {
    Mesh,
    Union,
    Image,
    Companion,
}

impl Request {
    /// The address as stored, such as `rbxassetid://12`. It may be anything, so do not open it.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// The number of a Roblox asset, if the address has one.
    pub fn id(&self) -> Option<u64> {
        self.id
    }

    /// A relative path for it that cannot lead out of a folder: the id's digits, or names joined
    /// by `/`, none of which is `..` or has a `\` or a `:`.
    pub fn path(&self) -> &str {
        &self.path
    }

    pub(crate) fn new(address: &str, id: Option<u64>, kind: Wanted) -> Self {
        let names = address.rsplit(':').next().unwrap_or_default().split(['/', '\\']);
        // Windows takes `.. ` for `..`.
        let names = names.filter(|name| !name.trim_end_matches(['.', ' ']).is_empty());
        let path = id.map_or_else(|| Vec::from_iter(names).join("/"), |id| id.to_string());
        Self { address: address.into(), id, path, kind }
    }
}
