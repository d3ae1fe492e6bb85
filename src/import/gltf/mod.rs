//! glTF 2.0 and GLB.

mod correctives;
mod draco;
mod files;
mod hierarchy;
mod json;
mod lists;
mod materials;
mod matrix;
mod mesh;
mod need;
mod nodes;
mod poses;
mod primitive;
mod schema;
mod source;
mod targets;
mod values;

use super::assembly::Assembly;
use super::companions::Companions;
use super::unread::Unread;
use crate::bytes::text::Encoding;
use crate::error::{Error, ErrorKind, Result, WarningCode};
use json::{Json, SECTION, is_about_looks};
use lists::{At, Attributes};
use schema::{About, Credits, EXTENSIONS, Heading, Root};
use source::Source;

pub(super) fn read(
    bytes: &[u8],
    companions: Companions<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let limits = companions.limits;
    let (text, binary) = files::chunks(bytes)?;
    let text = Encoding::of(text).decode(text);
    let mut json = Json::new(&text, limits.budget());
    let root: Root<'_> = json.whole().map_err(|error| explained(error, &text, companions))?;
    let about = At::ROOT.require(root.asset.as_ref(), "asset")?;
    require_version(about)?;
    let is_needed = |name: &str| {
        !EXTENSIONS.contains(&name) && !is_about_looks(name) && !name.contains("_lights_")
    };
    if let Some(name) =
        root.extensions_required.iter().map(json::Text::shown).find(|name| is_needed(name))
    {
        return Err(Error::unsupported(SECTION, format_args!("it needs the extension `{name}`")));
    }
    assembly.scene.copyright = copyright(about, assembly);

    let Json { budget, mut unread, .. } = json;
    let parsed = limits.max_decoded_bytes() - budget.left;
    let source = Source::new(&root, binary, companions, budget);
    let filled =
        nodes::read(&source, assembly).and_then(|()| poses::read(&source, &mut unread, assembly));
    filled.map_err(|error| match need::bytes(&root, text.len(), parsed) {
        needed
            if error.kind() == ErrorKind::Limit && needed > limits.max_decoded_bytes() as u64 =>
        {
            limits.too_small_for(SECTION, "its vertices, faces and nodes", Some(needed))
        }
        _ => error,
    })?;
    note_unused(&root, &mut unread, assembly);
    unread.report(SECTION, assembly);
    Ok(())
}

/// Another version has other objects, and that is the fault to tell.
fn explained(error: Error, text: &[u8], Companions { limits, .. }: Companions<'_>) -> Error {
    if error.needed_bytes().is_some() {
        // No object takes more, with the room that its list has grown by.
        let objects = memchr::memchr3_iter(b'{', b',', b'[', text).count() as u64;
        return limits.too_small_for(
            SECTION,
            "the objects of its JSON",
            Some(objects * 2 * size_of::<schema::Node<'_>>() as u64),
        );
    }
    let heading = Json::new(text, limits.budget())
        .whole::<Heading<'_>>()
        .ok()
        .and_then(|heading| heading.asset);
    heading
        .filter(|about| !about.version.0.is_empty())
        .and_then(|about| require_version(&about).err())
        .unwrap_or(error)
}

fn require_version(about: &About<'_>) -> Result<()> {
    let message = match (&*about.version.shown(), about.min_version.as_ref().map(json::Text::shown))
    {
        (version, _) if !version.starts_with('2') => {
            format!("expected version 2, found glTF {version}")
        }
        (_, Some(least)) if !matches!(&*least, "2" | "2.0") => {
            format!("its `minVersion` is {least}, and only glTF 2.0 is read")
        }
        _ => return Ok(()),
    };
    Err(Error::unsupported(SECTION, message))
}

/// Sketchfab's downloads have their licence among the extras.
fn copyright(about: &About<'_>, assembly: &mut Assembly<'_>) -> String {
    let Credits { title, author, license, source } = &about.credits.0;
    let parts = [
        ("", &about.copyright),
        ("title: ", title),
        ("author: ", author),
        ("license: ", license),
        ("source: ", source),
    ];
    let present = parts.into_iter().filter(|(_, text)| !text.0.is_empty());
    Vec::from_iter(present.map(|(label, text)| format!("{label}{}", assembly.name_of(&text.0))))
        .join("; ")
}

/// What was parsed, and never taken.
fn note_unused(root: &Root<'_>, unread: &mut Unread, assembly: &mut Assembly<'_>) {
    let mut note = |set: &Attributes<'_>, is_used: bool, words: &str| {
        set.unused(is_used).for_each(|name| unread.add(format!("{words} {}", name.shown()), false));
    };
    for primitive in root.meshes.iter().flat_map(|mesh| &mesh.primitives) {
        let is_used = primitive.attributes.is_used();
        note(&primitive.attributes, is_used, "vertex attribute");
        primitive.targets.iter().for_each(|target| note(target, is_used, "morphs of"));
    }
    for extensions in root.nodes.iter().filter_map(|node| node.extensions.as_ref()) {
        note(
            &extensions.instancing.attributes,
            extensions.instancing.attributes.is_used(),
            "instance attribute",
        );
    }
    if root.skins.unused().next().is_some() {
        unread.add("skins that move no mesh", false);
    }
    if root.images.unused().next().is_some() {
        unread.add("images of no texture that is read", true);
    }
    if let count @ 1.. = root.meshes.unused().count() {
        assembly.warn(
            WarningCode::DroppedObjects,
            "meshes",
            format_args!("left out {count} that the default scene does not show"),
        );
    }
}
