//! Materials, and their images where those can be had.

use super::files;
use super::lists::{At, Item};
use super::schema::{self, TextureUse};
use super::source::Source;
use crate::error::Result;
use crate::import::assembly::Assembly;
use crate::scene::sampling::{FILTERS, WRAPS};
use crate::scene::{AlphaMode, Image, Material, Texture, Wrap};
use glam::Affine2;
use std::collections::HashMap;

pub(super) const MOST_UV_SETS: usize = 8;

/// How a set of the scene's UVs is made from one of the file's. A texture's transform goes into the
/// vertices, since quantised UVs have their scale there.
#[derive(Clone, Copy)]
pub(super) struct Mapping {
    pub from: usize,
    pub to: usize,
    pub transform: Option<Affine2>,
}

/// Adds the materials to the scene under their own numbers, and returns the mappings of each.
pub(super) fn read(source: &Source<'_>, assembly: &mut Assembly<'_>) -> Result<Vec<Vec<Mapping>>> {
    let root = source.root;
    assembly.charge(root.materials.len(), size_of::<Material>())?;
    assembly.scene.materials.reserve_exact(root.materials.len());
    let primitives = || root.meshes.iter().flat_map(|mesh| &mesh.primitives);
    let is_stored = |set: &usize| {
        let name = format!("TEXCOORD_{set}");
        primitives().any(|primitive| primitive.attributes.peek(&name).is_some())
    };
    let stored_sets = (0..MOST_UV_SETS).rev().find(is_stored).map_or(0, |last| last + 1);
    let mut reader =
        Reader { source, assembly, stored_sets, images: HashMap::new(), mappings: Vec::new() };
    root.materials.all().map(|material| reader.add(&material)).collect()
}

struct Reader<'r, 'o> {
    source: &'r Source<'r>,
    assembly: &'r mut Assembly<'o>,
    stored_sets: usize,
    /// By the file's number. `None` if it was left out.
    images: HashMap<usize, Option<usize>>,
    /// Of the material that is being read.
    mappings: Vec<Mapping>,
}

fn decoded<T: Copy>(table: &[(u16, T)], code: usize) -> Option<T> {
    table.iter().find(|row| usize::from(row.0) == code).map(|row| row.1)
}

impl Reader<'_, '_> {
    fn add(&mut self, own: &Item<'_, schema::Material<'_>>) -> Result<Vec<Mapping>> {
        let surface = &own.surface;
        let name = self.assembly.name_of(&own.name.0);
        let mut texture = |used: &Option<Box<TextureUse>>| {
            used.as_ref().map_or(Ok(None), |used| self.texture(used, own.at))
        };
        let material = Material {
            name,
            color: surface.color.unwrap_or([1.0; 4]),
            color_texture: texture(&surface.color_texture)?,
            emission: own.emission.unwrap_or([0.0; 3]),
            emission_texture: texture(&own.emission_texture)?,
            metallic: surface.metallic.unwrap_or(1.0),
            roughness: surface.roughness.unwrap_or(1.0),
            metallic_roughness_texture: texture(&surface.metallic_roughness_texture)?,
            normal_texture: texture(&own.normal_texture)?,
            normal_scale: own.normal_texture.as_ref().and_then(|used| used.scale).unwrap_or(1.0),
            occlusion_texture: texture(&own.occlusion_texture)?,
            occlusion_strength: own
                .occlusion_texture
                .as_ref()
                .and_then(|used| used.strength)
                .unwrap_or(1.0),
            alpha_mode: match &*own.alpha_mode.shown() {
                "" | "OPAQUE" => AlphaMode::Opaque,
                "MASK" => AlphaMode::Mask,
                "BLEND" => AlphaMode::Blend,
                other => {
                    return Err(own.at.fault(format_args!("there is no alpha mode `{other}`")));
                }
            },
            alpha_cutoff: own.alpha_cutoff.unwrap_or(0.5),
            double_sided: own.is_double_sided,
        };
        self.assembly.scene.materials.push(material);
        Ok(std::mem::take(&mut self.mappings))
    }

    /// The set that holds a texture's UVs. One that is taken with another transform gets a copy.
    fn uv_set(&mut self, used: &TextureUse, at: At) -> Result<usize> {
        let own = used.extensions.transform.as_ref();
        let from = own.and_then(|own| own.uv_set).unwrap_or(used.uv_set);
        if from >= MOST_UV_SETS {
            return Err(at.fault(format_args!("UV set {from} is not read")));
        }
        let transform = own.map(|own| {
            Affine2::from_scale_angle_translation(
                own.scale.unwrap_or([1.0; 2]).into(),
                -own.rotation,
                own.offset.unwrap_or([0.0; 2]).into(),
            )
        });
        let transform = transform.filter(|transform| *transform != Affine2::IDENTITY);
        if let Some(known) =
            self.mappings.iter().find(|known| (known.from, known.transform) == (from, transform))
        {
            return Ok(known.to);
        }
        let is_free = |set: &usize| self.mappings.iter().all(|known| known.to != *set);
        let to = std::iter::once(from).chain(self.stored_sets..).find(is_free).unwrap_or(from);
        self.mappings.push(Mapping { from, to, transform });
        Ok(to)
    }

    fn texture(&mut self, used: &TextureUse, at: At) -> Result<Option<Texture>> {
        let root = self.source.root;
        let uv_set = self.uv_set(used, at)?;
        let texture = root.textures.follow(at.require(used.index, "index")?, at)?;
        let Some(image) = root.images.linked(texture.image, texture.at)? else { return Ok(None) };
        let Some(image) = self.image(&image) else { return Ok(None) };
        let plain = schema::Sampler::default();
        let sampler = root
            .samplers
            .linked(texture.sampler, texture.at)?
            .map_or(&plain, |sampler| sampler.own);
        let reduced = decoded(&FILTERS, sampler.min_filter);
        Ok(Some(Texture {
            image,
            uv_set,
            wrap: [sampler.wrap_u, sampler.wrap_v]
                .map(|code| decoded(&WRAPS, code).unwrap_or(Wrap::Repeat)),
            mag_filter: decoded(&FILTERS, sampler.mag_filter).map(|filters| filters.0),
            min_filter: reduced.map(|filters| filters.0),
            mipmap_filter: reduced.and_then(|filters| filters.1),
        }))
    }

    fn image(&mut self, image: &Item<'_, schema::Image<'_>>) -> Option<usize> {
        let Self { source, assembly, images, .. } = self;
        *images.entry(image.at.index).or_insert_with(|| {
            assembly.stand_in_image().or_else(|| {
                let loaded = load(image, source, assembly);
                assembly.add_or_leave_out(loaded)
            })
        })
    }
}

fn load(
    image: &Item<'_, schema::Image<'_>>,
    source: &Source<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<Image> {
    let named;
    let file = match image.view {
        Some(view) => source.view(view, image.at)?,
        None => {
            named = files::load(&image.uri, image.at, source.companions)?;
            &named
        }
    };
    source.spend(file.len())?;
    let name = assembly.name_of(&image.name.0);
    assembly
        .read_image(file, &name, false, !assembly.options.lacks_pixels)
        .map_err(|error| image.at.fault(error))
}
