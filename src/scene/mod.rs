//! One model for all formats, in native arrays that are ready for a GPU or an exporter.
//!
//! It follows glTF: right-handed with Y up, counter-clockwise fronts, the UV origin top left,
//! linear colours, column-major matrices, quaternions as `[x, y, z, w]`. What glTF forbids has been
//! repaired: every number is finite, normals and tangents have unit length, and weights sum to 1.
//! All arrays are [`bytemuck::Pod`].
//!
//! ```
//! use zeromesh::{Asset, MeshFile, Scene};
//!
//! let file = MeshFile::read("corpus/roblox/torus-3.00.mesh")?;
//! let scene = Scene::from_asset(&Asset::parse(file.bytes())?)?;
//! let coarsest = scene.meshes()[0].levels.last().unwrap();
//! assert_eq!(coarsest.primitives[0].indices.len(), 3 * 36);
//! let upload: &[u8] = bytemuck::cast_slice(&coarsest.positions);
//! # Ok::<(), zeromesh::Error>(())
//! ```

pub(crate) mod assembly;
mod buffers;
pub(crate) mod color;
#[cfg(feature = "freelancer")]
mod from_freelancer;
mod from_roblox;
#[cfg(feature = "roblox-csg")]
mod from_roblox_csg;
#[cfg(feature = "second-life")]
mod from_second_life;
#[cfg(feature = "stf")]
mod from_stf;
#[cfg(feature = "stf")]
mod from_stf_material;
#[cfg(feature = "stf")]
mod from_stf_mesh;
#[cfg(any(feature = "second-life", feature = "roblox-csg"))]
mod hulls;
pub(crate) mod material;
mod mesh;
mod movement;
pub(crate) mod node;
pub(crate) mod options;
pub(crate) mod placed;
mod repair;
#[cfg(all(feature = "import", feature = "dump"))]
mod summary;
#[cfg(feature = "textures")]
pub(crate) mod texture;

pub use buffers::{Vertex, fill_buffers};
pub use material::{Image, Material, Texture, Wrap};
pub use mesh::{Level, Mesh, MorphTarget, Primitive, Topology};
pub use node::{Node, Pose, Skin, Transform};
pub use options::Options;

use crate::asset::Asset;
use crate::asset::format::Format;
use crate::error::{Result, Warning};
use crate::geometry::hierarchy;
use crate::limits::Limits;
use crate::scratch::Scratch;
use assembly::Assembly;
use glam::DAffine3;

impl Asset<'_> {
    /// Whether [`Options::with_pose`] accepts this name.
    pub(crate) fn has_control(&self, name: &str) -> bool {
        match self {
            Self::Roblox(mesh) => {
                mesh.facs().is_some_and(|facs| facs.control_index(name).is_some())
            }
            #[cfg(feature = "stf")]
            Self::Stf(document) => document
                .meshes()
                .iter()
                .flat_map(|mesh| &mesh.blendshapes)
                .any(|shape| shape.name.eq_ignore_ascii_case(name)),
            #[allow(unreachable_patterns, reason = "other formats are optional")]
            _ => false,
        }
    }
}

/// Meshes, and the nodes, skins and materials that go with them. Parts refer to each other by
/// position in the lists given here, and every such position is in range.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) meshes: Vec<Mesh>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) skins: Vec<Skin>,
    pub(crate) materials: Vec<Material>,
    images: Vec<Image>,
    pub(crate) poses: Vec<Pose>,
    pub(crate) warnings: Vec<Warning>,
    unset_controls: Vec<String>,
    front: [f32; 3],
    pub(crate) limits: Limits,
}

impl Scene {
    /// Validates an asset and copies every level of it.
    pub fn from_asset(asset: &Asset<'_>) -> Result<Self> {
        Self::from_asset_with(asset, &Options::default())
    }

    /// Like [`from_asset`](Self::from_asset), for one level or in a pose.
    pub fn from_asset_with(asset: &Asset<'_>, options: &Options) -> Result<Self> {
        Self::from_asset_in(asset, options, &Scratch::default())
    }

    /// Like [`from_asset_with`](Self::from_asset_with), with arrays from `scratch`.
    pub fn from_asset_in(asset: &Asset<'_>, options: &Options, scratch: &Scratch) -> Result<Self> {
        let start = |limits| {
            let mut assembly = Assembly::new(limits, options, scratch);
            assembly.fit_pose(|_, name| asset.has_control(name));
            if !matches!(asset.format(), Format::SecondLife | Format::RobloxCollision) {
                assembly.warn_if_collision_is_wanted();
            }
            assembly
        };
        match asset {
            Asset::Roblox(mesh) => from_roblox::convert(mesh, start(&mesh.limits)),
            #[cfg(feature = "second-life")]
            Asset::SecondLife(mesh) => from_second_life::convert(
                std::slice::from_ref(mesh),
                std::iter::empty(),
                start(&mesh.limits),
            ),
            #[cfg(feature = "second-life")]
            Asset::SecondLifeContainer(container) => from_second_life::convert(
                container.meshes(),
                container.instances(),
                start(&container.limits),
            ),
            #[cfg(feature = "stf")]
            Asset::Stf(document) => from_stf::convert(document, start(&document.limits)),
            #[cfg(feature = "freelancer")]
            Asset::Freelancer(mesh) => from_freelancer::convert(mesh, start(&mesh.limits)),
            #[cfg(feature = "roblox-csg")]
            Asset::RobloxUnion(union) => from_roblox_csg::drawn(union, start(&union.limits)),
            #[cfg(feature = "roblox-csg")]
            Asset::RobloxCollision(hulls) => from_roblox_csg::hulls(hulls, start(&hulls.limits)),
        }
    }

    /// Drops the scene, and leaves its arrays in `scratch`.
    pub fn recycle(self, scratch: &Scratch) {
        self.meshes
            .into_iter()
            .flat_map(|mesh| mesh.levels)
            .for_each(|level| level.recycle(scratch));
    }

    /// The meshes. Each is used by at least one node.
    pub fn meshes(&self) -> &[Mesh] {
        &self.meshes
    }

    /// The nodes, bones included. They form a forest.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The skins.
    pub fn skins(&self) -> &[Skin] {
        &self.skins
    }

    /// The skin of the first node that uses a mesh.
    pub fn skin_of(&self, mesh: usize) -> Option<&Skin> {
        Some(&self.skins[self.nodes.iter().find(|node| node.mesh == Some(mesh))?.skin?])
    }

    /// The materials.
    pub fn materials(&self) -> &[Material] {
        &self.materials
    }

    /// The decoded textures.
    pub fn images(&self) -> &[Image] {
        &self.images
    }

    /// Each FACS control at full weight.
    pub fn poses(&self) -> &[Pose] {
        &self.poses
    }

    /// What was odd in the file, and what had to be repaired.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The controls of a [lenient pose](Options::with_lenient_pose) that the asset lacks.
    pub fn unset_controls(&self) -> &[String] {
        &self.unset_controls
    }

    /// The direction that models of this kind face by convention, for aiming a camera.
    pub fn front(&self) -> [f32; 3] {
        self.front
    }

    /// For each node, the matrix from its space to the scene's.
    pub fn world_matrices(&self) -> Vec<[f32; 16]> {
        self.world_frames().into_iter().map(node::columns).collect()
    }

    pub(crate) fn world_frames(&self) -> Vec<DAffine3> {
        let mut frames = vec![DAffine3::IDENTITY; self.nodes.len()];
        for index in hierarchy::parents_first(self.nodes.len(), |node| self.nodes[node].parent) {
            let node = &self.nodes[index];
            frames[index] = node.parent.map_or(DAffine3::IDENTITY, |parent| frames[parent])
                * node.transform.frame();
        }
        frames
    }
}
