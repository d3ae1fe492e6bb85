//! The images of a model. Each is read once, is decoded only if it has to be mixed with something,
//! and enters the scene only when it is shown.

use super::Stage;
use super::paint::linear;
use crate::bytes::shared::Shared;
use crate::error::{Error, Result};
use crate::import::assembly::OBJECT_SIZE;
use crate::import::request::{Request, Wanted};
use crate::roblox_model::look::{Purpose, Role};
use crate::roblox_model::tree::Value;
use crate::scene::Image;
use crate::scene::color::SRGB;
use crate::scene::image::{pay, web};
use glam::Vec3;
use md5::{Digest, Md5};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Use {
    Plain(usize),
    /// With its tint, and the colour below it.
    Overlaid(usize, [u8; 3], [u8; 3]),
    Packed([Option<usize>; 2]),
}

#[derive(Default)]
pub(super) struct Images {
    found: Vec<Image>,
    /// Positions in `found`, by lower-case path. `None` where there is none to be had.
    by_path: HashMap<String, Option<usize>>,
    /// Positions in the scene.
    used: HashMap<Use, Option<usize>>,
}

impl Stage<'_, '_> {
    /// The image that an instance names for a role, as a position among those that were found.
    pub(super) fn image(&mut self, instance: usize, role: Role) -> Result<Option<usize>> {
        if self.assembly.options.is_bare {
            return Ok(None);
        }
        let embedded = self
            .tree
            .values(instance, role)
            .find_map(|value| if let Value::Image(file) = value { Some(file) } else { None });
        if let Some(file) = embedded {
            // Further uses of it name it by this hash.
            let hash =
                String::from_iter(Md5::digest(file).iter().map(|byte| format!("{byte:02x}")));
            return self.remembered(hash, |stage| {
                stage.read_image(&stage.tree.path(instance), file, false)
            });
        }
        let Some(request) = self.request(instance, role, Wanted::Image) else { return Ok(None) };
        self.requested(&request, true)
    }

    fn remembered(
        &mut self,
        path: String,
        find: impl FnOnce(&mut Self) -> Option<usize>,
    ) -> Result<Option<usize>> {
        if let Some(&known) = self.images.by_path.get(&path) {
            return Ok(known);
        }
        self.assembly.charge(1, OBJECT_SIZE + path.len())?;
        let found = find(self);
        self.images.by_path.insert(path, found);
        Ok(found)
    }

    /// The id of a decal, as the website shows it, is that of a model which names the image.
    fn requested(&mut self, request: &Request, may_follow: bool) -> Result<Option<usize>> {
        self.remembered(request.key().1, |stage| {
            let file = stage.assets.fetch(request)?;
            if !crate::roblox_model::recognises(&file) {
                return stage.read_image(request.name(), &file, request.is_tga());
            }
            let model =
                crate::roblox_model::read(&file, Purpose::Scene, &stage.assembly.scene.limits);
            let decals = (0..model.instances.len())
                .filter(|&own| may_follow && model.instances[own].kind.is_decal());
            let named =
                decals.flat_map(|decal| model.values(decal, Role::Color)).find_map(|value| {
                    match value {
                        Value::Address(address) => {
                            Request::of_address(model.text(address), Wanted::Image)
                        }
                        _ => None,
                    }
                });
            let named = named.ok_or_else(|| {
                model
                    .fault
                    .clone()
                    .unwrap_or_else(|| Error::invalid("", "it is a model that leads to no image"))
            });
            let found = named.and_then(|named| stage.requested(&named, false));
            stage.assets.usable(request.name(), found)?
        })
    }

    fn read_image(&mut self, name: &str, file: &Shared, may_be_tga: bool) -> Option<usize> {
        let image = self.assembly.read_image(file, name, may_be_tga, false);
        self.images.found.push(self.assets.usable(name, image)?);
        Some(self.images.found.len() - 1)
    }

    /// With its pixels, which are paid for.
    fn decoded(&mut self, found: usize) -> Result<Image> {
        let image = &self.images.found[found];
        let budget = &mut self.assembly.pixel_budget;
        let pixels = match image.file() {
            Some(file) => web::decode(file, budget)?,
            None => pay(image.width, image.height, 4, budget).map(|_| image.pixels.clone())?,
        };
        Ok(Image { name: image.name.clone(), ..Image::new(image.width, image.height, pixels) })
    }

    /// `found` is named if it fails.
    fn used(
        &mut self,
        key: Use,
        found: usize,
        add: impl FnOnce(&mut Self) -> Result<Option<usize>>,
    ) -> Option<usize> {
        if let Some(&known) = self.images.used.get(&key) {
            return known;
        }
        let added = add(self);
        let added = self.assets.usable(&self.images.found[found].name, added).flatten();
        self.images.used.insert(key, added);
        added
    }

    /// The scene's image for one that was found.
    pub(super) fn shown(&mut self, found: usize) -> Option<usize> {
        self.used(Use::Plain(found), found, |stage| {
            let pixels = if stage.assembly.options.lacks_pixels {
                None
            } else {
                Some(stage.decoded(found)?.pixels)
            };
            let image = stage.images.found[found].clone();
            Ok(Some(
                stage.assembly.add_image(Image { pixels: pixels.unwrap_or(image.pixels), ..image }),
            ))
        })
    }

    /// The image laid over a colour, and what is left of the tint to multiply it.
    pub(super) fn overlaid(
        &mut self,
        found: usize,
        tint: [u8; 3],
        below: [u8; 3],
    ) -> Option<(usize, [u8; 3])> {
        if self.images.found[found].file().is_some_and(|file| !web::may_have_alpha(file)) {
            return Some((self.shown(found)?, tint));
        }
        // The tint must not darken what shows through, so that is brightened first if it can be.
        let is_factor = (0..3).all(|channel| below[channel] <= tint[channel]);
        let factor = if is_factor { tint } else { [255; 3] };
        let [over, under] = [tint, below].map(|color| {
            Vec3::from(linear(color)) / Vec3::from(linear(factor)).max(Vec3::splat(1e-6))
        });
        let image = self.used(Use::Overlaid(found, tint, below), found, |stage| {
            let mut image = stage.decoded(found)?;
            let srgb = &*SRGB;
            if image.pixels.iter().all(|pixel| pixel[3] == 255) && is_factor {
                stage.assembly.pixel_budget.left += size_of_val(&*image.pixels);
                stage.assembly.steps.spend(
                    2 * image.pixels.len(),
                    super::SECTION,
                    "decoding its images",
                )?;
                return Ok(stage.shown(found));
            }
            for pixel in &mut image.pixels {
                let [r, g, b, alpha] = srgb.decode(*pixel);
                *pixel =
                    srgb.encode(under.lerp(Vec3::new(r, g, b) * over, alpha).extend(1.0).into());
            }
            Ok(Some(stage.assembly.add_image(image)))
        });
        Some((image?, factor))
    }

    /// The maps of roughness and metalness as one.
    pub(super) fn packed(&mut self, maps: [Option<usize>; 2]) -> Option<usize> {
        self.used(Use::Packed(maps), maps[0].or(maps[1])?, |stage| {
            let [roughness, metalness] =
                maps.map(|map| map.map(|map| stage.decoded(map)).transpose());
            stage.assembly.add_packed_maps(&[roughness?, metalness?])
        })
    }
}
