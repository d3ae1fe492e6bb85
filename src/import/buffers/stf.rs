//! Fills buffers from one mesh of an STF file, without its blendshapes.

use super::{FillBuffers, Wanted};
use crate::error::Result;
use crate::scene::color::SRGB;
use crate::scene::{Buffers, Vertex};
use crate::stf::{ColorDomain, Document, Mesh};

impl FillBuffers for Document<'_> {
    fn fill_buffers(&self, wanted: Wanted<'_>, buffers: &mut Buffers) -> Result<()> {
        wanted.require_mesh(self.meshes().len())?;
        wanted.require_level(1)?;
        let mesh = &self.meshes()[wanted.mesh];
        // A GPU vertex is a split, unless colours differ from corner to corner.
        let by_corner =
            mesh.colors.first().is_some_and(|layer| layer.domain == ColorDomain::Corner);
        let count = if by_corner { mesh.corner_count() } else { mesh.splits.len() };
        wanted.require_room(count, mesh.triangles().len())?;
        for number in 0..count {
            let split = if by_corner { mesh.split_of(number) } else { Some(number) };
            let vertex = split.and_then(|split| vertex(mesh, split, number));
            buffers.vertices.push(vertex.ok_or_else(|| wanted.fault())?);
        }

        let no_material = mesh.material_slots.len();
        let slots = mesh.triangle_slots().map(|slot| slot.min(no_material));
        let mut triangles = Vec::from_iter(slots.zip(mesh.triangles()));
        triangles.sort_by_key(|&(slot, _)| slot);
        for (slot, corners) in triangles {
            for corner in corners {
                let number = if by_corner { Some(corner) } else { mesh.split_of(corner) };
                let number = number.filter(|&number| number < count);
                buffers.indices.push(number.ok_or_else(|| wanted.fault())? as u32);
            }
            buffers.end_draw(slot);
        }
        Ok(())
    }
}

/// The vertex of a split. `corner` is used only if the mesh has a colour for each corner.
fn vertex(mesh: &Mesh<'_>, split: usize, corner: usize) -> Option<Vertex> {
    let point = mesh.splits.get(split)?;
    let normal = mesh.split_normals.get(split).unwrap_or_default();
    let uv = mesh.uv_sets.first().and_then(|set| set.uvs.get(split)).unwrap_or_default();
    let plain = Vertex::plain(mesh.vertices.get(point)?, normal, uv);
    let color = mesh.colors.first().and_then(|layer| match layer.domain {
        ColorDomain::Split => layer.values.get(split),
        ColorDomain::Corner => layer.values.get(corner),
        ColorDomain::Vertex => layer.values.get(point),
    });
    Some(Vertex { color: color.map_or(plain.color, |color| SRGB.encode(color)), ..plain })
}
