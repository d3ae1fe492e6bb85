//! Pictures of meshes, rendered on the CPU.

mod camera;
mod raster;
mod shade;
mod sheet;
mod textures;

pub use sheet::contact_sheet;

use crate::error::{Error, Result};
use crate::limits::Steps;
use crate::scene::color::SRGB;
use crate::scene::placed::{Cost, Placed};
use crate::scene::{AlphaMode, Scene};
use camera::Camera;
use fearless_simd::{Level, dispatch};
use glam::{Vec2, Vec3, Vec4};
use raster::Band;
use shade::{Patch, Surface};
use std::ops::Range;

/// Each pixel is the mean of this many samples squared.
const SAMPLES: usize = 3;
/// The fewest pixel rows that are rendered at a time. Their samples stay in the cache.
const BAND_ROWS: usize = 56;
const BACKGROUND: [u8; 4] = [0x24, 0x28, 0x30, 0xFF];

/// Each sample may be drawn this many times before that counts against the limit.
const FREE_LAYERS: u64 = 64;
/// Each sample may be shaded through a translucent texture this many times before that counts.
const FREE_SHADED_LAYERS: u64 = 4;

/// The time that a picture may still take, in steps.
struct Allowance {
    steps: Steps,
    free_drawing: u64,
    free_shading: u64,
}

impl Allowance {
    #[inline(always)]
    fn spend(&mut self, drawing: usize, shading: usize) -> Result<()> {
        let mut due = 0;
        for (work, free) in [(drawing, &mut self.free_drawing), (shading, &mut self.free_shading)] {
            let waived = (work as u64).min(*free);
            *free -= waived;
            due += work - waived as usize;
        }
        self.steps.spend(due, "preview", "drawing surfaces that lie on top of each other")
    }
}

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
    const COPIES: Cost = Cost {
        vertex: size_of::<[f32; 6]>(),
        index: size_of::<Surface<'_>>() / 3,
        primitive: size_of::<(Placed<'_>, Patch<'_>)>(),
    };
    let mut placed =
        Vec::from_iter(scene.place(0..1, COPIES)?.flatten().map(Placed::without_tangents));
    Camera::framing(&placed, scene.front(), side).project(&mut placed);
    let mut steps = scene.limits.steps();
    let images = textures::with_pixels(scene, &mut steps)?;
    let patches = Patch::all(scene, &placed, side, &images);
    let mut surfaces = Vec::from_iter(patches.iter().flat_map(Patch::surfaces));
    // What is translucent comes last, and from the back.
    let depth = |surface: &Surface<'_>| {
        (surface.alpha_mode() == AlphaMode::Blend)
            .then(|| surface.corners().iter().map(|corner| corner.z).sum::<f32>())
    };
    if surfaces.iter().any(|surface| depth(surface).is_some()) {
        surfaces.sort_by(|a, b| {
            depth(a).unwrap_or(f32::NEG_INFINITY).total_cmp(&depth(b).unwrap_or(f32::NEG_INFINITY))
        });
    }

    // Stacked triangles cost time but no memory. A larger picture is allowed more of that time.
    let samples = (side as u64).pow(2);
    let mut allowance = Allowance {
        steps,
        free_drawing: FREE_LAYERS * samples,
        free_shading: FREE_SHADED_LAYERS * shade::TEXTURED_STEPS as u64 * samples,
    };
    let mut pixels = Vec::with_capacity(size * size);
    let mut band = Band::new(side);
    let band_rows = BAND_ROWS.max(size / 16);
    for top in (0..size).step_by(band_rows) {
        let rows = top..size.min(top + band_rows);
        band.start(rows.start * SAMPLES..rows.end * SAMPLES);
        dispatch!(Level::new(), _ => render(&mut band, &surfaces, rows, &mut allowance, &mut pixels))?;
    }
    Ok(Picture { width: size, pixels })
}

#[inline(always)]
fn render(
    band: &mut Band,
    surfaces: &[Surface<'_>],
    rows: Range<usize>,
    allowance: &mut Allowance,
    pixels: &mut Vec<[u8; 4]>,
) -> Result<()> {
    let middle = |x: usize, y: usize| Vec2::new(x as f32, y as f32) + 0.5;
    let side = band.side;
    let sample_rows = rows.start * SAMPLES..rows.end * SAMPLES;
    // For each sample, the light that translucent surfaces add, and how much they hide.
    let mut veils = Vec::new();
    for (id, surface) in (0..).zip(surfaces) {
        let (drawing, shaded) = match surface.alpha_mode() {
            AlphaMode::Opaque => (band.draw(&surface.corners(), id), 0),
            AlphaMode::Mask => {
                band.draw_where(&surface.corners(), id, |x, y| surface.is_solid(middle(x, y)))
            }
            AlphaMode::Blend if surface.faces_away() => (0, 0),
            AlphaMode::Blend => {
                veils.resize(side * sample_rows.len(), Vec4::ZERO);
                band.draw_where(&surface.corners(), id, |x, y| {
                    let alpha = surface.alpha(middle(x, y));
                    if alpha > 0.0 && sample_rows.contains(&y) {
                        let veil = &mut veils[(y - sample_rows.start) * side + x];
                        *veil = veil.lerp(surface.shade(middle(x, y)).extend(1.0), alpha);
                    }
                    // Sorting cannot order triangles that cross, but what is solid hides the rest.
                    alpha == 1.0
                })
            }
        };
        allowance.spend(drawing, shaded * surface.shading_steps())?;
    }
    for y in rows {
        for left in (0..side).step_by(SAMPLES) {
            let mut color = pixel(band, surfaces, left, y * SAMPLES);
            if !veils.is_empty() {
                let first = (y * SAMPLES - sample_rows.start) * side + left;
                let covered = (0..SAMPLES).flat_map(|row| &veils[first + row * side..][..SAMPLES]);
                let veil = covered.sum::<Vec4>() / (SAMPLES * SAMPLES) as f32;
                color =
                    SRGB.encode((Vec4::from(SRGB.decode(color)) * (1.0 - veil.w) + veil).into());
            }
            pixels.push(color);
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
        let covered = covered_by(ids[first]);
        unshaded &= !covered;
        let count = covered.count_ones() as f32;
        // The samples in the second and third columns, and in those rows.
        let total = |second: u32, third: u32| {
            ((covered & second).count_ones() + 2 * (covered & third).count_ones()) as f32
        };
        let mean = Vec2::new(total(0o222, 0o444), total(0o070, 0o700)) / count;
        let at = if ids[first] == middle { ALL / 2 } else { first };
        let openness = band.openness(left + at % SAMPLES, top + at / SAMPLES);
        sum += surfaces[ids[first] as usize].shade(corner + mean) * (count * openness);
    }
    srgb.encode((sum / ALL as f32).extend(1.0).into())
}
