//! Turns the definitions of a material library into the scene's materials and images.

use super::library::{Definition, SECTION, Statement, Writer};
use super::lines::lenient_number;
use super::map::Map;
use crate::bytes::name::shown;
use crate::error::Result;
use crate::import::assembly::Assembly;
use crate::import::images::ImageId;
use crate::import::interchange::companions::{Companions, names_of};
use crate::import::interchange::unread::{Topic, Unread};
use crate::scene::color::to_linear;
use crate::scene::{AlphaMode, Image, Material, Texture, Wrap};
use std::collections::HashMap;

const COLOR_MAP: &[&str] = &["map_kd"];
const ALPHA_MAP: &[&str] = &["map_d"];
const EMISSION_MAP: &[&str] = &["map_ke"];
const NORMAL_MAP: &[&str] = &["norm", "map_kn"];
/// The format means heights by these, but many programs put a normal map there.
const BUMP_MAP: &[&str] = &["map_bump", "bump"];
const ROUGHNESS_MAP: &[&str] = &["map_pr"];
const METALNESS_MAP: &[&str] = &["map_pm"];
const ALL_MAPS: [&[&str]; 7] =
    [COLOR_MAP, ALPHA_MAP, EMISSION_MAP, NORMAL_MAP, BUMP_MAP, ROUGHNESS_MAP, METALNESS_MAP];

/// The values of `illum` for a surface that reflects, when it is opaque and when it is not.
const MIRROR_MODELS: [f32; 2] = [3.0, 6.0];

/// Adds a material to the scene for each definition.
pub(super) fn add(
    definitions: &[Definition],
    companions: Companions<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let mut reader = Reader {
        companions,
        assembly,
        images: HashMap::new(),
        is_normal_map: HashMap::new(),
        unread: Unread::default(),
    };
    for definition in definitions {
        let mut material = reader.without_maps(definition);
        reader.add_maps(definition, &mut material)?;
        reader.assembly.scene.materials.push(material.blended_if_translucent());
    }
    reader.unread.report(SECTION, assembly);
    Ok(())
}

/// Reads a colour or a single number, which then stands for all three channels.
fn triple(text: &[u8]) -> Option<[f32; 3]> {
    let words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let words = words.take_while(|word| word[0] != b'#').take(4);
    match *words.map(lenient_number).collect::<Option<Vec<_>>>()? {
        [all] => Some([all; 3]),
        [r, g, b, ..] => Some([r, g, b]),
        _ => None,
    }
}

/// Turns a channel of a library's colour into linear light.
fn linear(value: f32, writer: Writer) -> f32 {
    match writer {
        Writer::Blender => value,
        // Studio raises sRGB to the power of 2.2. Undoing that gives back the part's exact colour.
        Writer::RobloxStudio if value > 0.0 => to_linear(value.powf(1.0 / 2.2)),
        _ => to_linear(value),
    }
}

/// Normals in tangent space point out of the surface, so their image is mostly light blue, with
/// red and green around the middle. A map of heights is grey.
fn looks_like_normal_map(image: &Image) -> bool {
    let mut sums = [0u64; 3];
    for pixel in &image.pixels {
        for (sum, &channel) in sums.iter_mut().zip(pixel) {
            *sum += u64::from(channel);
        }
    }
    let [red, green, blue] = sums.map(|sum| sum as f64 / image.pixels.len() as f64);
    // The ratios also hold where the unused parts of the image are black.
    let is_about_half_of_blue = |mean: f64| (0.3 * blue..0.8 * blue).contains(&mean);
    is_about_half_of_blue(red) && is_about_half_of_blue(green)
}

struct Reader<'r, 'o> {
    companions: Companions<'r>,
    assembly: &'r mut Assembly<'o>,
    /// The image at each path, or `None` if it was left out.
    images: HashMap<Vec<u8>, Option<ImageId>>,
    /// What each bump map has turned out to be.
    is_normal_map: HashMap<ImageId, bool>,
    unread: Unread,
}

impl Reader<'_, '_> {
    /// Makes a material from the statements that hold numbers.
    fn without_maps(&mut self, definition: &Definition) -> Material {
        let mut material = Material { name: definition.name.clone(), ..Material::default() };
        let linear = |color: [f32; 3]| color.map(|value| linear(value, definition.writer));
        let (has_opacity, has_roughness) = (definition.has("d"), definition.has("pr"));
        let mut is_mirror = false;
        for Statement { keyword, rest } in &definition.statements {
            match (&**keyword, triple(rest)) {
                ("kd", Some(color)) => material.color[..3].copy_from_slice(&linear(color)),
                ("ke", Some(color)) => material.emission = linear(color),
                ("d", Some([opacity, ..])) => material.color[3] = opacity,
                ("tr", Some([transparency, ..])) if !has_opacity && transparency < 1.0 => {
                    material.color[3] = 1.0 - transparency;
                }
                ("pr", Some([roughness, ..])) => material.roughness = roughness,
                ("pm", Some([metallic, ..])) => material.metallic = metallic,
                // This is the formula with which Blender reads and writes the shininess.
                ("ns", Some([shininess, ..])) if !has_roughness => {
                    material.roughness = 1.0 - (shininess.max(0.0) / 1000.0).sqrt();
                }
                ("illum", Some([model, ..])) => is_mirror = MIRROR_MODELS.contains(&model),
                // Another statement says these better, or they have no meaning outside old
                // renderers.
                ("tr" | "ns" | "ka" | "pcr", Some(_)) => {}
                // Exporters write these values for a property that is not set.
                ("ks", Some([0.0, 0.0, 0.0] | [0.5, 0.5, 0.5]))
                | ("tf", Some([1.0, 1.0, 1.0]))
                | ("ni", Some([..=1.5, ..]))
                | ("ps" | "pc" | "aniso" | "anisor", Some([0.0, ..])) => {}
                ("material", _) if definition.writer == Writer::RobloxStudio => {}
                (keyword, _) if ALL_MAPS.iter().any(|keywords| keywords.contains(&keyword)) => {}
                _ => self.unread.add(Topic::Materials, format!("`{keyword}`")),
            }
        }
        if is_mirror && !definition.has("pm") {
            self.read_mirror(definition, &mut material);
        }
        material
    }

    /// Reads an illumination model with reflections. Blender marks metal in that way, and puts the
    /// metalness into `Ka`. What other programs mean by it is not known.
    fn read_mirror(&mut self, definition: &Definition, material: &mut Material) {
        if definition.writer != Writer::Blender {
            self.unread.add(Topic::Materials, "the reflections of `illum`");
            return;
        }
        let ambient = definition.statements.iter().rfind(|statement| statement.keyword == "ka");
        let ambient = ambient.and_then(|statement| triple(&statement.rest));
        material.metallic = ambient.map_or(1.0, |[metallic, ..]| metallic);
    }

    fn add_maps(&mut self, definition: &Definition, material: &mut Material) -> Result<()> {
        let [color, alpha, emission, normal, bump, roughness, metalness] =
            ALL_MAPS.map(|keywords| self.map(definition, keywords));
        material.color_texture = self.texture(color.as_ref())?;
        // The texture replaces the colour, except in our own exports, where the colour tints it.
        if material.color_texture.is_some() && definition.writer != Writer::Zeromesh {
            material.color[..3].fill(1.0);
        }
        match (alpha, color) {
            (Some(alpha), Some(color)) if alpha.path == color.path => {
                material.alpha_mode = AlphaMode::Blend;
            }
            (Some(_), _) => {
                self.unread.add(Topic::Materials, "a `map_d` that is not the colour's image");
            }
            (None, _) => {}
        }
        material.emission_texture = self.texture(emission.as_ref())?;
        if material.emission_texture.is_some() && material.emission == [0.0; 3] {
            material.emission = [1.0; 3];
        }
        let normal = match (normal, bump) {
            (None, Some(bump)) => self.is_normal_map(&bump)?.then_some(bump),
            (Some(normal), Some(bump)) if bump.path != normal.path => {
                self.unread.add(Topic::Materials, "a bump map beside a normal map");
                Some(normal)
            }
            (Some(normal), Some(bump)) => {
                Some(Map { strength: normal.strength.or(bump.strength), ..normal })
            }
            (normal, None) => normal,
        };
        material.normal_texture = self.texture(normal.as_ref())?;
        material.normal_scale = normal.and_then(|map| map.strength).unwrap_or(1.0);
        self.add_grey_maps([roughness, metalness], material)
    }

    /// Finds one of a material's maps, and notes what is not read of its options.
    fn map(&mut self, definition: &Definition, keywords: &[&str]) -> Option<Map> {
        let map = definition.map(keywords)?;
        for option in &map.unread_options {
            self.unread.add(Topic::Materials, format!("the texture option `{option}`"));
        }
        if map.transform != definition.uv_transform() {
            let what = "a scale or an offset that differs between the maps of one material";
            self.unread.add(Topic::Materials, what);
        }
        Some(map)
    }

    /// Reads a map's image, once for all spellings of its path.
    fn image(&mut self, map: &Map) -> Result<Option<ImageId>> {
        let names = names_of(&map.path);
        let key = names.join(&b'/');
        if let Some(&known) = self.images.get(&key) {
            return Ok(known);
        }
        let name = shown(names.last().copied().unwrap_or_default());
        let stored = match self.companions.search(&map.path) {
            Ok(file) => {
                self.assembly.count_image_read(&file)?;
                let is_tga = name.to_ascii_lowercase().ends_with(".tga");
                self.assembly.store_image(&file, &name, is_tga)
            }
            Err(error) => Err(error),
        };
        let image = self.assembly.or_leave_out(shown(&map.path), stored);
        self.images.insert(key, image);
        Ok(image)
    }

    fn texture(&mut self, map: Option<&Map>) -> Result<Option<Texture>> {
        let Some(map) = map else { return Ok(None) };
        let number = if self.assembly.options.is_bare {
            Some(self.assembly.add_placeholder_image())
        } else {
            let Some(image) = self.image(map)? else { return Ok(None) };
            let number = self.assembly.show_image(image);
            self.assembly.or_leave_out(shown(&map.path), number)
        };
        let wrap = [if map.is_clamped { Wrap::Clamp } else { Wrap::Repeat }; 2];
        Ok(number.map(|number| Texture { wrap, ..Texture::new(number) }))
    }

    /// Whether a bump map holds normals. One that holds heights is noted as unread.
    fn is_normal_map(&mut self, map: &Map) -> Result<bool> {
        if self.assembly.options.is_bare {
            return Ok(true);
        }
        let Some(image) = self.image(map)? else { return Ok(false) };
        if let Some(&known) = self.is_normal_map.get(&image) {
            return Ok(known);
        }
        let verdict = self.assembly.decode_image(image).map(looks_like_normal_map);
        self.assembly.free_pixels(image);
        let verdict = self.assembly.or_leave_out(shown(&map.path), verdict);
        if verdict == Some(false) {
            self.unread.add(Topic::Materials, format!("the height map `{}`", shown(&map.path)));
        }
        self.is_normal_map.insert(image, verdict == Some(true));
        Ok(verdict == Some(true))
    }

    /// Packs the maps of roughness and metalness into one image. A map replaces its factor.
    fn add_grey_maps(&mut self, maps: [Option<Map>; 2], material: &mut Material) -> Result<()> {
        if self.assembly.options.is_bare {
            return Ok(());
        }
        let mut images = [None; 2];
        let mut paths = Vec::new();
        for (map, image) in maps.iter().zip(&mut images) {
            if let Some(map) = map {
                *image = self.image(map)?;
                paths.push(shown(&map.path));
            }
        }
        let packed = self.assembly.add_packed_maps(images);
        let Some(Some(number)) = self.assembly.or_leave_out(paths.join("` and `"), packed) else {
            return Ok(());
        };
        material.metallic_roughness_texture = Some(Texture::new(number));
        if images[0].is_some() {
            material.roughness = 1.0;
        }
        if images[1].is_some() {
            material.metallic = 1.0;
        }
        Ok(())
    }
}
