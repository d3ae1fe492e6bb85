//! The items of `zeromesh::roblox`.

use super::any;
use std::borrow::Cow;
use std::ops::Range;
use zeromesh::roblox::*;
use zeromesh::{Bounds, F32, Limits, Result, U16, U32, Warning};

fn chunk_type<'a>(it: &Chunk<'a>) {
    implements!(it: Plain + Copy);
    let _: Cow<'a, str> = it.name();
    let _: u32 = it.version();
    let _: &'a [u8] = it.data();
    let _: usize = it.offset();
    let _: bool = it.is_known();
}

fn visibility_type<'a>(it: &Visibility<'a>) {
    implements!(it: Plain + Copy);
    let _: usize = it.face_count();
    let _: Option<bool> = it.get(any::<usize>());
    let _: &'a [u8] = it.as_bytes();
}

fn draco_decoder_type(it: &DracoDecoder) {
    implements!(it: Plain + Copy + Default + Eq);
    let _ = [DracoDecoder::Auto, DracoDecoder::Core];
}

fn bone_pose_type(it: &BonePose) {
    implements!(it: Plain + Copy + Default + PartialEq);
    let _: [f32; 3] = it.translation();
    let _: [f32; 3] = it.rotation();
    let _: [f32; 16] = it.matrix();
}

fn facs_type<'a>(it: &Facs<'a>) {
    implements!(it: Plain + Copy);
    let _: usize = it.bone_count();
    let _: Vec<Cow<'a, str>> = it.bone_names().collect();
    let _: usize = it.control_count();
    let _: Vec<Cow<'a, str>> = it.control_short_names().collect();
    let _: Vec<Cow<'a, str>> = it.control_names().collect();
    let _: Option<usize> = it.control_index(any::<&str>());
    let _: &[Matrix<'a>; 6] = it.matrices();
    let _: &'a [[U16; 2]] = it.two_pose_correctives();
    let _: &'a [[U16; 3]] = it.three_pose_correctives();
    it.evaluate(any::<&[f32]>(), any::<&mut [BonePose]>());
}

fn matrix_type<'a>(it: &Matrix<'a>) {
    implements!(it: Plain + Copy);
    let _: usize = it.rows();
    let _: usize = it.columns();
    let _: MatrixValues<'a> = it.values();
    let _: Option<f32> = it.get(any::<usize>(), any::<usize>());
}

fn matrix_values_type<'a>(it: &MatrixValues<'a>) {
    implements!(it: Plain + Copy);
    let _ = MatrixValues::Raw(any::<&'a [F32]>());
    if let MatrixValues::Quantised { min, max, values, .. } = it {
        let _: &f32 = min;
        let _: &f32 = max;
        let _: &&'a [U16] = values;
    }
}

fn mesh_type<'a>(it: &Mesh<'a>) {
    implements!(it: Plain + Clone);
    let _: Result<Mesh<'a>> = Mesh::parse(any::<&'a [u8]>());
    let _: Result<Mesh<'a>> = Mesh::parse_with(any::<&'a [u8]>(), any::<&Limits>());
    let _: Result<Mesh<'a>> =
        Mesh::parse_with_decoder(any::<&'a [u8]>(), any::<&Limits>(), any::<DracoDecoder>());
    let _: Version = it.version();
    let _: Vertices<'_> = it.vertices();
    let _: &[Face] = it.faces();
    let _: usize = it.level_count();
    let _: Option<&[Face]> = it.level_faces(any::<usize>());
    let _: Option<Range<usize>> = it.level_vertex_range(any::<usize>());
    let _: &'a [U32] = it.lod_offsets();
    let _: u16 = it.lod_type();
    let _: u8 = it.high_quality_lods();
    let _: Option<Bounds> = it.bounds();
    let _: Option<&Skin<'a>> = it.skin();
    let _: Option<&Facs<'a>> = it.facs();
    let _: Option<Visibility<'a>> = it.always_visible();
    let _: Vec<Chunk<'a>> = it.chunks().collect();
    let _: Vec<Option<usize>> = it.face_bones();
    let _: Result<Vec<Warning>> = it.validate();
    let _: Result<Written> = it.write(any::<Version>());
    let _: Result<Written> = it.write_level(any::<usize>(), any::<Version>());
}

fn face_rig_type<'m>(it: &FaceRig<'m>) {
    implements!(it: Plain + Clone);
    let _: Result<FaceRig<'m>> = FaceRig::new(any::<&'m Mesh<'m>>());
    let _: Result<()> = any::<FaceRig<'m>>().set(any::<&str>(), any::<f32>());
    let _: &mut [f32] = any::<FaceRig<'m>>().weights_mut();
    let _: &[[f32; 16]] = any::<FaceRig<'m>>().skinning_matrices();
    any::<FaceRig<'m>>().pose_vertices(any::<&mut [[f32; 3]]>(), any::<&mut [[f32; 3]]>());
}

fn bone_type(it: &Bone) {
    implements!(it: Plain + Copy + Eq);
    let _: Option<usize> = it.parent();
    let _: Option<usize> = it.lod_parent();
    let _: f32 = it.culling();
    let _: [f32; 3] = it.position();
    let _: [f32; 16] = it.bind_matrix();
}

fn influences_type(it: &Influences) {
    implements!(it: Plain + Copy + Default + PartialEq);
    let _: [u16; 4] = it.bones();
    let _: [f32; 4] = it.weights();
}

fn skin_type<'a>(it: &Skin<'a>) {
    implements!(it: Plain + Copy);
    let _: &'a [SkinWeights] = it.weights();
    let _: &'a [Bone] = it.bones();
    let _: &'a [Subset] = it.subsets();
    let _: &'a [u8] = it.name_bytes();
    let _: Option<Cow<'a, str>> = it.bone_name(any::<usize>());
    let _: Option<Influences> = it.influences(any::<usize>());
    let _: Vec<Influences> = it.all_influences();
}

fn skin_weights_type(it: &SkinWeights) {
    implements!(it: Plain + Copy + Eq);
    let _: [u8; 4] = it.slots();
    let _: [u8; 4] = it.weights();
    let _: &[u8] = SkinWeights::slice_as_bytes(any::<&[SkinWeights]>());
}

fn subset_type(it: &Subset) {
    implements!(it: Plain + Copy + Eq);
    let _: Range<usize> = it.faces();
    let _: Range<usize> = it.vertices();
    let _: &[U16] = it.palette();
}

fn version_type(it: &Version) {
    implements!(it: Plain + Copy + Display + FromStr + Hash + Ord);
    let _ = [
        Version::V1_00,
        Version::V1_01,
        Version::V2_00,
        Version::V3_00,
        Version::V3_01,
        Version::V4_00,
        Version::V4_01,
        Version::V5_00,
        Version::V6_00,
        Version::V7_00,
    ];
    let _: &[Version] = Version::ALL;
    let _: &'static str = any::<Version>().as_str();
}

fn face_type(it: &Face) {
    implements!(it: Plain + Copy + Eq);
    let _: [u32; 3] = it.indices();
    let _: &[u8] = Face::slice_as_bytes(any::<&[Face]>());
}

fn plain_vertex_type(it: &PlainVertex) {
    implements!(it: Plain + Copy + Eq);
    let _: usize = PlainVertex::POSITION_OFFSET;
    let _: usize = PlainVertex::NORMAL_OFFSET;
    let _: usize = PlainVertex::UV_OFFSET;
    let _: usize = PlainVertex::TANGENT_OFFSET;
    let _: [f32; 3] = it.position();
    let _: [f32; 3] = it.normal();
    let _: [f32; 2] = it.uv();
    let _: Option<[f32; 4]> = it.tangent();
    let _: [u8; 4] = it.tangent_bytes();
}

fn vertex_type(it: &Vertex) {
    implements!(it: Plain + Copy + Eq);
    let _: usize = Vertex::COLOR_OFFSET;
    let _: [u8; 4] = it.color();
}

fn vertices_type<'a>(it: &Vertices<'a>) {
    implements!(it: Plain + Copy);
    let _ = Vertices::Plain(any::<&'a [PlainVertex]>());
    let _ = Vertices::Colored(any::<&'a [Vertex]>());
    let _: usize = any::<Vertices<'a>>().len();
    let _: bool = any::<Vertices<'a>>().is_empty();
    let _: Option<Vertex> = any::<Vertices<'a>>().get(any::<usize>());
    let _: Vec<Vertex> = any::<Vertices<'a>>().iter().collect();
    let _: usize = any::<Vertices<'a>>().iter().len();
    let _: &'a [u8] = any::<Vertices<'a>>().as_bytes();
    let _: usize = any::<Vertices<'a>>().stride();
}

fn written_type(it: &Written) {
    implements!(it: Plain + Clone);
    let _: &Vec<u8> = &it.bytes;
    let _: &Vec<Warning> = &it.warnings;
}
