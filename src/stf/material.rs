//! `stf.material`, as far as it is common to all shaders, and `stf.image`.

use super::json::Json;
use super::resources::{Kind, Scope};
use crate::error::{ErrorKind, Result};
use crate::limits::Budget;

/// A material's name, plain values and images.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// The name, which may be empty.
    pub name: String,
    /// `albedo.color`, as linear RGBA.
    pub color: Option<[f32; 4]>,
    /// `roughness.value`.
    pub roughness: Option<f32>,
    /// `metallic.value`.
    pub metallic: Option<f32>,
    /// `albedo.texture`, as a position in [`Document::images`](super::Document::images).
    pub color_image: Option<usize>,
    /// `normal.texture`.
    pub normal_image: Option<usize>,
    /// `roughness.texture`.
    pub roughness_image: Option<usize>,
    /// `metallic.texture`.
    pub metallic_image: Option<usize>,
    /// The properties that are unknown, or that lead to no image.
    pub(crate) unread: Vec<String>,
}

const VALUES: [&str; 3] = ["albedo.color", "roughness.value", "metallic.value"];
const TEXTURES: [&str; 4] =
    ["albedo.texture", "normal.texture", "roughness.texture", "metallic.texture"];

impl Material {
    pub(super) fn read(scope: &Scope<'_, '_, '_>) -> Self {
        let properties = scope.get("properties");
        let value = |name| properties.get(name).get("values").items().next();
        let [color, roughness, metallic] = VALUES.map(value);
        let images =
            TEXTURES.map(|name| scope.find(value(name)?.get("image"), Kind::Image, name).ok()?);
        let is_read = |name: &str| {
            let texture = TEXTURES.iter().position(|&known| known == name);
            VALUES.contains(&name) || texture.is_some_and(|texture| images[texture].is_some())
        };
        let unread = properties.entries().map(|(name, _)| name).filter(|name| !is_read(name));
        let [color_image, normal_image, roughness_image, metallic_image] = images;
        Self {
            name: scope.get("name").string(),
            color: color.map(|color| color.floats([1.0; 4])),
            roughness: roughness.and_then(Json::float),
            metallic: metallic.and_then(Json::float),
            color_image,
            normal_image,
            roughness_image,
            metallic_image,
            unread: unread.map(Into::into).collect(),
        }
    }
}

/// An image file inside the document.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Image<'a> {
    /// The name, which may be empty.
    pub name: String,
    /// What the file is said to be, in lower case, such as `png`.
    pub format: String,
    /// The whole file; empty if its buffer is missing.
    pub bytes: &'a [u8],
}

impl<'a> Image<'a> {
    pub(super) fn read(scope: &Scope<'_, '_, 'a>, budget: &mut Budget) -> Result<Self> {
        let bytes = match scope.buffer(scope.get("buffer"), "buffer", budget) {
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            found => found.ok().flatten().unwrap_or_default(),
        };
        let format = scope.get("format").string().to_ascii_lowercase();
        Ok(Self { name: scope.get("name").string(), format, bytes })
    }
}
