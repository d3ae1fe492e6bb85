//! Fills buffers from a Freelancer model, in its bind pose.

use super::{FillBuffers, Wanted};
use crate::error::Result;
use crate::freelancer::Mesh;
use crate::import::freelancer::material_slots;
use crate::scene::{Buffers, Vertex};

impl FillBuffers for Mesh<'_> {
    fn fill_buffers(&self, wanted: Wanted<'_>, buffers: &mut Buffers) -> Result<()> {
        wanted.require_mesh(1)?;
        wanted.require_level(self.level_count())?;
        let level = &self.levels()[wanted.level];
        let most_triangles = level.groups.iter().map(|group| group.strip.len() + group.list.len());
        wanted.require_room(level.vertex_count(), most_triangles.fold(0, usize::saturating_add))?;
        for vertex in 0..level.vertex_count() {
            let position = level.position(vertex).ok_or_else(|| wanted.fault())?;
            let normal = level.normal(vertex).unwrap_or_default();
            let uv = level.uv_sets[0].and_then(|set| set.get(vertex));
            let flipped = uv.map_or([0.0; 2], |[u, v]| [u, 1.0 - v]);
            buffers.vertices.push(Vertex::plain(position, normal, flipped));
        }
        let slots = material_slots(self);
        for group in &level.groups {
            buffers.indices.extend(group.triangles().flatten().map(u32::from));
            buffers.end_draw(slots.get(&group.material).copied().unwrap_or(self.materials().len()));
        }
        wanted.check_indices(buffers)
    }
}
