//! Which of the scene's UV sets each texture uses.
//!
//! A texture's transform goes into the vertices, since quantised UVs have their scale there. So
//! one set of the file becomes several if a material uses it with different transforms.

use super::lists::{Item, Location};
use super::schema::{Material, Root, TextureUse};
use crate::error::Result;
use glam::Affine2;

/// The most UV sets that are read. No renderer has more.
pub(super) const MOST_UV_SETS: usize = 8;

/// How a set of the scene's UVs is made from one of the file's.
#[derive(Clone, Copy)]
pub(super) struct Mapping {
    pub from: usize,
    pub to: usize,
    pub transform: Option<Affine2>,
}

/// How many UV sets the file's meshes have at most.
pub(super) fn count_stored(root: &Root<'_>) -> usize {
    let is_stored = |set: &usize| {
        let name = format!("TEXCOORD_{set}");
        let mut primitives = root.meshes.iter().flat_map(|mesh| &mesh.primitives);
        primitives.any(|primitive| primitive.attributes.peek(&name).is_some())
    };
    (0..MOST_UV_SETS).rev().find(is_stored).map_or(0, |last| last + 1)
}

/// The textures that are read of a material: those of the colour, the emission, the metalness and
/// roughness, the normals and the occlusion.
pub(super) fn textures<'m>(material: &'m Material<'_>) -> [Option<&'m TextureUse>; 5] {
    let surface = &material.surface;
    // With this extension, `pbrMetallicRoughness` is only a fallback for other readers.
    let (color, metallic_roughness) = match &material.extensions.specular_glossiness {
        Some(older) => (&older.diffuse_texture, &None),
        None => (&surface.color_texture, &surface.metallic_roughness_texture),
    };
    let Material { emission_texture, normal_texture, occlusion_texture, .. } = material;
    [color, emission_texture, metallic_roughness, normal_texture, occlusion_texture]
        .map(Option::as_deref)
}

/// The mappings that one material needs.
#[derive(Default)]
pub(super) struct MaterialUvs {
    pub mappings: Vec<Mapping>,
    /// The scene's UV set for each of the material's [`textures`].
    pub set_of_texture: [usize; 5],
}

impl MaterialUvs {
    /// Copies of a set get numbers from `stored_sets` on.
    pub fn new(material: &Item<'_, Material<'_>>, stored_sets: usize) -> Result<Self> {
        let mut uvs = Self::default();
        for (place, texture) in textures(material).into_iter().enumerate() {
            if let Some(texture) = texture {
                uvs.set_of_texture[place] = uvs.add(texture, stored_sets, material.at)?;
            }
        }
        Ok(uvs)
    }

    /// Returns the set that holds a texture's UVs.
    fn add(&mut self, texture: &TextureUse, stored_sets: usize, at: Location) -> Result<usize> {
        let mut from = texture.uv_set;
        let mut transform = None;
        if let Some(stored) = &texture.extensions.transform {
            from = stored.uv_set.unwrap_or(from);
            let scale = stored.scale.unwrap_or([1.0; 2]).into();
            let offset = stored.offset.unwrap_or([0.0; 2]).into();
            let matrix = Affine2::from_scale_angle_translation(scale, -stored.rotation, offset);
            transform = (matrix != Affine2::IDENTITY).then_some(matrix);
        }
        if from >= MOST_UV_SETS {
            return Err(at.error(format_args!("UV set {from} is not read")));
        }
        for known in &self.mappings {
            if known.from == from && known.transform == transform {
                return Ok(known.to);
            }
        }
        let is_free = |set: &usize| self.mappings.iter().all(|known| known.to != *set);
        let to = std::iter::once(from).chain(stored_sets..).find(is_free).unwrap_or(from);
        self.mappings.push(Mapping { from, to, transform });
        Ok(to)
    }
}
