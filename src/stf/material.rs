//! `stf.material`, as far as it is common to all shaders.

use super::json::Json;

/// A material's name and plain values.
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
}

impl Material {
    pub(super) fn read(json: Json<'_>) -> Self {
        let properties = json.get("properties");
        let value = |name| properties.get(name).get("values").items().next();
        Self {
            name: json.get("name").string(),
            color: value("albedo.color").map(|color| color.floats([1.0; 4])),
            roughness: value("roughness.value").and_then(Json::float),
            metallic: value("metallic.value").and_then(Json::float),
        }
    }
}
