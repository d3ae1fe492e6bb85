//! Pictures of meshes, rendered on the CPU.

mod camera;
mod raster;
mod shade;
mod sheet;

pub use sheet::contact_sheet;

use crate::error::{Error, Result};
use crate::scene::Scene;
use camera::Camera;
use glam::Vec3;
use raster::Band;
use shade::Surface;

/// Each pixel is the mean of this many samples squared.
const SAMPLES: usize = 3;
/// The pixel rows that are rendered at a time, which bounds the memory of large pictures.
const BAND_ROWS: usize = 256;
const BACKGROUND: [u8; 4] = [0x24, 0x28, 0x30, 0xFF];

/// An opaque sRGB image.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    width: usize,
    pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// The longest side that [`preview`] renders.
    pub const MAX_SIZE: u32 = 4096;

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.width as u32
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        (self.pixels.len() / self.width) as u32
    }

    /// RGBA, row by row from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// The picture as a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        super::png::encode(self.width(), self.height(), &self.pixels)
    }
}

/// Renders the scene, shaded and antialiased, into a square of `size` pixels. The camera looks at
/// its front from a little above and to one side.
///
/// ```
/// use zeromesh::{Asset, MeshFile, Scene, export, scene::Options};
///
/// let file = MeshFile::read("corpus/roblox/head-5.00.mesh")?;
/// let options = Options::default().with_level(0).with_pose("JawDrop", 1.0);
/// let scene = Scene::from_asset_with(&Asset::parse(file.bytes())?, &options)?;
/// assert!(export::preview(&scene, 64)?.to_png()?.starts_with(b"\x89PNG"));
/// # Ok::<(), zeromesh::Error>(())
/// ```
pub fn preview(scene: &Scene, size: u32) -> Result<Picture> {
    if !(1..=Picture::MAX_SIZE).contains(&size) {
        return Err(Error::invalid(
            "preview",
            format_args!("expected a size from 1 to {}, found {size}", Picture::MAX_SIZE),
        ));
    }
    let (size, side) = (size as usize, size as usize * SAMPLES);
    let mut budget = scene.limits.budget();
    let mut placed = scene.place(0, &mut budget)?;
    Camera::framing(&placed, scene.front(), side).project(&mut placed);
    let surfaces = Surface::all(scene, &placed, side, &mut budget)?;

    // Stacked triangles cost time but no memory. This allows each sample to be drawn 64 times,
    // and beyond that two samples for each byte of the limit.
    budget.left = scene
        .limits
        .max_decoded_bytes()
        .saturating_mul(2)
        .saturating_add(side.saturating_mul(64 * side));
    let mut pixels = Vec::with_capacity(size * size);
    for top in (0..size).step_by(BAND_ROWS) {
        let rows = BAND_ROWS.min(size - top);
        let (reach, first, end) = (side.div_ceil(80), top * SAMPLES, (top + rows) * SAMPLES);
        let mut band = Band::new(side, first.saturating_sub(reach)..side.min(end + reach));
        for (id, surface) in (0..).zip(&surfaces) {
            budget.charge(band.draw(surface.corners, id), 1, "overdraw in the preview")?;
        }
        for (y, x) in (top..top + rows).flat_map(|y| (0..size).map(move |x| (y, x))) {
            let samples = (0..SAMPLES * SAMPLES)
                .map(|i| (x * SAMPLES + i % SAMPLES, y * SAMPLES + i / SAMPLES));
            let colors = samples.map(|(x, y)| {
                band.nearest(x, y).map(|id| {
                    surfaces[id as usize].shade(x as f32 + 0.5, y as f32 + 0.5)
                        * band.openness(x, y, reach)
                })
            });
            let (sum, hits) = colors
                .flatten()
                .fold((Vec3::ZERO, 0), |(sum, hits), color| (sum + color, hits + 1));
            let misses = (SAMPLES * SAMPLES - hits) as f32;
            pixels.push(match hits {
                0 => BACKGROUND,
                _ => shade::to_srgb(
                    (sum + shade::to_linear(BACKGROUND) * misses) / (SAMPLES * SAMPLES) as f32,
                ),
            });
        }
    }
    Ok(Picture { width: size, pixels })
}
