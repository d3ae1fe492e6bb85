//! Fills a scene from a union's drawn mesh or its collision hulls.

use crate::bytes::F32;
use crate::error::Result;
use crate::import::assembly::Assembly;
use crate::import::asset::FillScene;
use crate::import::hulls::Hulls;
use crate::roblox_csg::{Arrays, Collision, Pools, Union, Vertices};
use crate::scene::color::{SRGB, to_linear};
use crate::scene::{Level, Node, Primitive, repair};
use glam::{Vec3, Vec4};
use std::collections::HashMap;

impl FillScene for Union<'_> {
    fn fill(&self, assembly: &mut Assembly<'_>) -> Result<()> {
        assembly.scene.warnings.extend(self.validate()?);
        let mut levels = Vec::new();
        for index in assembly.levels(self.level_count())? {
            levels.push(level(self, index, assembly)?);
        }
        let node = Node { name: assembly.default_name(), ..Node::default() };
        add_only_mesh(String::new(), levels, node, assembly)
    }
}

impl FillScene for Collision<'_> {
    fn fill(&self, assembly: &mut Assembly<'_>) -> Result<()> {
        assembly.scene.warnings.extend(self.validate()?);
        assembly.require_first_level()?;
        let mut hulls = Hulls::default();
        for hull in self.hulls() {
            let position = |index: crate::bytes::U32| hull.positions()[index.index()].map(F32::get);
            hulls.add(hull.triangles().iter().map(|corners| corners.map(position)), assembly)?;
        }
        let (level, materials) = hulls.finish(assembly);
        let name = format!("{} (collision)", assembly.default_name());
        let node = Node { name, materials, ..Node::default() };
        add_only_mesh("Collision shape".into(), vec![level], node, assembly)
    }
}

fn add_only_mesh(
    name: String,
    levels: Vec<Level>,
    node: Node,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    assembly.refuse_pose()?;
    assembly.scene.front = [0.0, 0.0, -1.0];
    let mesh = Some(assembly.add_mesh(name, levels, 0)?);
    assembly.add_node(Node { mesh, ..node })?;
    Ok(())
}

/// Decodes the entries of `all` that are `kept`. An array that the file lacks gives none.
fn pick<S, T>(all: &[S], kept: &[u32], decode: impl Fn(&S) -> T) -> Vec<T> {
    kept.iter().map_while(|&index| all.get(index as usize)).map(decode).collect()
}

pub(super) fn level(union: &Union<'_>, index: usize, assembly: &mut Assembly<'_>) -> Result<Level> {
    let indices = union.level_indices(index).unwrap_or_default().into_owned();
    let start = |indices, assembly: &mut Assembly<'_>| {
        assembly.start_level(vec![Primitive::of_triangles(indices, 0)], union.vertex_count(), 1)
    };
    let (mut level, tangents) = match union.vertices() {
        Vertices::Pools(pools) => return level_of_pools(pools, indices, assembly),
        Vertices::Masked(all) => {
            let (mut level, kept) = start(indices, assembly)?;
            let vertices = Vec::from_iter(kept.iter().filter_map(|&index| all.get(index as usize)));
            level.positions = vertices.iter().map(|vertex| vertex.position).collect();
            level.normals = vertices.iter().map(|vertex| vertex.normal).collect();
            level.colors = vertices.iter().map(|vertex| SRGB.decode(vertex.color)).collect();
            level.uv_sets.push(vertices.iter().map(|vertex| vertex.uv).collect());
            (level, vertices.iter().map(|vertex| vertex.tangent).collect())
        }
        Vertices::Arrays(all) => {
            let (mut level, kept) = start(indices, assembly)?;
            level.positions = pick(all.positions, &kept, |xyz| xyz.map(F32::get));
            level.normals = pick(all.normals, &kept, Arrays::direction);
            level.colors = pick(all.colors, &kept, |color| SRGB.decode(*color));
            level.uv_sets.push(pick(all.uvs, &kept, |uv| uv.map(F32::get)));
            level.uv_sets.retain(|uvs| !uvs.is_empty());
            (level, pick(all.tangents, &kept, Arrays::direction))
        }
    };
    level.tangents = signed_tangents(&level, &tangents);
    Ok(level)
}

/// Gives each tangent unit length, and the sign that the UVs call for.
fn signed_tangents(level: &Level, tangents: &[[f32; 3]]) -> Vec<[f32; 4]> {
    let slopes = level.slopes(level.triangles());
    let sign = |(vertex, stored): (usize, &[f32; 3])| {
        let Some(stored) = repair::unit(*stored) else { return [0.0; 4] };
        let normal = level.normals.get(vertex).and_then(|&normal| repair::unit(normal));
        let along = Vec4::from(slopes.tangent(vertex, normal.unwrap_or(Vec3::Y).into()));
        let is_opposed = along.truncate().dot(stored) < 0.0;
        stored.extend(if is_opposed { -along.w } else { along.w }).into()
    };
    tangents.iter().enumerate().map(sign).collect()
}

/// Makes a level from a union that indexes each attribute on its own. Corners that agree in all
/// their indices become one vertex.
fn level_of_pools(
    pools: &Pools<'_>,
    mut indices: Vec<u32>,
    assembly: &mut Assembly<'_>,
) -> Result<Level> {
    /// The bytes that a corner may take in the table and in the four lists.
    const CORNER_SIZE: usize = 64;
    assembly.charge(indices.len(), CORNER_SIZE)?;
    let mut numbers = HashMap::new();
    let mut pool_indices: [Vec<u32>; 4] = Default::default();
    for (corner, index) in indices.iter_mut().enumerate() {
        let lists = [&pools.normal_indices, &pools.uv_indices, &pools.color_indices];
        let [normal, uv, color] = lists.map(|list| list.get(corner).copied().unwrap_or(u32::MAX));
        let key = [*index, normal, uv, color];
        *index = *numbers.entry(key).or_insert_with(|| {
            for (list, index) in pool_indices.iter_mut().zip(key) {
                list.push(index);
            }
            pool_indices[0].len() as u32 - 1
        });
    }
    let [positions, normals, uvs, colors] = &pool_indices;
    let primitives = vec![Primitive::of_triangles(indices, 0)];
    let (mut level, _) = assembly.start_level(primitives, positions.len(), 1)?;
    level.positions = pick(pools.positions, positions, |xyz| xyz.map(F32::get));
    level.normals = pick(pools.normals, normals, |xyz| xyz.map(F32::get));
    level.uv_sets.push(pick(pools.uvs, uvs, |uv| uv.map(F32::get)));
    level.uv_sets.retain(|uvs| !uvs.is_empty());
    level.colors = pick(pools.colors, colors, |rgb| {
        let [r, g, b] = rgb.map(|value| to_linear(value.get()));
        [r, g, b, 1.0]
    });
    Ok(level)
}
