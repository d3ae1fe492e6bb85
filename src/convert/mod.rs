//! Converts files and whole dumps. No input is overwritten, and no file is left half written.
//!
//! ```
//! use zeromesh::convert::{Converter, Target};
//! use zeromesh::{Asset, MeshFile};
//!
//! let file = MeshFile::read("corpus/roblox/torus-3.00.mesh")?;
//! let coarse = Converter::new(Target::Obj).with_level(2).export(&Asset::parse(file.bytes())?, "torus.obj")?;
//! assert_eq!(String::from_utf8_lossy(&coarse.bytes).matches("\nf ").count(), 36);
//! # Ok::<(), zeromesh::Error>(())
//! ```

mod batch;
mod conversion;
mod guard;
mod names;
mod output;
mod report;
mod resume;

pub use conversion::Conversion;
pub use guard::Guard;
pub use names::default_output;
pub use output::write_file;
pub use report::{Converted, Status};

use crate::Asset;
use crate::dump::Dump;
use crate::error::{Error, Result, Warning};
use crate::export::{self, Exported};
use crate::roblox::Version;
use crate::scene::{Levels, Options, Scene};
use std::ops::ControlFlow;
use std::path::Path;

/// A format to convert to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Binary glTF.
    Glb,
    /// glTF as JSON with embedded data.
    Gltf,
    /// Wavefront OBJ.
    Obj,
    /// Roblox FileMesh.
    Mesh,
}

impl Target {
    /// The file extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Glb => "glb",
            Self::Gltf => "gltf",
            Self::Obj => "obj",
            Self::Mesh => "mesh",
        }
    }

    /// The target that a path's extension names.
    pub fn of_path(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.parse().ok()
    }
}

/// Parses an extension, in any case.
impl std::str::FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = [Self::Glb, Self::Gltf, Self::Obj, Self::Mesh]
            .into_iter()
            .find(|target| name.eq_ignore_ascii_case(target.extension()));
        found.ok_or_else(|| {
            Error::unsupported("", format_args!("expected glb, gltf, obj or mesh, found `{name}`"))
        })
    }
}

/// The settings of a conversion.
#[derive(Clone, Copy, Debug)]
pub struct Converter {
    target: Target,
    level: Option<usize>,
    version: Option<Version>,
    resume: bool,
}

impl Converter {
    /// Converts level 0; or, to a Roblox mesh, every level.
    pub fn new(target: Target) -> Self {
        Self { target, level: None, version: None, resume: false }
    }

    /// Converts only this level of detail.
    #[must_use]
    pub fn with_level(self, level: usize) -> Self {
        Self { level: Some(level), ..self }
    }

    /// Sets the version for [`Target::Mesh`]. By default a Roblox mesh keeps its own, and other
    /// formats get 4.01.
    #[must_use]
    pub fn with_mesh_version(self, version: Version) -> Self {
        Self { version: Some(version), ..self }
    }

    /// Makes [`convert_dump`](Self::convert_dump) leave alone the outputs that are done: see
    /// [`Conversion::with_resume`].
    #[must_use]
    pub fn with_resume(self, resume: bool) -> Self {
        Self { resume, ..self }
    }

    /// Converts in memory. `file_name` is what the result will be called.
    pub fn export(&self, asset: &Asset<'_>, file_name: &str) -> Result<Exported> {
        self.export_with(asset, file_name, &Options::default())
    }

    fn export_with(
        &self,
        asset: &Asset<'_>,
        file_name: &str,
        options: &Options,
    ) -> Result<Exported> {
        let mut options = options.clone();
        if options.levels == Levels::All {
            let level = self.level.or((self.target != Target::Mesh).then_some(0));
            options.levels = level.map_or(Levels::All, Levels::One);
        }
        let own = match asset {
            Asset::Roblox(mesh) => Some(mesh),
            #[allow(unreachable_patterns, reason = "other formats are optional")]
            _ => None,
        };
        let version = self.version.or(own.map(|mesh| mesh.version())).unwrap_or(Version::V4_01);
        if let (Target::Mesh, Some(mesh)) = (self.target, own)
            && options.pose.is_empty()
        {
            let written = match options.levels {
                Levels::All => mesh.write(version)?,
                Levels::One(level) => mesh.write_level(level, version)?,
                Levels::Last => mesh.write_level(mesh.level_count() - 1, version)?,
            };
            return Ok(Exported {
                bytes: written.bytes,
                companions: Vec::new(),
                warnings: written.warnings,
            });
        }
        let scene = Scene::from_asset_with(asset, &options)?;
        let mut exported = match self.target {
            Target::Glb => Exported { bytes: export::glb(&scene)?, ..Exported::default() },
            Target::Gltf => Exported { bytes: export::gltf(&scene)?, ..Exported::default() },
            Target::Obj => export::obj(&scene, file_name)?,
            Target::Mesh => export::roblox(&scene, version)?,
        };
        exported.warnings.splice(..0, scene.warnings().iter().cloned());
        Ok(exported)
    }

    /// Converts an asset and writes it, with any companions, to a path that `guard` allows.
    pub fn convert(&self, asset: &Asset<'_>, output: &Path, guard: &Guard) -> Result<Vec<Warning>> {
        let Exported { bytes, companions, warnings } =
            self.export(asset, &names::file_name(output))?;
        output::write_files(&companions, output, &bytes, |path| guard.check(path))?;
        Ok(warnings)
    }

    /// Short for [`Conversion::to_folder`].
    pub fn convert_dump<B>(
        &self,
        dump: &Dump,
        folder: &Path,
        report: impl FnMut(Converted) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>> {
        Conversion::new(*self).to_folder(dump, folder, report)
    }
}
