//! Wavefront OBJ, with a material library where the scene has materials.

mod text;

use super::{Exported, dropped, png};
use crate::error::{Error, Result, is_unprintable};
use crate::scene::color::SRGB;
use crate::scene::placed::Placed;
use crate::scene::{Material, Scene, Topology};
use std::io::Write;
use text::{Text, add_corner};

/// Writes the scene as OBJ, with every mesh moved to its place and pose.
///
/// `file_name` is the name that the result will have; its companions are named after it.
pub fn obj(scene: &Scene, file_name: &str) -> Result<Exported> {
    let levels = || scene.meshes().iter().map(|mesh| &mesh.levels[0]);
    let lost = [
        ("skin", !scene.skins().is_empty()),
        ("FACS poses", !scene.poses().is_empty()),
        ("morph targets", levels().any(|level| !level.morph_targets.is_empty())),
        ("further UV sets", levels().any(|level| level.uv_sets.len() > 1)),
        ("textures on further UV sets", scene.materials().iter().any(has_other_uv_set)),
        (
            "roughness and metalness maps",
            scene.materials().iter().any(|material| material.metallic_roughness_texture.is_some()),
        ),
    ];
    let mut result = Exported { warnings: dropped(&lost, "OBJ"), ..Exported::default() };
    let mut budget = scene.limits.budget();
    let objects = scene.place(0, &mut budget)?;
    let vertices = objects.iter().map(|placed| placed.positions.len()).sum::<usize>();
    if u32::try_from(vertices).is_err() {
        return Err(Error::unsupported("OBJ", "readers cannot number this many vertices"));
    }
    let corners = objects.iter().flat_map(|placed| &placed.level.primitives);
    let corners = corners.map(|primitive| primitive.indices.len()).sum::<usize>();
    let mut text = Text::new(vertices.saturating_mul(120).saturating_add(corners * 20), budget);
    if !scene.materials().is_empty() {
        let stem = word(file_name);
        text.line(&["mtllib ", &stem, ".mtl"])?;
        result.companions = library(scene, &stem)?;
    }
    let mut before = Counts::default();
    for (number, placed) in objects.iter().enumerate() {
        match word(&placed.node.name) {
            name if name.is_empty() => text.line(&["o Mesh", &number.to_string()])?,
            name => text.line(&["o ", &name])?,
        }
        write_vertices(&mut text, placed)?;
        write_primitives(&mut text, scene, placed, before)?;
        before.vertices += placed.positions.len() as u32;
        before.uvs += placed.level.uv_sets.first().map_or(0, Vec::len) as u32;
    }
    result.bytes = text.bytes;
    Ok(result)
}

/// Positions and normals share a count; not every mesh has UVs.
#[derive(Clone, Copy, Default)]
struct Counts {
    vertices: u32,
    uvs: u32,
}

fn has_other_uv_set(material: &Material) -> bool {
    [material.color_texture, material.emission_texture].iter().flatten().any(|used| used.uv_set > 0)
}

/// A name as one word that can start no line, comment, option or path, and continue no line.
pub(crate) fn word(name: &str) -> String {
    let harmless = |(place, c): (usize, char)| {
        let special = is_unprintable(c)
            || c.is_whitespace()
            || "#\\/".contains(c)
            || (place == 0 && c == '-');
        if special { '_' } else { c }
    };
    name.chars().take(240).enumerate().map(harmless).collect()
}

/// The number keeps apart materials whose names are equal or empty.
fn material_name(scene: &Scene, material: usize) -> String {
    format!("{}_{material}", word(&scene.materials()[material].name))
}

fn write_vertices(text: &mut Text, placed: &Placed<'_>) -> Result<()> {
    let srgb = &*SRGB;
    text.lines(b"v", placed.positions.iter().enumerate(), |text, (vertex, position)| {
        text.floats(position);
        if let Some(&[r, g, b, _]) = placed.level.colors.get(vertex) {
            text.floats(&[r, g, b].map(|linear| srgb.fraction(linear)));
        }
    })?;
    let uvs = placed.level.uv_sets.first().map_or(&[][..], Vec::as_slice);
    text.lines(b"vt", uvs.iter(), |text, &[u, v]| text.floats(&[u, 1.0 - v]))?;
    text.lines(b"vn", placed.normals.iter(), |text, normal| text.floats(normal))
}

fn write_primitives(
    text: &mut Text,
    scene: &Scene,
    placed: &Placed<'_>,
    before: Counts,
) -> Result<()> {
    let has_uvs = !placed.level.uv_sets.is_empty();
    let mut corners = Vec::with_capacity(placed.positions.len());
    for number in 1..=placed.positions.len() as u32 {
        add_corner(&mut corners, before.vertices + number, has_uvs.then_some(before.uvs + number));
    }
    let numbers = |text: &mut Text, indices: &[u32]| {
        indices.iter().for_each(|index| text.integer(before.vertices + index + 1));
    };
    for primitive in &placed.level.primitives {
        match placed.node.material(primitive.slot) {
            Some(material) => text.line(&["usemtl ", &material_name(scene, material)])?,
            None if !scene.materials().is_empty() => text.line(&["usemtl none"])?,
            None => {}
        }
        match primitive.topology {
            Topology::Triangles => {
                text.lines(b"f", placed.triangles(primitive), |text, triangle| {
                    triangle
                        .iter()
                        .for_each(|&index| corners[index as usize].write(&mut text.bytes));
                })?
            }
            Topology::Lines => text.lines(b"l", primitive.indices.chunks(2), numbers)?,
            Topology::Points => text.lines(b"p", primitive.indices.chunks(1), numbers)?,
        }
    }
    Ok(())
}

/// The material library and its images. No file name comes from the asset.
fn library(scene: &Scene, stem: &str) -> Result<Vec<(String, Vec<u8>)>> {
    let images = scene.images().iter().enumerate().map(|(index, image)| {
        png::file(image)
            .map(|(file, extension)| (format!("{stem}.{index}.{extension}"), file.into_owned()))
    });
    let images = images.collect::<Result<Vec<_>>>()?;
    let mut text = b"newmtl none\nKd 0.8 0.8 0.8\n".to_vec();
    for (index, material) in scene.materials().iter().enumerate() {
        let [r, g, b, opacity] = material.color;
        let [r, g, b] = [r, g, b].map(|linear| SRGB.fraction(linear));
        writeln!(text, "\nnewmtl {}\nKd {r} {g} {b}\nd {opacity}", material_name(scene, index))?;
        writeln!(text, "Pr {}\nPm {}", material.roughness, material.metallic)?;
        // An emission that is meant to pass through a texture on another UV set would glow all over.
        if material.emission_texture.is_none_or(|texture| texture.uv_set == 0) {
            let [r, g, b] = material.emission.map(|linear| SRGB.fraction(linear));
            writeln!(text, "Ke {r} {g} {b}")?;
        }
        let maps = [
            ("map_Kd", material.color_texture),
            ("map_Ke", material.emission_texture),
            ("norm", material.normal_texture),
        ];
        for (key, texture) in maps {
            if let Some(texture) = texture.filter(|texture| texture.uv_set == 0) {
                writeln!(text, "{key} {}", images[texture.image].0)?;
            }
        }
    }
    Ok(std::iter::once((format!("{stem}.mtl"), text)).chain(images).collect())
}
