//! glTF 2 and GLB. `draco-gltf` reads the JSON, the accessors, Draco and meshopt.

mod files;
mod json;
mod materials;
mod mesh;
mod nodes;
pub(crate) mod poses;
mod primitive;
mod source;
mod weights;

use crate::error::{Error, Result};
use crate::scene::assembly::Assembly;
use json::{Object, SECTION};
use source::Source;
use std::path::Path;

const EXTENSIONS: [&str; 6] = [
    primitive::DRACO,
    source::MESHOPT[0],
    source::MESHOPT[1],
    nodes::INSTANCING,
    materials::TEXTURE_TRANSFORM,
    "KHR_mesh_quantization",
];

pub(super) fn read(bytes: &[u8], folder: Option<&Path>, assembly: &mut Assembly<'_>) -> Result<()> {
    let (json, binary) = files::chunks(bytes)?;
    let mut budget = assembly.budget.limits.budget();
    let document = json::parse(json, &mut budget)?;
    let root = Object::root(document.as_json());
    check_needs(root)?;

    let mut source = Source::new(&document, binary, folder, budget)?;
    nodes::read(root, &mut source, assembly)?;
    poses::read(root, &mut source, assembly)?;
    say_what_is_unread(root, assembly);
    Ok(())
}

fn unread_extensions<'j>(root: Object<'j>, list: &str) -> impl Iterator<Item = &'j str> {
    root.items(list).filter_map(|name| name.json.as_str()).filter(|name| !EXTENSIONS.contains(name))
}

fn is_about_looks(extension: &str) -> bool {
    ["_materials_", "_texture_", "_lights_"].iter().any(|word| extension.contains(word))
}

fn check_needs(root: Object<'_>) -> Result<()> {
    let version = root.require("asset")?.text("version");
    if !version.starts_with('2') {
        return Err(Error::unsupported(
            SECTION,
            format_args!("expected version 2, found `{version}`"),
        ));
    }
    match unread_extensions(root, "extensionsRequired").find(|name| !is_about_looks(name)) {
        Some(name) => {
            Err(Error::unsupported(SECTION, format_args!("it needs the extension `{name}`")))
        }
        None => Ok(()),
    }
}

fn say_what_is_unread(root: Object<'_>, assembly: &mut Assembly<'_>) {
    let has_looks = !assembly.options.is_bare;
    let any_material = |test: fn(Object<'_>) -> bool| has_looks && root.all("materials").any(test);
    let primitives = root.all("meshes").flat_map(|mesh| mesh.items("primitives"));
    let attributes =
        primitives.filter_map(|primitive| primitive.get("attributes")?.json.as_object());
    let is_further =
        |name: &str| name.starts_with('_') || name.starts_with("COLOR_") && name != "COLOR_0";
    let parts = [
        ("cameras", root.count("cameras") > 0),
        (
            "further vertex attributes",
            attributes.flat_map(|all| all.iter()).any(|(name, _)| is_further(name)),
        ),
        ("occlusion maps", any_material(|material| material.get("occlusionTexture").is_some())),
        (
            "alpha modes",
            any_material(|material| matches!(material.text("alphaMode"), "MASK" | "BLEND")),
        ),
    ];
    let extensions =
        unread_extensions(root, "extensionsUsed").filter(|name| has_looks || !is_about_looks(name));
    let unread =
        Vec::from_iter(parts.iter().filter(|part| part.1).map(|part| part.0).chain(extensions));
    if !unread.is_empty() {
        assembly.warn(SECTION, format_args!("not read: {}", unread.join(", ")));
    }
}
