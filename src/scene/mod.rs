//! One model for all formats, in native arrays that are ready for a GPU or an exporter.
//!
//! It follows glTF: right-handed with Y up, counter-clockwise fronts, the UV origin top left,
//! linear colours, column-major matrices, quaternions as `[x, y, z, w]`. What glTF forbids has been
//! repaired: every number is finite, normals and tangents have unit length, and weights sum to 1.
//! All arrays are [`bytemuck::Pod`].
//!
//! ```
//! let scene = zeromesh::Scene::open("corpus/roblox/torus-3.00.mesh")?;
//! let coarsest = scene.meshes()[0].levels.last().unwrap();
//! assert_eq!(coarsest.primitives[0].indices.len(), 3 * 36);
//! let upload: &[u8] = bytemuck::cast_slice(&coarsest.positions);
//! # Ok::<(), zeromesh::Error>(())
//! ```

pub(crate) mod angles;
mod buffers;
pub(crate) mod color;
mod face;
#[cfg_attr(not(feature = "images"), path = "no_image.rs")]
pub(crate) mod image;
pub(crate) mod influences;
pub(crate) mod material;
mod mesh;
mod movement;
pub(crate) mod node;
pub(crate) mod options;
mod parts;
pub(crate) mod placed;
pub(crate) mod repair;
pub(crate) mod rounding;
pub(crate) mod sampling;
mod summary;

pub use buffers::{Buffers, Draw, Vertex, fill_buffers};
pub use color::linear_color;
pub use face::{Corrective, Face};
pub use material::{AlphaMode, Filter, Image, Material, Texture, Wrap};
pub use mesh::{InfluenceSet, Level, Mesh, MorphTarget, Primitive, Topology};
pub use node::{Node, Pose, Skin, Transform};
pub use options::{Lod, Options};
pub use parts::Parts;

use crate::asset::format::Format;
use crate::error::{Error, Result, Warning};
use crate::limits::Limits;
use crate::scratch::Scratch;
use glam::DAffine3;

/// Meshes, and the nodes, skins and materials that go with them. Parts refer to each other by
/// position in the lists given here, and every such position is in range.
///
/// [`open`](Self::open) reads one from any file, and [`from_level`](Self::from_level) builds one
/// from arrays. To change one, take it [apart](Self::into_parts) and put it
/// [together](Self::from_parts) again.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) format: Option<Format>,
    pub(crate) missing: Vec<String>,
    pub(crate) meshes: Vec<Mesh>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) skins: Vec<Skin>,
    pub(crate) materials: Vec<Material>,
    pub(crate) images: Vec<Image>,
    pub(crate) poses: Vec<Pose>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) unset_controls: Vec<String>,
    pub(crate) correctives: Vec<Corrective>,
    pub(crate) copyright: String,
    pub(crate) front: [f32; 3],
    pub(crate) limits: Limits,
    /// How many numbers of positions, normals and UVs were not finite before they were repaired.
    pub(crate) bad_numbers: usize,
    /// The version of a glTF, an OBJ or a Roblox model, which have no view to tell it.
    pub(crate) version: String,
}

impl Scene {
    /// Drops the scene, and leaves its arrays in `scratch`.
    pub fn recycle(self, scratch: &Scratch) {
        for level in self.meshes.into_iter().flat_map(|mesh| mesh.levels) {
            level.recycle(scratch);
        }
    }

    /// A copy in which each mesh has only this level, or its last if it has fewer. Some mesh must
    /// have it.
    pub(crate) fn only_level(&self, level: usize) -> Result<Self> {
        let most = self.meshes.iter().map(|mesh| mesh.levels.len()).max().unwrap_or(1);
        if level >= most {
            return Err(Error::no_level(level, most));
        }
        let mut scene = self.clone();
        for mesh in &mut scene.meshes {
            let nearest = level.min(mesh.levels.len() - 1);
            mesh.levels = vec![mesh.levels.swap_remove(nearest)];
        }
        Ok(scene)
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

    /// The images of the textures.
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

    /// The format that it was read from. `None` if a program has built it.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// Each id or address that a Roblox model names, and that was not found.
    pub fn missing(&self) -> &[String] {
        &self.missing
    }

    /// The controls of a [lenient pose](Options::with_lenient_pose) that the asset lacks.
    pub fn unset_controls(&self) -> &[String] {
        &self.unset_controls
    }

    /// The notice of who owns the model and on what terms. Empty if there is none.
    pub fn copyright(&self) -> &str {
        &self.copyright
    }

    /// The limits that it was read under, which also bound its exports.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The direction that models of this kind face by convention, for aiming a camera.
    pub fn front(&self) -> [f32; 3] {
        self.front
    }

    /// For each node, the matrix from its space to the scene's.
    pub fn world_matrices(&self) -> Vec<[f32; 16]> {
        self.world_frames().into_iter().map(node::columns).collect()
    }

    /// Like [`world_matrices`](Self::world_matrices), in double precision.
    pub(crate) fn world_frames(&self) -> Vec<DAffine3> {
        node::world_frames(&self.nodes)
    }

    /// Like [`world_matrices`](Self::world_matrices), with some nodes given other transforms, such
    /// as those of [`Face::pose`]. Nodes that the scene lacks are passed over.
    pub fn posed_world_matrices(
        &self,
        posed: impl IntoIterator<Item = (usize, Transform)>,
    ) -> Vec<[f32; 16]> {
        let mut transforms = Vec::from_iter(self.nodes.iter().map(|node| node.transform));
        for (node, transform) in posed {
            if let Some(place) = transforms.get_mut(node) {
                *place = transform;
            }
        }
        let frames = node::world_frames_of(&self.nodes, |node| transforms[node]);
        frames.into_iter().map(node::columns).collect()
    }
}
