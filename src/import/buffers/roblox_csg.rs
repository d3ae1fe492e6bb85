//! Fills buffers from a union's drawn mesh or its collision hulls.

use super::{FillBuffers, Wanted};
use crate::bytes::F32;
use crate::error::Result;
use crate::roblox_csg::{Arrays, Collision, Union, Vertices};
use crate::scene::{Buffers, Vertex};

/// Hulls have no normals, and the scene works them out.
impl FillBuffers for Collision<'_> {}

impl FillBuffers for Union<'_> {
    fn fill_buffers(&self, wanted: Wanted<'_>, buffers: &mut Buffers) -> Result<()> {
        wanted.require_mesh(1)?;
        wanted.require_level(self.level_count())?;
        match self.vertices() {
            // A corner takes each attribute by an index of its own, and the scene pairs them up.
            Vertices::Pools(_) => return wanted.fill_from_scene(buffers),
            Vertices::Masked(all) => {
                for stored in (0..self.vertex_count()).filter_map(|index| all.get(index)) {
                    let plain = Vertex::plain(stored.position, stored.normal, stored.uv);
                    buffers.vertices.push(Vertex { color: stored.color, ..plain });
                }
            }
            Vertices::Arrays(all) => {
                for (index, position) in all.positions.iter().enumerate() {
                    let normal = all.normals.get(index).map_or([0.0; 3], Arrays::direction);
                    let uv = all.uvs.get(index).map_or([0.0; 2], |uv| uv.map(F32::get));
                    let plain = Vertex::plain(position.map(F32::get), normal, uv);
                    let color = all.colors.get(index).copied().unwrap_or(plain.color);
                    buffers.vertices.push(Vertex { color, ..plain });
                }
            }
        }
        let indices = self.level_indices(wanted.level).filter(|all| all.len().is_multiple_of(3));
        buffers.indices.extend_from_slice(&indices.ok_or_else(|| wanted.fault())?);
        buffers.end_draw(0);
        wanted.check_indices(buffers)
    }
}
