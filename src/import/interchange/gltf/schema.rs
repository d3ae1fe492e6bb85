//! The objects of glTF's JSON, as far as they are read. Any other key is reported.

use super::json::{Extras, Json, Parse, Text};
use super::lists::{Attributes, List, Listed};
use crate::error::Result;

/// Declares a struct and its parser for each object. `in` names the top-level list that holds it.
/// After `ignoring` come the keys that are skipped without a warning, because they say nothing of
/// the model that another key does not.
macro_rules! objects {
    ($($name:ident $(<$life:lifetime>)? $(in $list:literal)? { $($key:pat => $field:ident: $kind:ty,)* } $([ignoring $ignored:pat])?)*) => {$(
        #[derive(Default)]
        pub(super) struct $name $(<$life>)? {
            $(pub $field: $kind,)*
        }

        impl<'j> Parse<'j> for $name $(<$life>)? {
            fn parse(json: &mut Json<'j>) -> Result<Self> {
                #[allow(unused_mut, reason = "an object may have no fields")]
                let mut object = Self::default();
                json.object(|json, key| match key {
                    $($key => Parse::parse(json).map(|value| object.$field = value),)*
                    $($ignored => json.skip(),)?
                    _ => json.skip_unknown(),
                })?;
                Ok(object)
            }
        }

        impl $(<$life>)? Listed for $name $(<$life>)? {
            const LIST: &'static str = concat!("" $(, $list)?);
        }
    )*};
}

objects! {
    Root<'j> {
        b"asset" => asset: Option<About<'j>>,
        b"extensionsUsed" => _extensions_used: Vec<Text<'j>>,
        b"extensionsRequired" => extensions_required: Vec<Text<'j>>,
        b"scene" => scene: Option<usize>,
        b"scenes" => scenes: List<Scene>,
        b"nodes" => nodes: List<Node<'j>>,
        b"meshes" => meshes: List<Mesh<'j>>,
        b"skins" => skins: List<Skin>,
        b"animations" => animations: List<Animation<'j>>,
        b"materials" => materials: List<Material<'j>>,
        b"textures" => textures: List<Texture>,
        b"samplers" => samplers: List<Sampler>,
        b"images" => images: List<Image<'j>>,
        b"accessors" => accessors: List<Accessor<'j>>,
        b"bufferViews" => views: List<View<'j>>,
        b"buffers" => buffers: List<Buffer<'j>>,
    }
    Heading<'j> { b"asset" => asset: Option<About<'j>>, }
    About<'j> {
        b"version" => version: Text<'j>,
        b"minVersion" => min_version: Option<Text<'j>>,
        b"copyright" => copyright: Text<'j>,
        b"extras" => credits: Extras<Credits<'j>>,
    } [ignoring b"generator"]
    Credits<'j> {
        b"title" => title: Text<'j>,
        b"author" => author: Text<'j>,
        b"license" => license: Text<'j>,
        b"source" => source: Text<'j>,
    }
    Scene in "scenes" { b"nodes" => nodes: Vec<usize>, } [ignoring b"name"]
    Node<'j> in "nodes" {
        b"name" => name: Text<'j>,
        b"children" => children: Vec<usize>,
        b"matrix" => matrix: Option<Box<[f32; 16]>>,
        b"translation" => translation: Option<[f32; 3]>,
        b"rotation" => rotation: Option<[f32; 4]>,
        b"scale" => scale: Option<[f32; 3]>,
        b"mesh" => mesh: Option<usize>,
        b"skin" => skin: Option<usize>,
        b"weights" => weights: Option<Vec<f32>>,
        b"extensions" => extensions: Option<Box<NodeExtensions<'j>>>,
        b"extras" => extras: Extras<NodeExtras<'j>>,
    } [ignoring b"camera"]
    NodeExtras<'j> { b"facsCorrectives" => correctives: Option<Box<Text<'j>>>, }
    NodeExtensions<'j> {
        b"EXT_mesh_gpu_instancing" => instancing: Instancing<'j>,
        b"KHR_node_visibility" => visibility: Visibility,
    }
    Visibility { b"visible" => is_visible: Option<bool>, }
    Instancing<'j> { b"attributes" => attributes: Attributes<'j>, }
    Mesh<'j> in "meshes" {
        b"name" => name: Text<'j>,
        b"primitives" => primitives: Vec<Primitive<'j>>,
        b"weights" => weights: Vec<f32>,
        b"extras" => extras: Extras<MeshExtras<'j>>,
    }
    MeshExtras<'j> { b"targetNames" => target_names: Vec<Text<'j>>, }
    Primitive<'j> {
        b"attributes" => attributes: Attributes<'j>,
        b"indices" => indices: Option<usize>,
        b"mode" => mode: Option<usize>,
        b"material" => material: Option<usize>,
        b"targets" => targets: Vec<Attributes<'j>>,
        b"extensions" => extensions: PrimitiveExtensions<'j>,
    }
    PrimitiveExtensions<'j> { b"KHR_draco_mesh_compression" => draco: Option<Box<Draco<'j>>>, }
    Draco<'j> {
        b"bufferView" => view: Option<usize>,
        b"attributes" => ids: Attributes<'j>,
    }
    Skin in "skins" {
        b"joints" => joints: Vec<usize>,
        b"inverseBindMatrices" => inverse_bind_matrices: Option<usize>,
    } [ignoring b"name" | b"skeleton"]
    Animation<'j> in "animations" {
        b"name" => name: Text<'j>,
        b"channels" => channels: Vec<Channel<'j>>,
        b"samplers" => curves: Vec<Curve<'j>>,
    }
    Channel<'j> {
        b"sampler" => curve: Option<usize>,
        b"target" => target: Target<'j>,
    }
    Target<'j> {
        b"node" => node: Option<usize>,
        b"path" => path: Text<'j>,
    }
    Curve<'j> {
        b"output" => output: Option<usize>,
        b"interpolation" => interpolation: Text<'j>,
    } [ignoring b"input"]
    Material<'j> in "materials" {
        b"name" => name: Text<'j>,
        b"pbrMetallicRoughness" => surface: Surface,
        b"emissiveFactor" => emission: Option<[f32; 3]>,
        b"emissiveTexture" => emission_texture: Option<Box<TextureUse>>,
        b"normalTexture" => normal_texture: Option<Box<TextureUse>>,
        b"occlusionTexture" => occlusion_texture: Option<Box<TextureUse>>,
        b"alphaMode" => alpha_mode: Text<'j>,
        b"alphaCutoff" => alpha_cutoff: Option<f32>,
        b"doubleSided" => is_double_sided: bool,
        b"extensions" => extensions: MaterialExtensions,
    }
    MaterialExtensions {
        b"KHR_materials_pbrSpecularGlossiness" => specular_glossiness: Option<Box<SpecularGlossiness>>,
        b"KHR_materials_unlit" => unlit: Option<Unlit>,
        b"KHR_materials_emissive_strength" => emissive_strength: EmissiveStrength,
    }
    SpecularGlossiness {
        b"diffuseFactor" => diffuse: Option<[f32; 4]>,
        b"diffuseTexture" => diffuse_texture: Option<Box<TextureUse>>,
        b"specularFactor" => specular: Option<[f32; 3]>,
        b"glossinessFactor" => glossiness: Option<f32>,
        b"specularGlossinessTexture" => texture: Option<Box<TextureUse>>,
    }
    Unlit {}
    EmissiveStrength { b"emissiveStrength" => factor: Option<f32>, }
    Surface {
        b"baseColorFactor" => color: Option<[f32; 4]>,
        b"baseColorTexture" => color_texture: Option<Box<TextureUse>>,
        b"metallicFactor" => metallic: Option<f32>,
        b"roughnessFactor" => roughness: Option<f32>,
        b"metallicRoughnessTexture" => metallic_roughness_texture: Option<Box<TextureUse>>,
    }
    TextureUse {
        b"index" => index: Option<usize>,
        b"texCoord" => uv_set: usize,
        b"scale" => scale: Option<f32>,
        b"strength" => strength: Option<f32>,
        b"extensions" => extensions: TextureUseExtensions,
    }
    TextureUseExtensions { b"KHR_texture_transform" => transform: Option<TextureTransform>, }
    TextureTransform {
        b"offset" => offset: Option<[f32; 2]>,
        b"rotation" => rotation: f32,
        b"scale" => scale: Option<[f32; 2]>,
        b"texCoord" => uv_set: Option<usize>,
    }
    Texture in "textures" {
        b"source" => image: Option<usize>,
        b"sampler" => sampler: Option<usize>,
        b"extensions" => extensions: TextureExtensions,
    } [ignoring b"name"]
    TextureExtensions { b"EXT_texture_webp" => webp: Webp, }
    Webp { b"source" => image: Option<usize>, }
    Sampler in "samplers" {
        b"wrapS" => wrap_u: usize,
        b"wrapT" => wrap_v: usize,
        b"magFilter" => mag_filter: usize,
        b"minFilter" => min_filter: usize,
    } [ignoring b"name"]
    Image<'j> in "images" {
        b"name" => name: Text<'j>,
        b"uri" => uri: Text<'j>,
        b"bufferView" => view: Option<usize>,
    } [ignoring b"mimeType"]
    Accessor<'j> in "accessors" {
        b"bufferView" => view: Option<usize>,
        b"byteOffset" => offset: usize,
        b"componentType" => component: Option<usize>,
        b"normalized" => is_normalised: bool,
        b"count" => count: Option<usize>,
        b"type" => shape: Text<'j>,
        b"sparse" => sparse: Option<Box<Sparse>>,
    } [ignoring b"name" | b"min" | b"max"]
    Sparse {
        b"count" => count: usize,
        b"indices" => indices: SparsePart,
        b"values" => values: SparsePart,
    }
    SparsePart {
        b"bufferView" => view: Option<usize>,
        b"byteOffset" => offset: usize,
        b"componentType" => component: Option<usize>,
    }
    View<'j> in "bufferViews" {
        b"buffer" => buffer: Option<usize>,
        b"byteOffset" => offset: usize,
        b"byteLength" => length: Option<usize>,
        b"byteStride" => stride: usize,
        b"extensions" => extensions: ViewExtensions<'j>,
    } [ignoring b"name" | b"target"]
    ViewExtensions<'j> {
        b"EXT_meshopt_compression" | b"KHR_meshopt_compression" => meshopt: Option<Box<Meshopt<'j>>>,
    }
    Meshopt<'j> {
        b"buffer" => buffer: Option<usize>,
        b"byteOffset" => offset: usize,
        b"byteLength" => length: Option<usize>,
        b"byteStride" => stride: usize,
        b"count" => count: usize,
        b"mode" => mode: Text<'j>,
        b"filter" => filter: Option<Text<'j>>,
    }
    Buffer<'j> in "buffers" {
        b"uri" => uri: Option<Text<'j>>,
        b"byteLength" => length: Option<usize>,
        b"extensions" => _extensions: BufferExtensions,
    } [ignoring b"name" | b"type"]
    BufferExtensions {
        b"EXT_meshopt_compression" | b"KHR_meshopt_compression" => _meshopt: Fallback,
    }
    Fallback { b"fallback" => _is_fallback: bool, }
}

/// The extensions that a file may require, besides those that only concern materials and lights.
pub(super) const EXTENSIONS: [&str; 6] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "KHR_draco_mesh_compression",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
];
