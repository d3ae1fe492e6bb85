//! Wavefront OBJ, with a material library where the scene has materials.

mod text;

use super::losses::{Trait, losses};
use super::{Exported, png};
use crate::error::{Error, Result, is_unprintable, printable};
use crate::scene::color::SRGB;
use crate::scene::placed::{Cost, Placed};
use crate::scene::{AlphaMode, Scene, Topology};
use std::io::{self, Write};
use text::{Text, add_corner};

/// About how many bytes of text the parts of a mesh take.
const TYPICAL_TEXT: Cost = Cost { vertex: 120, index: 20, primitive: 300 };
/// A streamed file is written in pieces of about this many bytes.
const PIECE_SIZE: usize = 1 << 20;

/// Writes the scene as OBJ, with every mesh moved to its place and pose.
///
/// `file_name` is the name that the result will have; its companions are named after it. The whole
/// text is held in memory, so the scene's limit on bytes applies to it.
pub fn obj(scene: &Scene, file_name: &str) -> Result<Exported> {
    let objects = scene.place(0..1, TYPICAL_TEXT)?.flatten();
    let (vertices, corners) = count_all(scene)?;
    let size = vertices.saturating_mul(TYPICAL_TEXT.vertex);
    let mut text = Text::new(size.saturating_add(corners.saturating_mul(TYPICAL_TEXT.index)));
    let mut result = start(scene, file_name, &mut text)?;
    write_objects(&mut text, scene, objects, |_| Ok(()))?;
    result.bytes = text.bytes;
    Ok(result)
}

/// Like [`obj`], for a result that goes to a file. If the text is too large for memory, the
/// result's bytes are only its first lines, and the rest is left to be streamed.
pub(crate) fn obj_for_file(scene: &Scene, file_name: &str) -> Result<Exported> {
    let text_size = scene.cost_of_copies(0..1, TYPICAL_TEXT);
    if text_size <= scene.limits.max_decoded_bytes() as u64 {
        return obj(scene, file_name);
    }
    // Writing a byte takes about one step.
    scene.require_steps(text_size.max(scene.placing_steps(0)), "writing all of them as text")?;
    count_all(scene)?;
    let mut text = Text::new(0);
    let result = start(scene, file_name, &mut text)?;
    let objects = StreamedObjects(Box::new(scene.clone()));
    Ok(Exported { bytes: text.bytes, streamed: Some(objects), ..result })
}

/// The objects of an OBJ file, which are turned into text only as they are written.
#[derive(Clone, Debug)]
pub(crate) struct StreamedObjects(Box<Scene>);

impl StreamedObjects {
    pub fn write_to(&self, out: &mut impl Write) -> io::Result<()> {
        let objects = self.0.visit(0).map_err(io::Error::other)?;
        let mut text = Text::new(2 * PIECE_SIZE);
        write_objects(&mut text, &self.0, objects, |bytes| {
            if bytes.len() >= PIECE_SIZE {
                out.write_all(bytes)?;
                bytes.clear();
            }
            Ok(())
        })?;
        out.write_all(&text.bytes)
    }
}

/// Counts the vertices and the corners of all instances.
fn count_all(scene: &Scene) -> Result<(usize, usize)> {
    let (mut vertices, mut corners) = (0usize, 0usize);
    for mesh in scene.nodes().iter().filter_map(|node| node.mesh) {
        let level = &scene.meshes()[mesh].levels[0];
        vertices = vertices.saturating_add(level.positions.len());
        for primitive in &level.primitives {
            corners = corners.saturating_add(primitive.indices.len());
        }
    }
    if vertices >= u32::MAX as usize {
        return Err(Error::unsupported("OBJ", "readers cannot number this many vertices"));
    }
    Ok((vertices, corners))
}

/// Writes the lines that come before the objects, and returns the companions and the warnings.
fn start(scene: &Scene, file_name: &str, text: &mut Text) -> Result<Exported> {
    const HOLDS: &[Trait] =
        &[Trait::LinesAndPoints, Trait::Copyright, Trait::Materials, Trait::NormalScales];
    let mut result = Exported { warnings: losses(scene, HOLDS, "OBJ"), ..Exported::default() };
    result.warnings.extend(scene.rounding_of_placed_meshes());
    if !scene.materials().is_empty() {
        let stem = word(file_name);
        text.line(&["mtllib ", &stem, ".mtl"]);
        result.companions = library(scene, &stem)?;
    }
    if !scene.copyright().is_empty() {
        // A backslash at its end would join the next line to it.
        text.line(&["# Copyright: ", printable(scene.copyright()).trim_end_matches(['\\', ' '])]);
    }
    Ok(result)
}

/// Appends each object to the text. After each, `flush` may take the text's bytes away.
fn write_objects<'s>(
    text: &mut Text,
    scene: &Scene,
    objects: impl Iterator<Item = Placed<'s>>,
    mut flush: impl FnMut(&mut Vec<u8>) -> io::Result<()>,
) -> io::Result<()> {
    let mut before = Counts::default();
    for (number, placed) in objects.enumerate() {
        match word(&placed.node.name) {
            name if name.is_empty() => text.line(&["o Mesh", &number.to_string()]),
            name => text.line(&["o ", &name]),
        }
        write_vertices(text, scene, &placed);
        write_primitives(text, scene, &placed, before);
        before.vertices += placed.positions.len() as u32;
        before.uvs += placed.level.uv_sets.first().map_or(0, Vec::len) as u32;
        flush(&mut text.bytes)?;
    }
    Ok(())
}

/// Positions and normals share a count; not every mesh has UVs.
#[derive(Clone, Copy, Default)]
struct Counts {
    vertices: u32,
    uvs: u32,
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

fn write_vertices(text: &mut Text, scene: &Scene, placed: &Placed<'_>) {
    let srgb = &*SRGB;
    text.lines(b"v", placed.positions.iter().enumerate(), |text, (vertex, position)| {
        text.floats(position);
        if let Some(&[r, g, b, _]) = placed.level.colors.get(vertex) {
            text.floats(&[r, g, b].map(|linear| srgb.fraction(linear)));
        }
    });
    let uvs = placed.main_uvs(scene);
    text.lines(b"vt", uvs.iter(), |text, &[u, v]| text.floats(&[u, 1.0 - v]));
    text.lines(b"vn", placed.normals.iter(), |text, normal| text.floats(normal))
}

fn write_primitives(text: &mut Text, scene: &Scene, placed: &Placed<'_>, before: Counts) {
    let has_uvs = !placed.level.uv_sets.is_empty();
    let mut corners = Vec::with_capacity(placed.positions.len());
    for number in 1..=placed.positions.len() as u32 {
        add_corner(&mut corners, before.vertices + number, has_uvs.then_some(before.uvs + number));
    }
    let numbers = |text: &mut Text, indices: &[u32]| {
        for index in indices {
            text.integer(before.vertices + index + 1);
        }
    };
    for primitive in &placed.level.primitives {
        match placed.node.material(primitive.slot) {
            Some(material) => text.line(&["usemtl ", &material_name(scene, material)]),
            None if !scene.materials().is_empty() => text.line(&["usemtl none"]),
            None => {}
        }
        match primitive.topology {
            Topology::Triangles => {
                text.lines(b"f", placed.triangles(primitive), |text, triangle| {
                    for index in triangle {
                        corners[index as usize].write(&mut text.bytes);
                    }
                })
            }
            Topology::Lines => text.lines(b"l", primitive.indices.chunks(2), numbers),
            Topology::Points => text.lines(b"p", primitive.indices.chunks(1), numbers),
        }
    }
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
        let [r, g, b, alpha] = material.color;
        let opacity = if material.alpha_mode == AlphaMode::Blend { alpha } else { 1.0 };
        let [r, g, b] = [r, g, b].map(|linear| SRGB.fraction(linear));
        writeln!(text, "\nnewmtl {}\nKd {r} {g} {b}\nd {opacity}", material_name(scene, index))?;
        writeln!(text, "Pr {}\nPm {}", material.roughness, material.metallic)?;
        // An emission that is meant to pass through a texture on another UV set would glow all
        // over.
        if material.emission_texture.is_none_or(|texture| texture.uv_set == material.main_uv_set())
        {
            let [r, g, b] = material.emission.map(|linear| SRGB.fraction(linear));
            writeln!(text, "Ke {r} {g} {b}")?;
        }
        // Blender ignores `norm`, and takes normals and their strength from `map_Bump`.
        let bump = format!("map_Bump -bm {}", material.normal_scale);
        let maps = [
            ("map_Kd", material.color_texture),
            ("map_d", material.color_texture.filter(|_| material.alpha_mode != AlphaMode::Opaque)),
            ("map_Ke", material.emission_texture),
            ("norm", material.normal_texture),
            (&bump, material.normal_texture),
        ];
        for (key, texture) in maps {
            if let Some(texture) =
                texture.filter(|texture| texture.uv_set == material.main_uv_set())
            {
                writeln!(text, "{key} {}", images[texture.image].0)?;
            }
        }
    }
    Ok(std::iter::once((format!("{stem}.mtl"), text)).chain(images).collect())
}
