//! The items of `zeromesh::stf`.

use super::any;
use zeromesh::stf::*;
use zeromesh::{Bounds, Limits, Result, Warning};

fn armature_type(it: &Armature) {
    implements!(it: Plain + Clone);
    let _: &String = &it.name;
    let _: &Vec<Bone> = &it.bones;
}

fn bone_type(it: &Bone) {
    implements!(it: Plain + Clone);
    let _: &String = &it.name;
    let _: &Option<usize> = &it.parent;
    let _: &[f32; 3] = &it.translation;
    let _: &[f32; 4] = &it.rotation;
    let _: &f32 = &it.length;
    let _: &bool = &it.connected;
    let _: &bool = &it.deforms;
}

fn floats_type<'a>(it: &Floats<'a, 3>) {
    implements!(it: Plain + Copy + Default);
    let _: usize = it.len();
    let _: bool = it.is_empty();
    let _: &'a [u8] = it.as_bytes();
    let _: usize = it.width();
    let _: usize = it.stride();
}

fn indices_type<'a>(it: &Indices<'a>) {
    implements!(it: Plain + Copy + Default);
    let _: usize = it.len();
    let _: bool = it.is_empty();
    let _: &'a [u8] = it.as_bytes();
    let _: usize = it.width();
    let _: usize = it.stride();
    let _: Option<usize> = it.get(any::<usize>());
    let _: Vec<usize> = it.iter().collect();
    let _: usize = it.iter().len();
}

fn document_type<'a>(it: &Document<'a>) {
    implements!(it: Plain + Clone);
    let _: Result<Document<'a>> = Document::parse(any::<&'a [u8]>());
    let _: Result<Document<'a>> = Document::parse_with(any::<&'a [u8]>(), any::<&Limits>());
    let _: &'a [u8] = it.json();
    let _: &Info = it.info();
    let _: &[Mesh<'a>] = it.meshes();
    let _: &[Material] = it.materials();
    let _: &[Image<'a>] = it.images();
    let _: &[Armature] = it.armatures();
    let _: &[Node] = it.nodes();
    let _: &[usize] = it.root_nodes();
    let _: Result<Vec<Warning>> = it.validate();
}

fn info_type(it: &Info) {
    implements!(it: Plain + Clone);
    let _: &[u32; 2] = &it.version;
    let _: &String = &it.generator;
    let _: &String = &it.generator_version;
    let _: &String = &it.timestamp;
    let _: &f32 = &it.metric_multiplier;
    let _: &Vec<(String, String)> = &it.properties;
}

fn image_type<'a>(it: &Image<'a>) {
    implements!(it: Plain + Clone);
    let _: &String = &it.name;
    let _: &String = &it.format;
    let _: &&'a [u8] = &it.bytes;
}

fn material_type(it: &Material) {
    implements!(it: Plain + Clone);
    let _: &String = &it.name;
    let _: &Option<[f32; 4]> = &it.color;
    let _: &Option<f32> = &it.roughness;
    let _: &Option<f32> = &it.metallic;
    let _: &Option<usize> = &it.color_image;
    let _: &Option<usize> = &it.normal_image;
    let _: &Option<usize> = &it.roughness_image;
    let _: &Option<usize> = &it.metallic_image;
}

fn blendshape_type<'a>(it: &Blendshape<'a>) {
    implements!(it: Plain + Clone);
    let _: &String = &it.name;
    let _: &f32 = &it.default_value;
    let _: &[f32; 2] = &it.limits;
    let _: &Option<Indices<'a>> = &it.vertices;
    let _: &Floats<'a, 3> = &it.position_offsets;
    let _: &Floats<'a, 3> = &it.normal_offsets;
    let _: &Option<Indices<'a>> = &it.splits;
    let _: &Floats<'a, 3> = &it.split_normals;
}

fn color_domain_type(it: &ColorDomain) {
    implements!(it: Plain + Copy + Eq);
    let _ = [ColorDomain::Split, ColorDomain::Corner, ColorDomain::Vertex];
}

fn colors_type<'a>(it: &Colors<'a>) {
    implements!(it: Plain + Clone);
    let _: &ColorDomain = &it.domain;
    let _: &Floats<'a, 4> = &it.values;
}

fn influence_type(it: &Influence) {
    implements!(it: Plain + Copy + PartialEq);
    let _: &usize = &it.vertex;
    let _: &usize = &it.bone;
    let _: &f32 = &it.weight;
}

fn mesh_type<'a>(it: &Mesh<'a>) {
    implements!(it: Plain + Clone);
    let _: &String = &it.id;
    let _: &String = &it.name;
    let _: &Floats<'a, 3> = &it.vertices;
    let _: &Indices<'a> = &it.splits;
    let _: &Option<Indices<'a>> = &it.face_corners;
    let _: &Indices<'a> = &it.tris;
    let _: &Indices<'a> = &it.faces;
    let _: &Indices<'a> = &it.material_indices;
    let _: &Vec<Option<usize>> = &it.material_slots;
    let _: &Floats<'a, 3> = &it.split_normals;
    let _: &Vec<UvSet<'a>> = &it.uv_sets;
    let _: &Vec<Colors<'a>> = &it.colors;
    let _: &Indices<'a> = &it.sharp_faces;
    let _: &Indices<'a> = &it.sharp_edges;
    let _: &Indices<'a> = &it.lines;
    let _: &Option<Skin<'a>> = &it.skin;
    let _: &Vec<Blendshape<'a>> = &it.blendshapes;
    let _: &Vec<VertexGroup<'a>> = &it.vertex_groups;
    let _: usize = it.corner_count();
    let _: Option<usize> = it.split_of(any::<usize>());
    let _: Vec<[usize; 3]> = it.triangles().collect();
    let _: usize = it.triangles().len();
    let _: Vec<usize> = it.triangle_slots().collect();
    let _: Vec<Vec<usize>> = it.polygons().collect();
    let _: Option<Bounds> = it.bounds();
}

fn skin_type<'a>(it: &Skin<'a>) {
    implements!(it: Plain + Clone);
    let _: &usize = &it.armature;
    let _: &Vec<usize> = &it.bones;
    let _: &Indices<'a> = &it.weight_lens;
    let _: &Indices<'a> = &it.bone_indices;
    let _: &Floats<'a, 1> = &it.weights;
    let _: Vec<Influence> = it.influences().collect();
}

fn uv_set_type<'a>(it: &UvSet<'a>) {
    implements!(it: Plain + Clone);
    let _: &String = &it.name;
    let _: &Floats<'a, 2> = &it.uvs;
}

fn vertex_group_type<'a>(it: &VertexGroup<'a>) {
    implements!(it: Plain + Clone);
    let _: &String = &it.name;
    let _: &Option<Indices<'a>> = &it.vertices;
    let _: &Floats<'a, 1> = &it.weights;
}

fn armature_instance_type(it: &ArmatureInstance) {
    implements!(it: Plain + Clone);
    let _: &usize = &it.armature;
    let _: &Vec<(usize, Transform)> = &it.pose;
}

fn instance_type(it: &Instance) {
    implements!(it: Plain + Clone);
    let _ = Instance::Mesh(any::<MeshInstance>());
    let _ = Instance::Armature(any::<ArmatureInstance>());
}

fn mesh_instance_type(it: &MeshInstance) {
    implements!(it: Plain + Clone);
    let _: &usize = &it.mesh;
    let _: &Option<usize> = &it.armature_node;
    let _: &Vec<Option<usize>> = &it.materials;
    let _: &Vec<Option<f32>> = &it.blendshape_values;
}

fn node_type(it: &Node) {
    implements!(it: Plain + Clone);
    let _: &String = &it.name;
    let _: &Option<usize> = &it.parent;
    let _: &Transform = &it.transform;
    let _: &bool = &it.enabled;
    let _: &Option<Instance> = &it.instance;
    let _: &Option<(usize, usize)> = &it.parent_bone;
}

fn transform_type(it: &Transform) {
    implements!(it: Plain + Copy + PartialEq);
    let _: &[f32; 3] = &it.translation;
    let _: &[f32; 4] = &it.rotation;
    let _: &[f32; 3] = &it.scale;
}

fn generic_methods(floats: &Floats<'_, 3>) {
    let _: Option<[f32; 3]> = floats.get(any::<usize>());
    let _: Vec<[f32; 3]> = floats.iter().collect();
}
