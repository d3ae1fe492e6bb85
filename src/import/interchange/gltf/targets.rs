//! A primitive's morph targets. What is sparse in the file is never spread out.

use super::buffers::count_reading;
use super::primitive::Geometry;
use super::values::Values;
use crate::error::Result;
use crate::import::assembly::Assembly;
use crate::scene::Level;
use crate::scene::repair::face_normal;
use glam::Vec3;

/// The bytes that one vertex takes in a morph target.
const ENTRY_SIZE: usize = size_of::<(u32, [[f32; 3]; 2])>();
/// The steps that reading one vertex's offsets takes.
const ENTRY_STEPS: usize = 16;

/// Adds a primitive's offsets to the level's morph targets. The level's vertices from `first` on
/// are the primitive's `kept` ones, and a vertex is here named by its position among those.
pub(super) fn add(
    geometry: &Geometry<'_>,
    kept: &[u32],
    first: usize,
    level: &mut Level,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let mut finder = VertexFinder { kept, by_old_number: Vec::new() };
    for (attributes, target) in geometry.primitive.targets.iter().zip(&mut level.morph_targets) {
        let positions = geometry.accessor_values(attributes, "POSITION", 3, assembly)?;
        let normals = geometry.accessor_values(attributes, "NORMAL", 3, assembly)?;
        let offset = |values: &Option<Values<'_>>, vertex: usize| match values {
            Some(values) => Vec3::from(values.get(kept[vertex] as usize)),
            None => Vec3::ZERO,
        };
        let triangle_of = |vertex: usize| [0, 1, 2].map(|corner| vertex - vertex % 3 + corner);

        let mut vertices = finder.that_may_change([&positions, &normals]);
        count_reading(ENTRY_STEPS * vertices.len(), assembly)?;
        if geometry.is_flat() {
            // A corner that moves turns the normals of its whole triangle.
            vertices = vertices.into_iter().flat_map(triangle_of).collect();
        }
        vertices.sort_unstable();
        vertices.dedup();
        for vertex in vertices {
            let position = offset(&positions, vertex);
            let normal = if geometry.is_flat() {
                let moved = triangle_of(vertex).map(|corner| {
                    (Vec3::from(level.positions[first + corner]) + offset(&positions, corner))
                        .into()
                });
                Vec3::from(face_normal(moved)) - Vec3::from(level.normals[first + vertex])
            } else {
                offset(&normals, vertex)
            };
            if position != Vec3::ZERO || normal != Vec3::ZERO {
                assembly.charge(1, ENTRY_SIZE)?;
                target.vertices.push((first + vertex) as u32);
                target.positions.push(position.into());
                target.normals.push(normal.into());
            }
        }
    }
    Ok(())
}

/// Finds the kept vertices that a sparse accessor lists.
struct VertexFinder<'k> {
    kept: &'k [u32],
    /// Pairs of a vertex's number in the file and its position in `kept`, sorted. They are made
    /// when the first sparse target needs them.
    by_old_number: Vec<(u32, usize)>,
}

impl VertexFinder<'_> {
    /// The vertices at which any of the accessors may be other than zero.
    fn that_may_change(&mut self, accessors: [&Option<Values<'_>>; 2]) -> Vec<usize> {
        let mut listed = Vec::new();
        for values in accessors.into_iter().flatten() {
            match values.sparse_elements() {
                Some(elements) => listed.extend(elements),
                None => return (0..self.kept.len()).collect(),
            }
        }
        listed.sort_unstable();
        listed.dedup();
        if self.by_old_number.is_empty() {
            self.by_old_number.extend(self.kept.iter().copied().zip(0..));
            self.by_old_number.sort_unstable();
        }
        let mut vertices = Vec::new();
        for wanted in listed {
            let start = self.by_old_number.partition_point(|&(old, _)| old < wanted);
            let matches = self.by_old_number[start..].iter().take_while(|&&(old, _)| old == wanted);
            vertices.extend(matches.map(|&(_, vertex)| vertex));
        }
        vertices
    }
}
