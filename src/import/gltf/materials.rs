//! Materials, and their images where those can be had.

use super::files;
use super::json::Object;
use super::mesh::is_uv_set;
use super::source::Source;
use crate::error::Result;
use crate::limits::Budget;
use crate::scene::assembly::{Assembly, OBJECT_SIZE};
use crate::scene::{Image, Material, Texture, Wrap, texture};
use glam::Affine2;
use std::collections::HashMap;

pub(super) const TEXTURE_TRANSFORM: &str = "KHR_texture_transform";

/// How a texture finds its coordinates.
pub(super) struct Mapping {
    pub uv_set: usize,
    pub transform: Option<Affine2>,
}

pub(super) struct Materials {
    /// For each material, those of its textures, the colour's first.
    mappings: Vec<Vec<Mapping>>,
    images: HashMap<usize, Option<usize>>,
    /// Images have a budget of their own, so that they never cost the geometry.
    budget: Budget,
}

impl Materials {
    /// Adds them to the scene under their own numbers.
    pub fn read(
        root: Object<'_>,
        source: &Source<'_>,
        assembly: &mut Assembly<'_>,
    ) -> Result<Self> {
        let mut all = Self {
            mappings: Vec::new(),
            images: HashMap::new(),
            budget: assembly.budget.limits.budget(),
        };
        assembly.charge(root.count("materials"), 3 * OBJECT_SIZE)?;
        for material in root.all("materials") {
            let surface = material.get("pbrMetallicRoughness").unwrap_or(material);
            let mut mappings = Vec::new();
            let mut texture = |owner: Object<'_>, key| {
                let Some(used) = owner.get(key) else { return Ok(None) };
                let mapping = mapping(used)?;
                let uv_set = mapping.uv_set;
                mappings.push(mapping);
                all.texture(used, uv_set, source, assembly)
            };
            let read = Material {
                name: material.text("name").into(),
                color: surface.floats_or("baseColorFactor", [1.0; 4])?,
                color_texture: texture(surface, "baseColorTexture")?,
                emission: material.floats_or("emissiveFactor", [0.0; 3])?,
                emission_texture: texture(material, "emissiveTexture")?,
                metallic: surface.float_or("metallicFactor", 1.0)?,
                roughness: surface.float_or("roughnessFactor", 1.0)?,
                metallic_roughness_texture: texture(surface, "metallicRoughnessTexture")?,
                normal_texture: texture(material, "normalTexture")?,
                double_sided: material.is("doubleSided"),
            };
            assembly.scene.materials.push(read);
            all.mappings.push(mappings);
        }
        Ok(all)
    }

    pub fn mappings(&self, material: usize) -> &[Mapping] {
        &self.mappings[material]
    }

    fn texture(
        &mut self,
        used: Object<'_>,
        uv_set: usize,
        source: &Source<'_>,
        assembly: &mut Assembly<'_>,
    ) -> Result<Option<Texture>> {
        if assembly.options.is_bare {
            return Ok(None);
        }
        let texture = used.require("index")?.follow("textures")?;
        let Some(image) = texture.linked("source", "images")? else { return Ok(None) };
        let budget = &mut self.budget;
        let added = *self.images.entry(image.index).or_insert_with(|| {
            match decode(image, source, budget) {
                Ok(decoded) => Some(assembly.add_image(decoded)),
                Err(error) => {
                    assembly.warn("images", format_args!("left one out: {error}"));
                    None
                }
            }
        });
        let sampler = texture.linked("sampler", "samplers")?.unwrap_or(texture);
        let wrap = ["wrapS", "wrapT"].map(|key| match sampler.whole_or(key, 0) {
            Ok(33071) => Wrap::Clamp,
            Ok(33648) => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        Ok(added.map(|image| Texture { image, uv_set, wrap }))
    }
}

fn mapping(used: Object<'_>) -> Result<Mapping> {
    let mut mapping = Mapping { uv_set: used.whole_or("texCoord", 0)?, transform: None };
    if let Some(own) = used.extension(TEXTURE_TRANSFORM) {
        mapping.uv_set = own.whole_or("texCoord", mapping.uv_set)?;
        let scale = own.floats_or("scale", [1.0; 2])?.into();
        let offset = own.floats_or("offset", [0.0; 2])?.into();
        mapping.transform = Some(Affine2::from_scale_angle_translation(
            scale,
            -own.float_or("rotation", 0.0)?,
            offset,
        ));
    }
    if !is_uv_set(mapping.uv_set) {
        return Err(used.fault(format_args!("UV set {} is not read", mapping.uv_set)));
    }
    Ok(mapping)
}

fn decode(image: Object<'_>, source: &Source<'_>, budget: &mut Budget) -> Result<Image> {
    let decoded = match image.linked("bufferView", "bufferViews")? {
        Some(view) => texture::web::decode(source.view(view)?, budget),
        None => {
            texture::web::decode(&files::load(image, source.folder, usize::MAX, budget)?, budget)
        }
    };
    let decoded = decoded.map_err(|error| image.fault(error));
    Ok(Image { name: image.text("name").into(), ..decoded? })
}
