//! The items of `zeromesh::scene`.

use super::any;
use zeromesh::scene::*;
use zeromesh::{Asset, Format, Report, Result, Scratch, Warning, roblox};

fn vertex_type(it: &Vertex) {
    implements!(it: Plain + Copy + Default + PartialEq);
    let _: &[f32; 3] = &it.position;
    let _: &[f32; 3] = &it.normal;
    let _: &[f32; 2] = &it.uv;
    let _: &[i8; 4] = &it.tangent;
    let _: &[u8; 4] = &it.color;
}

fn corrective_type(it: &Corrective) {
    implements!(it: Plain + Clone);
    let _: &Vec<usize> = &it.controls;
    let _: &Vec<(usize, Transform)> = &it.transforms;
}

fn face_type(it: &Face) {
    implements!(it: Plain + Clone + Default);
    let _: &[String] = it.controls();
    let _: Option<usize> = it.control_index(any::<&str>());
    let _: Vec<(usize, Transform)> = it.pose(any::<&[f32]>()).collect();
}

fn alpha_mode_type(it: &AlphaMode) {
    implements!(it: Plain + Copy + Eq);
    let _ = [AlphaMode::Opaque, AlphaMode::Mask, AlphaMode::Blend];
}

fn filter_type(it: &Filter) {
    implements!(it: Plain + Copy + Eq);
    let _ = [Filter::Nearest, Filter::Linear];
}

fn image_type(it: &Image) {
    implements!(it: Plain + Clone);
    let _: &String = &it.name;
    let _: &u32 = &it.width;
    let _: &u32 = &it.height;
    let _: &Vec<[u8; 4]> = &it.pixels;
    let _: Option<&[u8]> = it.file();
}

fn material_type(it: &Material) {
    implements!(it: Plain + Clone + Default + PartialEq);
    let _: &String = &it.name;
    let _: &[f32; 4] = &it.color;
    let _: &Option<Texture> = &it.color_texture;
    let _: &[f32; 3] = &it.emission;
    let _: &Option<Texture> = &it.emission_texture;
    let _: &f32 = &it.metallic;
    let _: &f32 = &it.roughness;
    let _: &Option<Texture> = &it.metallic_roughness_texture;
    let _: &Option<Texture> = &it.normal_texture;
    let _: &f32 = &it.normal_scale;
    let _: &Option<Texture> = &it.occlusion_texture;
    let _: &f32 = &it.occlusion_strength;
    let _: &AlphaMode = &it.alpha_mode;
    let _: &f32 = &it.alpha_cutoff;
    let _: &bool = &it.double_sided;
    let _: Vec<Texture> = it.textures().collect();
}

fn texture_type(it: &Texture) {
    implements!(it: Plain + Copy + PartialEq);
    let _: &usize = &it.image;
    let _: &usize = &it.uv_set;
    let _: &[Wrap; 2] = &it.wrap;
    let _: &Option<Filter> = &it.mag_filter;
    let _: &Option<Filter> = &it.min_filter;
    let _: &Option<Filter> = &it.mipmap_filter;
}

fn wrap_type(it: &Wrap) {
    implements!(it: Plain + Copy + Eq);
    let _ = [Wrap::Repeat, Wrap::Mirror, Wrap::Clamp];
}

fn influence_set_type(it: &InfluenceSet) {
    implements!(it: Plain + Clone + Default);
    let _: &Vec<[u16; 4]> = &it.joints;
    let _: &Vec<[f32; 4]> = &it.weights;
}

fn level_type(it: &Level) {
    implements!(it: Plain + Clone + Default);
    let _: &Vec<[f32; 3]> = &it.positions;
    let _: &Vec<[f32; 3]> = &it.normals;
    let _: &Vec<[f32; 4]> = &it.tangents;
    let _: &Vec<Vec<[f32; 2]>> = &it.uv_sets;
    let _: &Vec<[f32; 4]> = &it.colors;
    let _: &Vec<[u16; 4]> = &it.joints;
    let _: &Vec<[f32; 4]> = &it.weights;
    let _: &Vec<InfluenceSet> = &it.all_influences;
    let _: &Vec<MorphTarget> = &it.morph_targets;
    let _: &Vec<Primitive> = &it.primitives;
}

fn mesh_type(it: &Mesh) {
    implements!(it: Plain + Clone + Default);
    let _: &String = &it.name;
    let _: &Vec<Level> = &it.levels;
}

fn morph_target_type(it: &MorphTarget) {
    implements!(it: Plain + Clone + Default);
    let _: &String = &it.name;
    let _: &Vec<u32> = &it.vertices;
    let _: &Vec<[f32; 3]> = &it.positions;
    let _: &Vec<[f32; 3]> = &it.normals;
}

fn primitive_type(it: &Primitive) {
    implements!(it: Plain + Clone);
    let _: &Topology = &it.topology;
    let _: &Vec<u32> = &it.indices;
    let _: &usize = &it.slot;
    let _: &[[u32; 3]] = it.triangles();
}

fn topology_type(it: &Topology) {
    implements!(it: Plain + Copy + Eq);
    let _ = [Topology::Triangles, Topology::Lines, Topology::Points];
}

fn node_type(it: &Node) {
    implements!(it: Plain + Clone + Default);
    let _: &String = &it.name;
    let _: &Option<usize> = &it.parent;
    let _: &Transform = &it.transform;
    let _: &Option<usize> = &it.mesh;
    let _: &Option<usize> = &it.skin;
    let _: &Vec<Option<usize>> = &it.materials;
    let _: &Vec<f32> = &it.morph_weights;
    let _: Option<usize> = it.material(any::<usize>());
}

fn pose_type(it: &Pose) {
    implements!(it: Plain + Clone);
    let _: &String = &it.name;
    let _: &Vec<(usize, Transform)> = &it.transforms;
}

fn skin_type(it: &Skin) {
    implements!(it: Plain + Clone);
    let _: &usize = &it.root;
    let _: &Vec<usize> = &it.joints;
    let _: &Vec<Option<usize>> = &it.parents;
    let _: &Vec<[f32; 16]> = &it.inverse_bind_matrices;
}

fn transform_type(it: &Transform) {
    implements!(it: Plain + Copy + Default + PartialEq);
    let _: &[f32; 3] = &it.translation;
    let _: &[f32; 4] = &it.rotation;
    let _: &[f32; 3] = &it.scale;
}

fn options_type(it: &Options) {
    implements!(it: Plain + Clone + Default);
    let _: Options = any::<Options>().with_level(any::<usize>());
    let _: Options = any::<Options>().with_last_level();
    let _: Options = any::<Options>().with_lenient_pose(any::<bool>());
    let _: Options = any::<Options>().with_pixels(any::<bool>());
    let _: Result<Options> = any::<Options>().with_texture(any::<&[u8]>());
    let _: Options = any::<Options>().with_collision(any::<bool>());
    let _: Options = any::<Options>().with_scale(any::<f32>());
    let _: Options = any::<Options>().with_turn(any::<f32>());
    let _: Options = any::<Options>().with_center(any::<bool>());
}

fn scene_type(it: &Scene) {
    implements!(it: Plain + Clone + Default);
    let _: Result<Scene> = Scene::from_asset(any::<&Asset<'_>>());
    let _: Result<Scene> = Scene::from_asset_with(any::<&Asset<'_>>(), any::<&Options>());
    let _: Result<Scene> =
        Scene::from_asset_in(any::<&Asset<'_>>(), any::<&Options>(), any::<&Scratch>());
    let _: &[Corrective] = it.correctives();
    let _: Face = it.face();
    let _: Result<Report> = it.report();
    any::<Scene>().recycle(any::<&Scratch>());
    let _: &[Mesh] = it.meshes();
    let _: &[Node] = it.nodes();
    let _: &[Skin] = it.skins();
    let _: Option<&Skin> = it.skin_of(any::<usize>());
    let _: &[Material] = it.materials();
    let _: &[Image] = it.images();
    let _: &[Pose] = it.poses();
    let _: &[Warning] = it.warnings();
    let _: Option<Format> = it.format();
    let _: &[String] = it.missing();
    let _: &[String] = it.unset_controls();
    let _: &str = it.copyright();
    let _: [f32; 3] = it.front();
    let _: Vec<[f32; 16]> = it.world_matrices();
}

fn functions() {
    let _: Result<()> = fill_buffers(
        any::<&roblox::Mesh<'_>>(),
        any::<usize>(),
        any::<&mut Vec<Vertex>>(),
        any::<&mut Vec<u32>>(),
    );
}
