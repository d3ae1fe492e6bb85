//! From an asset or a scene to the bytes of another format.

use crate::asset::Asset;
use crate::asset::format::Format;
use crate::error::{Error, Result, Warning, WarningCode, WarningPolicy};
use crate::export::{self, Exported};
use crate::file::naming::object_name;
use crate::roblox::write::Plan;
use crate::roblox::{self, Version};
use crate::scene::options::{Levels, Movement};
use crate::scene::{Options, Scene};
use crate::scratch::Scratch;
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
        for target in [Self::Glb, Self::Gltf, Self::Obj, Self::Mesh] {
            if name.eq_ignore_ascii_case(target.extension()) {
                return Ok(target);
            }
        }
        Err(Error::unsupported("", format_args!("expected glb, gltf, obj or mesh, found `{name}`")))
    }
}

fn missing_control(control: &str) -> Warning {
    Warning::new(
        WarningCode::MissingControl,
        "pose",
        format_args!("no control is named `{control}`, so it was not set"),
    )
}

/// The settings of a conversion.
#[derive(Clone, Copy, Debug)]
pub struct Converter {
    pub(super) target: Target,
    level: Option<usize>,
    version: Option<Version>,
    has_colors: Option<bool>,
    pub(super) resume: bool,
    pub(super) policy: WarningPolicy,
    /// Whether the result goes to a file, so that a large OBJ need not be held in memory.
    may_stream: bool,
}

impl Converter {
    /// Converts level 0; or, to a Roblox mesh, every level.
    pub fn new(target: Target) -> Self {
        Self {
            target,
            level: None,
            version: None,
            has_colors: None,
            resume: false,
            policy: WarningPolicy::default(),
            may_stream: false,
        }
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
    /// [`Conversion::with_resume`](super::Conversion::with_resume).
    #[must_use]
    pub fn with_resume(self, resume: bool) -> Self {
        Self { resume, ..self }
    }

    /// Sets which warnings fail a conversion, and which are not given. It is applied to those of
    /// reading and of writing together, before anything is written.
    #[must_use]
    pub fn with_warning_policy(self, policy: WarningPolicy) -> Self {
        Self { policy, ..self }
    }

    /// Converts in memory. `file_name` is what the result will be called.
    pub fn export(&self, asset: &Asset<'_>, file_name: &str) -> Result<Exported> {
        let options = Options { name: object_name(file_name), ..Options::default() };
        self.apply_policy(self.export_asset(asset, file_name, options, &Scratch::default())?)
    }

    /// Converts a scene in memory. The result has the scene's own warnings too.
    pub fn export_scene(&self, scene: &Scene, file_name: &str) -> Result<Exported> {
        let exported = match self.level {
            Some(level) => self.write_scene(&scene.only_level(level)?, file_name, None),
            None => self.write_scene(scene, file_name, None),
        };
        self.apply_policy(exported?)
    }

    /// Applies the policy to the warnings of a finished conversion.
    pub(super) fn apply_policy(&self, mut exported: Exported) -> Result<Exported> {
        exported.warnings = self.policy.apply(exported.warnings)?;
        Ok(exported)
    }

    /// Changes the options so that a scene is built without what the target has no use for.
    pub(super) fn narrow(&self, options: &mut Options) {
        let is_roblox_mesh = self.target == Target::Mesh;
        options.lacks_pixels = true;
        options.is_bare = is_roblox_mesh;
        options.movement.has_only_faces = is_roblox_mesh;
        if options.levels == Levels::All {
            options.levels = match self.level {
                Some(level) => Levels::One(level),
                None if is_roblox_mesh => Levels::All,
                None => Levels::One(0),
            };
        }
    }

    pub(super) fn with_streaming(self, may_stream: bool) -> Self {
        Self { may_stream, ..self }
    }

    /// How a Roblox mesh is written. It has the version `default` unless one was chosen.
    fn plan(&self, default: Version) -> Plan {
        let version = self.version.unwrap_or(default);
        Plan {
            has_colors: self.has_colors.filter(|_| version == Version::V2_00),
            ..Plan::new(version)
        }
    }

    pub(super) fn export_asset(
        &self,
        asset: &Asset<'_>,
        file_name: &str,
        mut options: Options,
        scratch: &Scratch,
    ) -> Result<Exported> {
        self.narrow(&mut options);
        let roblox_mesh = asset.as_roblox();
        let is_ignored = |name: &str| options.is_pose_lenient && !asset.has_control(name);
        let is_posed = options.pose.iter().any(|(name, _)| !is_ignored(name));
        if let Some(mesh) = roblox_mesh
            && self.target == Target::Mesh
            && !is_posed
            && !options.collision
        {
            return self.rewrite(mesh, &options);
        }
        let scene = Scene::from_asset_in(asset, &options, scratch)?;
        let exported = self.write_scene(&scene, file_name, roblox_mesh.map(roblox::Mesh::version));
        scene.recycle(scratch);
        exported
    }

    /// `input_version` is set if the scene was made from a Roblox mesh.
    pub(super) fn write_scene(
        &self,
        scene: &Scene,
        file_name: &str,
        input_version: Option<Version>,
    ) -> Result<Exported> {
        let version = match input_version {
            Some(version) => version,
            None if scene.poses().is_empty() => Version::V4_01,
            None => Version::V5_00,
        };
        let as_gltf = |bytes| Exported::new(bytes, export::gltf_losses(scene));
        let mut exported = match self.target {
            Target::Glb => as_gltf(export::glb(scene)?),
            Target::Gltf => as_gltf(export::gltf(scene)?),
            Target::Obj if self.may_stream => export::obj_for_file(scene, file_name)?,
            Target::Obj => export::obj(scene, file_name)?,
            Target::Mesh => export::roblox::by_plan(scene, &self.plan(version))?,
        };
        if scene.format() == Some(Format::RobloxModel) {
            exported.missing = Some(scene.missing().into());
        }
        exported.warnings.splice(..0, scene.warnings().iter().cloned());
        exported.warnings.extend(scene.unset_controls().iter().map(|name| missing_control(name)));
        Ok(exported)
    }

    /// Writes a Roblox mesh again without making a scene of it, since it holds more than one.
    fn rewrite(&self, mesh: &roblox::Mesh<'_>, options: &Options) -> Result<Exported> {
        let level = match options.levels {
            Levels::All => None,
            Levels::One(level) => Some(level),
            Levels::Last => Some(mesh.level_count() - 1),
        };
        let plan = Plan { level, ..self.plan(mesh.version()) };
        let movement = options.movement;
        let mut written = if movement.is_none() {
            mesh.write_by(&plan)?
        } else {
            movement.check()?;
            let scaled = |vertex: roblox::Vertex| vertex.position().map(|x| x * movement.scale);
            let is_finite = |point: [f32; 3]| point.iter().all(|x| x.is_finite());
            for vertex in mesh.vertices().iter() {
                if is_finite(vertex.position()) && !is_finite(scaled(vertex)) {
                    return Err(Movement::too_far());
                }
            }
            // The centre is that of the vertices which the finest written level uses.
            let faces = mesh.level_faces(level.unwrap_or(0)).unwrap_or_default();
            let corners = faces.iter().flat_map(roblox::Face::indices);
            let used = corners.filter_map(|index| mesh.vertices().get(index as usize));
            mesh.write_moved(movement.scale, movement.rigid(used.map(scaled)), &plan)?
        };
        for (control, _) in &options.pose {
            written.warnings.push(missing_control(control));
        }
        if options.texture.is_some() {
            let message = "dropped; a Roblox mesh cannot hold this";
            written.warnings.push(Warning::new(WarningCode::DroppedTexture, "texture", message));
        }
        Ok(Exported::new(written.bytes, written.warnings))
    }
}
