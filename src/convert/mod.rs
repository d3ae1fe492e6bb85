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

use crate::asset::Asset;
use crate::dump::Dump;
use crate::error::{Error, Result, Warning};
use crate::export::{self, Exported};
use crate::roblox::write::Plan;
use crate::roblox::{self, Version};
use crate::scene::options::{Levels, Movement};
use crate::scene::{Options, Scene};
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
    has_colors: Option<bool>,
    resume: bool,
}

impl Converter {
    /// Converts level 0; or, to a Roblox mesh, every level.
    pub fn new(target: Target) -> Self {
        Self { target, level: None, version: None, has_colors: None, resume: false }
    }

    /// Converts only this level of detail.
    #[must_use]
    pub fn with_level(self, level: usize) -> Self {
        Self { level: Some(level), ..self }
    }

    /// Sets the version for [`Target::Mesh`]. By default a Roblox mesh keeps its own, and other
    /// formats get 4.01, or 5.00 if they have facial poses.
    #[must_use]
    pub fn with_mesh_version(self, version: Version) -> Self {
        Self { version: Some(version), ..self }
    }

    /// Chooses between vertices of 40 bytes, with a colour, and of 36 for version 2.00. By default
    /// they have a colour unless all are white.
    #[must_use]
    pub fn with_vertex_colors(self, has_colors: bool) -> Self {
        Self { has_colors: Some(has_colors), ..self }
    }

    /// Makes [`convert_dump`](Self::convert_dump) leave alone the outputs that are done: see
    /// [`Conversion::with_resume`].
    #[must_use]
    pub fn with_resume(self, resume: bool) -> Self {
        Self { resume, ..self }
    }

    /// Converts in memory. `file_name` is what the result will be called.
    pub fn export(&self, asset: &Asset<'_>, file_name: &str) -> Result<Exported> {
        let options =
            Options { name: crate::dump::name::object_name(file_name), ..Options::default() };
        self.export_with(asset, file_name, options)
    }

    fn choose_level(&self, options: &mut Options) {
        if options.levels == Levels::All {
            let level = self.level.or((self.target != Target::Mesh).then_some(0));
            options.levels = level.map_or(Levels::All, Levels::One);
        }
    }

    fn plan(&self, default: Version) -> Plan {
        let version = self.version.unwrap_or(default);
        Plan {
            has_colors: self.has_colors.filter(|_| version == Version::V2_00),
            ..Plan::new(version)
        }
    }

    fn export_with(
        &self,
        asset: &Asset<'_>,
        file_name: &str,
        mut options: Options,
    ) -> Result<Exported> {
        self.choose_level(&mut options);
        let own = match asset {
            Asset::Roblox(mesh) => Some(mesh),
            #[allow(unreachable_patterns, reason = "other formats are optional")]
            _ => None,
        };
        if let (Target::Mesh, Some(mesh)) = (self.target, own)
            && options.pose.is_empty()
            && !options.collision
        {
            return self.rewrite(mesh, &options);
        }
        self.export_scene(
            &Scene::from_asset_with(asset, &options)?,
            file_name,
            own.map(roblox::Mesh::version),
        )
    }

    fn export_scene(
        &self,
        scene: &Scene,
        file_name: &str,
        own: Option<Version>,
    ) -> Result<Exported> {
        let fitting = if scene.poses().is_empty() { Version::V4_01 } else { Version::V5_00 };
        let mut exported = match self.target {
            Target::Glb => Exported { bytes: export::glb(scene)?, ..Exported::default() },
            Target::Gltf => Exported { bytes: export::gltf(scene)?, ..Exported::default() },
            Target::Obj => export::obj(scene, file_name)?,
            Target::Mesh => export::roblox::by_plan(scene, &self.plan(own.unwrap_or(fitting)))?,
        };
        exported.warnings.splice(..0, scene.warnings().iter().cloned());
        Ok(exported)
    }

    /// A Roblox mesh holds more than a scene does, so it goes to another version without one.
    fn rewrite(&self, mesh: &roblox::Mesh<'_>, options: &Options) -> Result<Exported> {
        let level = match options.levels {
            Levels::All => None,
            Levels::One(level) => Some(level),
            Levels::Last => Some(mesh.level_count() - 1),
        };
        let plan = Plan { level, ..self.plan(mesh.version()) };
        let movement = options.movement;
        let written = if movement.is_none() {
            mesh.write_by(&plan)?
        } else {
            movement.check()?;
            let scaled = |vertex: roblox::Vertex| vertex.position().map(|x| x * movement.scale);
            let is_finite = |point: [f32; 3]| point.iter().all(|x| x.is_finite());
            if mesh
                .vertices()
                .iter()
                .any(|vertex| is_finite(vertex.position()) && !is_finite(scaled(vertex)))
            {
                return Err(Movement::too_far());
            }
            let corners = mesh
                .level_faces(level.unwrap_or(0))
                .unwrap_or_default()
                .iter()
                .flat_map(roblox::Face::indices);
            let used = corners.filter_map(|index| mesh.vertices().get(index as usize));
            mesh.write_moved(movement.scale, movement.rigid(used.map(scaled)), &plan)?
        };
        Ok(Exported { bytes: written.bytes, companions: Vec::new(), warnings: written.warnings })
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
