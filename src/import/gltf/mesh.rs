//! A glTF mesh as one level, with the vertices that each primitive uses.

use super::json::Object;
use super::materials::Materials;
use super::primitive::Geometry;
use super::source::{Source, Values};
use super::weights;
use crate::error::Result;
use crate::scene::assembly::{Assembly, OBJECT_SIZE};
use crate::scene::{Level, MorphTarget, Primitive, Topology};
use glam::{DMat4, DVec3, Vec2, Vec3};

const MOST_UV_SETS: usize = 8;

/// The level, and the material of each of its slots. `joints` are a skin's matrices at rest.
pub(super) fn read(
    mesh: Object<'_>,
    joints: Option<&[DMat4]>,
    materials: &Materials,
    source: &mut Source<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<(Level, Vec<Option<usize>>)> {
    assembly.charge(1 + mesh.count("primitives"), OBJECT_SIZE)?;
    let mut level = Level::default();
    let mut slots = Vec::new();
    let targets =
        mesh.items("primitives").map(|primitive| primitive.count("targets")).max().unwrap_or(0);
    assembly.charge(targets, OBJECT_SIZE)?;
    let names = mesh.get("extras").into_iter().flat_map(|extras| extras.items("targetNames"));
    let names =
        names.map(|name| name.json.as_str().unwrap_or_default()).chain(std::iter::repeat(""));
    for name in names.take(targets) {
        assembly.charge(name.len(), 1)?;
        level.morph_targets.push(MorphTarget { name: name.into(), ..MorphTarget::default() });
    }

    let mut left_over = 0;
    let mut has_tangents = true;
    for primitive in mesh.items("primitives") {
        let Some(mut geometry) = Geometry::read(primitive, source)? else { continue };
        left_over += geometry.left_over;
        if geometry.indices.is_empty() {
            continue;
        }
        let material = primitive.linked("material", "materials")?.map(|material| material.index);
        let first = level.positions.len();
        assembly.charge(geometry.indices.len(), size_of::<u32>())?;
        let kept = keep_used(&mut geometry, first as u32);
        assembly.charge(kept.len(), 88)?;
        let mut part = Part { geometry: &geometry, kept: &kept, first, source };
        part.add_shape(&mut level)?;
        part.add_surface(&mut level, material.map(|index| (materials, index)), assembly)?;
        part.add_targets(&mut level, assembly)?;
        has_tangents &=
            geometry.has("NORMAL") && part.add(&mut level.tangents, "TANGENT", [0.0; 4])?;
        if let Some(joints) = joints {
            weights::add(&geometry, &kept, joints, &mut level, source, assembly)?;
        }
        level.primitives.push(Primitive {
            topology: geometry.topology,
            indices: geometry.indices,
            slot: slots.len(),
        });
        slots.push(material);
    }
    let count = level.positions.len();
    assembly.charge(count, level.uv_sets.len() * size_of::<[f32; 2]>())?;
    level.uv_sets.iter_mut().for_each(|uvs| uvs.resize(count, [0.0; 2]));
    if !level.colors.is_empty() {
        level.colors.resize(count, [1.0; 4]);
    }
    if !has_tangents {
        level.tangents = Vec::new();
    }
    if left_over > 0 {
        assembly.scene.warnings.push(
            mesh.fault(format_args!("left out {left_over} indices that complete no face")).into(),
        );
    }
    Ok((level, slots))
}

fn is_flat(geometry: &Geometry<'_>) -> bool {
    geometry.topology == Topology::Triangles && !geometry.has("NORMAL")
}

/// Renumbers the indices from `first`, and returns the old number of each new vertex. This takes
/// no time for vertices that the primitive shares with others and does not use.
fn keep_used(geometry: &mut Geometry<'_>, first: u32) -> Vec<u32> {
    if is_flat(geometry) {
        let own = Vec::from_iter(first..first + geometry.indices.len() as u32);
        return std::mem::replace(&mut geometry.indices, own);
    }
    let indices = &mut geometry.indices;
    let mut kept;
    if geometry.vertices <= 4 * indices.len() {
        kept = crate::geometry::compact::compact(&mut [indices], geometry.vertices);
    } else {
        kept = indices.clone();
        kept.sort_unstable();
        kept.dedup();
        indices
            .iter_mut()
            .for_each(|index| *index = kept.partition_point(|old| old < index) as u32);
    }
    indices.iter_mut().for_each(|index| *index += first);
    kept
}

/// A primitive on its way into a level, whose vertices from `first` on are its `kept` ones.
struct Part<'p, 'd> {
    geometry: &'p Geometry<'p>,
    kept: &'p [u32],
    first: usize,
    source: &'p mut Source<'d>,
}

impl Part<'_, '_> {
    /// Fills up with `blank` for earlier primitives. Returns whether this one has the attribute.
    fn add<const N: usize>(
        &mut self,
        all: &mut Vec<[f32; N]>,
        name: &str,
        blank: [f32; N],
    ) -> Result<bool> {
        let Some(values) = self.geometry.attribute(name, N.min(3), self.source)? else {
            return Ok(false);
        };
        all.resize(self.first, blank);
        all.extend(self.kept.iter().map(|&vertex| values.get::<N>(vertex as usize)));
        Ok(true)
    }

    fn add_shape(&mut self, level: &mut Level) -> Result<()> {
        self.add(&mut level.positions, "POSITION", [0.0; 3])?;
        if is_flat(self.geometry) {
            for corners in level.positions[self.first..].as_chunks::<3>().0 {
                let [a, b, c] = corners.map(|corner| Vec3::from(corner).as_dvec3());
                level
                    .normals
                    .extend([(b - a).cross(c - a).normalize_or(DVec3::Y).as_vec3().to_array(); 3]);
            }
        } else if !self.add(&mut level.normals, "NORMAL", [0.0; 3])? {
            level.normals.resize(level.positions.len(), [0.0, 1.0, 0.0]);
        }
        Ok(())
    }

    fn add_surface(
        &mut self,
        level: &mut Level,
        material: Option<(&Materials, usize)>,
        assembly: &mut Assembly<'_>,
    ) -> Result<()> {
        self.add(&mut level.colors, "COLOR_0", [1.0; 4])?;
        let mappings = material.map_or(&[][..], |(materials, index)| materials.mappings(index));
        for set in 0..MOST_UV_SETS {
            let name = format!("TEXCOORD_{set}");
            let mapping = mappings.iter().find(|mapping| mapping.uv_set == set);
            if !self.geometry.has(&name) && mapping.is_none() {
                continue;
            }
            assembly.charge(self.kept.len(), size_of::<[f32; 2]>())?;
            level.uv_sets.resize(level.uv_sets.len().max(set + 1), Vec::new());
            let uvs = &mut level.uv_sets[set];
            // Quantised UVs have their scale in the material, so it goes into the vertices.
            if self.add(uvs, &name, [0.0; 2])?
                && let Some(transform) = mapping.and_then(|mapping| mapping.transform)
            {
                uvs[self.first..]
                    .iter_mut()
                    .for_each(|uv| *uv = transform.transform_point2(Vec2::from(*uv)).into());
            }
        }
        Ok(())
    }

    fn add_targets(&mut self, level: &mut Level, assembly: &mut Assembly<'_>) -> Result<()> {
        for (set, target) in self.geometry.primitive.items("targets").zip(&mut level.morph_targets)
        {
            // Unchanged vertices cost only time.
            assembly.charge(64 + self.kept.len(), 1)?;
            let positions = self.geometry.stored(set, "POSITION", 3, self.source)?;
            let normals = self.geometry.stored(set, "NORMAL", 3, self.source)?;
            for (new, &old) in (self.first as u32..).zip(self.kept) {
                let offset = |values: Option<&Values>| {
                    values.map_or([0.0; 3], |values| values.get(old as usize))
                };
                let [position, normal] = [positions.as_deref(), normals.as_deref()].map(offset);
                if [position, normal] != [[0.0; 3]; 2] {
                    assembly.charge(7, size_of::<f32>())?;
                    target.vertices.push(new);
                    target.positions.push(position);
                    target.normals.push(normal);
                }
            }
        }
        Ok(())
    }
}

pub(super) fn is_uv_set(set: usize) -> bool {
    set < MOST_UV_SETS
}
