//! Telling the formats apart by their first bytes.

use crate::bytes::signature::Blob;
use std::fmt;

/// One of the formats that this crate reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Roblox FileMesh.
    Roblox,
    /// Second Life mesh assets and their containers.
    SecondLife,
    /// The Squirrel Transfer Format.
    Stf,
    /// Freelancer deformable models.
    Freelancer,
    /// The drawn mesh of a Roblox union: CSGMDL or SolidMesh.
    RobloxUnion,
    /// The collision hulls of a Roblox union or MeshPart: CSGPHS.
    RobloxCollision,
    /// glTF or GLB, which is only ever imported: [`detect`](Self::detect) does not give it.
    Gltf,
    /// Wavefront OBJ, likewise.
    Obj,
    /// A Roblox model or place that is drawn whole, likewise.
    RobloxModel,
}

impl Format {
    pub(crate) const ALL: &[Self] = &[
        Self::Roblox,
        Self::RobloxUnion,
        Self::RobloxCollision,
        Self::SecondLife,
        Self::Stf,
        Self::Freelancer,
        Self::Gltf,
        Self::Obj,
        Self::RobloxModel,
    ];

    /// The format that unwrapped bytes claim to be; the first 512 are enough.
    ///
    /// Parsing may still find something else with the same start, such as a rigid Freelancer
    /// model. Second Life assets have no magic number, and are only found with their feature on.
    pub fn detect(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [b'S', b'T', b'F', b'0', ..] => Some(Self::Stf),
            [b'U', b'T', b'F', b' ', ..] => Some(Self::Freelancer),
            _ if crate::roblox::recognises(bytes) => Some(Self::Roblox),
            _ if let Some(blob) = Blob::of(bytes) => Some(match blob {
                Blob::Graphics | Blob::Solid => Self::RobloxUnion,
                Blob::Physics => Self::RobloxCollision,
            }),
            _ if super::second_life::recognises(bytes) => Some(Self::SecondLife),
            _ => None,
        }
    }

    /// The format that a user means by `gltf`, `glb` or `obj`, in any case. These are read inside
    /// folders and archives only on request.
    pub fn importable(name: &str) -> crate::Result<Self> {
        match &*name.to_ascii_lowercase() {
            "gltf" | "glb" => Ok(Self::Gltf),
            "obj" => Ok(Self::Obj),
            _ => {
                let message = format_args!("expected gltf or obj, found `{name}`");
                Err(crate::Error::unsupported("from", message))
            }
        }
    }

    /// The name used in JSON output, such as `second-life`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Roblox => "roblox",
            Self::SecondLife => "second-life",
            Self::Stf => "stf",
            Self::Gltf => "gltf",
            Self::Obj => "obj",
            Self::RobloxModel => "roblox-model",
            Self::Freelancer => "freelancer",
            Self::RobloxUnion => "roblox-union",
            Self::RobloxCollision => "roblox-collision",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
