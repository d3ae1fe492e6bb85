//! A glTF mesh as one level, with the vertices that each primitive uses.

use super::lists::Item;
use super::materials::{MOST_UV_SETS, Mapping};
use super::primitive::Geometry;
use super::schema::Mesh;
use super::source::Source;
use super::targets;
use super::values::Values;
use crate::error::{Result, WarningCode};
use crate::geometry::compact::compact;
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::scene::repair::face_normal;
use crate::scene::{Level, MorphTarget, Primitive};
use glam::Vec2;

/// What is said once of all meshes.
#[derive(Default)]
pub(super) struct Mends {
    left_over: usize,
    repainted: usize,
}

impl Mends {
    pub fn report(&self, assembly: &mut Assembly<'_>) {
        let Self { left_over, repainted } = self;
        if *left_over > 0 {
            assembly.warn(
                WarningCode::DroppedFaces,
                "meshes",
                format_args!("left out {left_over} indices that complete no face"),
            );
        }
        if *repainted > 0 {
            assembly.warn(
                WarningCode::StandIn,
                "colours",
                format_args!(
                    "COLOR_1 stands in for an all-white COLOR_0 in {repainted} primitives"
                ),
            );
        }
    }
}

/// The level, and the material of each of its slots. `joints` is the size of its skin, if it has
/// one, and `mappings` are those of each material.
pub(super) fn read<'d>(
    mesh: &Item<'d, Mesh<'d>>,
    joints: usize,
    mappings: &[Vec<Mapping>],
    source: &'d Source<'d>,
    mends: &mut Mends,
    assembly: &mut Assembly<'_>,
) -> Result<(Level, Vec<Option<usize>>)> {
    let targets =
        mesh.primitives.iter().map(|primitive| primitive.targets.len()).max().unwrap_or(0);
    assembly.charge(mesh.primitives.len() + targets, OBJECT_SIZE)?;
    let mut level = Level::default();
    for target in 0..targets {
        let name = mesh
            .extras
            .0
            .target_names
            .get(target)
            .map(|name| assembly.name_of(&name.0))
            .unwrap_or_default();
        assembly.charge(name.len(), 1)?;
        level.morph_targets.push(MorphTarget { name, ..MorphTarget::default() });
    }
    let mut slots = Vec::new();
    for primitive in &mesh.own.primitives {
        let Some(mut geometry) = Geometry::read(primitive, mesh.at, source, assembly)? else {
            continue;
        };
        mends.left_over += geometry.left_over;
        if geometry.indices.is_empty() {
            continue;
        }
        let material = source
            .root
            .materials
            .linked(primitive.material, mesh.at)?
            .map(|material| material.at.index);
        let first = level.positions.len();
        let kept = keep_used(&mut geometry, first as u32, assembly)?;
        let mut part = Part { geometry: &geometry, kept: &kept, first, assembly };
        part.add_shape(&mut level)?;
        mends.repainted += usize::from(part.add_colors(&mut level)?);
        part.add_uvs(&mut level, material.map_or(&[], |material| &mappings[material]))?;
        if joints > 0 {
            part.add_influences(&mut level, joints)?;
        }
        targets::add(&geometry, &kept, first, &mut level, assembly)?;
        level.primitives.push(Primitive {
            is_flat: geometry.is_flat(),
            ..Primitive::new(geometry.topology, geometry.indices, slots.len())
        });
        slots.push(material);
    }
    let count = level.positions.len();
    assembly.charge(count, level.uv_sets.len() * size_of::<[f32; 2]>())?;
    level.uv_sets.iter_mut().for_each(|uvs| uvs.resize(count, [0.0; 2]));
    for (array, blank) in [(&mut level.colors, [1.0; 4]), (&mut level.tangents, [0.0; 4])] {
        if !array.is_empty() {
            array.resize(count, blank);
        }
    }
    Ok((level, slots))
}

/// Renumbers the indices from `first`, and returns the old number of each new vertex. This takes
/// no time for vertices that the primitive shares with others and does not use.
fn keep_used(
    geometry: &mut Geometry<'_>,
    first: u32,
    assembly: &mut Assembly<'_>,
) -> Result<Vec<u32>> {
    let is_flat = geometry.is_flat();
    let indices = &mut geometry.indices;
    let mut kept;
    if is_flat {
        kept = std::mem::replace(indices, (0..indices.len() as u32).collect());
    } else if geometry.vertices <= 4 * indices.len() {
        kept = compact(&mut [indices], geometry.vertices);
    } else {
        kept = indices.clone();
        kept.sort_unstable();
        kept.dedup();
        indices
            .iter_mut()
            .for_each(|index| *index = kept.partition_point(|old| old < index) as u32);
    }
    assembly.charge(kept.len(), size_of::<[[f32; 3]; 2]>())?;
    indices.iter_mut().for_each(|index| *index += first);
    Ok(kept)
}

/// A primitive on its way into a level, whose vertices from `first` on are its `kept` ones.
struct Part<'p, 'o> {
    geometry: &'p Geometry<'p>,
    kept: &'p [u32],
    first: usize,
    assembly: &'p mut Assembly<'o>,
}

impl Part<'_, '_> {
    fn each<const N: usize>(&self, values: &Values<'_>) -> impl Iterator<Item = [f32; N]> {
        self.kept.iter().map(|&vertex| values.get(vertex as usize))
    }

    /// Fills up with `blank` for earlier primitives. Returns whether this one has the attribute.
    fn add<const N: usize>(
        &self,
        all: &mut Vec<[f32; N]>,
        name: &str,
        blank: [f32; N],
    ) -> Result<bool> {
        let Some(values) = self.geometry.attribute(name, N.min(3))? else { return Ok(false) };
        all.resize(self.first, blank);
        all.extend(self.each(&values));
        Ok(true)
    }

    fn add_shape(&self, level: &mut Level) -> Result<()> {
        self.add(&mut level.positions, "POSITION", [0.0; 3])?;
        if self.geometry.is_flat() {
            level.normals.reserve(self.kept.len());
            level.normals.extend(
                level.positions[self.first..]
                    .as_chunks()
                    .0
                    .iter()
                    .flat_map(|&corners| [face_normal(corners); 3]),
            );
            // glTF has tangents ignored where there are no normals.
            self.geometry.primitive.attributes.take("TANGENT");
        } else if self.add(&mut level.normals, "NORMAL", [0.0; 3])? {
            self.add(&mut level.tangents, "TANGENT", [0.0; 4])?;
        } else {
            level.normals.resize(level.positions.len(), [0.0, 1.0, 0.0]);
        }
        Ok(())
    }

    /// Blender writes a white first set where no material uses the paint. Returns whether the
    /// second stands in for it.
    fn add_colors(&self, level: &mut Level) -> Result<bool> {
        const WHITE: [f32; 4] = [1.0; 4];
        let is_white =
            |level: &Level| level.colors[self.first..].iter().all(|color| *color == WHITE);
        let is_blank = self.add(&mut level.colors, "COLOR_0", WHITE)? && is_white(level);
        Ok(is_blank && self.add(&mut level.colors, "COLOR_1", WHITE)? && !is_white(level))
    }

    fn add_uvs(&self, level: &mut Level, mappings: &[Mapping]) -> Result<()> {
        let name = |set: usize| format!("TEXCOORD_{set}");
        let unmapped = (0..MOST_UV_SETS).filter(|&set| {
            mappings.iter().all(|mapping| mapping.to != set) && self.geometry.has(&name(set))
        });
        for Mapping { from, to, transform } in unmapped
            .map(|set| Mapping { from: set, to: set, transform: None })
            .chain(mappings.iter().copied())
        {
            level.uv_sets.resize(level.uv_sets.len().max(to + 1), Vec::new());
            self.assembly.budget.afford(
                level.positions.len(),
                level.uv_sets.len() * size_of::<[f32; 2]>(),
                "scene",
            )?;
            let uvs = &mut level.uv_sets[to];
            if self.add(uvs, &name(from), [0.0; 2])?
                && let Some(transform) = transform
            {
                uvs[self.first..]
                    .iter_mut()
                    .for_each(|uv| *uv = transform.transform_point2(Vec2::from(*uv)).into());
            }
        }
        Ok(())
    }

    fn add_influences(&mut self, level: &mut Level, joint_count: usize) -> Result<()> {
        let mut sets = Vec::new();
        while self.geometry.has(&format!("WEIGHTS_{}", sets.len()))
            && let Some(joints) = self.geometry.attribute(&format!("JOINTS_{}", sets.len()), 4)?
            && let Some(weights) = self.geometry.attribute(&format!("WEIGHTS_{}", sets.len()), 4)?
        {
            self.geometry.source.spend(16 * self.kept.len())?;
            sets.push((joints, weights));
        }
        let mut influences = Vec::new();
        for &old in self.kept {
            for (joints, weights) in &sets {
                let weights = weights.get::<4>(old as usize).into_iter().enumerate();
                for (place, weight) in
                    weights.filter(|(_, weight)| weight.is_finite() && *weight > 0.0)
                {
                    let joint = joints.whole(old as usize, place);
                    if joint as usize >= joint_count {
                        return Err(self.geometry.at.fault(format_args!(
                            "vertex {old} has joint {joint} of a skin of {joint_count}"
                        )));
                    }
                    influences.push((joint as u16, weight));
                }
            }
            self.assembly.push_influences(level, influences.drain(..))?;
        }
        Ok(())
    }
}
