//! The images of a model: finding them, and laying them over the colours of parts.

use super::paint::linear;
use super::{Builder, geometry};
use crate::bytes::shared::Shared;
use crate::error::{Error, Result};
use crate::import::assembly::OBJECT_SIZE;
use crate::import::images::{ImageId, PIXEL_SIZE};
use crate::import::request::{Request, Wanted};
use crate::roblox_model::look::{Purpose, Role};
use crate::roblox_model::tree::{Tree, Value};
use crate::scene::Image;
use crate::scene::color::SRGB;
use crate::scene::image::web;
use glam::Vec3;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub(super) struct Images {
    /// The image at each lower-case path, or `None` where there is none to be had.
    by_path: HashMap<String, Option<ImageId>>,
    /// The last file of each size that was fetched a second time. If the same memory is handed
    /// over once more, its image is known without reading it.
    repeated_files: HashMap<usize, (Shared, ImageId)>,
    is_opaque: HashMap<ImageId, bool>,
    /// The images whose pixels are kept, since a part of another colour may need them again.
    kept_decoded: HashSet<ImageId>,
    /// The scene's number for each overlay, or `None` if it could not be made.
    overlays: HashMap<Overlay, Option<usize>>,
}

/// An image laid over a colour. The colours are sRGB.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Overlay {
    image: ImageId,
    tint: [u8; 3],
    below: [u8; 3],
}

/// The request for the first image that a decal in this model names.
fn image_of_decal(model: &Tree) -> Option<Request> {
    let decals = (0..model.instances.len()).filter(|&index| model.instances[index].kind.is_decal());
    for value in decals.flat_map(|decal| model.values(decal, Role::Color)) {
        if let Value::Address(address) = value
            && let Some(request) = Request::of_address(model.text(address), Wanted::Image)
        {
            return Some(request);
        }
    }
    None
}

impl Builder<'_, '_> {
    /// The image that an instance holds or names for a role.
    pub(super) fn image(&mut self, instance: usize, role: Role) -> Result<Option<ImageId>> {
        if self.assembly.options.is_bare {
            return Ok(None);
        }
        if let Some(file) = self.embedded_file(instance, role) {
            return self.remember_image(geometry::hash_name(file), |builder| {
                builder.store_image(&builder.tree.path(instance), file, false)
            });
        }
        match self.request(instance, role, Wanted::Image) {
            Some(request) => self.fetch_image(&request, true),
            None => Ok(None),
        }
    }

    /// Returns the image at `path`, and calls `find` only if that has not been asked for before.
    fn remember_image(
        &mut self,
        path: String,
        find: impl FnOnce(&mut Self) -> Result<Option<ImageId>>,
    ) -> Result<Option<ImageId>> {
        if let Some(&known) = self.images.by_path.get(&path) {
            return Ok(known);
        }
        self.assembly.charge(1, OBJECT_SIZE + path.len())?;
        let found = find(self)?;
        self.images.by_path.insert(path, found);
        Ok(found)
    }

    /// The id of a decal, as the website shows it, is that of a model which names the image. Such
    /// a model is followed if `may_follow` is set.
    fn fetch_image(&mut self, request: &Request, may_follow: bool) -> Result<Option<ImageId>> {
        self.remember_image(request.key().1, |builder| {
            let Some(file) = builder.assets.fetch(request) else { return Ok(None) };
            if !crate::roblox_model::recognises(&file) {
                return builder.store_image(request.name(), &file, request.is_tga());
            }
            builder.count_asset_read(&file)?;
            let model =
                crate::roblox_model::read(&file, Purpose::Scene, &builder.assembly.scene.limits);
            if may_follow && let Some(named) = image_of_decal(&model) {
                return builder.fetch_image(&named, false);
            }
            let no_image = || Error::invalid("", "it is a model that leads to no image");
            Ok(builder.assets.usable(request.name(), Err(model.fault.unwrap_or_else(no_image))))
        })
    }

    fn store_image(
        &mut self,
        name: &str,
        file: &Shared,
        may_be_tga: bool,
    ) -> Result<Option<ImageId>> {
        if let Some((known, image)) = self.images.repeated_files.get(&file.len())
            && known.as_ptr() == file.as_ptr()
        {
            return Ok(Some(*image));
        }
        self.assembly.count_image_read(file)?;
        let count_before = self.assembly.images.count();
        let stored = self.assembly.store_image(file, name, may_be_tga);
        let Some(image) = self.assembly.or_leave_out(name, stored) else { return Ok(None) };
        if self.assembly.images.count() == count_before {
            self.images.repeated_files.insert(file.len(), (file.clone(), image));
        }
        Ok(Some(image))
    }

    /// Turns a failure to use `image` into a warning that names it.
    fn or_leave_out<T>(&mut self, image: ImageId, outcome: Result<T>) -> Option<T> {
        if outcome.is_ok() {
            return outcome.ok();
        }
        let name = self.assembly.images.get(image).name.clone();
        self.assembly.or_leave_out(name, outcome)
    }

    /// Puts an image into the scene, and returns its number there.
    pub(super) fn show(&mut self, image: ImageId) -> Option<usize> {
        let number = self.assembly.show_image(image);
        self.or_leave_out(image, number)
    }

    /// Packs the maps of roughness and metalness into one image of the scene.
    pub(super) fn pack(&mut self, maps: [Option<ImageId>; 2]) -> Option<usize> {
        let any_map = maps[0].or(maps[1])?;
        let number = self.assembly.add_packed_maps(maps);
        self.or_leave_out(any_map, number)?
    }

    /// Frees the pixels of other images if there is no room to decode this one and make an overlay.
    fn make_room_for(&mut self, image: ImageId) {
        let &Image { width, height, .. } = self.assembly.images.get(image);
        let both = (width as usize).saturating_mul(height as usize).saturating_mul(2 * PIXEL_SIZE);
        if self.assembly.afford_image(both).is_err() {
            for other in std::mem::take(&mut self.images.kept_decoded) {
                if other != image {
                    self.assembly.free_pixels(other);
                }
            }
        }
        self.images.kept_decoded.insert(image);
    }

    /// Whether nothing shows through the image. If something does, the image is left decoded.
    fn is_opaque(&mut self, image: ImageId) -> Result<bool> {
        if let Some(&known) = self.images.is_opaque.get(&image) {
            return Ok(known);
        }
        let file = self.assembly.images.get(image).file();
        let is_opaque = file.is_some_and(|file| !web::may_have_alpha(file))
            || self.assembly.decode_image(image)?.pixels.iter().all(|pixel| pixel[3] == 255);
        if is_opaque {
            self.assembly.free_pixels(image);
        }
        self.images.is_opaque.insert(image, is_opaque);
        Ok(is_opaque)
    }

    /// Lays a tinted image over the colour `below`. Returns the scene's image, and the colour that
    /// the material has to multiply it by.
    pub(super) fn overlay(
        &mut self,
        image: ImageId,
        tint: [u8; 3],
        below: [u8; 3],
    ) -> Option<(usize, [u8; 3])> {
        self.make_room_for(image);
        let is_opaque = self.is_opaque(image);
        if self.or_leave_out(image, is_opaque)? {
            return Some((self.show(image)?, tint));
        }
        // The tint stays in the material where it can. It must not darken the colour that shows
        // through, so that is brightened by as much.
        let keeps_tint = (0..3).all(|channel| below[channel] <= tint[channel]);
        let factor = if keeps_tint { tint } else { [255; 3] };
        let overlay = Overlay { image, tint, below };
        if !self.images.overlays.contains_key(&overlay) {
            let number = self.add_overlay(overlay, factor);
            let number = self.or_leave_out(image, number);
            self.images.overlays.insert(overlay, number);
        }
        Some((self.images.overlays[&overlay]?, factor))
    }

    /// Adds the image that gives the overlay once it is multiplied by `factor`.
    fn add_overlay(&mut self, overlay: Overlay, factor: [u8; 3]) -> Result<usize> {
        let count = self.assembly.decode_image(overlay.image)?.pixels.len();
        self.assembly.charge_new_image(count)?;
        let divisor = Vec3::from(linear(factor)).max(Vec3::splat(1e-6));
        let [tint, below] =
            [overlay.tint, overlay.below].map(|color| Vec3::from(linear(color)) / divisor);
        let srgb = &*SRGB;
        let source = self.assembly.images.get(overlay.image);
        let pixels = source.pixels.iter().map(|&pixel| {
            let [r, g, b, alpha] = srgb.decode(pixel);
            srgb.encode(below.lerp(Vec3::new(r, g, b) * tint, alpha).extend(1.0).into())
        });
        let mixed = Image::new(source.width, source.height, pixels.collect());
        let name = source.name.clone();
        Ok(self.assembly.add_image(Image { name, ..mixed }))
    }
}
