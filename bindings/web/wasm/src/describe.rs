//! Scenes, reports and errors as JSON. `src/types.ts` says what each key means.

use bytemuck::Pod;
use serde::Serialize;
use zeromesh::scene::{self, AlphaMode, Filter, Topology, Transform, Wrap};
use zeromesh::{Error, ErrorKind, Format, Remedy, Warning};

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
        format: &'static str, warnings: Vec<String>, codes: Vec<&'static str>, missing: &'s [String], copyright: &'s str, front: [f32; 3], meshes: Vec<Mesh<'s>>,
        nodes: Vec<Node<'s>>, transforms: Span, world_matrices: Span, skins: Vec<Skin<'s>>, materials: Vec<Material<'s>>,
        images: Vec<Image<'s>>, controls: Vec<Control<'s>>, correctives: Vec<Corrective<'s>>
    }
    Mesh<'s> { name: &'s str, levels: Vec<Level<'s>> }
    Level<'s> {
        positions: Span, normals: Span, tangents: Span, uv_sets: Vec<Span>, colors: Span, joints: Span, weights: Span,
        all_influences: Vec<Influences>, morph_targets: Vec<MorphTarget<'s>>, primitives: Vec<Primitive>
    }
    Influences { joints: Span, weights: Span }
    MorphTarget<'s> { name: &'s str, vertices: Span, positions: Span, normals: Span }
    Primitive { topology: &'static str, indices: Span, slot: usize }
    Node<'s> { name: &'s str, parent: Option<usize>, mesh: Option<usize>, skin: Option<usize>, materials: &'s [Option<usize>], morph_weights: &'s [f32] }
    Skin<'s> { joints: &'s [usize], inverse_bind_matrices: Span }
    Material<'s> {
        name: &'s str, color: [f32; 4], emission: [f32; 3], metallic: f32, roughness: f32, normal_scale: f32, occlusion_strength: f32,
        alpha_mode: &'static str, alpha_cutoff: f32, double_sided: bool, unlit: bool, color_texture: Option<Texture>, emission_texture: Option<Texture>,
        metallic_roughness_texture: Option<Texture>, normal_texture: Option<Texture>, occlusion_texture: Option<Texture>
    }
    Texture { image: usize, uv_set: usize, wrap: [&'static str; 2], mag_filter: Option<&'static str>, min_filter: Option<&'static str>, mipmap_filter: Option<&'static str> }
    Image<'s> { name: &'s str, width: u32, height: u32, pixels: Span }
    Control<'s> { name: &'s str, short_name: &'s str, moves: Span }
    Corrective<'s> { controls: &'s [usize], moves: Span }
    Report<'r> { format: &'static str, version: &'r str, warnings: Vec<String>, codes: Vec<&'static str>, meshes: Vec<MeshReport<'r>> }
    MeshReport<'r> { name: Option<&'r str>, vertices: usize, triangles: &'r [usize], bones: usize, hulls: Option<usize>, bounds: Option<Bounds> }
    Bounds { min: [f32; 3], max: [f32; 3] }
    Problem<'e> {
        kind: &'static str, section: Option<&'e str>, offset: Option<u64>, message: String, needed_bytes: Option<u64>,
        codes: Vec<&'static str>, needs_converter: bool
    }
}

/// The words to put after a message, in the package's terms. They are empty if there is no advice.
fn advice(remedy: Option<Remedy>) -> String {
    match remedy {
        Some(Remedy::MaxDecodedBytes(bytes)) => format!("; raise `maxDecodedBytes` to {bytes}"),
        Some(Remedy::Center) => "; `center` avoids that".into(),
        _ => String::new(),
    }
}

pub(crate) fn texts(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(|warning| format!("{warning}{}", advice(warning.remedy()))).collect()
}

pub(crate) fn codes(warnings: &[Warning]) -> Vec<&'static str> {
    warnings.iter().map(|warning| warning.code().as_str()).collect()
}

/// Whether this build lacks a feature that the converter may have.
pub(crate) fn lacks_feature(remedy: Option<Remedy>) -> bool {
    !cfg!(feature = "converter") && matches!(remedy, Some(Remedy::Feature(_)))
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
        let mut remedies = error.denied_warnings().iter().map(Warning::remedy);
        let needs_converter = lacks_feature(error.remedy())
            || remedies.any(lacks_feature)
            || is_other && !cfg!(feature = "converter");
        Self {
            kind: error.kind().as_str(),
            section: error.section(),
            offset: error.offset(),
            message: format!("{error}{}", advice(error.remedy())),
            needed_bytes: error.needed_bytes(),
            codes: codes(error.denied_warnings()),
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
        codes: codes(&report.warnings),
        meshes: meshes.collect(),
    }
}

fn level(level: &scene::Level) -> Level<'_> {
    let targets = level.morph_targets.iter().map(|target| MorphTarget {
        name: &target.name,
        vertices: span(&target.vertices),
        positions: span(&target.positions),
        normals: span(&target.normals),
    });
    let influences = level
        .all_influences
        .iter()
        .map(|set| Influences { joints: span(&set.joints), weights: span(&set.weights) });
    let primitives = level.primitives.iter().map(|primitive| Primitive {
        topology: match primitive.topology {
            Topology::Triangles => "triangles",
            Topology::Lines => "lines",
            _ => "points",
        },
        indices: span(&primitive.indices),
        slot: primitive.slot,
    });
    Level {
        positions: span(&level.positions),
        normals: span(&level.normals),
        tangents: span(&level.tangents),
        uv_sets: level.uv_sets.iter().map(|uvs| span(uvs)).collect(),
        colors: span(&level.colors),
        joints: span(&level.joints),
        weights: span(&level.weights),
        all_influences: influences.collect(),
        morph_targets: targets.collect(),
        primitives: primitives.collect(),
    }
}

fn texture(source: scene::Texture) -> Texture {
    let filter = |filter| if filter == Filter::Nearest { "nearest" } else { "linear" };
    Texture {
        image: source.image,
        uv_set: source.uv_set,
        wrap: source.wrap.map(|wrap| match wrap {
            Wrap::Mirror => "mirror",
            Wrap::Clamp => "clamp",
            _ => "repeat",
        }),
        mag_filter: source.mag_filter.map(filter),
        min_filter: source.min_filter.map(filter),
        mipmap_filter: source.mipmap_filter.map(filter),
    }
}

fn material(source: &scene::Material) -> Material<'_> {
    Material {
        name: &source.name,
        color: source.color,
        emission: source.emission,
        metallic: source.metallic,
        roughness: source.roughness,
        normal_scale: source.normal_scale,
        occlusion_strength: source.occlusion_strength,
        alpha_mode: match source.alpha_mode {
            AlphaMode::Mask => "mask",
            AlphaMode::Blend => "blend",
            _ => "opaque",
        },
        alpha_cutoff: source.alpha_cutoff,
        double_sided: source.double_sided,
        unlit: source.unlit,
        color_texture: source.color_texture.map(texture),
        emission_texture: source.emission_texture.map(texture),
        metallic_roughness_texture: source.metallic_roughness_texture.map(texture),
        normal_texture: source.normal_texture.map(texture),
        occlusion_texture: source.occlusion_texture.map(texture),
    }
}

pub(crate) fn scene<'s>(
    scene: &'s zeromesh::Scene,
    warnings: &[Warning],
    memory: &mut Memory,
) -> Scene<'s> {
    let nodes = scene.nodes().iter().map(|node| Node {
        name: &node.name,
        parent: node.parent,
        mesh: node.mesh,
        skin: node.skin,
        materials: &node.materials,
        morph_weights: &node.morph_weights,
    });
    let transforms = scene.nodes().iter().map(|node| &node.transform).flat_map(|transform| {
        transform.translation.into_iter().chain(transform.rotation).chain(transform.scale)
    });
    Scene {
        format: scene.format().map_or("", Format::as_str),
        warnings: texts(warnings),
        codes: codes(warnings),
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
            .map(|skin| Skin {
                joints: &skin.joints,
                inverse_bind_matrices: span(&skin.inverse_bind_matrices),
            })
            .collect(),
        materials: scene.materials().iter().map(material).collect(),
        images: scene
            .images()
            .iter()
            .map(|image| Image {
                name: &image.name,
                width: image.width,
                height: image.height,
                pixels: span(&image.pixels),
            })
            .collect(),
        controls: scene
            .poses()
            .iter()
            .map(|control| Control {
                name: &control.name,
                short_name: control.short_name(),
                moves: memory.moves(&control.transforms),
            })
            .collect(),
        correctives: scene
            .correctives()
            .iter()
            .map(|corrective| Corrective {
                controls: &corrective.controls,
                moves: memory.moves(&corrective.transforms),
            })
            .collect(),
    }
}
