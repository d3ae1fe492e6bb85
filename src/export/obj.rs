//! Wavefront OBJ, with a material library where the scene has materials.

use super::{Exported, dropped, png};
use crate::error::{Result, is_unprintable};
use crate::limits::Budget;
use crate::scene::placed::Placed;
use crate::scene::{Scene, Topology};
use std::io::{self, Write};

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
    ];
    let mut result = Exported { warnings: dropped(&lost, "OBJ"), ..Exported::default() };
    if !scene.materials().is_empty() {
        let stem = word(file_name);
        writeln!(result.bytes, "mtllib {stem}.mtl")?;
        result.companions = library(scene, &stem)?;
    }
    let mut budget = scene.limits.budget();
    // Positions and normals share a count; not every mesh has UVs.
    let (mut vertices, mut uvs) = (0, 0);
    let objects = scene.place(0, &mut budget)?;
    let mut text = Metered { bytes: &mut result.bytes, budget };
    for (number, placed) in objects.iter().enumerate() {
        write_object(&mut text, scene, placed, number, [vertices, uvs])?;
        vertices += placed.positions.len();
        uvs += placed.level.uv_sets.first().map_or(0, Vec::len);
    }
    Ok(result)
}

/// Pays for text as it is written, since one number can take fifty characters.
struct Metered<'b> {
    bytes: &'b mut Vec<u8>,
    budget: Budget,
}

impl Write for Metered<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.budget.charge(text.len(), 1, "OBJ text").map_err(io::Error::other)?;
        self.bytes.write(text)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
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

fn write_object(
    out: &mut impl Write,
    scene: &Scene,
    placed: &Placed<'_>,
    number: usize,
    [vertices, uvs]: [usize; 2],
) -> Result<()> {
    match word(&placed.node.name) {
        name if name.is_empty() => writeln!(out, "o Mesh{number}")?,
        name => writeln!(out, "o {name}")?,
    }
    for (vertex, [x, y, z]) in placed.positions.iter().enumerate() {
        match placed.level.colors.get(vertex) {
            Some([r, g, b, _]) => writeln!(out, "v {x} {y} {z} {r} {g} {b}")?,
            None => writeln!(out, "v {x} {y} {z}")?,
        }
    }
    let coordinates = placed.level.uv_sets.first();
    coordinates.into_iter().flatten().try_for_each(|[u, v]| writeln!(out, "vt {u} {}", 1.0 - v))?;
    placed.normals.iter().try_for_each(|[x, y, z]| writeln!(out, "vn {x} {y} {z}"))?;

    let numbered = |index: u32, before: usize| before + index as usize + 1;
    for primitive in &placed.level.primitives {
        match placed.node.material(primitive.slot) {
            Some(material) => writeln!(out, "usemtl {}", material_name(scene, material))?,
            None if !scene.materials().is_empty() => writeln!(out, "usemtl none")?,
            None => {}
        }
        for triangle in placed.triangles(primitive) {
            write!(out, "f")?;
            for (vertex, uv) in
                triangle.map(|index| (numbered(index, vertices), numbered(index, uvs)))
            {
                match coordinates {
                    Some(_) => write!(out, " {vertex}/{uv}/{vertex}")?,
                    None => write!(out, " {vertex}//{vertex}")?,
                }
            }
            writeln!(out)?;
        }
        match primitive.topology {
            Topology::Triangles => {}
            Topology::Lines => {
                let mut lines = primitive.indices.as_chunks().0.iter();
                lines.try_for_each(|&[a, b]| {
                    writeln!(out, "l {} {}", numbered(a, vertices), numbered(b, vertices))
                })?;
            }
            Topology::Points => primitive
                .indices
                .iter()
                .try_for_each(|&point| writeln!(out, "p {}", numbered(point, vertices)))?,
        }
    }
    Ok(())
}

/// The material library and its images. No file name comes from the asset.
fn library(scene: &Scene, stem: &str) -> Result<Vec<(String, Vec<u8>)>> {
    let image_name = |image: usize| format!("{stem}.{image}.png");
    let mut text = b"newmtl none\nKd 0.8 0.8 0.8\n".to_vec();
    for (index, material) in scene.materials().iter().enumerate() {
        let ([r, g, b, opacity], [er, eg, eb]) = (material.color, material.emission);
        writeln!(text, "\nnewmtl {}\nKd {r} {g} {b}\nd {opacity}", material_name(scene, index))?;
        // An emission that is meant to pass through a texture on another UV set would glow all over.
        if material.emission_texture.is_none_or(|texture| texture.uv_set == 0) {
            writeln!(text, "Ke {er} {eg} {eb}")?;
        }
        for (key, texture) in
            [("map_Kd", material.color_texture), ("map_Ke", material.emission_texture)]
        {
            if let Some(texture) = texture.filter(|texture| texture.uv_set == 0) {
                writeln!(text, "{key} {}", image_name(texture.image))?;
            }
        }
    }
    let images = scene.images().iter().enumerate();
    let images = images.map(|(index, image)| {
        Ok((image_name(index), png::encode(image.width, image.height, &image.pixels)?))
    });
    std::iter::once(Ok((format!("{stem}.mtl"), text))).chain(images).collect()
}
