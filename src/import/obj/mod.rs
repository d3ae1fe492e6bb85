//! Wavefront OBJ: all its objects as one mesh, with a primitive for each material.

mod library;
mod lines;
mod polygon;
mod precision;
mod statements;

use crate::bytes::text::Encoding;
use crate::error::{Error, ErrorKind, Result, Warning, WarningCode};
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::import::companions::Companions;
use crate::limits::Budget;
use crate::scene::color::{SRGB, to_linear};
use crate::scene::{Level, Node, Primitive, Topology};
use glam::{DVec3, Vec3};
use lines::{Lines, SECTION};
use polygon::Cutter;
use statements::{ABSENT, Corner, Element, Statements};
use std::collections::HashMap;

const TOPOLOGIES: [Topology; 3] = [Topology::Triangles, Topology::Lines, Topology::Points];

pub(super) fn read(
    bytes: &[u8],
    companions: Companions<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    assembly.fit_pose(|_, _| false);
    assembly.refuse_pose()?;
    let encoding = Encoding::of(bytes);
    let text = encoding.decode(bytes);
    fill(Lines::new(&text, encoding), companions, assembly).map_err(|error| match need(&text) {
        needed
            if error.kind() == ErrorKind::Limit
                && needed > companions.limits.max_decoded_bytes() as u64 =>
        {
            companions.limits.too_small_for(SECTION, "its vertices and faces", Some(needed))
        }
        _ => error,
    })
}

/// A limit that is enough, from the words of each line.
fn need(text: &[u8]) -> u64 {
    /// A vertex with a colour, and its share of a polygon's indices.
    const CORNER: usize = 24 + 8 + 16 + 12;
    let of_line = |line: &[u8]| match line.trim_ascii_start() {
        [b'f' | b'l' | b'p', rest @ ..] => CORNER * rest.split(u8::is_ascii_whitespace).count(),
        [b'v', ..] => size_of::<([f32; 3], u32, [f32; 4])>(),
        [b'u', ..] => 4 * OBJECT_SIZE,
        _ => CORNER * line.len(),
    };
    text.split(|byte| matches!(byte, b'\n' | b'\r')).map(|line| of_line(line) as u64).sum::<u64>()
        + 4 * OBJECT_SIZE as u64
}

fn fill(lines: Lines<'_>, companions: Companions<'_>, assembly: &mut Assembly<'_>) -> Result<()> {
    // What is gathered is gone once the scene is made, so it is a step of its own.
    let mut gathered = companions.limits.budget();
    let mut all = Statements::read(lines, &mut gathered)?;
    check(&mut all, &lines)?;
    assembly.scene.warnings.append(&mut all.warnings);
    precision::mend(&mut all.positions, lines, assembly);
    add_missing_normals(&mut all);
    library::add_materials(&all.materials, &all.libraries, companions, assembly)?;
    let materials = std::iter::once(None).chain((0..all.materials.len()).map(Some)).collect();
    let names = if all.objects.is_empty() { &all.groups } else { &all.objects };
    let name = names.iter().next().filter(|_| names.len() == 1).map(|name| assembly.name_of(name));
    if let (count @ 2.., false) =
        (all.objects.len().max(all.groups.len()), assembly.options.is_bare)
    {
        assembly.warn(
            WarningCode::MergedObjects,
            "objects",
            format_args!("{count} objects and groups became one mesh"),
        );
    }
    let level = level(all, &mut gathered, assembly)?;
    if level.primitives.is_empty() {
        return Err(Error::invalid(SECTION, "the file has no faces"));
    }
    let mesh = Some(assembly.add_mesh(String::new(), vec![level], 0)?);
    assembly
        .add_node(Node {
            name: name.unwrap_or_else(|| assembly.name()),
            mesh,
            materials,
            ..Node::default()
        })
        .map(drop)
}

fn each<'s>(
    elements: &'s [Element],
    mut corners: &'s [Corner],
) -> impl Iterator<Item = (&'s Element, &'s [Corner])> {
    elements
        .iter()
        .map_while(move |element| Some((element, corners.split_off(..element.corners as usize)?)))
}

/// An index may point ahead, so this waits for the end of the file.
fn check(all: &mut Statements<'_>, lines: &Lines<'_>) -> Result<()> {
    let counts = [all.positions.len(), all.uvs.len(), all.normals.len()];
    // From 1 again, and 0 if absent.
    let raise = |highest: Corner, corner: &Corner| {
        [0, 1, 2].map(|kind| highest[kind].max(corner[kind].wrapping_add(1)))
    };
    let highest = all.corners.iter().fold([0; 3], raise);
    if (0..3).all(|kind| highest[kind] as usize <= counts[kind]) {
        return Ok(());
    }
    let mut corners = &mut all.corners[..];
    let mut is_told = [false; 3];
    for element in &all.elements {
        for corner in corners.split_off_mut(..element.corners as usize).unwrap_or_default() {
            for kind in (0..3).filter(|&kind| highest[kind] as usize > counts[kind]) {
                let written = corner[kind].wrapping_add(1) as usize;
                if written <= counts[kind] {
                    continue;
                }
                corner[kind] = ABSENT;
                let name = ["vertex", "UV", "normal"][kind];
                let fault = |outcome| {
                    lines.fault(
                        element.at,
                        format_args!(
                            "there is no {name} {written}; the file has {}{outcome}",
                            counts[kind]
                        ),
                    )
                };
                if kind == 0 {
                    return Err(fault(""));
                }
                if !std::mem::replace(&mut is_told[kind], true) {
                    let code = [WarningCode::RepairedUvs, WarningCode::RepairedNormals][kind - 1];
                    all.warnings
                        .push(Warning::demoted(code, fault(", and such corners go without one")));
                }
            }
        }
    }
    Ok(())
}

fn points(positions: &[[f32; 3]], corners: &[Corner], out: &mut Vec<DVec3>) {
    out.clear();
    out.extend(corners.iter().map(|corner| Vec3::from(positions[corner[0] as usize]).as_dvec3()));
}

/// A face without normals is flat, or smooth with the others of its smoothing group.
fn add_missing_normals(all: &mut Statements<'_>) {
    let Statements { positions, normals, elements, corners, .. } = all;
    let mut rest = &mut corners[..];
    let mut sums = Vec::<DVec3>::new();
    // The first group at a position has a place of its own, since most have only one.
    let mut first_groups = Vec::new();
    let mut further_groups = HashMap::new();
    let mut outline = Vec::new();
    for element in elements {
        let corners = rest.split_off_mut(..element.corners as usize).unwrap_or_default();
        if corners.iter().all(|corner| corner[2] != ABSENT) {
            continue;
        }
        first_groups.resize(positions.len(), (0, 0));
        points(positions, corners, &mut outline);
        let is_face = element.topology == Topology::Triangles;
        let normal = Some(polygon::normal(&outline)).filter(|normal| is_face && normal.is_finite());
        let mut own = None;
        for corner in corners.iter_mut().filter(|corner| corner[2] == ABSENT) {
            let new = sums.len() as u32;
            let first = &mut first_groups[corner[0] as usize];
            let sum = match (element.group, first.0) {
                (0, _) => *own.get_or_insert(new),
                (group, 0) => {
                    *first = (group, new);
                    new
                }
                (group, known) if group == known => first.1,
                (group, _) => *further_groups.entry((corner[0], group)).or_insert(new),
            };
            sums.extend((sum == new).then_some(DVec3::ZERO));
            sums[sum as usize] += normal.unwrap_or_default();
            corner[2] = normals.len() as u32 + sum;
        }
    }
    normals.extend(sums.iter().map(|sum| sum.normalize_or(DVec3::Y).as_vec3().to_array()));
}

/// Gives equal corners one number.
struct Welder {
    /// For each position, its latest vertex.
    latest: Vec<u32>,
    /// Each with the vertex before it at the same position.
    vertices: Vec<(Corner, u32)>,
}

impl Welder {
    /// Looking further back at the hub of a huge fan would take quadratic time.
    const DEEPEST: usize = 32;

    #[inline(always)]
    fn number(&mut self, corner: &Corner) -> u32 {
        let latest = &mut self.latest[corner[0] as usize];
        let mut number = *latest;
        for _ in 0..Self::DEEPEST {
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

fn level(
    mut all: Statements<'_>,
    gathered: &mut Budget,
    assembly: &mut Assembly<'_>,
) -> Result<Level> {
    let indices = all.elements.iter().map(|element| match element.topology {
        Topology::Triangles => 3 * (element.corners as usize).saturating_sub(2),
        _ => 2 * element.corners as usize,
    });
    assembly.charge(indices.sum(), size_of::<u32>())?;
    let mut welder = Welder {
        latest: vec![ABSENT; all.positions.len()],
        vertices: Vec::with_capacity(all.positions.len()),
    };
    let mut lists = vec![[const { Vec::new() }; 3]; 1 + all.materials.len()];
    let mut cutter = Cutter::default();
    let mut outline = Vec::new();
    let mut numbers = Vec::new();
    let mut too_short = 0;
    for (element, corners) in each(&all.elements, &all.corners) {
        let [triangles, lines, dots] = &mut lists[element.slot as usize];
        let mut number = |corner| welder.number(corner);
        match (element.topology, corners.len()) {
            (Topology::Triangles, 3) => triangles.extend(corners.iter().map(number)),
            (Topology::Triangles, 4..) => {
                points(&all.positions, corners, &mut outline);
                numbers.clear();
                numbers.extend(corners.iter().map(number));
                let cut = cutter.cut(&outline, &mut assembly.steps)?;
                triangles.extend(cut.iter().map(|&point| numbers[point as usize]));
            }
            (Topology::Lines, 2..) => lines.extend(corners.windows(2).flatten().map(number)),
            (Topology::Points, _) => corners.iter().for_each(|corner| dots.push(number(corner))),
            _ => too_short += 1,
        }
    }
    for (code, count, what) in [
        (WarningCode::DroppedFaces, too_short, "have too few corners, and were left out"),
        (WarningCode::RepairedFaces, cutter.crossed, "cross themselves, and may be filled wrongly"),
    ] {
        if count > 0 {
            assembly.warn(code, "faces", format_args!("{count} {what}"));
        }
    }
    let primitives = lists.into_iter().enumerate().flat_map(|(slot, lists)| {
        lists
            .into_iter()
            .zip(TOPOLOGIES)
            .map(move |(indices, topology)| Primitive::new(topology, indices, slot))
    });
    gathered.charge(welder.vertices.len(), size_of::<(Corner, u32)>(), SECTION)?;
    all.corners = Vec::new();
    all.elements = Vec::new();
    let has_uvs = !all.uvs.is_empty()
        || assembly.scene.materials.iter().any(|own| own.textures().next().is_some());
    assembly.charge(
        welder.vertices.len(),
        size_of::<[[f32; 3]; 2]>() + usize::from(has_uvs) * size_of::<[f32; 2]>(),
    )?;
    let corners = || welder.vertices.iter().map(|(corner, _)| corner.map(|index| index as usize));
    let mut level = Level {
        primitives: primitives.filter(|primitive| !primitive.indices.is_empty()).collect(),
        positions: corners().map(|[position, ..]| all.positions[position]).collect(),
        normals: corners().map(|[.., normal]| all.normals[normal]).collect(),
        ..Level::default()
    };
    if has_uvs {
        level.uv_sets.push(
            corners().map(|[_, uv, _]| all.uvs.get(uv).copied().unwrap_or_default()).collect(),
        );
    }
    if !all.colors.is_empty() || !all.paint.is_empty() {
        let colors = colors(&all);
        level.colors = corners().map(|[position, ..]| colors[position]).collect();
    }
    Ok(level)
}

/// For each position; white where the file has none.
fn colors(all: &Statements<'_>) -> Vec<[f32; 4]> {
    let mut colors = Vec::from_iter(all.paint.iter().map(|&color| SRGB.decode(color)));
    colors.resize(all.positions.len(), [1.0; 4]);
    // A value a little above 1 is an overbright colour, and no byte.
    let values =
        || all.colors.iter().flat_map(|(_, color)| color).filter(|value| value.is_finite());
    let least_byte = if values().all(|value| value.fract() == 0.0) { 1.5 } else { 16.0 };
    let are_bytes = values().any(|&value| value > least_byte);
    for (position, color) in &all.colors {
        let [r, g, b, alpha] = color.map(|value| if are_bytes { value / 255.0 } else { value });
        let alpha = if alpha.is_nan() { 1.0 } else { alpha };
        colors[*position as usize] = [to_linear(r), to_linear(g), to_linear(b), alpha];
    }
    colors
}
