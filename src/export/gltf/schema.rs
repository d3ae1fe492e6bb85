//! The objects of glTF's JSON, as far as they are written.

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

/// glTF forbids empty lists, and has defaults for much else.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Declares objects whose `?` fields are left out when they are empty, zero or `None`.
macro_rules! objects {
    ($($name:ident $(<$life:lifetime>)? { $($field:ident: $kind:ty,)* $(? $optional:ident: $optional_kind:ty,)* })*) => {$(
        #[derive(Clone, Default, PartialEq, Serialize)]
        #[serde(rename_all = "camelCase")]
        pub(super) struct $name $(<$life>)? {
            $(pub $field: $kind,)*
            $(#[serde(skip_serializing_if = "is_default")] pub $optional: $optional_kind,)*
        }
    )*};
}

objects! {
    Document<'s> {
        asset: About<'s>,
        scene: usize,
        scenes: [Roots; 1],
        ? extensions_used: Vec<&'static str>,
        ? nodes: Vec<Node<'s>>,
        ? meshes: Vec<Mesh<'s>>,
        ? skins: Vec<Skin<'s>>,
        ? animations: Vec<Animation<'s>>,
        ? materials: Vec<Material<'s>>,
        ? textures: Vec<Texture>,
        ? samplers: Vec<Sampler>,
        ? images: Vec<Image<'s>>,
        ? accessors: Vec<Accessor>,
        ? buffer_views: Vec<View>,
        ? buffers: Vec<Buffer>,
    }
    About<'s> { version: &'static str, generator: &'static str, ? copyright: &'s str, }
    Roots { ? nodes: Vec<usize>, }
    Node<'s> {
        name: &'s str,
        ? translation: [f32; 3],
        ? rotation: Option<[f32; 4]>,
        ? scale: Option<[f32; 3]>,
        ? children: Vec<usize>,
        ? mesh: Option<usize>,
        ? skin: Option<usize>,
        ? weights: &'s [f32],
        ? extras: Option<Box<NodeExtras>>,
    }
    NodeExtras { facs_correctives: String, }
    Mesh<'s> {
        name: &'s str,
        primitives: Vec<Primitive>,
        ? weights: &'s [f32],
        ? extras: MeshExtras<'s>,
    }
    MeshExtras<'s> { target_names: Vec<&'s str>, }
    Primitive {
        attributes: Attributes,
        indices: usize,
        mode: u8,
        material: usize,
        ? targets: Vec<Attributes>,
    }
    Skin<'s> { joints: &'s [usize], skeleton: usize, inverse_bind_matrices: usize, }
    Animation<'s> { name: &'s str, samplers: Vec<Curve>, channels: Vec<Channel>, }
    Curve { input: usize, output: usize, }
    Channel { sampler: usize, target: Target, }
    Target { node: usize, path: &'static str, }
    Material<'s> {
        name: &'s str,
        pbr_metallic_roughness: Surface,
        ? normal_texture: Option<TextureUse>,
        ? occlusion_texture: Option<TextureUse>,
        ? emissive_factor: [f32; 3],
        ? emissive_texture: Option<TextureUse>,
        ? alpha_mode: &'static str,
        ? alpha_cutoff: Option<f32>,
        ? double_sided: bool,
        ? extensions: Option<MaterialExtensions>,
    }
    Surface {
        base_color_factor: [f32; 4],
        metallic_factor: f32,
        roughness_factor: f32,
        ? base_color_texture: Option<TextureUse>,
        ? metallic_roughness_texture: Option<TextureUse>,
    }
    TextureUse { index: usize, tex_coord: usize, ? scale: Option<f32>, ? strength: Option<f32>, }
    Texture { source: usize, sampler: usize, }
    Sampler { wrap_s: u16, wrap_t: u16, ? mag_filter: u16, ? min_filter: u16, }
    Image<'s> { name: &'s str, mime_type: String, buffer_view: usize, }
    Accessor {
        component_type: u16,
        count: usize,
        r#type: &'static str,
        ? buffer_view: Option<usize>,
        ? byte_offset: usize,
        ? min: Vec<f32>,
        ? max: Vec<f32>,
        ? sparse: Option<Box<Sparse>>,
    }
    Sparse { count: usize, indices: SparsePart, values: SparsePart, }
    SparsePart { buffer_view: usize, ? component_type: u16, }
    View { buffer: usize, byte_offset: usize, byte_length: usize, ? byte_stride: usize, ? target: u16, }
    Buffer { byte_length: usize, ? uri: String, }
}

pub(super) const UNLIT: &str = "KHR_materials_unlit";

#[derive(Clone, Default, PartialEq, Serialize)]
pub(super) struct MaterialExtensions {
    #[serde(rename = "KHR_materials_unlit")]
    unlit: Empty,
}

#[derive(Clone, Default, PartialEq, Serialize)]
struct Empty {}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Semantic {
    Named(&'static str),
    Numbered(&'static str, usize),
}

/// Each with its accessor.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Attributes(pub Vec<(Semantic, usize)>);

impl Serialize for Attributes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.len()))?;
        for (semantic, accessor) in &self.0 {
            match semantic {
                Semantic::Named(name) => map.serialize_entry(name, accessor)?,
                Semantic::Numbered(name, set) => {
                    map.serialize_entry(&format_args!("{name}_{set}"), accessor)?
                }
            }
        }
        map.end()
    }
}

/// Appends to a list of objects and returns the new one's index.
pub(super) fn push<T>(list: &mut Vec<T>, object: T) -> usize {
    list.push(object);
    list.len() - 1
}
