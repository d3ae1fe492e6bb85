//! Turns an STF mesh's corners, splits and vertices into one array of GPU vertices.

use crate::error::{Result, WarningCode};
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::scene::{Level, MorphTarget, Primitive, Topology, repair};
use crate::stf::{Blendshape, ColorDomain, Indices, Mesh, Skin};
use glam::Vec3;
use std::collections::BTreeMap;

/// Where a GPU vertex comes from. STF has vertices, which hold positions; splits, which add a
/// normal and UVs to a vertex; and the corners of faces, which each use a split. The GPU vertices
/// of lines and points have only a vertex.
#[derive(Clone, Copy)]
struct VertexOrigin {
    vertex: usize,
    split: Option<usize>,
    corner: Option<usize>,
}

impl VertexOrigin {
    /// The origin of a GPU vertex, whose `number` is one of those that [`primitives`] gives.
    fn of(number: usize, mesh: &Mesh<'_>, by_corner: bool, surface_count: usize) -> Self {
        let split = if number >= surface_count {
            None
        } else if by_corner {
            mesh.split_of(number)
        } else {
            Some(number)
        };
        let vertex = split.and_then(|split| mesh.splits.get(split));
        let vertex = vertex.unwrap_or(number.wrapping_sub(surface_count));
        Self { vertex, split, corner: split.map(|_| number) }
    }
}

pub(super) fn level(mesh: &Mesh<'_>, assembly: &mut Assembly<'_>) -> Result<Level> {
    let colors = mesh.colors.first();
    // A GPU vertex is a split, unless colours differ from corner to corner.
    let by_corner = colors.is_some_and(|layer| layer.domain == ColorDomain::Corner);
    let surface_count = if by_corner { mesh.corner_count() } else { mesh.splits.len() };
    let vertex_count = surface_count + mesh.vertices.len();
    assembly.charge(vertex_count + mesh.tris.len() + mesh.lines.len(), size_of::<u32>())?;
    let primitives = primitives(mesh, by_corner, surface_count, assembly)?;
    let (mut level, kept) = assembly.start_level(primitives, vertex_count, mesh.uv_sets.len())?;
    assembly.charge(kept.len(), size_of::<VertexOrigin>())?;
    let origins: Vec<_> = kept
        .into_iter()
        .map(|number| VertexOrigin::of(number as usize, mesh, by_corner, surface_count))
        .collect();

    level.positions =
        origins.iter().filter_map(|origin| mesh.vertices.get(origin.vertex)).collect();
    let normal = |origin: &VertexOrigin| match origin.split {
        Some(split) => mesh.split_normals.get(split).unwrap_or_default(),
        None => [0.0, 1.0, 0.0],
    };
    level.normals = origins.iter().map(normal).collect();
    for set in &mesh.uv_sets {
        let uv = |origin: &VertexOrigin| set.uvs.get(origin.split?);
        level.uv_sets.push(origins.iter().map(|origin| uv(origin).unwrap_or_default()).collect());
    }
    if let Some(layer) = colors {
        let color = |origin: &VertexOrigin| match layer.domain {
            ColorDomain::Split => layer.values.get(origin.split?),
            ColorDomain::Corner => layer.values.get(origin.corner?),
            ColorDomain::Vertex => layer.values.get(origin.vertex),
        };
        level.colors = origins.iter().map(|origin| color(origin).unwrap_or([1.0; 4])).collect();
    }
    if mesh.colors.len() > 1 {
        let message = "only the first of several colour layers is kept in";
        let name = [format!("`{}`", mesh.name)];
        assembly.warn_of_items(WarningCode::DroppedColors, "stf.mesh", message, name);
    }
    if let Some(skin) = mesh.skin.as_ref().filter(|skin| !skin.bones.is_empty()) {
        add_weights(skin, mesh.vertices.len(), &origins, &mut level, assembly)?;
    }
    if !mesh.blendshapes.is_empty() {
        let gpu_vertices = [
            GpuVertices::new(&origins, |origin| Some(origin.vertex)),
            GpuVertices::new(&origins, |origin| origin.split),
        ];
        for shape in &mesh.blendshapes {
            let target = morph_target(shape, &gpu_vertices, &level, assembly)?;
            level.morph_targets.push(target);
        }
    }
    Ok(level)
}

/// Sorts the faces by material. Their indices are splits or, if `by_corner`, corners. The numbers
/// from `surface_count` up stand for the bare vertices of lines and points.
fn primitives(
    mesh: &Mesh<'_>,
    by_corner: bool,
    surface_count: usize,
    assembly: &mut Assembly<'_>,
) -> Result<Vec<Primitive>> {
    let no_material = mesh.material_slots.len();
    assembly.charge(no_material, OBJECT_SIZE)?;
    let mut by_slot = BTreeMap::<usize, Vec<u32>>::new();
    for (corners, slot) in mesh.triangles().zip(mesh.triangle_slots()) {
        let split_of = |corner| mesh.split_of(corner).unwrap_or(0);
        let numbers = if by_corner { corners } else { corners.map(split_of) };
        by_slot
            .entry(slot.min(no_material))
            .or_default()
            .extend(numbers.map(|number| number as u32));
    }
    let mut primitives: Vec<_> =
        by_slot.into_iter().map(|(slot, indices)| Primitive::of_triangles(indices, slot)).collect();
    let bare = |vertex: usize| (surface_count + vertex) as u32;
    if !mesh.lines.is_empty() {
        let ends = mesh.lines.iter().map(bare).collect();
        primitives.push(Primitive::new(Topology::Lines, ends, no_material));
    } else if primitives.is_empty() {
        let points = (0..mesh.vertices.len()).map(bare).collect();
        primitives.push(Primitive::new(Topology::Points, points, no_material));
    }
    Ok(primitives)
}

/// Adds the joints and weights of each GPU vertex. Joints are numbered as the armature numbers its
/// bones, and not as the mesh's palette does.
fn add_weights(
    skin: &Skin<'_>,
    vertices: usize,
    origins: &[VertexOrigin],
    level: &mut Level,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    // A counting sort puts the weights in the order of their vertices.
    assembly.budget.afford(vertices, size_of::<usize>(), "weights")?;
    let mut ends = vec![0; vertices + 1];
    for influence in skin.influences() {
        ends[influence.vertex + 1] += 1;
    }
    for vertex in 0..vertices {
        ends[vertex + 1] += ends[vertex];
    }
    assembly.budget.afford(ends[vertices], size_of::<(u16, f32)>(), "weights")?;
    let mut all = vec![(0, 0.0); ends[vertices]];
    let mut next = ends.clone();
    for influence in skin.influences() {
        all[next[influence.vertex]] = (skin.bones[influence.bone] as u16, influence.weight);
        next[influence.vertex] += 1;
    }
    for origin in origins {
        let influences = &all[ends[origin.vertex]..ends[origin.vertex + 1]];
        assembly.push_influences(level, influences.iter().copied())?;
    }
    Ok(())
}

/// Finds the GPU vertices that were made from a vertex or a split. It holds sorted pairs of the two
/// numbers.
struct GpuVertices(Vec<(usize, u32)>);

impl GpuVertices {
    fn new(origins: &[VertexOrigin], key: impl Fn(&VertexOrigin) -> Option<usize>) -> Self {
        let mut pairs: Vec<_> = origins
            .iter()
            .zip(0..)
            .filter_map(|(origin, gpu_vertex)| Some((key(origin)?, gpu_vertex)))
            .collect();
        pairs.sort_unstable();
        Self(pairs)
    }

    /// The GPU vertices of entry `place` of a sparse list or, without a list, of item `place`
    /// itself.
    fn of(&self, list: Option<Indices<'_>>, place: usize) -> impl Iterator<Item = u32> {
        let key = list.and_then(|list| list.get(place)).unwrap_or(place);
        let first = self.0.partition_point(|pair| pair.0 < key);
        self.0[first..].iter().take_while(move |pair| pair.0 == key).map(|pair| pair.1)
    }
}

fn morph_target(
    shape: &Blendshape<'_>,
    [by_vertex, by_split]: &[GpuVertices; 2],
    level: &Level,
    assembly: &mut Assembly<'_>,
) -> Result<MorphTarget> {
    assembly.charge(2, OBJECT_SIZE)?;
    /// A GPU vertex, with the offsets of its position and its normal.
    type Change = (u32, Vec3, Vec3);
    let mut changes: Vec<Change> = Vec::new();
    // A sparse list may repeat an entry. Growing and sorting take twice the room again.
    let mut add = |change| {
        changes.push(change);
        assembly.budget.afford(changes.len(), 3 * size_of::<Change>(), "blendshapes")
    };
    for (place, offset) in shape.position_offsets.iter().enumerate() {
        let turn = shape.normal_offsets.get(place).unwrap_or_default();
        for gpu_vertex in by_vertex.of(shape.vertices, place) {
            add((gpu_vertex, offset.into(), turn.into()))?;
        }
    }
    for (place, normal) in shape.split_normals.iter().enumerate() {
        for gpu_vertex in by_split.of(shape.splits, place) {
            // The file has the whole normal, where glTF wants the difference.
            let normals =
                repair::unit(normal).zip(repair::unit(level.normals[gpu_vertex as usize]));
            let turn = normals.map_or(Vec3::ZERO, |(posed, rest)| posed - rest);
            add((gpu_vertex, Vec3::ZERO, turn))?;
        }
    }
    // Most vertices have two changes, which become one.
    assembly.charge(changes.len(), size_of::<Change>() / 2)?;
    changes.sort_by_key(|change| change.0);
    let mut target = MorphTarget { name: shape.name.clone(), ..MorphTarget::default() };
    for group in changes.chunk_by(|a, b| a.0 == b.0) {
        target.vertices.push(group[0].0);
        target.positions.push(group.iter().map(|change| change.1).sum::<Vec3>().into());
        target.normals.push(group.iter().map(|change| change.2).sum::<Vec3>().into());
    }
    Ok(target)
}
