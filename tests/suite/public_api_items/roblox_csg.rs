//! The items of `zeromesh::roblox_csg`.

use super::any;
use std::borrow::Cow;
use zeromesh::roblox_csg::*;
use zeromesh::{Bounds, F32, Limits, Result, U16, U32, Warning};

fn arrays_type<'a>(it: &Arrays<'a>) {
    implements!(it: Plain + Copy);
    let _: &&'a [[F32; 3]] = &it.positions;
    let _: &&'a [[U16; 3]] = &it.normals;
    let _: &&'a [[u8; 4]] = &it.colors;
    let _: &&'a [u8] = &it.sides;
    let _: &&'a [[F32; 2]] = &it.uvs;
    let _: &&'a [[U16; 3]] = &it.tangents;
    let _: [f32; 3] = Arrays::direction(any::<&[U16; 3]>());
}

fn collision_type<'a>(it: &Collision<'a>) {
    implements!(it: Plain + Clone);
    let _: Result<Collision<'a>> = Collision::parse(any::<&'a [u8]>());
    let _: Result<Collision<'a>> = Collision::parse_with(any::<&'a [u8]>(), any::<&Limits>());
    let _: &'static str = it.version();
    let _: Option<u8> = it.method();
    let _: Option<Mass> = it.mass();
    let _: Vec<Hull<'_>> = it.hulls().collect();
    let _: usize = it.hulls().len();
    let _: Option<Bounds> = it.bounds();
    let _: Result<Vec<Warning>> = it.validate();
}

fn mass_type(it: &Mass) {
    implements!(it: Plain + Copy + PartialEq);
    let _: &f32 = &it.volume;
    let _: &[f32; 3] = &it.center;
    let _: &[f32; 6] = &it.inertia;
}

fn hull_type<'h>(it: &Hull<'h>) {
    implements!(it: Plain + Copy);
    let _: &'h [[F32; 3]] = it.positions();
    let _: &'h [[U32; 3]] = it.triangles();
}

fn masked_vertices_type<'a>(it: &MaskedVertices<'a>) {
    implements!(it: Plain + Copy);
    let _: Option<Vertex> = it.get(any::<usize>());
}

fn vertex_type(it: &Vertex) {
    implements!(it: Plain + Copy + PartialEq);
    let _: &[f32; 3] = &it.position;
    let _: &[f32; 3] = &it.normal;
    let _: &[u8; 4] = &it.color;
    let _: &u8 = &it.side;
    let _: &[f32; 2] = &it.uv;
    let _: &[f32; 3] = &it.tangent;
}

fn pools_type<'a>(it: &Pools<'a>) {
    implements!(it: Plain + Clone);
    let _: &&'a [[F32; 3]] = &it.positions;
    let _: &&'a [[F32; 3]] = &it.normals;
    let _: &&'a [[F32; 2]] = &it.uvs;
    let _: &&'a [[F32; 3]] = &it.colors;
    let _: &Vec<u32> = &it.normal_indices;
    let _: &Vec<u32> = &it.uv_indices;
    let _: &Vec<u32> = &it.color_indices;
}

fn union_type<'a>(it: &Union<'a>) {
    implements!(it: Plain + Clone);
    let _: Result<Union<'a>> = Union::parse(any::<&'a [u8]>());
    let _: Result<Union<'a>> = Union::parse_with(any::<&'a [u8]>(), any::<&Limits>());
    let _: &'static str = it.version();
    let _: &Vertices<'a> = it.vertices();
    let _: usize = it.vertex_count();
    let _: Option<[f32; 3]> = it.position(any::<usize>());
    let _: usize = it.level_count();
    let _: Option<Cow<'_, [u32]>> = it.level_indices(any::<usize>());
    let _: Option<Bounds> = it.bounds();
    let _: Result<Vec<Warning>> = it.validate();
}

fn vertices_type<'a>(it: &Vertices<'a>) {
    implements!(it: Plain + Clone);
    let _ = Vertices::Masked(any::<MaskedVertices<'a>>());
    let _ = Vertices::Arrays(any::<Arrays<'a>>());
    let _ = Vertices::Pools(any::<Pools<'a>>());
}
