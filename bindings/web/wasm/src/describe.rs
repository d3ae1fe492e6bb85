//! Scenes, reports and errors as JSON. `src/types.ts` says what each key means.

use bytemuck::Pod;
use serde::Serialize;
use zeromesh::scene::{self, AlphaMode, Filter, Topology, Transform, Wrap};
use zeromesh::{Error, ErrorKind, Format};

/// An array's address, and its length in bytes.
pub(crate) type Span = [usize; 2];

fn span<T: Pod>(array: &[T]) -> Span {
    [array.as_ptr().expose_provenance(), size_of_val(array)]
}

/// The arrays of an answer that no scene holds.
#[derive(Default)]
pub(crate) struct Memory(Vec<Vec<u8>>);

impl Memory {
    pub fn keep(&mut self, bytes: Vec<u8>) -> Span {
        span(self.0.push_mut(bytes))
    }

    fn floats(&mut self, numbers: &[f32]) -> Span {
        self.keep(bytemuck::cast_slice(numbers).into())
    }

    fn moves(&mut self, transforms: &[(usize, Transform)]) -> Span {
        let records = transforms.iter().map(
            |&(node, Transform { translation: [x, y, z], rotation: [a, b, c, d], .. })| {
                [node as f32, x, y, z, a, b, c, d]
            },
        );
        self.floats(Vec::from_iter(records).as_flattened())
    }
}

macro_rules! objects {
    ($($name:ident $(<$life:lifetime>)? { $($field:ident: $kind:ty),* })*) => {$(
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        pub(crate) struct $name $(<$life>)? { $($field: $kind),* }
    )*};
}

objects! {
    Scene<'s> {
        format: &'static str, warnings: Vec<String>, missing: &'s [String], copyright: &'s str, front: [f32; 3], meshes: Vec<Mesh<'s>>,
        nodes: Vec<Node<'s>>, transforms: Span, world_matrices: Span, skins: Vec<Skin<'s>>, materials: Vec<Material<'s>>,
        images: Vec<Image<'s>>, controls: Vec<Control<'s>>, correctives: Vec<Corrective<'s>>
    }
    Mesh<'s> { name: &'s str, levels: Vec<Level<'s>> }
    Level<'s> {
        positions: Span, normals: Span, tangents: Span, uv_sets: Vec<Span>, colors: Span, joints: Span, weights: Span,
        morph_targets: Vec<MorphTarget<'s>>, primitives: Vec<Primitive>
    }
    MorphTarget<'s> { name: &'s str, vertices: Span, positions: Span, normals: Span }
    Primitive { topology: &'static str, indices: Span, slot: usize }
    Node<'s> { name: &'s str, parent: Option<usize>, mesh: Option<usize>, skin: Option<usize>, materials: &'s [Option<usize>], morph_weights: &'s [f32] }
    Skin<'s> { joints: &'s [usize], inverse_bind_matrices: Span }
    Material<'s> {
        name: &'s str, color: [f32; 4], emission: [f32; 3], metallic: f32, roughness: f32, normal_scale: f32, occlusion_strength: f32,
        alpha_mode: &'static str, alpha_cutoff: f32, double_sided: bool, color_texture: Option<Texture>, emission_texture: Option<Texture>,
        metallic_roughness_texture: Option<Texture>, normal_texture: Option<Texture>, occlusion_texture: Option<Texture>
    }
    Texture { image: usize, uv_set: usize, wrap: [&'static str; 2], mag_filter: Option<&'static str>, min_filter: Option<&'static str>, mipmap_filter: Option<&'static str> }
    Image<'s> { name: &'s str, width: u32, height: u32, pixels: Span }
    Control<'s> { name: &'s str, moves: Span }
    Corrective<'s> { controls: &'s [usize], moves: Span }
    Report<'r> { format: &'static str, version: &'r str, warnings: Vec<String>, meshes: Vec<MeshReport<'r>> }
    MeshReport<'r> { name: Option<&'r str>, vertices: usize, triangles: &'r [usize], bones: usize, hulls: Option<usize>, bounds: Option<Bounds> }
    Bounds { min: [f32; 3], max: [f32; 3] }
    Problem<'e> { kind: &'static str, section: Option<&'e str>, offset: Option<u64>, message: String, needs_converter: bool }
}

pub(crate) fn texts(warnings: &[zeromesh::Warning]) -> Vec<String> {
    warnings.iter().map(ToString::to_string).collect()
}

/// Whether a message says that only the converter can read something.
pub(crate) fn is_lack(message: &impl ToString) -> bool {
    !cfg!(feature = "converter") && message.to_string().contains("cargo feature")
}

impl<'e> Problem<'e> {
    /// `input` is unwrapped, or empty if that failed.
    pub fn new(error: &'e Error, input: &[u8]) -> Self {
        // glTF, OBJ and both kinds of model start with text.
        let is_text = input.iter().take(4).all(|&byte| byte == 0 || byte >= b'\t');
        let is_other = error.kind() == ErrorKind::Unrecognised
            && is_text
            && !input.is_empty()
            && Format::detect(input).is_none();
        let needs_converter = is_lack(error) || is_other && !cfg!(feature = "converter");
        Self {
            kind: error.kind().as_str(),
            section: error.section(),
            offset: error.offset(),
            message: error.to_string(),
            needs_converter,
        }
    }
}

pub(crate) fn report(report: &zeromesh::Report) -> Report<'_> {
    let meshes = report.meshes.iter().map(|mesh| MeshReport {
        name: mesh.name.as_deref(),
        vertices: mesh.vertices,
        triangles: &mesh.triangles,
        bones: mesh.bones,
        hulls: mesh.hulls,
        bounds: mesh.bounds.map(|bounds| Bounds { min: bounds.min(), max: bounds.max() }),
    });
    Report {
        format: report.format.as_str(),
        version: &report.version,
        warnings: texts(&report.warnings),
        meshes: meshes.collect(),
    }
}

fn level(level: &scene::Level) -> Level<'_> {
    let targets = level.morph_targets.iter().map(|own| MorphTarget {
        name: &own.name,
        vertices: span(&own.vertices),
        positions: span(&own.positions),
        normals: span(&own.normals),
    });
    let primitives = level.primitives.iter().map(|own| Primitive {
        topology: match own.topology {
            Topology::Triangles => "triangles",
            Topology::Lines => "lines",
            _ => "points",
        },
        indices: span(&own.indices),
        slot: own.slot,
    });
    Level {
        positions: span(&level.positions),
        normals: span(&level.normals),
        tangents: span(&level.tangents),
        uv_sets: level.uv_sets.iter().map(|uvs| span(uvs)).collect(),
        colors: span(&level.colors),
        joints: span(&level.joints),
        weights: span(&level.weights),
        morph_targets: targets.collect(),
        primitives: primitives.collect(),
    }
}

fn texture(own: scene::Texture) -> Texture {
    let filter = |filter| if filter == Filter::Nearest { "nearest" } else { "linear" };
    Texture {
        image: own.image,
        uv_set: own.uv_set,
        wrap: own.wrap.map(|wrap| match wrap {
            Wrap::Mirror => "mirror",
            Wrap::Clamp => "clamp",
            _ => "repeat",
        }),
        mag_filter: own.mag_filter.map(filter),
        min_filter: own.min_filter.map(filter),
        mipmap_filter: own.mipmap_filter.map(filter),
    }
}

fn material(own: &scene::Material) -> Material<'_> {
    Material {
        name: &own.name,
        color: own.color,
        emission: own.emission,
        metallic: own.metallic,
        roughness: own.roughness,
        normal_scale: own.normal_scale,
        occlusion_strength: own.occlusion_strength,
        alpha_mode: match own.alpha_mode {
            AlphaMode::Mask => "mask",
            AlphaMode::Blend => "blend",
            _ => "opaque",
        },
        alpha_cutoff: own.alpha_cutoff,
        double_sided: own.double_sided,
        color_texture: own.color_texture.map(texture),
        emission_texture: own.emission_texture.map(texture),
        metallic_roughness_texture: own.metallic_roughness_texture.map(texture),
        normal_texture: own.normal_texture.map(texture),
        occlusion_texture: own.occlusion_texture.map(texture),
    }
}

pub(crate) fn scene<'s>(scene: &'s zeromesh::Scene, memory: &mut Memory) -> Scene<'s> {
    let nodes = scene.nodes().iter().map(|own| Node {
        name: &own.name,
        parent: own.parent,
        mesh: own.mesh,
        skin: own.skin,
        materials: &own.materials,
        morph_weights: &own.morph_weights,
    });
    let transforms = scene
        .nodes()
        .iter()
        .map(|node| &node.transform)
        .flat_map(|own| own.translation.into_iter().chain(own.rotation).chain(own.scale));
    Scene {
        format: scene.format().map_or("", Format::as_str),
        warnings: texts(scene.warnings()),
        missing: scene.missing(),
        copyright: scene.copyright(),
        front: scene.front(),
        meshes: scene
            .meshes()
            .iter()
            .map(|mesh| Mesh { name: &mesh.name, levels: mesh.levels.iter().map(level).collect() })
            .collect(),
        nodes: nodes.collect(),
        transforms: memory.floats(&Vec::from_iter(transforms)),
        world_matrices: memory.floats(scene.world_matrices().as_flattened()),
        skins: scene
            .skins()
            .iter()
            .map(|own| Skin {
                joints: &own.joints,
                inverse_bind_matrices: span(&own.inverse_bind_matrices),
            })
            .collect(),
        materials: scene.materials().iter().map(material).collect(),
        images: scene
            .images()
            .iter()
            .map(|own| Image {
                name: &own.name,
                width: own.width,
                height: own.height,
                pixels: span(&own.pixels),
            })
            .collect(),
        controls: scene
            .poses()
            .iter()
            .map(|own| Control { name: &own.name, moves: memory.moves(&own.transforms) })
            .collect(),
        correctives: scene
            .correctives()
            .iter()
            .map(|own| Corrective { controls: &own.controls, moves: memory.moves(&own.transforms) })
            .collect(),
    }
}
