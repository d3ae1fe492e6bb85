//! An OBJ's material libraries, and the images that they name.

use crate::bytes::name::shown;
use crate::bytes::text::Encoding;
use crate::error::{Error, Result, WarningCode};
use crate::import::assembly::Assembly;
use crate::import::companions::Companions;
use crate::import::unread::Unread;
use crate::scene::color::to_linear;
use crate::scene::{AlphaMode, Image, Material, Texture, Wrap};
use std::collections::HashMap;

const SECTION: &str = "materials";

/// A statement's keyword in lower case, and the rest of its line.
type Statement = (String, Vec<u8>);

/// The statements of one material.
#[derive(Default)]
struct Definition {
    /// The library's own folder, with its separator.
    folder: Vec<u8>,
    /// Blender writes normal maps as `map_Bump`, which elsewhere is a map of heights.
    is_from_blender: bool,
    statements: Vec<Statement>,
}

fn first_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = text.trim_ascii();
    let (word, rest) =
        text.split_at(text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len()));
    (word, rest.trim_ascii())
}

fn number(word: &[u8]) -> Option<f32> {
    str::from_utf8(word)
        .ok()?
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|number: &f32| number.is_finite())
}

/// One number stands for all three.
fn triple(text: &[u8]) -> Option<[f32; 3]> {
    let words = text
        .split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
        .take_while(|word| word[0] != b'#');
    match *Option::<Vec<_>>::from_iter(words.take(4).map(number))? {
        [all] => Some([all; 3]),
        [r, g, b, ..] => Some([r, g, b]),
        _ => None,
    }
}

/// Adds the materials with these names to the scene, as the `libraries` define them.
pub(super) fn add_materials(
    names: &[&[u8]],
    libraries: &[&[u8]],
    companions: Companions<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    assembly.charge(names.len(), size_of::<Material>())?;
    let mut reader = Reader {
        companions,
        assembly,
        definitions: names.iter().map(|name| (name.to_vec(), None)).collect(),
        images: HashMap::new(),
        unread: Unread::default(),
    };
    let mut are_all_found = true;
    for line in libraries.iter().filter(|_| !names.is_empty()) {
        // The line is one name with spaces in it, or several names.
        let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        if let Err(error) = reader.library(line)
            && words.map(|word| reader.library(word)).filter(Result::is_err).count() > 0
        {
            are_all_found = false;
            reader.warn(format_args!(
                "only their names are kept; `{}` is not read: {error}",
                shown(line)
            ));
        }
    }
    let mut undefined = 0;
    for &name in names {
        let definition = reader.definitions.remove(name).flatten();
        undefined += usize::from(definition.is_none());
        let material = Material {
            name: reader.assembly.name_of(name),
            ..reader.material(&definition.unwrap_or_default())?
        };
        reader.assembly.scene.materials.push(material);
    }
    if undefined > 0 && are_all_found && !libraries.is_empty() {
        reader.warn(format_args!("{undefined} are in no library, and are plain"));
    }
    reader.unread.report(SECTION, assembly);
    Ok(())
}

struct Reader<'r, 'o> {
    companions: Companions<'r>,
    assembly: &'r mut Assembly<'o>,
    /// Of the materials that are used.
    definitions: HashMap<Vec<u8>, Option<Definition>>,
    /// By path. `None` if it was left out.
    images: HashMap<Vec<u8>, Option<usize>>,
    unread: Unread,
}

/// A texture's statement.
#[derive(Default)]
struct Map {
    path: Vec<u8>,
    is_clamped: bool,
    strength: Option<f32>,
}

impl Reader<'_, '_> {
    fn warn(&mut self, message: impl std::fmt::Display) {
        if !self.assembly.options.is_bare {
            self.assembly.warn(WarningCode::MissingMaterial, SECTION, message);
        }
    }

    fn library(&mut self, path: &[u8]) -> Result<()> {
        let file = self.companions.search(path)?;
        self.assembly.steps.spend(8 * file.len(), SECTION, "reading its libraries")?;
        let text = Encoding::of(&file).decode(&file);
        let folder =
            &path[..path.iter().rposition(|byte| b"/\\".contains(byte)).map_or(0, |last| last + 1)];
        let mut current = None;
        for (keyword, rest) in text.split(|byte| b"\n\r\0\x1a".contains(byte)).map(first_word) {
            match (keyword, &mut current) {
                (b"" | [b'#', ..], _) => {}
                (b"newmtl", _) => {
                    let new = Definition {
                        folder: folder.into(),
                        is_from_blender: text.starts_with(b"# Blender"),
                        statements: Vec::new(),
                    };
                    current = self.definitions.get_mut(rest).map(|own| own.insert(new));
                }
                (_, Some(definition)) => {
                    self.assembly.budget.afford(
                        definition.statements.len() + 1,
                        size_of::<Statement>(),
                        SECTION,
                    )?;
                    definition.statements.push((shown(keyword).to_ascii_lowercase(), rest.into()));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Options come first, and the rest of the line is the file's name.
    fn map(&mut self, mut text: &[u8], folder: &[u8]) -> Map {
        let mut map = Map::default();
        while let (option @ [b'-', ..], mut rest @ [_, ..]) = first_word(text) {
            let mut values = Vec::new();
            while let (value, after @ [_, ..]) = first_word(rest)
                && (values.is_empty() || number(value).is_some() && values.len() < 3)
            {
                values.push(value);
                rest = after;
            }
            let are_all =
                |neutral: f32| values.iter().take(2).all(|value| number(value) == Some(neutral));
            match option {
                b"-clamp" => map.is_clamped = values == [b"on"],
                b"-bm" => map.strength = values.first().copied().and_then(number),
                b"-s" if are_all(1.0) => {}
                b"-o" | b"-t" if are_all(0.0) => {}
                _ => self.unread.add(format!("the texture option `{}`", shown(option)), true),
            }
            text = rest;
        }
        let name = text.trim_ascii();
        let name =
            name.strip_prefix(b"\"").and_then(|name| name.strip_suffix(b"\"")).unwrap_or(name);
        map.path = if matches!(name, [b'/' | b'\\', ..] | [_, b':', ..]) {
            name.into()
        } else {
            [folder, name].concat()
        };
        map
    }

    fn load(&mut self, path: &[u8], has_pixels: bool) -> Result<Image> {
        let name = shown(path.rsplit(|byte| b"/\\".contains(byte)).next().unwrap_or(path));
        let is_tga = name.to_ascii_lowercase().ends_with(".tga");
        let image = self.companions.search(path).and_then(|file| {
            self.assembly.steps.spend(file.len(), SECTION, "reading its images")?;
            self.assembly.read_image(&file, &name, is_tga, has_pixels)
        });
        image.map_err(|error| {
            Error::new(error.kind(), "", format_args!("`{}`: {error}", shown(path)))
        })
    }

    fn texture(&mut self, map: &Map) -> Option<Texture> {
        if !self.images.contains_key(&map.path) {
            let image = self.assembly.stand_in_image().or_else(|| {
                let loaded = self.load(&map.path, !self.assembly.options.lacks_pixels);
                self.assembly.add_or_leave_out(loaded)
            });
            self.images.insert(map.path.clone(), image);
        }
        let wrap = [if map.is_clamped { Wrap::Clamp } else { Wrap::Repeat }; 2];
        Some(Texture { wrap, ..Texture::new(self.images[&map.path]?) })
    }

    /// Packs the maps of roughness and of metalness, and lets them decide.
    fn add_grey_maps(&mut self, maps: [Option<Map>; 2], material: &mut Material) -> Result<()> {
        if self.assembly.options.is_bare || maps.iter().all(Option::is_none) {
            return Ok(());
        }
        let key = maps.each_ref().map(|map| map.as_ref().map_or(&[][..], |map| &map.path)).join(&0);
        let are_mapped = maps.each_ref().map(Option::is_some);
        if !self.images.contains_key(&key) {
            let loaded = maps.map(|map| map.map(|map| self.load(&map.path, true)).transpose());
            let image = match loaded {
                [Ok(roughness), Ok(metalness)] => {
                    self.assembly.add_packed_maps(&[roughness, metalness])?
                }
                [Err(error), _] | [_, Err(error)] => self.assembly.add_or_leave_out(Err(error)),
            };
            self.images.insert(key.clone(), image);
        }
        material.metallic_roughness_texture = self.images[&key].map(Texture::new);
        for (factor, is_mapped) in
            [&mut material.roughness, &mut material.metallic].into_iter().zip(are_mapped)
        {
            if is_mapped && self.images[&key].is_some() {
                *factor = 1.0;
            }
        }
        Ok(())
    }

    fn material(
        &mut self,
        Definition { folder, is_from_blender, statements }: &Definition,
    ) -> Result<Material> {
        let has = |keyword: &str| statements.iter().any(|own| own.0 == keyword);
        let mut material = Material::default();
        let mut grey_maps = [None, None];
        let mut color_path = None;
        let mut alpha_path = None;
        for (keyword, rest) in statements {
            let is_normal_map = *is_from_blender
                || ["norm", "nrm"]
                    .iter()
                    .any(|word| shown(rest).to_ascii_lowercase().contains(word));
            match (&**keyword, triple(rest)) {
                ("kd", Some(color)) => material.color[..3].copy_from_slice(&color.map(to_linear)),
                ("ke", Some(color)) => material.emission = color.map(to_linear),
                ("d", Some([opacity, ..])) => material.color[3] = opacity,
                ("tr", Some([clarity, ..])) if !has("d") && clarity < 1.0 => {
                    material.color[3] = 1.0 - clarity
                }
                ("pr", Some([roughness, ..])) => material.roughness = roughness,
                ("pm", Some([metallic, ..])) => material.metallic = metallic,
                // As Blender has it, both ways.
                ("ns", Some([shininess, ..])) if !has("pr") => {
                    material.roughness = 1.0 - (shininess.clamp(0.0, 1000.0) / 1000.0).sqrt()
                }
                // These are said better by another statement, or are what exporters write for nothing.
                ("tr" | "ns" | "ka" | "illum", Some(_))
                | ("ks", Some([0.0, 0.0, 0.0] | [0.5, 0.5, 0.5]))
                | ("tf", Some([1.0, 1.0, 1.0])) => {}
                ("ni", Some([..=1.5, ..]))
                | ("ps" | "pc" | "aniso" | "anisor", Some([0.0, ..]))
                | ("pcr", Some(_)) => {}
                ("map_kd", _) => {
                    let map = self.map(rest, folder);
                    material.color_texture = self.texture(&map);
                    color_path = Some(map.path);
                }
                ("map_ke", _) => {
                    let map = self.map(rest, folder);
                    material.emission_texture = self.texture(&map);
                }
                ("norm" | "map_kn", _) | ("map_bump" | "bump", _)
                    if is_normal_map || !keyword.ends_with("bump") =>
                {
                    let map = self.map(rest, folder);
                    material.normal_texture = self.texture(&map);
                    material.normal_scale = map.strength.unwrap_or(1.0);
                }
                ("map_d", _) => alpha_path = Some(self.map(rest, folder).path),
                ("map_pr", _) => grey_maps[0] = Some(self.map(rest, folder)),
                ("map_pm", _) => grey_maps[1] = Some(self.map(rest, folder)),
                _ => self.unread.add(format!("`{keyword}`"), true),
            }
        }
        self.add_grey_maps(grey_maps, &mut material)?;
        // Maya and others write black for a colour that a texture has taken the place of.
        if material.color_texture.is_some() && material.color[..3] == [0.0; 3] {
            material.color[..3].fill(1.0);
        }
        if material.emission_texture.is_some() && material.emission == [0.0; 3] {
            material.emission = [1.0; 3];
        }
        match alpha_path {
            Some(_) if alpha_path == color_path => material.alpha_mode = AlphaMode::Blend,
            Some(_) => self.unread.add("a `map_d` that is not the colour's image", true),
            None => {}
        }
        Ok(material.blended_if_translucent())
    }
}
