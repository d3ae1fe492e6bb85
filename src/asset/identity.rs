//! What a file is, found without decoding it.

use super::view::{View, with_view};
use super::{Asset, Format};
use crate::bytes::signature::Blob;
use crate::error::Result;
use crate::roblox::Version;

/// The version of a Roblox model that is not XML.
const BINARY: &str = "binary";

pub(crate) struct Identity {
    pub format: Format,
    /// `None` if the file is too damaged to tell.
    pub version: Option<String>,
    pub extension: &'static str,
}

impl Identity {
    /// Only its `path` tells a Roblox place from a model.
    pub fn imported(format: Format, bytes: &[u8], path: &str) -> Self {
        let named_as = path.rsplit_once('.').map_or("", |(_, extension)| extension);
        let is_place = ["rbxl", "rbxlx"].iter().any(|place| named_as.eq_ignore_ascii_case(place));
        let version = Self::version_of_imported(format, bytes);
        let extension = match format {
            Format::Gltf if bytes.starts_with(b"glTF") => "glb",
            Format::RobloxModel => match (is_place, version == BINARY) {
                (false, true) => "rbxm",
                (false, false) => "rbxmx",
                (true, true) => "rbxl",
                (true, false) => "rbxlx",
            },
            _ => format.as_str(),
        };
        Self { format, version: Some(version.into()), extension }
    }

    /// What reports give as the version of a glTF, an OBJ or a Roblox model.
    pub fn version_of_imported(format: Format, bytes: &[u8]) -> &'static str {
        match format {
            Format::Gltf => "2.0",
            Format::RobloxModel if bytes.starts_with(b"<roblox!") => BINARY,
            Format::RobloxModel => "XML",
            _ => "text",
        }
    }

    /// Fails exactly where parsing would say `Unrecognised`. `parse` is called only if that is the
    /// only way to know.
    pub fn of<'a>(bytes: &[u8], parse: impl FnOnce() -> Result<&'a Asset<'a>>) -> Result<Self> {
        let format = Format::detect(bytes).ok_or_else(|| crate::bytes::foreign::refusal(bytes))?;
        // Parsing these decodes text or Draco, which is not needed to tell what they are.
        if format == Format::Roblox {
            let version = Version::of(bytes).map(|version| version.as_str().into());
            return Ok(Self { format, version, extension: "mesh" });
        }
        let asset = match parse() {
            Err(error) if error.skip().is_some() => return Err(error),
            outcome => outcome.ok(),
        };
        let extension = match (format, asset) {
            (_, Some(asset)) if with_view!(asset, view => view.is_container()) => "slm",
            (Format::Roblox, _) => "mesh",
            (Format::SecondLife, _) => "llmesh",
            (Format::Stf | Format::Gltf | Format::Obj | Format::RobloxModel, _) => format.as_str(),
            (Format::Freelancer, _) => "dfm",
            (Format::RobloxUnion, _) if Blob::of(bytes) == Some(Blob::Solid) => "solidmesh",
            (Format::RobloxUnion, _) => "csgmdl",
            (Format::RobloxCollision, _) => "csgphs",
        };
        Ok(Self { format, version: asset.map(Asset::version), extension })
    }
}
