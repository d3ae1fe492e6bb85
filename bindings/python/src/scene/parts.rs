//! The classes of a scene's parts, which only hold values.

use crate::record::records;
use pyo3::prelude::*;
use std::collections::BTreeMap;

/// A NumPy array.
pub(super) type Array = Py<PyAny>;

records! {
    /// A mesh in one or more levels of detail.
    struct Mesh {
        name: String,
        levels: Vec<Py<Level>>,
    }

    /// One level of detail.
    struct Level {
        positions: Array,
        normals: Array,
        tangents: Option<Array>,
        uv_sets: Vec<Array>,
        colors: Option<Array>,
        joints: Option<Array>,
        weights: Option<Array>,
        all_influences: Vec<(Array, Array)>,
        morph_targets: Vec<Py<MorphTarget>>,
        primitives: Vec<Py<Primitive>>,
    }

    /// One draw call.
    struct Primitive {
        topology: String,
        indices: Array,
        slot: usize,
    }

    /// Offsets for the vertices that a shape moves.
    struct MorphTarget {
        name: String,
        vertices: Array,
        positions: Array,
        normals: Array,
    }

    /// A scale, then a rotation, then a translation.
    struct Transform {
        translation: [f32; 3],
        rotation: [f32; 4],
        scale: [f32; 3],
    }

    /// An object or a bone.
    struct Node {
        name: String,
        parent: Option<usize>,
        transform: Py<Transform>,
        world_matrix: Array,
        mesh: Option<usize>,
        skin: Option<usize>,
        materials: Vec<Option<usize>>,
        morph_weights: Vec<f32>,
    }

    /// A skeleton.
    struct Skin {
        root: usize,
        joints: Vec<usize>,
        parents: Vec<Option<usize>>,
        inverse_bind_matrices: Array,
    }

    /// A FACS control at full weight.
    struct Pose {
        name: String,
        short_name: String,
        transforms: BTreeMap<usize, Py<Transform>>,
    }

    /// What is added to a face while two or three controls are set at once.
    struct Corrective {
        controls: Vec<usize>,
        transforms: BTreeMap<usize, Py<Transform>>,
    }

    /// A surface.
    struct Material {
        name: String,
        color: [f32; 4],
        image: Option<usize>,
        metallic: f32,
        roughness: f32,
        metallic_roughness_image: Option<usize>,
        normal_image: Option<usize>,
        emission: [f32; 3],
        emission_image: Option<usize>,
        double_sided: bool,
        unlit: bool,
        alpha_mode: String,
        alpha_cutoff: f32,
        normal_scale: f32,
        occlusion_image: Option<usize>,
        occlusion_strength: f32,
        samplers: BTreeMap<String, Py<Sampler>>,
    }

    /// How a material reads one of its images.
    struct Sampler {
        uv_set: usize,
        wrap: [String; 2],
        mag_filter: Option<String>,
        min_filter: Option<String>,
        mipmap_filter: Option<String>,
    }

    /// A decoded texture.
    struct Image {
        name: String,
        pixels: Array,
    }
}
