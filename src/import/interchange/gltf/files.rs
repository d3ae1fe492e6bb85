//! The bytes of a glTF: the chunks of a GLB, and what a URI names.

use super::json::Text;
use super::schema::Root;
use crate::bytes::name::percent_decoded;
use crate::bytes::shared::Shared;
use crate::bytes::text::lenient_base64;
use crate::bytes::{Cursor, U32};
use crate::error::{Error, Result, Warning};
use crate::import::interchange::companions::Companions;
use crate::limits::Steps;

/// The parts of a file.
pub(super) struct Chunks<'b> {
    pub json: &'b [u8],
    /// The binary chunk of a GLB.
    pub binary: Option<&'b [u8]>,
    /// The warning for bytes that follow the end of a GLB.
    pub trailing_bytes: Option<Warning>,
}

/// Splits a file into its chunks. Unlike a validator, this lets padding be missing or extra.
pub(super) fn chunks(bytes: &[u8]) -> Result<Chunks<'_>> {
    /// A chunk is padded to a multiple of four bytes.
    const MOST_PADDING: usize = 3;
    if !bytes.starts_with(b"glTF") {
        return Ok(Chunks { json: bytes, binary: None, trailing_bytes: None });
    }
    let mut cursor = Cursor::new(bytes);
    let [_, version, length] = cursor.record::<[U32; 3]>("GLB header")?.map(U32::index);
    if version != 2 {
        let message = format_args!("expected version 2, found glTF {version}.0");
        return Err(Error::unsupported(("GLB header", 4), message));
    }
    let (b"JSON", json) = next_chunk(&mut cursor, "GLB JSON chunk")? else {
        return Err(Error::invalid(("GLB JSON chunk", 16), "the first chunk is of another kind"));
    };
    let mut binary = None;
    if length > cursor.offset() + MOST_PADDING {
        let (kind, content) = next_chunk(&mut cursor, "GLB binary chunk")?;
        binary = (kind == b"BIN\0").then_some(content);
    }
    let end = length.max(cursor.offset());
    let rest = bytes.get(end..).unwrap_or_default();
    let is_padding = rest.len() <= MOST_PADDING && rest.iter().all(|byte| b"\0 ".contains(byte));
    let trailing_bytes =
        (!is_padding).then(|| Warning::trailing_bytes(("GLB", end), rest.len(), "the last chunk"));
    Ok(Chunks { json, binary, trailing_bytes })
}

/// Takes a chunk, and returns its kind and its content.
fn next_chunk<'b>(cursor: &mut Cursor<'b>, section: &'static str) -> Result<(&'b [u8], &'b [u8])> {
    let size = cursor.count(section)?;
    Ok((cursor.bytes(4, section)?, cursor.bytes(size, section)?))
}

/// Whether a URI holds its data itself.
pub(super) fn is_embedded(uri: &Text<'_>) -> bool {
    uri.0.starts_with(b"data:")
}

/// What a message calls a URI.
pub(super) fn name<'t>(uri: &'t Text<'_>) -> std::borrow::Cow<'t, str> {
    if is_embedded(uri) { "data:...".into() } else { uri.shown() }
}

/// Keeps outputs from replacing any file that a buffer or an image names, used or not.
pub(super) fn protect_all(
    root: &Root<'_>,
    companions: Companions<'_>,
    steps: &mut Steps,
) -> Result<()> {
    let of_buffers = root.buffers.iter().filter_map(|buffer| buffer.uri.as_ref());
    for uri in of_buffers.chain(root.images.iter().map(|image| &image.uri)) {
        if uri.0.is_empty() || is_embedded(uri) {
            continue;
        }
        let is_found = companions.protect(&percent_decoded(&uri.0, 0), steps)?;
        if !is_found && uri.0.contains(&b'%') {
            companions.protect(&uri.0, steps)?;
        }
    }
    Ok(())
}

/// Returns the bytes that the `uri` of a buffer or an image holds or names.
pub(super) fn load(uri: &Text<'_>, companions: Companions<'_>) -> Result<Shared> {
    if !is_embedded(uri) {
        // Some writers do not escape a `%` in a name.
        let read = companions.read(&percent_decoded(&uri.0, 0));
        return read.or_else(|error| companions.read(&uri.0).map_err(|_| error));
    }
    let start = memchr::memchr(b',', &uri.0).map_or(b"data:".len(), |comma| comma + 1);
    let (heading, content) = uri.0.split_at(start);
    let unescaped = memchr::memchr(b'%', content).map(|_| percent_decoded(content, 0));
    let content = unescaped.as_deref().unwrap_or(content);
    if !heading.ends_with(b";base64,") {
        return Ok(content.to_vec().into());
    }
    let bytes = lenient_base64(content);
    bytes.map(Into::into).ok_or_else(|| Error::invalid("", "expected base64 in its `uri`"))
}
