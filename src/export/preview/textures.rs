//! The pixels of images that a scene holds only as files.

use crate::error::Result;
use crate::scene::{Image, Scene};
use std::borrow::Cow;

/// Images are decoded one at a time, and shrunk so that all together have about this many pixels.
#[cfg(feature = "images")]
const PIXELS: usize = 16 << 20;

/// The scene's images, with pixels in those that a picture shows.
#[cfg(feature = "images")]
pub(super) fn with_pixels(scene: &Scene) -> Result<Vec<Cow<'_, Image>>> {
    const STEPS_A_PIXEL: usize = 2;
    let mut images = Vec::from_iter(scene.images().iter().map(Cow::Borrowed));
    let shown = scene
        .materials()
        .iter()
        .flat_map(|own| [own.color_texture, own.emission_texture])
        .flatten();
    let lacking = std::collections::BTreeSet::from_iter(
        shown.map(|texture| texture.image).filter(|&image| images[image].pixels.is_empty()),
    );
    let mut steps = scene.limits.steps();
    for &index in &lacking {
        let image = &scene.images()[index];
        let decoded = crate::scene::image::web::decode(
            image.file().unwrap_or_default(),
            &mut scene.limits.budget(),
        );
        let pixels = decoded.map_err(|error| {
            crate::error::Error::new(error.kind(), "", format_args!("image {index}: {error}"))
        })?;
        steps.spend(STEPS_A_PIXEL * pixels.len(), "preview", "decoding its images")?;
        images[index] = Cow::Owned(shrunk(
            Image::new(image.width, image.height, pixels),
            PIXELS / lacking.len(),
        ));
    }
    Ok(images)
}

/// Without that feature, every image has its pixels.
#[cfg(not(feature = "images"))]
pub(super) fn with_pixels(scene: &Scene) -> Result<Vec<Cow<'_, Image>>> {
    Ok(scene.images().iter().map(Cow::Borrowed).collect())
}

#[cfg(feature = "images")]
fn shrunk(mut image: Image, most: usize) -> Image {
    while image.pixels.len() > most.max(1) {
        let [width, height] = [image.width, image.height].map(|side| side as usize);
        let halved = (0..height.div_ceil(2))
            .flat_map(|y| (0..width.div_ceil(2)).map(move |x| (2 * x, 2 * y)))
            .map(|(x, y)| {
                let four = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, down)| {
                    image.pixels[(y + down).min(height - 1) * width + (x + right).min(width - 1)]
                });
                std::array::from_fn(|channel| {
                    (four.iter().map(|pixel| u16::from(pixel[channel])).sum::<u16>() / 4) as u8
                })
            });
        image = Image::new(image.width.div_ceil(2), image.height.div_ceil(2), halved.collect());
    }
    image
}
