//! The items of `zeromesh::second_life`.

use super::any;
use std::borrow::Cow;
use zeromesh::second_life::*;
use zeromesh::{Bounds, Limits, Result, U16, Warning};

fn llsd_value_type<'a>(it: &llsd::Value<'a>) {
    implements!(it: Plain + Copy);
    let _ = llsd::Value::Boolean(any::<bool>());
    let _ = llsd::Value::Integer(any::<i32>());
    let _ = llsd::Value::Real(any::<f64>());
    let _ = llsd::Value::Date(any::<f64>());
    let _ = llsd::Value::Uuid(any::<[u8; 16]>());
    let _ = llsd::Value::String(any::<llsd::Text<'a>>());
    let _ = llsd::Value::Uri(any::<llsd::Text<'a>>());
    let _ = llsd::Value::Binary(any::<&'a [u8]>());
    let _ = llsd::Value::Array(any::<llsd::Array<'a>>());
    let _ = llsd::Value::Map(any::<llsd::Map<'a>>());
    let _ = [llsd::Value::Undefined];
    let _: Result<llsd::Value<'a>> = llsd::Value::parse(any::<&'a [u8]>(), any::<&Limits>());
    let _: Option<f64> = it.as_real();
    let _: Option<i32> = it.as_integer();
    let _: Option<llsd::Text<'a>> = it.as_text();
    let _: Option<llsd::Array<'a>> = it.as_array();
    let _: Option<llsd::Map<'a>> = it.as_map();
}

fn llsd_text_type<'a>(it: &llsd::Text<'a>) {
    implements!(it: Plain + Copy);
    let _: Cow<'a, [u8]> = any::<llsd::Text<'a>>().to_bytes();
    let _: Cow<'a, str> = any::<llsd::Text<'a>>().to_str();
}

fn llsd_array_type<'a>(it: &llsd::Array<'a>) {
    implements!(it: Plain + Copy + Default);
    let _: usize = it.len();
    let _: bool = it.is_empty();
    let _: Vec<llsd::Value<'a>> = it.iter().collect();
}

fn llsd_map_type<'a>(it: &llsd::Map<'a>) {
    implements!(it: Plain + Copy + Default);
    let _: Vec<(llsd::Text<'a>, llsd::Value<'a>)> = it.iter().collect();
    let _: Option<llsd::Value<'a>> = it.get(any::<&str>());
}

fn block_type(it: &Block) {
    implements!(it: Plain + Copy + Eq + Hash);
    let _ = [
        Block::High,
        Block::Medium,
        Block::Low,
        Block::Lowest,
        Block::Skin,
        Block::PhysicsConvex,
        Block::PhysicsMesh,
        Block::PhysicsHavok,
    ];
    let _: &[Block] = Block::ALL;
    let _: &'static str = any::<Block>().as_str();
}

fn block_buffer_type(it: &BlockBuffer) {
    implements!(it: Plain + Default);
    let _: BlockBuffer = BlockBuffer::new();
}

fn container_type<'a>(it: &Container<'a>) {
    implements!(it: Plain + Clone);
    let _: Result<Container<'a>> = Container::parse(any::<&'a [u8]>());
    let _: Result<Container<'a>> = Container::parse_with(any::<&'a [u8]>(), any::<&Limits>());
    let _: llsd::Map<'a> = it.header();
    let _: &[Mesh<'a>] = it.meshes();
    let _: Result<Vec<Warning>> = it.validate();
}

fn domain_type(it: &Domain<3>) {
    implements!(it: Plain + Copy + PartialEq);
}

fn influences_type(it: &Influences) {
    implements!(it: Plain + Copy + Default + PartialEq);
    let _: [u8; 4] = it.joints();
    let _: [f32; 4] = it.weights();
}

fn level_type<'b>(it: &Level<'b>) {
    implements!(it: Plain + Clone + Default);
    let _: &[Submesh<'b>] = it.submeshes();
    let _: usize = it.triangle_count();
    let _: Option<Bounds> = it.bounds();
}

fn submesh_type<'b>(it: &Submesh<'b>) {
    implements!(it: Plain + Copy);
    let _: usize = it.vertex_count();
    let _: &'b [[U16; 3]] = it.triangles();
    let _: Vec<[f32; 3]> = it.positions().collect();
    let _: usize = it.positions().len();
    let _: Vec<[f32; 3]> = it.normals().collect();
    let _: usize = it.normals().len();
    let _: Vec<[f32; 2]> = it.uvs().collect();
    let _: usize = it.uvs().len();
    let _: (&'b [[U16; 3]], Domain<3>) = it.quantised_positions();
    let _: &'b [[U16; 3]] = it.quantised_normals();
    let _: (&'b [[U16; 2]], Domain<2>) = it.quantised_uvs();
    let _: Option<[f32; 3]> = it.normalised_scale();
    let _: Vec<Influences> = it.influences().collect();
}

fn mesh_type<'a>(it: &Mesh<'a>) {
    implements!(it: Plain + Clone);
    let _: Result<Mesh<'a>> = Mesh::parse(any::<&'a [u8]>());
    let _: Result<Mesh<'a>> = Mesh::parse_with(any::<&'a [u8]>(), any::<&Limits>());
    let _: llsd::Map<'a> = it.header();
    let _: i32 = it.version();
    let _: Option<[u8; 16]> = it.creator();
    let _: Option<f64> = it.date();
    let _: Vec<Cow<'a, str>> = it.material_names().collect();
    let _: Option<llsd::Map<'a>> = it.physics_cost_data();
    let _: Result<Option<&'a [u8]>> = it.compressed(any::<Block>());
    let _: Result<Option<&[u8]>> = it.inflate(any::<Block>(), any::<&mut BlockBuffer>());
    let _: usize = it.level_count();
    let _: Result<Block> = it.level_block(any::<usize>());
    let _: Result<Level<'_>> = it.level(any::<usize>(), any::<&mut BlockBuffer>());
    let _: Result<Option<Bounds>> = it.bounds(any::<&mut BlockBuffer>());
    let _: Result<Option<Skin<'_>>> = it.skin(any::<&mut BlockBuffer>());
    let _: Result<Option<Level<'_>>> = it.physics_mesh(any::<&mut BlockBuffer>());
    let _: Result<Option<Hulls<'_>>> = it.hulls(any::<&mut BlockBuffer>());
    let _: Result<Vec<Warning>> = it.validate();
}

fn hulls_type<'b>(it: &Hulls<'b>) {
    implements!(it: Plain + Copy);
    let _: Domain<3> = it.domain();
    let _: &'b [[U16; 3]] = it.bounding();
    let _: Vec<&'b [[U16; 3]]> = it.parts().collect();
    let _: usize = it.parts().len();
}

fn skin_type<'b>(it: &Skin<'b>) {
    implements!(it: Plain + Copy);
    let _: usize = it.joint_count();
    let _: Vec<Cow<'b, str>> = it.joint_names().collect();
    let _: Option<[f32; 16]> = it.bind_shape_matrix();
    let _: Vec<[f32; 16]> = it.inverse_bind_matrices().collect();
    let _: Vec<[f32; 16]> = it.alternate_matrices().collect();
    let _: f32 = it.pelvis_offset();
    let _: bool = it.locks_scale();
}

fn generic_methods(domain: &Domain<3>, value: &llsd::Value<'_>) {
    let _: [[f32; 3]; 3] = [domain.min(), domain.max(), domain.decode(any::<&[U16; 3]>())];
    let _: Option<[f32; 16]> = value.as_floats();
}
