//! Turns a glTF mesh into one level, with the vertices that each primitive uses.

use super::buffers::{Buffers, count_reading};
use super::lists::Item;
use super::primitive::Geometry;
use super::schema::Mesh;
use super::targets;
use super::uv_sets::{MOST_UV_SETS, Mapping, MaterialUvs};
use crate::error::{Result, WarningCode, counted};
use crate::geometry::compact::compact;
use crate::import::assembly::{Assembly, OBJECT_SIZE, UV_SIZE, VERTEX_SIZE};
use crate::scene::repair::face_normal;
use crate::scene::{Level, MorphTarget, Primitive};
use glam::Vec2;

const WHITE: [f32; 4] = [1.0; 4];
/// The steps that reading four joints and weights of a vertex takes.
const WEIGHT_SET_STEPS: usize = 16;

/// Reads the meshes of one file, and counts their oddities so that each kind is one warning.
pub(super) struct MeshReader<'d> {
    buffers: &'d Buffers<'d>,
    /// The UV sets that each of the file's materials needs.
    material_uvs: Vec<MaterialUvs>,
    left_over_indices: usize,
    recolored_primitives: usize,
    empty_primitives: usize,
}

impl<'d> MeshReader<'d> {
    pub fn new(buffers: &'d Buffers<'d>, material_uvs: Vec<MaterialUvs>) -> Self {
        Self {
            buffers,
            material_uvs,
            left_over_indices: 0,
            recolored_primitives: 0,
            empty_primitives: 0,
        }
    }

    /// Returns the level, and the material of each of its slots. `joint_count` is the size of the
    /// mesh's skin, or 0 if it has none.
    pub fn read(
        &mut self,
        mesh: &Item<'d, Mesh<'d>>,
        joint_count: usize,
        assembly: &mut Assembly<'_>,
    ) -> Result<(Level, Vec<Option<usize>>)> {
        assembly.charge(mesh.primitives.len(), OBJECT_SIZE)?;
        let mut level = Level { morph_targets: empty_targets(mesh, assembly)?, ..Level::default() };
        let mut slots = Vec::new();
        for primitive in &mesh.value.primitives {
            let Some(mut geometry) = Geometry::read(primitive, mesh.at, self.buffers, assembly)?
            else {
                self.empty_primitives += 1;
                continue;
            };
            self.left_over_indices += geometry.left_over;
            if geometry.indices.is_empty() {
                continue;
            }
            let material =
                self.buffers.root.materials.follow_optional(primitive.material, mesh.at)?;
            let material = material.map(|material| material.at.index);
            let first = level.positions.len();
            let kept = keep_used(&mut geometry, first as u32, assembly)?;
            let mut vertices = Vertices { geometry: &geometry, kept: &kept, first, assembly };
            vertices.add_shape(&mut level)?;
            self.recolored_primitives += usize::from(vertices.add_colors(&mut level)?);
            let mappings =
                material.map_or(&[][..], |material| &self.material_uvs[material].mappings);
            vertices.add_uvs(&mut level, mappings)?;
            if joint_count > 0 {
                vertices.add_influences(&mut level, joint_count)?;
            }
            targets::add(&geometry, &kept, first, &mut level, assembly)?;
            level.primitives.push(Primitive {
                is_flat: geometry.is_flat(),
                ..Primitive::new(geometry.topology, geometry.indices, slots.len())
            });
            slots.push(material);
        }
        fill_short_arrays(&mut level, assembly)?;
        Ok((level, slots))
    }

    pub fn report(&self, assembly: &mut Assembly<'_>) {
        let count = self.left_over_indices;
        let indices = counted(count, "index that completes", "indices that complete");
        let message = format_args!("left out {indices} no face");
        assembly.warn_of_count(WarningCode::DroppedFaces, "meshes", count, message);

        let count = self.empty_primitives;
        let message = format_args!(
            "left out {} without positions",
            counted(count, "primitive", "primitives")
        );
        assembly.warn_of_count(WarningCode::DroppedFaces, "meshes", count, message);

        let count = self.recolored_primitives;
        let primitives = counted(count, "primitive", "primitives");
        let message = format_args!("COLOR_1 stands in for an all-white COLOR_0 in {primitives}");
        assembly.warn_of_count(WarningCode::StandIn, "colours", count, message);
    }
}

/// The mesh's morph targets with their names, as yet without offsets.
fn empty_targets(mesh: &Mesh<'_>, assembly: &mut Assembly<'_>) -> Result<Vec<MorphTarget>> {
    let count = mesh.primitives.iter().map(|primitive| primitive.targets.len()).max().unwrap_or(0);
    assembly.charge(count, OBJECT_SIZE)?;
    let mut targets = vec![MorphTarget::default(); count];
    for (target, name) in targets.iter_mut().zip(&mesh.extras.0.target_names) {
        target.name = assembly.decode_name(&name.0);
        assembly.charge(target.name.len(), 1)?;
    }
    Ok(targets)
}

/// Gives blank values to the last primitives where they lack an attribute that earlier ones have.
fn fill_short_arrays(level: &mut Level, assembly: &mut Assembly<'_>) -> Result<()> {
    let count = level.positions.len();
    assembly.charge(count, level.uv_sets.len() * UV_SIZE)?;
    for uvs in &mut level.uv_sets {
        uvs.resize(count, [0.0; 2]);
    }
    if !level.colors.is_empty() {
        level.colors.resize(count, WHITE);
    }
    if !level.tangents.is_empty() {
        level.tangents.resize(count, [0.0; 4]);
    }
    Ok(())
}

/// Renumbers the indices from `first`, and returns the old number of each new vertex.
fn keep_used(
    geometry: &mut Geometry<'_>,
    first: u32,
    assembly: &mut Assembly<'_>,
) -> Result<Vec<u32>> {
    /// Many primitives may each use a little of one large accessor. Where it has more vertices for
    /// each index than this, sorting the indices is quicker than a table of all vertices.
    const MOST_VERTICES_PER_INDEX: usize = 4;
    let is_flat = geometry.is_flat();
    let indices = &mut geometry.indices;
    let mut kept;
    if is_flat {
        // Each corner becomes a vertex of its own.
        kept = std::mem::replace(indices, (0..indices.len() as u32).collect());
    } else if geometry.vertex_count <= MOST_VERTICES_PER_INDEX * indices.len() {
        kept = compact(&mut [indices], geometry.vertex_count);
    } else {
        kept = indices.clone();
        kept.sort_unstable();
        kept.dedup();
        for index in indices.iter_mut() {
            *index = kept.partition_point(|old| old < index) as u32;
        }
    }
    assembly.charge(kept.len(), VERTEX_SIZE)?;
    for index in indices {
        *index += first;
    }
    Ok(kept)
}

/// Copies one primitive's `kept` vertices into a level, where they get the numbers from `first` on.
struct Vertices<'p, 'o> {
    geometry: &'p Geometry<'p>,
    kept: &'p [u32],
    first: usize,
    assembly: &'p mut Assembly<'o>,
}

impl Vertices<'_, '_> {
    /// Appends an attribute to `array`, and returns whether the primitive has it. Earlier
    /// primitives that lack it get `blank`.
    fn append<const N: usize>(
        &mut self,
        array: &mut Vec<[f32; N]>,
        name: &str,
        blank: [f32; N],
    ) -> Result<bool> {
        let Some(values) = self.geometry.attribute(name, N.min(3), self.assembly)? else {
            return Ok(false);
        };
        array.resize(self.first, blank);
        array.extend(self.kept.iter().map(|&vertex| values.get(vertex as usize)));
        Ok(true)
    }

    /// Appends the positions, normals and tangents.
    fn add_shape(&mut self, level: &mut Level) -> Result<()> {
        self.append(&mut level.positions, "POSITION", [0.0; 3])?;
        if self.geometry.is_flat() {
            level.normals.reserve(self.kept.len());
            for &corners in level.positions[self.first..].as_chunks().0 {
                level.normals.extend([face_normal(corners); 3]);
            }
            // glTF says to ignore tangents where there are no normals, so they are no loss.
            self.geometry.primitive.attributes.take("TANGENT");
        } else if self.append(&mut level.normals, "NORMAL", [0.0; 3])? {
            self.append(&mut level.tangents, "TANGENT", [0.0; 4])?;
        } else {
            // Lines and points need no normals, but the level has one for every vertex.
            level.normals.resize(level.positions.len(), [0.0, 1.0, 0.0]);
        }
        Ok(())
    }

    /// Appends the colours. Where no material uses them, Blender writes a white first set and puts
    /// the real ones in the second. Returns whether that second set was taken.
    fn add_colors(&mut self, level: &mut Level) -> Result<bool> {
        let first = self.first;
        let is_white = |level: &Level| level.colors[first..].iter().all(|color| *color == WHITE);
        let is_blank = self.append(&mut level.colors, "COLOR_0", WHITE)? && is_white(level);
        Ok(is_blank && self.append(&mut level.colors, "COLOR_1", WHITE)? && !is_white(level))
    }

    /// Appends the UV sets that the material needs, and all others as they are.
    fn add_uvs(&mut self, level: &mut Level, of_material: &[Mapping]) -> Result<()> {
        let name = |set: usize| format!("TEXCOORD_{set}");
        let mut mappings = Vec::new();
        for set in 0..MOST_UV_SETS {
            if of_material.iter().all(|mapping| mapping.to != set) && self.geometry.has(&name(set))
            {
                mappings.push(Mapping { from: set, to: set, transform: None });
            }
        }
        mappings.extend(of_material);
        for Mapping { from, to, transform } in mappings {
            if level.uv_sets.len() <= to {
                level.uv_sets.resize(to + 1, Vec::new());
            }
            let bytes_each = level.uv_sets.len() * UV_SIZE;
            self.assembly.budget.afford(level.positions.len(), bytes_each, "scene")?;
            let uvs = &mut level.uv_sets[to];
            if self.append(uvs, &name(from), [0.0; 2])?
                && let Some(transform) = transform
            {
                for uv in &mut uvs[self.first..] {
                    *uv = transform.transform_point2(Vec2::from(*uv)).into();
                }
            }
        }
        Ok(())
    }

    fn add_influences(&mut self, level: &mut Level, joint_count: usize) -> Result<()> {
        let Self { geometry, kept, assembly, .. } = self;
        let mut sets = Vec::new();
        while geometry.has(&format!("WEIGHTS_{}", sets.len()))
            && let Some(joints) =
                geometry.attribute(&format!("JOINTS_{}", sets.len()), 4, assembly)?
            && let Some(weights) =
                geometry.attribute(&format!("WEIGHTS_{}", sets.len()), 4, assembly)?
        {
            count_reading(WEIGHT_SET_STEPS * kept.len(), assembly)?;
            sets.push((joints, weights));
        }
        let mut influences = Vec::new();
        for &vertex in *kept {
            for (joints, weights) in &sets {
                for (place, weight) in weights.get::<4>(vertex as usize).into_iter().enumerate() {
                    if !(weight.is_finite() && weight > 0.0) {
                        continue;
                    }
                    let joint = joints.integer(vertex as usize, place);
                    if joint as usize >= joint_count {
                        return Err(geometry.at.error(format_args!(
                            "vertex {vertex} has joint {joint} of a skin of {joint_count}"
                        )));
                    }
                    influences.push((joint as u16, weight));
                }
            }
            assembly.push_influences(level, influences.drain(..))?;
        }
        Ok(())
    }
}
