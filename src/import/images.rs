//! Adding images to a scene.

use super::assembly::Assembly;
use crate::error::{Result, WarningCode};
use crate::scene::Image;

impl Assembly<'_> {
    /// An image that cannot be decoded costs only itself.
    #[cfg(any(feature = "stf", feature = "freelancer"))]
    pub fn usable_image(
        &mut self,
        decoded: Result<Image>,
        section: &'static str,
        name: impl std::fmt::Display,
    ) -> Result<Option<Image>> {
        match decoded {
            Err(error) if error.kind() != crate::error::ErrorKind::Limit => {
                self.warn(
                    WarningCode::UnreadableTexture,
                    section,
                    format_args!("left out `{name}`: {error}"),
                );
                Ok(None)
            }
            decoded => decoded.map(Some),
        }
    }

    pub fn add_image(&mut self, image: Image) -> usize {
        self.scene.images.push(image);
        self.scene.images.len() - 1
    }
}

#[cfg(any(feature = "stf", feature = "interchange", feature = "roblox-scenes"))]
impl Assembly<'_> {
    /// Files and pixels each have a budget of their own, so that they never cost the geometry.
    #[cfg(feature = "images")]
    pub fn read_image(
        &mut self,
        file: &[u8],
        name: &str,
        may_be_tga: bool,
        has_pixels: bool,
    ) -> Result<Image> {
        self.file_budget.charge(1, file.len() + name.len(), "images")?;
        let image =
            crate::scene::image::read(file, may_be_tga, has_pixels, &mut self.pixel_budget)?;
        Ok(Image { name: name.into(), ..image })
    }

    #[cfg(not(feature = "images"))]
    pub fn read_image(&mut self, _: &[u8], _: &str, _: bool, _: bool) -> Result<Image> {
        Err(crate::error::Error::needs_feature("", "images"))
    }

    /// One image with the roughness in green and the metalness in blue, from a grey map of either
    /// or both.
    pub fn add_packed_maps(&mut self, sources: &[Option<Image>; 2]) -> Result<Option<usize>> {
        let present = || sources.iter().flatten();
        let Some(largest) = present().max_by_key(|image| image.pixels.len()) else {
            return Ok(None);
        };
        self.pixel_budget.left += present().map(|image| size_of_val(&*image.pixels)).sum::<usize>();
        self.pixel_budget.charge(largest.pixels.len(), 4, "images")?;
        let [width, height] = [largest.width, largest.height].map(u64::from);
        let channel = |source: &Option<Image>, channel: usize, x: u64, y: u64| {
            source.as_ref().map_or(255, |image| {
                let column = x * u64::from(image.width) / width;
                let row = y * u64::from(image.height) / height;
                image.pixels[(row * u64::from(image.width) + column) as usize][channel]
            })
        };
        let mut pixels = Vec::with_capacity(largest.pixels.len());
        for y in 0..height {
            pixels.extend(
                (0..width).map(|x| {
                    [255, channel(&sources[0], 1, x, y), channel(&sources[1], 2, x, y), 255]
                }),
            );
        }
        let name = Vec::from_iter(present().map(|image| &*image.name)).join(" and ");
        Ok(Some(
            self.add_image(Image { name, ..Image::new(largest.width, largest.height, pixels) }),
        ))
    }
}

#[cfg(feature = "interchange")]
impl Assembly<'_> {
    pub fn add_or_leave_out(&mut self, image: Result<Image>) -> Option<usize> {
        image.map(|image| self.add_image(image)).map_err(|error| self.lost_images.push(error)).ok()
    }

    /// Where the output holds no materials, this stands for an image, so that its loss is known
    /// without reading it.
    pub fn stand_in_image(&mut self) -> Option<usize> {
        self.options.is_bare.then(|| self.add_image(Image::new(1, 1, vec![[255; 4]])))
    }
}

#[cfg(feature = "images")]
impl Assembly<'_> {
    /// Makes the options' texture the base colour of every surface that has UVs and none.
    pub fn add_given_texture(&mut self) -> Result<()> {
        use crate::scene::{Material, Texture};
        let Some(given) = &self.options.texture else { return Ok(()) };
        let crate::scene::Scene { meshes, nodes, materials, images, .. } = &mut self.scene;
        let mut textured = std::collections::HashMap::new();
        for node in nodes {
            let Some(levels) = node.mesh.map(|mesh| &meshes[mesh].levels) else { continue };
            let has_uvs = levels.iter().all(|level| !level.uv_sets.is_empty());
            for slot in levels
                .iter()
                .flat_map(|level| &level.primitives)
                .map(|own| own.slot)
                .filter(|_| has_uvs)
            {
                let old = node.material(slot);
                let plain = old.map_or_else(Material::default, |old| materials[old].clone());
                if plain.color_texture.is_none() {
                    node.materials.resize(node.materials.len().max(slot + 1), None);
                    node.materials[slot] = Some(*textured.entry(old).or_insert_with(|| {
                        materials.push(Material {
                            color: [1.0, 1.0, 1.0, plain.color[3]],
                            color_texture: Some(Texture::new(images.len())),
                            ..plain
                        });
                        materials.len() - 1
                    }));
                }
            }
        }
        if textured.is_empty() {
            self.warn(
                WarningCode::DroppedTexture,
                "texture",
                "not used, since no surface has UVs and lacks one",
            );
            return Ok(());
        }
        let mut image = Image::clone(given);
        if let Some(file) = given.file().filter(|_| !self.options.lacks_pixels) {
            image.pixels = crate::scene::image::web::decode(file, &mut self.pixel_budget)?;
        }
        self.add_image(image);
        Ok(())
    }
}
