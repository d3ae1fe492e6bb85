//! Fills a scene from Wavefront OBJ. All objects become one mesh, with a primitive for each
//! material.

mod library;
mod lines;
mod map;
mod materials;
mod mesh;
mod normals;
mod polygon;
mod precision;
mod statements;

use crate::bytes::text::Encoding;
use crate::error::{Error, Result, Warning, WarningCode};
use crate::import::assembly::{Assembly, UV_SIZE};
use crate::import::interchange::companions::Companions;
use crate::scene::Node;
use lines::{Lines, SECTION};
use statements::{ABSENT, NORMAL, POSITION, Statements, UV};

pub(super) fn read(
    bytes: &[u8],
    companions: Companions<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    assembly.fit_pose(|_, _| false);
    assembly.refuse_pose()?;
    let encoding = Encoding::of(bytes);
    let text = encoding.decode(bytes);
    let lines = Lines::new(&text, encoding);
    // As in every other format, parsing is a step of its own, whose memory is freed afterwards.
    let mut parse_budget = assembly.budget.limits.budget();
    let mut obj = Statements::read(lines, &mut parse_budget)?;
    check_indices(&mut obj, &lines)?;
    assembly.scene.warnings.append(&mut obj.warnings);
    precision::check(&mut obj.positions, lines, assembly);
    normals::add_missing(&mut obj);

    let definitions = library::read(&obj.materials, &obj.libraries, companions, assembly)?;
    mesh::transform_uvs(&mut obj, &definitions, &mut parse_budget)?;
    let name = node_name(&obj, assembly);
    let level = mesh::level(obj, &mut parse_budget, assembly)?;
    if level.primitives.is_empty() {
        return Err(Error::invalid(SECTION, "the file has no faces"));
    }
    let mesh = assembly.add_mesh(String::new(), vec![level], 0)?;
    // Slot 0 is for the faces that come before any `usemtl`.
    let materials = std::iter::once(None).chain((0..definitions.len()).map(Some)).collect();
    assembly.add_node(Node { name, mesh: Some(mesh), materials, ..Node::default() })?;

    // Images come last, so that they never cost the geometry.
    materials::add(&definitions, companions, assembly)?;
    let level = &mut assembly.scene.meshes[mesh].levels[0];
    if level.uv_sets.is_empty() && assembly.images.shows_any() {
        assembly.budget.charge(level.positions.len(), UV_SIZE, SECTION)?;
        level.uv_sets.push(vec![[0.0; 2]; level.positions.len()]);
    }
    Ok(())
}

/// The name of the file's only object or group. If there are several, this warns that they are
/// merged.
fn node_name(obj: &Statements<'_>, assembly: &mut Assembly<'_>) -> String {
    let count = obj.objects.len().max(obj.groups.len());
    if count > 1 && !assembly.options.is_bare {
        let message = format_args!("{count} objects and groups became one mesh");
        assembly.warn_of_count(WarningCode::MergedObjects, "objects", count, message);
    }
    let names = if obj.objects.is_empty() { &obj.groups } else { &obj.objects };
    match names.iter().next() {
        Some(name) if names.len() == 1 => assembly.decode_name(name),
        _ => assembly.default_name(),
    }
}

/// Checks every corner's indices, which can only be done at the end because they may point ahead.
/// A position that is not there is an error. A UV or a normal that is not there counts as absent.
fn check_indices(obj: &mut Statements<'_>, lines: &Lines<'_>) -> Result<()> {
    let counts = [obj.positions.len(), obj.uvs.len(), obj.normals.len()];
    // Adding 1 gives the number as it was written, and 0 for one that is absent.
    let mut highest = [0u32; 3];
    for corner in &obj.corners {
        highest =
            [POSITION, UV, NORMAL].map(|kind| highest[kind].max(corner[kind].wrapping_add(1)));
    }
    if (0..3).all(|kind| highest[kind] as usize <= counts[kind]) {
        return Ok(());
    }
    let mut first_errors = [None, None, None];
    let mut bad_corners = [0; 3];
    for (element, corners) in statements::with_corners(&obj.elements, &mut obj.corners) {
        for corner in corners {
            for (kind, name) in [(POSITION, "vertex"), (UV, "UV"), (NORMAL, "normal")] {
                let (written, count) = (corner[kind].wrapping_add(1), counts[kind]);
                if written as usize <= count {
                    continue;
                }
                let problem = format_args!("there is no {name} {written}; the file has {count}");
                if kind == POSITION {
                    return Err(lines.error(element.at, problem));
                }
                first_errors[kind].get_or_insert_with(|| {
                    lines.error(
                        element.at,
                        format_args!("{problem}, and such corners go without one"),
                    )
                });
                bad_corners[kind] += 1;
                corner[kind] = ABSENT;
            }
        }
    }
    for (kind, code) in [(UV, WarningCode::RepairedUvs), (NORMAL, WarningCode::RepairedNormals)] {
        if let Some(error) = first_errors[kind].take() {
            obj.warnings.push(Warning::demoted(code, error).with_count(bad_corners[kind]));
        }
    }
    Ok(())
}
