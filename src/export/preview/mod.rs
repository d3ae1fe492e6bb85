//! Pictures of meshes, rendered on the CPU.

mod camera;
mod raster;
mod shade;
mod sheet;

pub use sheet::contact_sheet;

use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::scene::Scene;
use crate::scene::color::SRGB;
use camera::Camera;
use fearless_simd::{Level, dispatch};
use glam::{Vec2, Vec3};
use raster::Band;
use shade::Surface;
use std::ops::Range;

/// Each pixel is the mean of this many samples squared.
const SAMPLES: usize = 3;
/// The fewest pixel rows that are rendered at a time. Their samples stay in the cache.
const BAND_ROWS: usize = 56;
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
        super::png::encode(
            self.width(),
            self.height(),
            &self.pixels,
            png::DeflateCompression::Level(2),
        )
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
    let mut band = Band::new(side);
    let band_rows = BAND_ROWS.max(size / 16);
    for top in (0..size).step_by(band_rows) {
        let rows = top..size.min(top + band_rows);
        band.start(rows.start * SAMPLES..rows.end * SAMPLES);
        dispatch!(Level::new(), _ => render(&mut band, &surfaces, rows, &mut budget, &mut pixels))?;
    }
    Ok(Picture { width: size, pixels })
}

#[inline(always)]
fn render(
    band: &mut Band,
    surfaces: &[Surface<'_>],
    rows: Range<usize>,
    budget: &mut Budget,
    pixels: &mut Vec<[u8; 4]>,
) -> Result<()> {
    for (id, surface) in surfaces.iter().enumerate() {
        budget.charge(band.draw(&surface.corners, id as u32), 1, "overdraw in the preview")?;
    }
    for y in rows {
        for left in (0..band.side).step_by(SAMPLES) {
            pixels.push(pixel(band, surfaces, left, y * SAMPLES));
        }
    }
    Ok(())
}

/// Each triangle is shaded once, in the middle of the samples that it covers.
#[inline(always)]
fn pixel(band: &Band, surfaces: &[Surface<'_>], left: usize, top: usize) -> [u8; 4] {
    const ALL: usize = SAMPLES * SAMPLES;
    let ids = band.nearest::<SAMPLES>(left, top);
    let ids = ids.as_flattened();
    let middle = ids[ALL / 2];
    let corner = Vec2::new(left as f32, top as f32) + 0.5;
    let srgb = &*SRGB;
    if ids.iter().fold(0, |differences, id| differences | id ^ middle) == 0 {
        let Some(surface) = surfaces.get(middle as usize) else { return BACKGROUND };
        return srgb.encode(
            (surface.shade(corner + 1.0) * band.openness(left + 1, top + 1)).extend(1.0).into(),
        );
    }
    let covered_by = |id: u32| (0..ALL).fold(0u32, |set, at| set | u32::from(ids[at] == id) << at);
    let misses = covered_by(raster::NOTHING);
    let mut unshaded = !misses & ((1 << ALL) - 1);
    let mut sum = Vec3::from_slice(&srgb.decode(BACKGROUND)) * misses.count_ones() as f32;
    while unshaded != 0 {
        let first = unshaded.trailing_zeros() as usize;
        let own = covered_by(ids[first]);
        unshaded &= !own;
        let count = own.count_ones() as f32;
        // The samples in the second and third columns, and in those rows.
        let total = |second: u32, third: u32| {
            ((own & second).count_ones() + 2 * (own & third).count_ones()) as f32
        };
        let mean = Vec2::new(total(0o222, 0o444), total(0o070, 0o700)) / count;
        let at = if ids[first] == middle { ALL / 2 } else { first };
        let openness = band.openness(left + at % SAMPLES, top + at / SAMPLES);
        sum += surfaces[ids[first] as usize].shade(corner + mean) * (count * openness);
    }
    srgb.encode((sum / ALL as f32).extend(1.0).into())
}
