//! Materials, and their images where those can be had.

use super::buffers::Buffers;
use super::files;
use super::lists::{Item, Location};
use super::schema::{self, SpecularGlossiness, TextureUse};
use super::uv_sets::{self, MaterialUvs};
use crate::error::Result;
use crate::import::assembly::Assembly;
use crate::import::interchange::unread::{Topic, Unread};
use crate::scene::sampling::{FILTERS, WRAPS};
use crate::scene::{AlphaMode, Material, Texture, Wrap};
use std::collections::HashMap;

/// Adds the materials to the scene under their own numbers.
pub(super) fn read(
    buffers: &Buffers<'_>,
    unread: &mut Unread,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let root = buffers.root;
    assembly.scene.materials.reserve_exact(root.materials.len());
    let stored_sets = uv_sets::count_stored(root);
    let mut reader = Reader { buffers, assembly, unread, images: HashMap::new() };
    for material in root.materials.all() {
        let uvs = MaterialUvs::new(&material, stored_sets)?;
        let material = reader.material(&material, &uvs)?;
        reader.assembly.scene.materials.push(material);
    }
    Ok(())
}

struct Reader<'r, 'o> {
    buffers: &'r Buffers<'r>,
    assembly: &'r mut Assembly<'o>,
    unread: &'r mut Unread,
    /// The scene's number for each of the file's images, or `None` if that was left out.
    images: HashMap<usize, Option<usize>>,
}

impl Reader<'_, '_> {
    fn material(
        &mut self,
        stored: &Item<'_, schema::Material<'_>>,
        uvs: &MaterialUvs,
    ) -> Result<Material> {
        let mut textures = [None; 5];
        for (place, used) in uv_sets::textures(stored).into_iter().enumerate() {
            if let Some(used) = used {
                textures[place] = self.texture(used, uvs.set_of_texture[place], stored.at)?;
            }
        }
        let [
            color_texture,
            emission_texture,
            metallic_roughness_texture,
            normal_texture,
            occlusion_texture,
        ] = textures;
        let alpha_mode = match &*stored.alpha_mode.shown() {
            "" | "OPAQUE" => AlphaMode::Opaque,
            "MASK" => AlphaMode::Mask,
            "BLEND" => AlphaMode::Blend,
            other => return Err(stored.at.error(format_args!("there is no alpha mode `{other}`"))),
        };
        let normal_scale = stored.normal_texture.as_ref().and_then(|used| used.scale);
        let occlusion_strength = stored.occlusion_texture.as_ref().and_then(|used| used.strength);
        let mut material = Material {
            name: self.assembly.decode_name(&stored.name.0),
            color: stored.surface.color.unwrap_or([1.0; 4]),
            color_texture,
            emission: self.emission(stored),
            emission_texture,
            metallic: stored.surface.metallic.unwrap_or(1.0),
            roughness: stored.surface.roughness.unwrap_or(1.0),
            metallic_roughness_texture,
            normal_texture,
            normal_scale: normal_scale.unwrap_or(1.0),
            occlusion_texture,
            occlusion_strength: occlusion_strength.unwrap_or(1.0),
            alpha_mode,
            alpha_cutoff: stored.alpha_cutoff.unwrap_or(0.5),
            double_sided: stored.is_double_sided,
            unlit: stored.extensions.unlit.is_some(),
        };
        if let Some(older) = &stored.extensions.specular_glossiness {
            self.apply_specular_glossiness(older, &mut material);
        }
        if material.unlit {
            // A program that lights the surface anyway must not take it for metal.
            material.metallic = 0.0;
        }
        Ok(material)
    }

    /// Multiplies the emission by its strength, as far as that keeps its hue within 0 to 1.
    fn emission(&mut self, stored: &schema::Material<'_>) -> [f32; 3] {
        let emission = stored.emission.unwrap_or([0.0; 3]);
        let Some(mut strength) = stored.extensions.emissive_strength.factor else {
            return emission;
        };
        let brightest = emission.into_iter().fold(0.0, f32::max);
        if brightest * strength > 1.0 {
            self.unread
                .add(Topic::Materials, "KHR_materials_emissive_strength above full brightness");
            strength = brightest.recip();
        }
        emission.map(|channel| channel * strength)
    }

    /// Takes a material of the older specular-glossiness model for a surface that is no metal.
    fn apply_specular_glossiness(&mut self, older: &SpecularGlossiness, material: &mut Material) {
        /// What is no metal reflects about 4% of the light, and hardly ever more than this.
        const MOST_SPECULAR: f32 = 0.08;
        /// The mean that is assumed for a glossiness map, which is not read.
        const MAPPED_GLOSSINESS: f32 = 0.5;
        let mut glossiness = older.glossiness.unwrap_or(1.0);
        if older.texture.is_some() {
            glossiness *= MAPPED_GLOSSINESS;
            self.unread.add(Topic::Materials, "specular-glossiness maps");
        } else if older.specular.unwrap_or([1.0; 3]).iter().any(|&share| share > MOST_SPECULAR) {
            self.unread.add(Topic::Materials, "specular colours");
        }
        material.color = older.diffuse.unwrap_or([1.0; 4]);
        material.metallic = 0.0;
        material.roughness = 1.0 - glossiness;
    }

    /// Returns `None` if the texture has no image that can be had.
    fn texture(
        &mut self,
        used: &TextureUse,
        uv_set: usize,
        at: Location,
    ) -> Result<Option<Texture>> {
        let root = self.buffers.root;
        let texture = root.textures.follow(at.require(used.index, "index")?, at)?;
        // The two show the same. A PNG or a JPEG is preferred, since it is copied as it is.
        let plain = root.images.follow_optional(texture.image, texture.at)?;
        let webp = root.images.follow_optional(texture.extensions.webp.image, texture.at)?;
        let mut image = None;
        for candidate in [plain, webp].into_iter().flatten() {
            if image.is_none() {
                image = self.image(&candidate)?;
            }
        }
        let Some(image) = image else { return Ok(None) };
        let mut result = Texture { uv_set, ..Texture::new(image) };
        if let Some(sampler) = root.samplers.follow_optional(texture.sampler, texture.at)? {
            let wraps = [sampler.wrap_u, sampler.wrap_v];
            result.wrap = wraps.map(|code| self.look_up(&WRAPS, code).unwrap_or(Wrap::Repeat));
            result.mag_filter =
                self.look_up(&FILTERS, sampler.mag_filter).map(|(filter, _)| filter);
            if let Some((filter, between_mipmaps)) = self.look_up(&FILTERS, sampler.min_filter) {
                result.min_filter = Some(filter);
                result.mipmap_filter = between_mipmaps;
            }
        }
        Ok(Some(result))
    }

    /// Finds what a sampler's `code` stands for. It is 0 if the sampler leaves it out.
    fn look_up<T: Copy>(&mut self, table: &[(u16, T)], code: usize) -> Option<T> {
        let found = table.iter().find(|&&(known, _)| usize::from(known) == code);
        if found.is_none() && code != 0 {
            self.unread.add(Topic::Materials, format!("the sampler mode {code}"));
        }
        found.map(|&(_, meaning)| meaning)
    }

    fn image(&mut self, image: &Item<'_, schema::Image<'_>>) -> Result<Option<usize>> {
        if let Some(&known) = self.images.get(&image.at.index) {
            return Ok(known);
        }
        let number = if self.assembly.options.is_bare {
            Some(self.assembly.add_placeholder_image())
        } else {
            self.load(image)?
        };
        self.images.insert(image.at.index, number);
        Ok(number)
    }

    fn load(&mut self, image: &Item<'_, schema::Image<'_>>) -> Result<Option<usize>> {
        let Self { buffers, assembly, .. } = self;
        let is_named_file = image.view.is_none() && !files::is_embedded(&image.uri);
        let label = if is_named_file { image.uri.shown().into() } else { image.at.to_string() };
        let loaded;
        let file = match image.view {
            Some(view) => buffers.view(view, image.at, assembly),
            None => {
                loaded = files::load(&image.uri, buffers.companions);
                loaded.as_deref().map_err(Clone::clone)
            }
        };
        let Some(file) = assembly.or_leave_out(&label, file) else { return Ok(None) };
        assembly.count_image_read(file)?;
        let name = assembly.decode_name(&image.name.0);
        let number =
            assembly.store_image(file, &name, false).and_then(|id| assembly.show_image(id));
        Ok(assembly.or_leave_out(&label, number))
    }
}
