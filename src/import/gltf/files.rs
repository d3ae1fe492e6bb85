//! The bytes of a glTF: the chunks of a GLB, and what a URI names.

use super::json::Text;
use super::lists::At;
use crate::bytes::name::percent_decoded;
use crate::bytes::shared::Shared;
use crate::bytes::text::lenient_base64;
use crate::bytes::{Cursor, U32};
use crate::error::{Error, Result};
use crate::import::companions::Companions;

/// The JSON and the binary chunk. Unlike a validator, this lets padding be missing or extra.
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
    let binary = (length > 20 + json.len() + 3).then(|| next("GLB binary chunk")).transpose()?;
    Ok((json, binary.filter(|(kind, _)| kind == b"BIN\0").map(|(_, content)| content)))
}

/// What the `uri` of a buffer or an image holds.
pub(super) fn load(uri: &Text<'_>, owner: At, companions: Companions<'_>) -> Result<Shared> {
    if let Some(data) = uri.0.strip_prefix(b"data:") {
        let (kind, content) =
            data.split_at(memchr::memchr(b',', data).map_or(0, |comma| comma + 1));
        let unescaped = memchr::memchr(b'%', content).map(|_| percent_decoded(content, 0));
        let content = unescaped.as_deref().unwrap_or(content);
        let bytes = if kind.ends_with(b";base64,") {
            lenient_base64(content)
        } else {
            Some(content.into())
        };
        return bytes.map(Into::into).ok_or_else(|| owner.fault("expected base64 in its `uri`"));
    }
    // Some writers do not escape a `%` in a name.
    let read = companions
        .read(&percent_decoded(&uri.0, 0))
        .or_else(|error| companions.read(&uri.0).map_err(|_| error));
    read.map_err(|error| {
        Error::new(
            error.kind(),
            "",
            owner.fault(format_args!("cannot read `{}`: {error}", uri.shown())),
        )
    })
}
