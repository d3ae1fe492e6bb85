//! Recognising glTF and OBJ, which as text have no signature.

use crate::asset::format::Format;
use crate::bytes::foreign::has_vertex;
use crate::bytes::text::Encoding;
use memchr::memmem;
use std::borrow::Cow;

/// Enough for the comments and groups before an OBJ's first vertex.
const HEAD: usize = 256 << 10;

/// As much of a file as usually shows what it is.
pub(crate) fn start(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(HEAD)]
}

/// Whether the name ends as that of a glTF or an OBJ does.
pub(crate) fn has_extension(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    ["gltf", "glb", "obj"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

fn head(bytes: &[u8]) -> Option<Cow<'_, [u8]>> {
    let head = Encoding::of(bytes).decode(start(bytes));
    let is_text = |byte: &u8| *byte >= b' ' || byte.is_ascii_whitespace();
    head.iter().take(16).all(is_text).then_some(head)
}

/// Goes by content. For text that is damaged, or that starts oddly, the name's extension decides.
pub(crate) fn format(bytes: &[u8], name: &str) -> Option<Format> {
    if bytes.starts_with(b"glTF") {
        return Some(Format::Gltf);
    }
    let head = head(bytes).filter(|_| Format::detect(bytes).is_none())?;
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    match head.trim_ascii_start() {
        [b'{', ..] => {
            let text = Encoding::of(bytes).decode(bytes);
            let has = |key: &[u8]| memmem::find(&text, key).is_some();
            let is_gltf = extension.eq_ignore_ascii_case("gltf")
                || has(b"\"asset\"") && has(b"\"accessors\"");
            is_gltf.then_some(Format::Gltf)
        }
        [] | [b'<', ..] => None,
        text if text.starts_with(b"version ") => None,
        text if extension.eq_ignore_ascii_case("obj") || has_vertex(text) => Some(Format::Obj),
        [b'#', ..] if bytes.len() > HEAD => {
            let text = Encoding::of(bytes).decode(bytes);
            has_vertex(start(skip_comments(&text))).then_some(Format::Obj)
        }
        _ => None,
    }
}

/// Skips the lines of comment at the start of an OBJ, which can hold a licence of any length.
fn skip_comments(mut text: &[u8]) -> &[u8] {
    while let [b'#', comment @ ..] = text.trim_ascii_start() {
        text = &comment[memchr::memchr2(b'\n', b'\r', comment).unwrap_or(comment.len())..];
    }
    text
}

/// Whether a file that starts so is worth loading to find out. One that only may be a glTF or an
/// OBJ is, if it `fits` in memory.
pub(crate) fn is_possible(start: &[u8], fits: bool) -> bool {
    let may_be_one = |head: Cow<'_, [u8]>| matches!(head.trim_ascii_start(), [b'{' | b'#', ..]);
    format(start, "").is_some() || fits && head(start).is_some_and(may_be_one)
}

/// Whether the file may need others beside it.
pub(crate) fn names_files(format: Format, bytes: &[u8]) -> bool {
    let text = Encoding::of(bytes).decode(bytes);
    if format == Format::Obj {
        // Without `mtllib`, materials are looked for in the library of the file's own name.
        return [b"mtllib", b"usemtl"].iter().any(|word| memmem::find(&text, *word).is_some());
    }
    // Binary data may hold anything.
    let json_end = text
        .get(12..)
        .and_then(<[u8]>::first_chunk)
        .filter(|_| text.starts_with(b"glTF"))
        .map(|length| u32::from_le_bytes(*length) as usize);
    let text = json_end.and_then(|length| text.get(20..)?.get(..length)).unwrap_or(&text);
    let is_embedded = |at: usize| {
        let value = text[at + 5..].trim_ascii_start().strip_prefix(b":").unwrap_or_default();
        value.trim_ascii_start().starts_with(b"\"data:")
    };
    !memmem::find_iter(text, b"\"uri\"").all(is_embedded)
}
