//! What a file is, found without decoding it.

use super::{Asset, Format};
use crate::bytes::signature::Blob;
use crate::error::Result;
use crate::limits::Limits;
use crate::roblox::Version;

pub(crate) struct Identity {
    pub format: Format,
    /// `None` if the file is too damaged to tell.
    pub version: Option<String>,
    #[cfg_attr(not(feature = "convert"), expect(dead_code, reason = "it names outputs"))]
    pub extension: &'static str,
}

impl Identity {
    /// Fails exactly where parsing would say `Unrecognised`.
    pub fn of(bytes: &[u8], limits: &Limits) -> Result<Self> {
        let format = Format::detect(bytes).ok_or_else(|| crate::bytes::foreign::refusal(bytes))?;
        // Parsing these decodes text or Draco, which is not needed to tell what they are.
        if format == Format::Roblox {
            let version = Version::of(bytes).map(|version| version.as_str().into());
            return Ok(Self { format, version, extension: "mesh" });
        }
        let asset = match Asset::parse_with(bytes, limits) {
            Err(error) if error.skip().is_some() => return Err(error),
            outcome => outcome.ok(),
        };
        let extension = match (format, &asset) {
            #[cfg(feature = "second-life")]
            (_, Some(Asset::SecondLifeContainer(_))) => "slm",
            (Format::Roblox, _) => "mesh",
            (Format::SecondLife, _) => "llmesh",
            (Format::Stf | Format::Gltf | Format::Obj, _) => format.as_str(),
            (Format::Freelancer, _) => "dfm",
            (Format::RobloxUnion, _) if Blob::of(bytes) == Some(Blob::Solid) => "solidmesh",
            (Format::RobloxUnion, _) => "csgmdl",
            (Format::RobloxCollision, _) => "csgphs",
        };
        Ok(Self { format, version: asset.as_ref().map(Asset::version), extension })
    }
}
