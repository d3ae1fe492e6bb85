//! Colours and materials.

use super::{Builder, bricks};
use crate::error::Result;
use crate::roblox_model::look::{Class, Look, Role};
use crate::scene::color::SRGB;
use crate::scene::{AlphaMode, Material, Texture, Wrap};

const WHITE: [u8; 3] = [255; 3];

// These are values of Roblox's `Material` enum.
const SMOOTH_PLASTIC: u32 = 272;
const NEON: u32 = 288;
const DIAMOND_PLATE: u32 = 1056;
const FOIL: u32 = 1072;
const METAL: u32 = 1088;
const ICE: u32 = 1536;
const GLASS: u32 = 1568;

/// What a part's `Material` suggests. Its pattern is not drawn.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Finish {
    Matt,
    Glossy,
    Metal,
    /// It glows in the part's colour.
    Neon([u8; 3]),
}

/// Everything that tells the scene's materials apart. Parts with equal paint share a material.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Paint {
    /// The colour in sRGB.
    pub color: [u8; 3],
    /// The bits of the alpha, since a float cannot be hashed.
    pub alpha: u32,
    pub is_blended: bool,
    pub finish: Finish,
    pub is_double_sided: bool,
    pub is_clamped: bool,
    /// The images are given by their numbers in the scene.
    pub color_image: Option<usize>,
    pub normal_image: Option<usize>,
    /// The packed image, and whether it holds the roughness and whether the metalness.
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
                DIAMOND_PLATE | FOIL | METAL => Finish::Metal,
                NEON => Finish::Neon(color),
                SMOOTH_PLASTIC | ICE | GLASS => Finish::Glossy,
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
        let glow = match self.finish {
            Finish::Neon(_) if color_texture.is_some() => Some(self.color),
            Finish::Neon(color) => Some(color),
            _ => None,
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

impl Builder<'_, '_> {
    pub(super) fn material(&mut self, paint: Paint) -> Result<usize> {
        if let Some(&known) = self.materials.get(&paint) {
            return Ok(known);
        }
        self.assembly.charge(1, size_of::<(Paint, Material)>())?;
        self.materials.insert(paint, self.assembly.scene.materials.len());
        self.assembly.scene.materials.push(paint.material());
        Ok(self.assembly.scene.materials.len() - 1)
    }

    /// Asks for the images of a part that has a stand-in. It shows none of them, but those that
    /// are missing are still named.
    pub(super) fn look_for_images(&mut self, image_holder: usize) -> Result<()> {
        for role in [Role::Color, Role::Normal, Role::Roughness, Role::Metalness] {
            self.image(image_holder, role)?;
        }
        Ok(())
    }

    /// Adds the images of `image_holder` to a part's paint. That instance is a mesh under the
    /// part, the MeshPart itself, or its SurfaceAppearance.
    pub(super) fn with_images(&mut self, image_holder: usize, mut paint: Paint) -> Result<Paint> {
        // These are values of a SurfaceAppearance's `AlphaMode`.
        const OVERLAY: u32 = 0;
        const BLEND: u32 = 1;
        let class = self.tree.instances[image_holder].kind;
        let look = self.tree.look(image_holder);
        let tint = look.color.filter(|_| class != Class::MeshPart).unwrap_or(WHITE);
        let alpha_mode = (class == Class::Surface).then(|| look.variant.unwrap_or(OVERLAY));
        if let Some(image) = self.image(image_holder, Role::Color)? {
            let shown = match alpha_mode {
                Some(OVERLAY) => self.overlay(image, tint, paint.color),
                _ => self.show(image).map(|number| (number, tint)),
            };
            if let Some((number, color)) = shown {
                paint.color_image = Some(number);
                paint.color = color;
                paint.is_blended |= alpha_mode == Some(BLEND);
            }
        }
        let roughness = self.image(image_holder, Role::Roughness)?;
        let metalness = self.image(image_holder, Role::Metalness)?;
        if let Some(image) = self.image(image_holder, Role::Normal)? {
            paint.normal_image = self.show(image);
        }
        if let Some(number) = self.pack([roughness, metalness]) {
            paint.packed_image = Some((number, [roughness.is_some(), metalness.is_some()]));
        }
        Ok(paint)
    }
}
