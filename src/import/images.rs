//! The images of a scene under construction.
//!
//! An image is stored once, however many names lead to its file, and each decoding is counted. It
//! enters the scene only when a material shows it.

use super::assembly::Assembly;
use crate::error::{Error, ErrorKind, Result, Warning, WarningCode};
use crate::scene::{Image, Material, Scene, Texture, image};
use std::collections::HashMap;
use std::fmt::Display;

const SECTION: &str = "textures";
pub(crate) const PIXEL_SIZE: usize = size_of::<[u8; 4]>();
/// The steps that decoding a pixel takes, or working one out from those of other images.
const PIXEL_STEPS: usize = 8;

/// An image in the [`ImageStore`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ImageId(usize);

struct StoredImage {
    image: Image,
    /// The file, if the image does not hold it itself. It is kept to recognise copies.
    file: Vec<u8>,
    /// The reason why the pixels cannot be had, once decoding has failed.
    failure: Option<Error>,
    /// The image's number in the scene, once a material shows it.
    number: Option<usize>,
}

#[derive(Default)]
pub(crate) struct ImageStore {
    all: Vec<StoredImage>,
    /// The images that came from files, by the checksum of the file.
    by_checksum: HashMap<u32, Vec<ImageId>>,
    /// The scene's number for each pair of roughness and metalness maps that has been packed.
    packed: HashMap<[Option<ImageId>; 2], usize>,
    shown_count: usize,
    /// The bytes of the budget that images must leave for geometry that is still to come.
    pub reserve: usize,
    /// The names of the images that the limit had no room for.
    refused: Vec<String>,
    /// The bytes that those images are known to need.
    refused_bytes: u64,
}

impl ImageStore {
    pub fn get(&self, id: ImageId) -> &Image {
        &self.all[id.0].image
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Whether the scene has any image so far.
    pub fn shows_any(&self) -> bool {
        self.shown_count > 0
    }

    fn push(&mut self, image: Image, file: Vec<u8>) -> ImageId {
        self.all.push(StoredImage { image, file, failure: None, number: None });
        ImageId(self.all.len() - 1)
    }

    /// Returns the image's number in the scene, and gives it one if it has none.
    fn number(&mut self, id: ImageId) -> usize {
        *self.all[id.0].number.get_or_insert_with(|| {
            self.shown_count += 1;
            self.shown_count - 1
        })
    }
}

impl Assembly<'_> {
    /// Pays for the time that fetching and checking an image's file takes. A refusal is meant to
    /// end the import, or else a file that is named again and again would be read without end.
    pub fn count_image_read(&mut self, file: &[u8]) -> Result<()> {
        self.steps.spend(file.len(), SECTION, "reading its images")
    }

    /// Checks that there is room for so many bytes of an image.
    pub fn afford_image(&self, bytes: usize) -> Result<()> {
        self.budget.afford(1, bytes.saturating_add(self.images.reserve), SECTION)
    }

    /// Stores the image in a file, unless an equal file has been stored before.
    pub fn store_image(&mut self, file: &[u8], name: &str, may_be_tga: bool) -> Result<ImageId> {
        let checksum = image::checksum(file);
        let candidates = self.images.by_checksum.get(&checksum).map_or(&[][..], Vec::as_slice);
        for (tries, &id) in candidates.iter().enumerate() {
            // Only files that were made to collide need a second comparison.
            if tries > 0 {
                self.steps.spend(file.len(), SECTION, "comparing its images")?;
            }
            let stored = &self.images.all[id.0];
            if stored.image.file().unwrap_or(&stored.file) == file {
                return Ok(id);
            }
        }
        self.afford_image(file.len() + name.len())?;
        let mut image = self.read_image(file, may_be_tga)?;
        self.budget.charge(1, file.len() + name.len(), SECTION)?;
        image.name = name.into();
        let copy = if image.file().is_some() { Vec::new() } else { file.to_vec() };
        let id = self.images.push(image, copy);
        self.images.by_checksum.entry(checksum).or_default().push(id);
        Ok(id)
    }

    /// Reads an image's file. One that turns out to be damaged holds no memory afterwards, so it
    /// costs only the time that its pixels would have taken.
    fn read_image(&mut self, file: &[u8], may_be_tga: bool) -> Result<Image> {
        let left = self.budget.left;
        self.steps.spend(1, SECTION, "decoding its images")?;
        let outcome = image::read(file, may_be_tga, &mut self.budget);
        if outcome.is_err() {
            let charged = left.saturating_sub(self.budget.left);
            self.budget.left = left;
            self.steps.left = self.steps.left.saturating_sub(charged as u64);
        }
        outcome
    }

    /// Makes sure that a stored image has its pixels, and returns it.
    pub fn decode_image(&mut self, id: ImageId) -> Result<&Image> {
        let StoredImage { image, failure, .. } = &self.images.all[id.0];
        if let Some(error) = failure {
            return Err(error.clone());
        }
        if image.pixels.is_empty() {
            match self.decode_pixels(id) {
                Ok(pixels) => self.images.all[id.0].image.pixels = pixels,
                Err(error) => return Err(self.images.all[id.0].failure.insert(error).clone()),
            }
        }
        Ok(self.images.get(id))
    }

    fn decode_pixels(&mut self, id: ImageId) -> Result<Vec<[u8; 4]>> {
        let image = self.images.get(id);
        let count = (image.width as usize).saturating_mul(image.height as usize);
        self.afford_image(count.saturating_mul(PIXEL_SIZE))?;
        self.steps.spend(count.saturating_mul(PIXEL_STEPS), SECTION, "decoding its images")?;
        let left = self.budget.left;
        let decoded = image::decode(image.file().unwrap_or_default(), &mut self.budget);
        if decoded.is_err() {
            self.budget.left = left;
        }
        decoded
    }

    /// Frees pixels that were decoded only to be looked at, if the scene does not need them.
    pub fn free_pixels(&mut self, id: ImageId) {
        let image = &mut self.images.all[id.0].image;
        if self.options.lacks_pixels && image.file().is_some() {
            self.budget.refund(size_of_val(&*image.pixels));
            image.pixels = Vec::new();
        }
    }

    /// Puts a stored image into the scene, and returns its number there.
    pub fn show_image(&mut self, id: ImageId) -> Result<usize> {
        if !self.options.lacks_pixels {
            self.decode_image(id)?;
        }
        Ok(self.images.number(id))
    }

    /// Pays for an image of `count` pixels that is about to be worked out from others.
    pub fn charge_new_image(&mut self, count: usize) -> Result<()> {
        self.afford_image(count * PIXEL_SIZE)?;
        self.steps.spend(count.saturating_mul(PIXEL_STEPS), SECTION, "mixing its images")?;
        self.budget.charge(count, PIXEL_SIZE, SECTION)
    }

    /// Puts an image that has been paid for into the scene, and returns its number there.
    pub fn add_image(&mut self, image: Image) -> usize {
        let id = self.images.push(image, Vec::new());
        self.images.number(id)
    }

    /// Adds one white pixel in place of an image, for an output that holds no materials. The
    /// exporter then knows that a texture is lost, though none was read.
    pub fn add_placeholder_image(&mut self) -> usize {
        self.add_image(Image::new(1, 1, vec![[255; 4]]))
    }

    /// Adds one image with the roughness in green and the metalness in blue, as glTF has them.
    /// `maps` are the grey maps of the two, in that order. Returns `None` if both are absent.
    pub fn add_packed_maps(&mut self, maps: [Option<ImageId>; 2]) -> Result<Option<usize>> {
        if let Some(&number) = self.images.packed.get(&maps) {
            return Ok(Some(number));
        }
        let mut largest = None;
        for id in maps.into_iter().flatten() {
            let image = self.decode_image(id)?;
            if largest.is_none_or(|(count, _, _)| image.pixels.len() >= count) {
                largest = Some((image.pixels.len(), image.width, image.height));
            }
        }
        let Some((count, width, height)) = largest else { return Ok(None) };
        self.charge_new_image(count)?;
        let packed = pack_maps(maps.map(|map| map.map(|id| self.images.get(id))), width, height);
        for id in maps.into_iter().flatten() {
            self.free_pixels(id);
        }
        let number = self.add_image(packed);
        self.images.packed.insert(maps, number);
        Ok(Some(number))
    }

    /// Turns a failure to get the image called `name` into a warning, since the model is still of
    /// use without it.
    pub fn or_leave_out<T>(&mut self, name: impl Display, outcome: Result<T>) -> Option<T> {
        let error = match outcome {
            Ok(image) => return Some(image),
            Err(error) => error,
        };
        if let Some(needed) = error.least_bytes() {
            let held = self.budget.limits.max_decoded_bytes().saturating_sub(self.budget.left);
            let size = needed.saturating_sub((held + self.images.reserve) as u64);
            self.images.refused_bytes = self.images.refused_bytes.saturating_add(size);
            self.images.refused.push(format!("`{name}`"));
            return None;
        }
        let warning = if error.kind() == ErrorKind::Io {
            // The cause is in the message, so that images with the same one are listed together.
            let message = format_args!("left out ({error})");
            Warning::new(WarningCode::MissingTexture, SECTION, message)
                .with_items([format!("`{name}`")])
        } else {
            Warning::new(WarningCode::UnreadableTexture, SECTION, "unreadable, and left out")
                .with_items([format!("`{name}`: {error}")])
        };
        self.scene.warnings.push(warning.caused_by(&error));
        None
    }

    /// Like [`or_leave_out`](Self::or_leave_out), for an image that lies inside the asset. There a
    /// refusal by the limit stays an error.
    pub fn or_leave_out_if_damaged<T>(
        &mut self,
        name: impl Display,
        outcome: Result<T>,
    ) -> Result<Option<T>> {
        match outcome {
            Err(error) if error.kind() == ErrorKind::Limit => Err(error),
            outcome => Ok(self.or_leave_out(name, outcome)),
        }
    }

    /// Makes the options' texture the base colour of every surface that has UVs and no texture.
    pub(super) fn apply_given_texture(&mut self) -> Result<()> {
        let Some(given) = &self.options.texture else { return Ok(()) };
        let texture = Texture::new(self.images.shown_count);
        if apply_texture(&mut self.scene, texture) {
            let id = self.images.push(Image::clone(given), Vec::new());
            self.images.reserve = 0;
            self.show_image(id)?;
        } else {
            let message = "not used, since no surface has UVs and lacks a texture";
            self.warn(WarningCode::DroppedTexture, "texture", message);
        }
        Ok(())
    }

    /// Moves the images that are shown into the scene, and warns of those that had no room.
    pub(super) fn finish_images(&mut self) {
        let ImageStore { all, shown_count, mut refused, refused_bytes, .. } =
            std::mem::take(&mut self.images);
        let mut shown = vec![None; shown_count];
        for stored in all {
            if let Some(number) = stored.number {
                shown[number] = Some(stored.image);
            }
        }
        for mut image in shown.into_iter().flatten() {
            if self.options.lacks_pixels && image.file().is_some() {
                image.pixels = Vec::new();
            }
            self.scene.images.push(image);
        }
        if refused.is_empty() {
            return;
        }
        refused.sort();
        refused.dedup();
        let limits = self.budget.limits;
        let held = limits.max_decoded_bytes().saturating_sub(self.budget.left) as u64;
        let needed = held.saturating_add(refused_bytes);
        let refusal = limits.needs_at_least(SECTION, "left out, because they", needed);
        let warning = Warning::demoted(WarningCode::TextureOverLimit, refusal);
        self.scene.warnings.push(warning.with_items(refused));
    }
}

/// Packs a roughness map and a metalness map into one image of the given size.
fn pack_maps([roughness, metalness]: [Option<&Image>; 2], width: u32, height: u32) -> Image {
    // A smaller map is stretched. An absent one is white, which leaves its factor as it is.
    let sample = |map: Option<&Image>, x: u32, y: u32| {
        let Some(map) = map else { return [255; 4] };
        let column = u64::from(x) * u64::from(map.width) / u64::from(width);
        let row = u64::from(y) * u64::from(map.height) / u64::from(height);
        map.pixels[(row * u64::from(map.width) + column) as usize]
    };
    let mut pixels = Vec::with_capacity(width as usize * height as usize);
    for y in 0..height {
        for x in 0..width {
            pixels.push([255, sample(roughness, x, y)[1], sample(metalness, x, y)[2], 255]);
        }
    }
    let names: Vec<_> = [roughness, metalness].iter().flatten().map(|map| &*map.name).collect();
    Image { name: names.join(" and "), ..Image::new(width, height, pixels) }
}

/// Gives `texture` to every surface that has UVs and none. Returns whether there was any.
fn apply_texture(scene: &mut Scene, texture: Texture) -> bool {
    let Scene { meshes, nodes, materials, .. } = scene;
    // Each material without a texture gets one textured copy, which all its surfaces share.
    let mut copies = HashMap::new();
    for node in nodes {
        let Some(mesh) = node.mesh else { continue };
        let levels = &meshes[mesh].levels;
        if levels.iter().any(|level| level.uv_sets.is_empty()) {
            continue;
        }
        for primitive in levels.iter().flat_map(|level| &level.primitives) {
            let old = node.material(primitive.slot);
            if old.is_some_and(|old| materials[old].color_texture.is_some()) {
                continue;
            }
            let copy = *copies.entry(old).or_insert_with(|| {
                let plain = old.map_or_else(Material::default, |old| materials[old].clone());
                let color = [1.0, 1.0, 1.0, plain.color[3]];
                materials.push(Material { color, color_texture: Some(texture), ..plain });
                materials.len() - 1
            });
            if node.materials.len() <= primitive.slot {
                node.materials.resize(primitive.slot + 1, None);
            }
            node.materials[primitive.slot] = Some(copy);
        }
    }
    !copies.is_empty()
}
