//! Colours and materials.

use super::{Stage, bricks};
use crate::error::Result;
use crate::roblox_model::look::{Class, Look, Role};
use crate::scene::color::SRGB;
use crate::scene::{AlphaMode, Material, Texture, Wrap};

const WHITE: [u8; 3] = [255; 3];

/// What a part's `Material` suggests. Its pattern is not drawn.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Finish {
    Matt,
    Glossy,
    Metal,
    /// With the part's colour.
    Neon([u8; 3]),
}

/// All that tells materials apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Paint {
    /// sRGB.
    pub color: [u8; 3],
    /// Its bits.
    pub alpha: u32,
    pub is_blended: bool,
    pub finish: Finish,
    pub is_double_sided: bool,
    pub is_clamped: bool,
    /// Of the scene.
    pub color_image: Option<usize>,
    pub normal_image: Option<usize>,
    /// With whether it has the roughness, and the metalness.
    pub packed_image: Option<(usize, [bool; 2])>,
}

impl Look {
    pub(super) fn opacity(&self) -> f32 {
        if self.transparency > 0.0 { (1.0 - self.transparency).max(0.0) } else { 1.0 }
    }
}

pub(super) fn linear([r, g, b]: [u8; 3]) -> [f32; 3] {
    let [r, g, b, _] = SRGB.decode([r, g, b, 0]);
    [r, g, b]
}

impl Paint {
    pub fn of_part(look: &Look) -> Self {
        let color = look.color.unwrap_or_else(|| bricks::color(look.brick_color));
        Self {
            color,
            alpha: look.opacity().to_bits(),
            is_blended: look.opacity() < 1.0,
            finish: match look.material {
                1056 | 1072 | 1088 => Finish::Metal,
                288 => Finish::Neon(color),
                272 | 1536 | 1568 => Finish::Glossy,
                _ => Finish::Matt,
            },
            is_double_sided: look.is_double_sided,
            is_clamped: false,
            color_image: None,
            normal_image: None,
            packed_image: None,
        }
    }

    pub fn of_decal(look: &Look, image: usize, is_tiled: bool) -> Self {
        Self {
            color: look.color.unwrap_or(WHITE),
            is_blended: true,
            is_clamped: !is_tiled,
            color_image: Some(image),
            ..Self::of_part(look)
        }
    }

    fn material(self) -> Material {
        let [r, g, b] = linear(self.color);
        let wrap = [if self.is_clamped { Wrap::Clamp } else { Wrap::Repeat }; 2];
        let color_texture = self.color_image.map(|image| Texture { wrap, ..Texture::new(image) });
        let (word, metallic, roughness) = match self.finish {
            Finish::Matt => ("Matt", 0.0, 0.8),
            Finish::Glossy => ("Glossy", 0.0, 0.2),
            Finish::Metal => ("Metal", 1.0, 0.4),
            Finish::Neon(_) => ("Neon", 0.0, 0.8),
        };
        let glow = if let Finish::Neon(own) = self.finish {
            Some(if color_texture.is_some() { self.color } else { own })
        } else {
            None
        };
        let [has_roughness, has_metalness] =
            self.packed_image.map_or([false; 2], |packed| packed.1);
        Material {
            name: format!("{word} {:02X}{:02X}{:02X}", self.color[0], self.color[1], self.color[2]),
            color: [r, g, b, f32::from_bits(self.alpha)],
            color_texture,
            emission: glow.map_or([0.0; 3], linear),
            emission_texture: glow.and(color_texture),
            metallic: if has_metalness { 1.0 } else { metallic },
            roughness: if has_roughness { 1.0 } else { roughness },
            metallic_roughness_texture: self.packed_image.map(|packed| Texture::new(packed.0)),
            normal_texture: self.normal_image.map(Texture::new),
            alpha_mode: if self.is_blended { AlphaMode::Blend } else { AlphaMode::Opaque },
            double_sided: self.is_double_sided,
            ..Material::default()
        }
    }
}

impl Stage<'_, '_> {
    pub(super) fn material(&mut self, paint: Paint) -> Result<usize> {
        if let Some(&known) = self.materials.get(&paint) {
            return Ok(known);
        }
        self.assembly.charge(1, size_of::<(Paint, Material)>())?;
        self.materials.insert(paint, self.assembly.scene.materials.len());
        self.assembly.scene.materials.push(paint.material());
        Ok(self.assembly.scene.materials.len() - 1)
    }

    /// A stand-in shows no image, but those that are missing are still named.
    pub(super) fn look_for_images(&mut self, dresser: usize) -> Result<()> {
        [Role::Color, Role::Normal, Role::Roughness, Role::Metalness]
            .into_iter()
            .try_for_each(|role| self.image(dresser, role).map(drop))
    }

    /// With the images of a mesh under a part, of a MeshPart, or of its SurfaceAppearance.
    pub(super) fn dressed(&mut self, dresser: usize, plain: Paint) -> Result<Paint> {
        const OVERLAY: u32 = 0;
        const BLEND: u32 = 1;
        let class = self.tree.instances[dresser].kind;
        let look = self.tree.look(dresser);
        let tint = look.color.filter(|_| class != Class::MeshPart).unwrap_or(WHITE);
        let alpha_mode = (class == Class::Surface).then(|| look.variant.unwrap_or(OVERLAY));
        let colored = match self.image(dresser, Role::Color)? {
            Some(image) if alpha_mode == Some(OVERLAY) => self.overlaid(image, tint, plain.color),
            image => image.and_then(|image| self.shown(image)).map(|image| (image, tint)),
        };
        let grey_maps =
            [self.image(dresser, Role::Roughness)?, self.image(dresser, Role::Metalness)?];
        Ok(Paint {
            color: colored.map_or(plain.color, |colored| colored.1),
            color_image: colored.map(|colored| colored.0),
            is_blended: plain.is_blended || colored.is_some() && alpha_mode == Some(BLEND),
            normal_image: self.image(dresser, Role::Normal)?.and_then(|image| self.shown(image)),
            packed_image: self
                .packed(grey_maps)
                .map(|image| (image, grey_maps.map(|map| map.is_some()))),
            ..plain
        })
    }
}
