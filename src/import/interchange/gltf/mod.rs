//! Fills a scene from glTF 2.0 or GLB.

mod buffers;
mod controls;
mod correctives;
mod draco;
mod files;
mod hierarchy;
mod json;
mod lists;
mod materials;
mod matrix;
mod mesh;
mod nodes;
mod poses;
mod primitive;
mod schema;
mod targets;
mod uv_sets;
mod values;

use super::companions::Companions;
use super::unread::{Topic, Unread};
use crate::bytes::text::Encoding;
use crate::error::{Error, ErrorKind, Result, WarningCode, counted};
use crate::import::assembly::Assembly;
use crate::limits::Limits;
use buffers::Buffers;
use json::{Json, SECTION, Text, is_about_materials};
use lists::Location;
use schema::{About, Credits, EXTENSIONS, Heading, Root};

pub(super) fn read(
    bytes: &[u8],
    companions: Companions<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let limits = assembly.budget.limits;
    let chunks = files::chunks(bytes)?;
    assembly.scene.warnings.extend(chunks.trailing_bytes);
    let text = Encoding::of(chunks.json).decode(chunks.json);
    let mut json = Json::new(&text, limits.budget());
    let root: Root<'_> = json.document().map_err(|error| blame_version(error, &text, &limits))?;
    // The scene is paid for from what the JSON has left of the budget.
    let Json { budget, mut unread, .. } = json;
    assembly.budget = budget;
    files::protect_all(&root, companions, &mut assembly.steps)?;

    let about = Location::ROOT.require(root.asset.as_ref(), "asset")?;
    require_version(about)?;
    require_extensions(&root)?;
    assembly.scene.copyright = copyright(about, assembly);

    let buffers = Buffers::new(&root, chunks.binary, companions);
    nodes::read(&buffers, assembly)?;
    poses::read(&buffers, &mut unread, assembly)?;
    correctives::read(&root, assembly)?;
    poses::apply(assembly)?;
    // Images come last, so that they never cost the geometry. Those that lie in the file are free
    // the first time, since they are in proportion to it.
    assembly.budget.refund(bytes.len());
    materials::read(&buffers, &mut unread, assembly)?;

    note_unused(&root, &mut unread);
    unread.report(SECTION, assembly);
    let unused = root.meshes.unused().count();
    let message = format_args!(
        "left out {} that the default scene does not show",
        counted(unused, "mesh", "meshes")
    );
    assembly.warn_of_count(WarningCode::DroppedObjects, "meshes", unused, message);
    Ok(())
}

/// A file of another glTF version fails to parse because its objects differ. This replaces such an
/// `error` by one that names the version.
fn blame_version(error: Error, text: &[u8], limits: &Limits) -> Error {
    if error.kind() != ErrorKind::Limit
        && let Ok(Heading { asset: Some(about) }) = Json::new(text, limits.budget()).document()
        && !about.version.0.is_empty()
        && let Err(wrong_version) = require_version(&about)
    {
        return wrong_version;
    }
    error
}

fn require_version(about: &About<'_>) -> Result<()> {
    let version = about.version.shown();
    if !version.starts_with('2') {
        let message = format_args!("expected version 2, found glTF {version}");
        return Err(Error::unsupported(SECTION, message));
    }
    if let Some(least) = about.min_version.as_ref().map(Text::shown)
        && !matches!(&*least, "2" | "2.0")
    {
        let message = format_args!("its `minVersion` is {least}, and only glTF 2.0 is read");
        return Err(Error::unsupported(SECTION, message));
    }
    Ok(())
}

/// Refuses a file whose geometry needs an extension that is not read.
fn require_extensions(root: &Root<'_>) -> Result<()> {
    for name in root.extensions_required.iter().map(Text::shown) {
        let is_about_looks = is_about_materials(&name) || name.contains("_lights_");
        if !is_about_looks && !EXTENSIONS.contains(&&*name) {
            let message = format_args!("it needs the extension `{name}`; export it without that");
            return Err(Error::unsupported(SECTION, message));
        }
    }
    Ok(())
}

/// Joins the copyright notice with the credits that Sketchfab puts among the extras.
fn copyright(about: &About<'_>, assembly: &mut Assembly<'_>) -> String {
    let Credits { title, author, license, source } = &about.credits.0;
    let fields = [
        ("", &about.copyright),
        ("title: ", title),
        ("author: ", author),
        ("license: ", license),
        ("source: ", source),
    ];
    let mut parts = Vec::new();
    for (label, text) in fields {
        if !text.0.is_empty() {
            parts.push(format!("{label}{}", assembly.decode_name(&text.0)));
        }
    }
    parts.join("; ")
}

/// Notes what was parsed, but never taken into the scene.
fn note_unused(root: &Root<'_>, unread: &mut Unread) {
    for primitive in root.meshes.iter().flat_map(|mesh| &mesh.primitives) {
        // A mesh that is left out as a whole has a warning of its own.
        if !primitive.attributes.is_any_used() {
            continue;
        }
        for name in primitive.attributes.unused().map(Text::shown) {
            unread.add(topic_of_attribute(&name), format!("vertex attribute {name}"));
        }
        for name in primitive.targets.iter().flat_map(|target| target.unused()) {
            unread.add(Topic::MorphTargets, format!("morphs of {}", name.shown()));
        }
    }
    for extensions in root.nodes.iter().filter_map(|node| node.extensions.as_ref()) {
        let attributes = &extensions.instancing.attributes;
        if attributes.is_any_used() {
            for name in attributes.unused() {
                unread.add(Topic::Other, format!("instance attribute {}", name.shown()));
            }
        }
    }
    if root.skins.unused().next().is_some() {
        unread.add(Topic::Skins, "skins that move no mesh");
    }
    if root.images.unused().next().is_some() {
        unread.add(Topic::Images, "images of no texture that is read");
    }
}

fn topic_of_attribute(name: &str) -> Topic {
    match name.split('_').next() {
        Some("COLOR") => Topic::Colors,
        Some("TEXCOORD") => Topic::Uvs,
        Some("TANGENT") => Topic::Tangents,
        Some("JOINTS" | "WEIGHTS") => Topic::Skins,
        _ => Topic::Other,
    }
}
