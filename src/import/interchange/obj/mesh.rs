//! Turns an OBJ's elements into one level.

use super::library::Definition;
use super::lines::SECTION;
use super::polygon::{self, Cutter};
use super::statements::{ABSENT, Corner, POSITION, Statements, UV, with_corners};
use crate::error::{Result, WarningCode, counted};
use crate::import::assembly::{Assembly, UV_SIZE, VERTEX_SIZE};
use crate::limits::Budget;
use crate::scene::color::{SRGB, to_linear};
use crate::scene::{Level, Primitive, Topology};
use std::collections::HashMap;

/// Moves the UVs of each material whose textures have a scale or an offset. Other materials may
/// share those UVs, so they are copied.
pub(super) fn transform_uvs(
    obj: &mut Statements<'_>,
    definitions: &[Definition],
    budget: &mut Budget,
) -> Result<()> {
    /// The bytes of a copied UV, and of its entry in a table that is at least half full.
    const COPY_SIZE: usize = UV_SIZE + 2 * size_of::<[u32; 3]>();
    let transforms: Vec<_> = definitions.iter().map(Definition::uv_transform).collect();
    if transforms.iter().all(|transform| transform.is_identity()) {
        return Ok(());
    }
    let mut copies = HashMap::new();
    for (element, corners) in with_corners(&obj.elements, &mut obj.corners) {
        let Some(material) = element.slot.checked_sub(1) else { continue };
        let transform = transforms[material as usize];
        if transform.is_identity() {
            continue;
        }
        for corner in corners.iter_mut().filter(|corner| corner[UV] != ABSENT) {
            let unused = obj.uvs.len() as u32;
            let copy = *copies.entry((material, corner[UV])).or_insert(unused);
            if copy == unused {
                budget.charge(1, COPY_SIZE, SECTION)?;
                obj.uvs.push(transform.apply(obj.uvs[corner[UV] as usize]));
            }
            corner[UV] = copy;
        }
    }
    Ok(())
}

pub(super) fn level(
    mut obj: Statements<'_>,
    parse_budget: &mut Budget,
    assembly: &mut Assembly<'_>,
) -> Result<Level> {
    let mut welder = Welder::new(obj.positions.len());
    let primitives = primitives(&mut obj, &mut welder, assembly)?;
    parse_budget.charge(welder.vertices.len(), size_of::<(Corner, u32)>(), SECTION)?;
    // These two are the largest lists, and are freed before the level's are made.
    obj.corners = Vec::new();
    obj.elements = Vec::new();

    let uv_size = if obj.uvs.is_empty() { 0 } else { UV_SIZE };
    assembly.charge(welder.vertices.len(), VERTEX_SIZE + uv_size)?;
    let corners = || welder.vertices.iter().map(|(corner, _)| corner.map(|index| index as usize));
    let mut level = Level {
        primitives,
        positions: corners().map(|[position, ..]| obj.positions[position]).collect(),
        normals: corners().map(|[.., normal]| obj.normals[normal]).collect(),
        ..Level::default()
    };
    if !obj.uvs.is_empty() {
        let uvs = corners().map(|[_, uv, _]| obj.uvs.get(uv).copied().unwrap_or_default());
        level.uv_sets.push(uvs.collect());
    }
    if !obj.colors.is_empty() || !obj.zbrush_colors.is_empty() {
        let colors = colors(&obj);
        level.colors = corners().map(|[position, ..]| colors[position]).collect();
    }
    Ok(level)
}

/// Sorts the elements by material and topology, and cuts polygons into triangles.
fn primitives(
    obj: &mut Statements<'_>,
    welder: &mut Welder,
    assembly: &mut Assembly<'_>,
) -> Result<Vec<Primitive>> {
    const TOPOLOGIES: [Topology; 3] = [Topology::Triangles, Topology::Lines, Topology::Points];
    let indices = obj.elements.iter().map(|element| match element.topology {
        Topology::Triangles => 3 * (element.corners as usize).saturating_sub(2),
        _ => 2 * element.corners as usize,
    });
    assembly.charge(indices.sum(), size_of::<u32>())?;
    let mut slots = vec![[const { Vec::new() }; 3]; 1 + obj.materials.len()];
    let mut cutter = Cutter::default();
    let mut outline = Vec::new();
    let mut vertices = Vec::new();
    let mut too_short = 0;
    for (element, corners) in with_corners(&obj.elements, &mut obj.corners) {
        let [triangles, lines, points] = &mut slots[element.slot as usize];
        let vertex = |corner| welder.vertex(corner);
        match (element.topology, corners.len()) {
            (Topology::Triangles, 3) => triangles.extend(corners.iter().map(vertex)),
            (Topology::Triangles, 4..) => {
                polygon::outline(&obj.positions, corners, &mut outline);
                vertices.clear();
                vertices.extend(corners.iter().map(vertex));
                let cut = cutter.cut(&outline, &mut assembly.steps)?;
                triangles.extend(cut.iter().map(|&point| vertices[point as usize]));
            }
            (Topology::Lines, 2..) => lines.extend(corners.windows(2).flatten().map(vertex)),
            (Topology::Points, _) => points.extend(corners.iter().map(vertex)),
            _ => too_short += 1,
        }
    }
    let message =
        format_args!("left out {} with too few corners", counted(too_short, "face", "faces"));
    assembly.warn_of_count(WarningCode::DroppedFaces, "faces", too_short, message);
    let crossed = counted(cutter.crossed, "crosses itself", "cross themselves");
    let message = format_args!("{crossed}, and may be filled wrongly");
    assembly.warn_of_count(WarningCode::RepairedFaces, "faces", cutter.crossed, message);

    let mut primitives = Vec::new();
    for (slot, lists) in slots.into_iter().enumerate() {
        for (indices, topology) in lists.into_iter().zip(TOPOLOGIES) {
            if !indices.is_empty() {
                primitives.push(Primitive::new(topology, indices, slot));
            }
        }
    }
    Ok(primitives)
}

/// Makes one vertex of all corners that have the same position, UV and normal.
struct Welder {
    /// For each position, the vertex that was last made with it.
    latest: Vec<u32>,
    /// Each vertex's corner, and the vertex that was made before it with the same position.
    vertices: Vec<(Corner, u32)>,
}

impl Welder {
    /// A corner is compared with at most this many vertices. Comparing it with all of them at the
    /// hub of a huge fan would take quadratic time.
    const MOST_COMPARED: usize = 32;

    fn new(positions: usize) -> Self {
        Self { latest: vec![ABSENT; positions], vertices: Vec::with_capacity(positions) }
    }

    #[inline(always)]
    fn vertex(&mut self, corner: &Corner) -> u32 {
        let latest = &mut self.latest[corner[POSITION] as usize];
        let mut number = *latest;
        for _ in 0..Self::MOST_COMPARED {
            let Some((known, before)) = self.vertices.get(number as usize) else { break };
            if known == corner {
                return number;
            }
            number = *before;
        }
        self.vertices.push((*corner, *latest));
        *latest = self.vertices.len() as u32 - 1;
        *latest
    }
}

/// The linear colour of each position. It is white where the file has none.
fn colors(obj: &Statements<'_>) -> Vec<[f32; 4]> {
    let mut colors: Vec<_> = obj.zbrush_colors.iter().map(|&color| SRGB.decode(color)).collect();
    colors.resize(obj.positions.len(), [1.0; 4]);
    // Colours run from 0 to 1 or to 255. Among fractions, a value a little above 1 is only too
    // bright.
    let values =
        || obj.colors.iter().flat_map(|(_, color)| color).filter(|value| value.is_finite());
    let least_byte = if values().all(|value| value.fract() == 0.0) { 1.5 } else { 16.0 };
    let are_bytes = values().any(|&value| value > least_byte);
    for (position, color) in &obj.colors {
        let [r, g, b, alpha] = color.map(|value| if are_bytes { value / 255.0 } else { value });
        let alpha = if alpha.is_nan() { 1.0 } else { alpha };
        colors[*position as usize] = [to_linear(r), to_linear(g), to_linear(b), alpha];
    }
    colors
}
