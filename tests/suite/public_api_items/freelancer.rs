//! The items of `zeromesh::freelancer`.

use super::any;
use std::borrow::Cow;
use zeromesh::freelancer::*;
use zeromesh::{Bounds, F32, Limits, Result, U16, U32, Warning};

fn face_group_type<'a>(it: &FaceGroup<'a>) {
    implements!(it: Plain + Copy);
    let _: &Name<'a> = &it.material;
    let _: &&'a [U16] = &it.strip;
    let _: &&'a [[U16; 3]] = &it.list;
    let _: &&'a [[U16; 2]] = &it.edges;
    let _: &&'a [F32] = &it.edge_angles;
    let _: Vec<[u16; 3]> = it.triangles().collect();
}

fn level_type<'a>(it: &Level<'a>) {
    implements!(it: Plain + Clone);
    let _: &&'a [[F32; 3]] = &it.points;
    let _: &&'a [[F32; 3]] = &it.normals;
    let _: &&'a [U32] = &it.point_indices;
    let _: &[Option<UvSet<'a>>; 2] = &it.uv_sets;
    let _: &&'a [U32] = &it.bone_first;
    let _: &&'a [U32] = &it.bone_count;
    let _: &&'a [U32] = &it.bone_ids;
    let _: &&'a [F32] = &it.bone_weights;
    let _: &Vec<FaceGroup<'a>> = &it.groups;
    let _: &Vec<UvBone<'a>> = &it.uv_bones;
    let _: usize = it.vertex_count();
    let _: usize = it.triangle_count();
    let _: Option<[f32; 3]> = it.position(any::<usize>());
    let _: Option<[f32; 3]> = it.normal(any::<usize>());
    let _: Vec<(usize, f32)> = it.influences(any::<usize>()).collect();
    let _: usize = it.influences(any::<usize>()).len();
    let _: Option<Bounds> = it.bounds();
}

fn uv_bone_type<'a>(it: &UvBone<'a>) {
    implements!(it: Plain + Copy);
    let _: &usize = &it.bone;
    let _: &f32 = &it.plane_distance;
    let _: &[f32; 2] = &it.scale;
    let _: &[f32; 2] = &it.min;
    let _: &[f32; 2] = &it.max;
    let _: &&'a [U32] = &it.entries;
    let _: &&'a [[F32; 2]] = &it.defaults;
    let _: [f32; 2] = it.offset(any::<[f32; 3]>());
}

fn uv_set_type<'a>(it: &UvSet<'a>) {
    implements!(it: Plain + Copy);
    let _: &&'a [[F32; 2]] = &it.entries;
    let _: &&'a [U32] = &it.indices;
    let _: Option<[f32; 2]> = it.get(any::<usize>());
}

fn addressing_type(it: &Addressing) {
    implements!(it: Plain + Copy + Eq);
    let _ = [Addressing::Repeat, Addressing::Mirror, Addressing::Clamp, Addressing::Border];
}

fn material_type<'a>(it: &Material<'a>) {
    implements!(it: Plain + Copy);
    let _: &Name<'a> = &it.name;
    let _: &Name<'a> = &it.kind;
    let _: &[f32; 3] = &it.diffuse_color;
    let _: &Option<TextureUse<'a>> = &it.diffuse_texture;
    let _: &Option<[f32; 3]> = &it.emissive_color;
    let _: &Option<TextureUse<'a>> = &it.emissive_texture;
    let _: &f32 = &it.opacity;
    let _: bool = it.is_two_sided();
}

fn texture_type<'a>(it: &Texture<'a>) {
    implements!(it: Plain + Clone);
    let _: &Name<'a> = &it.name;
    let _: &TextureFormat = &it.format;
    let _: &Vec<&'a [u8]> = &it.files;
}

fn texture_format_type(it: &TextureFormat) {
    implements!(it: Plain + Copy + Eq);
    let _ = [TextureFormat::Tga, TextureFormat::Dds];
}

fn texture_use_type<'a>(it: &TextureUse<'a>) {
    implements!(it: Plain + Copy);
    let _: &Name<'a> = &it.name;
    let _: &[Addressing; 2] = &it.addressing;
    let _: &usize = &it.uv_set;
}

fn mesh_type<'a>(it: &Mesh<'a>) {
    implements!(it: Plain + Clone);
    let _: Result<Mesh<'a>> = Mesh::parse(any::<&'a [u8]>());
    let _: Result<Mesh<'a>> = Mesh::parse_with(any::<&'a [u8]>(), any::<&Limits>());
    let _: usize = it.level_count();
    let _: &[Level<'a>] = it.levels();
    let _: &'a [F32] = it.fractions();
    let _: Option<Bounds> = it.bounds();
    let _: &[Bone<'a>] = it.bones();
    let _: &[Joint<'a>] = it.joints();
    let _: &[Material<'a>] = it.materials();
    let _: &[Texture<'a>] = it.textures();
    let _: Option<Name<'a>> = it.skeleton_name();
    let _: Option<Name<'a>> = it.exporter_version();
    let _: f32 = it.scale();
    let _: Vec<[f32; 16]> = it.chain_pose();
    let _: Result<Vec<Warning>> = it.validate();
}

fn name_type<'a>(it: &Name<'a>) {
    implements!(it: Plain + Copy + Default + Display + Eq + Hash);
    let _: &'a [u8] = any::<Name<'a>>().as_bytes();
    let _: Cow<'a, str> = any::<Name<'a>>().to_str();
}

fn bone_type<'a>(it: &Bone<'a>) {
    implements!(it: Plain + Clone);
    let _: &Name<'a> = &it.name;
    let _: &Option<usize> = &it.parent;
    let _: &bool = &it.detached;
    let _: &u8 = &it.lod_bits;
    let _: &Vec<Hardpoint<'a>> = &it.hardpoints;
    let _: [f32; 16] = it.inverse_bind_matrix();
    let _: [f32; 16] = it.bind_matrix();
}

fn hardpoint_type<'a>(it: &Hardpoint<'a>) {
    implements!(it: Plain + Copy);
    let _: &Name<'a> = &it.name;
    let _: &[f32; 16] = &it.matrix;
    let _: &Option<[f32; 3]> = &it.axis;
    let _: &Option<[f32; 2]> = &it.limits;
}

fn joint_type<'a>(it: &Joint<'a>) {
    implements!(it: Plain + Copy);
    let _: JointKind = it.kind();
    let _: [Name<'a>; 2] = it.names();
    let _: Option<[usize; 2]> = it.bones();
    let _: [f32; 16] = it.rest_matrix();
    let _: Option<[f32; 3]> = it.axis();
    let _: &'a [[F32; 2]] = it.limits();
}

fn joint_kind_type(it: &JointKind) {
    implements!(it: Plain + Copy + Eq);
    let _ = [
        JointKind::Loose,
        JointKind::Sphere,
        JointKind::Fixed,
        JointKind::Translational,
        JointKind::Revolute,
        JointKind::Prismatic,
        JointKind::Cylindrical,
    ];
}
