//! Image decoders. They put the top row first, and pay for the pixels before they allocate them.

pub(crate) mod tga;
pub(crate) mod web;
#[cfg_attr(not(feature = "webp"), path = "no_webp.rs")]
mod webp;

pub(crate) use web::decode;

use super::{Image, Options};
use crate::error::{Error, ErrorKind, Result};
use crate::file::MeshFile;
use crate::file::pipe::open_pipe;
use crate::limits::{Budget, Limits};
use std::path::Path;

const SECTION: &str = "images";

impl Image {
    /// Reads a PNG, a JPEG, a TGA or, with the `webp` feature, a WebP. The first two stay as their
    /// [file](Self::file) and have no [pixels](Self::pixels), which is all that exports need.
    pub fn from_file(file: &[u8]) -> Result<Self> {
        let read = |may_be_tga| read(file, may_be_tga, &mut Limits::default().budget());
        read(false).or_else(|error| read(true).map_err(|_| error))
    }
}

impl Options {
    /// Makes a PNG, a JPEG, a TGA or, with the `webp` feature, a WebP the base colour of every
    /// surface that has UVs and no texture. This fails if the file is none of them, or is damaged.
    pub fn with_texture(self, file: &[u8]) -> Result<Self> {
        let image = Image { name: "Texture".into(), ..Image::from_file(file)? };
        Ok(Self { texture: Some(image.into()), ..self })
    }

    /// Like [`with_texture`](Self::with_texture), from a file that may be compressed. A named pipe
    /// may wait five seconds for its writer.
    pub fn with_texture_file(self, path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = if path.metadata()?.is_file() {
            MeshFile::read(path)?
        } else {
            let pipe = open_pipe(path).map_err(|error| Error::new(ErrorKind::Io, "", error))?;
            MeshFile::from_reader(pipe, &Limits::default())?
        };
        self.with_texture(file.bytes())
    }
}

/// Whether the file starts as a PNG, a JPEG or a WebP does.
pub(crate) fn recognises(file: &[u8]) -> bool {
    web::recognises(file) || is_webp(file)
}

fn is_webp(file: &[u8]) -> bool {
    file.starts_with(b"RIFF") && file.get(8..12) == Some(b"WEBP")
}

/// Reads an image file. A PNG or a JPEG is checked and kept as it is, without pixels; [`decode`]
/// gives those. A TGA has no signature, so the caller says whether the file's name allows for one.
pub(crate) fn read(file: &[u8], may_be_tga: bool, budget: &mut Budget) -> Result<Image> {
    if is_webp(file) {
        webp::decode(file, budget)
    } else if may_be_tga && !web::recognises(file) {
        tga::decode(file, budget)
    } else {
        web::describe(file)
    }
}

/// A quick checksum, for finding files that may be equal.
pub(crate) fn checksum(file: &[u8]) -> u32 {
    crc32fast::hash(file)
}

/// Pays for the pixels of an image, and returns how many there are.
pub(crate) fn charge_pixels(
    width: u32,
    height: u32,
    bytes_each: usize,
    budget: &mut Budget,
) -> Result<usize> {
    if width == 0 || height == 0 {
        return Err(Error::invalid("", "the image has no pixels"));
    }
    let count = (width as usize).saturating_mul(height as usize);
    if let Err(refusal) = budget.charge(count, bytes_each, SECTION) {
        let cause = format_args!("{width} by {height} pixels");
        return Err(budget.limits.too_small_for(SECTION, cause, refusal.least_bytes()));
    }
    Ok(count)
}

/// Widens a pixel of one to four channels, which are grey or RGB and perhaps alpha.
fn rgba(channels: &[u8]) -> [u8; 4] {
    match *channels {
        [r, g, b, alpha] => [r, g, b, alpha],
        [r, g, b] => [r, g, b, 255],
        [grey, alpha] => [grey, grey, grey, alpha],
        _ => [channels[0], channels[0], channels[0], 255],
    }
}

/// Turns pixels of fewer than four `channels`, which a decoder has packed into the start of
/// `pixels`, into RGBA in place.
fn spread_channels(pixels: &mut [[u8; 4]], channels: usize) {
    if channels < 4 {
        for pixel in (0..pixels.len()).rev() {
            pixels[pixel] = rgba(&pixels.as_flattened()[pixel * channels..][..channels]);
        }
    }
}
