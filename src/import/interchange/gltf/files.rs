//! The bytes of a glTF: the chunks of a GLB, and what a URI names.

use super::json::Text;

use crate::bytes::name::percent_decoded;
use crate::bytes::shared::Shared;
use crate::bytes::text::lenient_base64;
use crate::bytes::{Cursor, U32};
use crate::error::{Error, Result};
use crate::import::interchange::companions::Companions;

/// Splits a file into its JSON and, for a GLB, its binary chunk. Unlike a validator, this lets
/// padding be missing or extra.
pub(super) fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    if !bytes.starts_with(b"glTF") {
        return Ok((bytes, None));
    }
    let mut cursor = Cursor::new(bytes);
    let [_, version, length] = cursor.record::<[U32; 3]>("GLB header")?.map(U32::index);
    if version != 2 {
        let message = format_args!("expected version 2, found glTF {version}.0");
        return Err(Error::unsupported(("GLB header", 4), message));
    }
    let mut next = |section| {
        let size = cursor.count(section)?;
        Ok::<_, Error>((cursor.bytes(4, section)?, cursor.bytes(size, section)?))
    };
    let (b"JSON", json) = next("GLB JSON chunk")? else {
        return Err(Error::invalid(("GLB JSON chunk", 16), "the first chunk is of another kind"));
    };
    // The file's header and the JSON chunk's take 20 bytes, and up to 3 more may be padding.
    if length <= 20 + json.len() + 3 {
        return Ok((json, None));
    }
    let (kind, content) = next("GLB binary chunk")?;
    Ok((json, (kind == b"BIN\0").then_some(content)))
}

/// Whether a URI holds its data itself.
pub(super) fn is_embedded(uri: &Text<'_>) -> bool {
    uri.0.starts_with(b"data:")
}

/// What a message calls a URI.
pub(super) fn name<'t>(uri: &'t Text<'_>) -> std::borrow::Cow<'t, str> {
    if is_embedded(uri) { "data:...".into() } else { uri.shown() }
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
