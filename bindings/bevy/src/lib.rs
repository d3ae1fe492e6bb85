//! Loads Roblox, Second Life, STF and Freelancer meshes as Bevy assets.
//!
//! Add [`ZeromeshPlugin`] after `DefaultPlugins`. A file then loads as a [`Mesh`]: level 0 of its
//! first mesh that draws anything. Its other parts have [`Label`]s. With the feature `scene`,
//! `Scene0` is the whole asset to spawn, and Roblox models and places load too.
//!
//! ```
//! use zeromesh_bevy::Label;
//!
//! let coarse = Label::Level { mesh: 0, level: 2 }.from_asset("torus.mesh");
//! assert_eq!(coarse.to_string(), "torus.mesh#Mesh0/Level2");
//! ```

mod convert;
#[cfg(feature = "scene")]
mod scene;

use bevy_app::{App, Plugin};
use bevy_asset::io::Reader;
use bevy_asset::{AssetApp, AssetLoader, AssetPath, LoadContext};
use bevy_math::Mat4;
use bevy_mesh::Mesh;
use bevy_mesh::skinning::SkinnedMeshInverseBindposes;
use bevy_reflect::TypePath;
use convert::LevelMeshes;
use std::fmt;
use zeromesh::scene::Level;
use zeromesh::{MeshFile, Scene};

#[cfg(feature = "scene")]
pub use scene::FaceControls;
pub use zeromesh::{Error, ErrorKind, Limits};

/// Registers the loader for `.mesh`, `.llmesh`, `.slm`, `.stf` and `.dfm`. The format is recognised
/// by content, so a file without an extension loads too when a `Mesh` is asked for.
#[derive(Clone, Copy, Debug, Default)]
pub struct ZeromeshPlugin {
    limits: Limits,
    #[cfg(feature = "scene")]
    folders: &'static [&'static str],
}

impl ZeromeshPlugin {
    /// Sets what one file may cost.
    #[must_use]
    pub fn with_limits(mut self, limits: &Limits) -> Self {
        self.limits = *limits;
        self
    }

    /// Asset paths of folders with the meshes and images that Roblox models name. A model's own
    /// folder, and `assets` in it, are looked in first.
    #[cfg(feature = "scene")]
    #[must_use]
    pub fn with_asset_folders(self, folders: &'static [&'static str]) -> Self {
        Self { folders, ..self }
    }
}

impl Plugin for ZeromeshPlugin {
    fn build(&self, app: &mut App) {
        let mut extensions =
            vec!["mesh", "llmesh", "slm", "stf", "dfm", "csgmdl", "solidmesh", "csgphs"];
        extensions.extend(MODELS);
        #[cfg(feature = "scene")]
        scene::register(app);
        app.register_asset_loader(Loader { plugin: *self, extensions });
    }
}

/// A part of a file. Only STF files and `.slm` containers have a mesh other than 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Label {
    /// A `Mesh` with all triangles of a level; or, if it has none, its lines or points.
    Level {
        /// The mesh.
        mesh: usize,
        /// The level of detail, 0 being the finest.
        level: usize,
    },
    /// A `Mesh` with the part of a level that one material covers.
    Primitive {
        /// The mesh.
        mesh: usize,
        /// The level of detail.
        level: usize,
        /// The primitive.
        primitive: usize,
    },
    /// The `SkinnedMeshInverseBindposes` of a skinned mesh.
    InverseBindposes {
        /// The mesh.
        mesh: usize,
    },
    /// The `WorldAsset` of the whole file, `Scene0`. It needs the feature `scene`.
    Scene,
}

impl Label {
    /// The path of this part of a file.
    pub fn from_asset(self, path: impl Into<AssetPath<'static>>) -> AssetPath<'static> {
        path.into().with_label(self.to_string())
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Level { mesh, level } => write!(f, "Mesh{mesh}/Level{level}"),
            Self::Primitive { mesh, level, primitive } => {
                write!(f, "Mesh{mesh}/Level{level}/Primitive{primitive}")
            }
            Self::InverseBindposes { mesh } => write!(f, "Mesh{mesh}/InverseBindposes"),
            Self::Scene => f.write_str("Scene0"),
        }
    }
}

const MODELS: &[&str] =
    if cfg!(feature = "scene") { &["rbxm", "rbxmx", "rbxl", "rbxlx"] } else { &[] };

#[derive(TypePath)]
struct Loader {
    plugin: ZeromeshPlugin,
    extensions: Vec<&'static str>,
}

impl AssetLoader for Loader {
    type Asset = Mesh;
    type Settings = ();
    type Error = Error;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        (): &(),
        context: &mut LoadContext<'_>,
    ) -> Result<Mesh, Error> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        let limits = &self.plugin.limits;
        let file = MeshFile::from_vec(bytes, limits)?;
        let scene: Scene = cfg_select! {
            feature = "scene" => scene::read(file.bytes(), self.plugin.folders, limits, context).await?,
            _ => Scene::from_asset(&zeromesh::Asset::parse_with(file.bytes(), limits)?)?,
        };
        for warning in scene.warnings() {
            let (code, text) = (warning.code().as_str(), warning.abridged());
            tracing::warn!(code, "{}: {text}", context.path());
        }
        let mut first_drawn = None;
        #[cfg(feature = "scene")]
        let mut drawn = scene::Drawn::new(&scene);
        for (mesh, source) in scene.meshes().iter().enumerate() {
            for (level, source) in source.levels.iter().enumerate() {
                let LevelMeshes { whole, parts } = LevelMeshes::new(source);
                if level == 0 && !parts.is_empty() && first_drawn.is_none() {
                    first_drawn = Some(whole.clone());
                }
                context.add_labeled_asset(Label::Level { mesh, level }.to_string(), whole);
                for (primitive, part) in parts.into_iter().enumerate() {
                    #[cfg(feature = "scene")]
                    if level == 0 {
                        drawn.add(mesh, primitive, part, context);
                        continue;
                    }
                    let label = Label::Primitive { mesh, level, primitive };
                    context.add_labeled_asset(label.to_string(), part);
                }
            }
        }
        add_skins(&scene, context);
        #[cfg(feature = "scene")]
        scene::add(&scene, &drawn, context);
        Ok(first_drawn.unwrap_or_else(|| LevelMeshes::new(&Level::default()).whole))
    }

    fn extensions(&self) -> &[&str] {
        &self.extensions
    }
}

/// Adds the inverse bind poses of each skinned mesh, from the first node that draws it.
fn add_skins(scene: &Scene, context: &mut LoadContext<'_>) {
    /// Bevy's renderer has room for so many joints of a skin on some GPUs.
    const MOST_JOINTS: usize = 256;
    let mut is_added = vec![false; scene.meshes().len()];
    for node in scene.nodes() {
        let (Some(mesh), Some(skin)) = (node.mesh, node.skin) else { continue };
        if std::mem::replace(&mut is_added[mesh], true) {
            continue;
        }
        let matrices = &scene.skins()[skin].inverse_bind_matrices;
        if matrices.len() > MOST_JOINTS {
            tracing::warn!(
                "{}: mesh {mesh} has {} joints, and Bevy may move only the first {MOST_JOINTS}",
                context.path(),
                matrices.len()
            );
        }
        let poses = Vec::from_iter(matrices.iter().map(Mat4::from_cols_array));
        let label = Label::InverseBindposes { mesh }.to_string();
        context.add_labeled_asset(label, SkinnedMeshInverseBindposes::from(poses));
    }
}
