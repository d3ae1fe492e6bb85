//! The pixels of images that a scene holds only as files.

use crate::error::Result;
use crate::limits::Steps;
use crate::scene::{Image, Scene, image};
use std::borrow::Cow;
use std::collections::BTreeSet;

/// Images are decoded one at a time, and shrunk so that all together have about this many pixels.
const PIXELS: usize = 16 << 20;
/// The steps that decoding a pixel takes.
const PIXEL_STEPS: usize = 2;

/// The scene's images, with pixels in those that a picture shows.
pub(super) fn with_pixels<'s>(scene: &'s Scene, steps: &mut Steps) -> Result<Vec<Cow<'s, Image>>> {
    let mut images: Vec<_> = scene.images().iter().map(Cow::Borrowed).collect();
    let mut undecoded = BTreeSet::new();
    for material in scene.materials() {
        for texture in [material.color_texture, material.emission_texture].into_iter().flatten() {
            if images[texture.image].pixels.is_empty() {
                undecoded.insert(texture.image);
            }
        }
    }
    for &index in &undecoded {
        let stored = &scene.images()[index];
        let decoded = image::decode(stored.file().unwrap_or_default(), &mut scene.limits.budget());
        let pixels = decoded.map_err(|error| {
            let message = format!("image {index}: {error}");
            error.reworded("", message)
        })?;
        steps.spend(PIXEL_STEPS * pixels.len(), "preview", "decoding its images")?;
        let mut image = Image::new(stored.width, stored.height, pixels);
        while image.pixels.len() > (PIXELS / undecoded.len()).max(1) {
            image = halved(&image);
        }
        images[index] = Cow::Owned(image);
    }
    Ok(images)
}

/// Halves an image's width and height, by taking the mean of each four pixels.
fn halved(image: &Image) -> Image {
    let [width, height] = [image.width, image.height].map(|side| side as usize);
    let mut pixels = Vec::with_capacity(width.div_ceil(2) * height.div_ceil(2));
    for y in (0..height).step_by(2) {
        for x in (0..width).step_by(2) {
            let four = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, down)| {
                image.pixels[(y + down).min(height - 1) * width + (x + right).min(width - 1)]
            });
            pixels.push(std::array::from_fn(|channel| {
                (four.iter().map(|pixel| u16::from(pixel[channel])).sum::<u16>() / 4) as u8
            }));
        }
    }
    Image::new(image.width.div_ceil(2), image.height.div_ceil(2), pixels)
}
