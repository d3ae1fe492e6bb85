//! What a mesh may arrive inside: compression, an entry of the Roblox client's cache, or an answer
//! of OpenSimulator's asset service.

use super::wrapper::Wrapper;
use crate::bytes::shared::Shared;
use crate::bytes::{Cursor, U32};
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits};
use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;

/// Takes off gzip, zstd, xz, bzip2, Roblox cache entries (`RBXH`) and OpenSimulator's `AssetBase`
/// XML, in any nesting. Whatever needs no decoding stays borrowed.
///
/// ```
/// let plain = std::fs::read("corpus/roblox/gem-2.00.mesh")?;
/// let unwrapped = zeromesh::unwrap(&plain, &zeromesh::Limits::default())?;
/// assert_eq!(unwrapped.as_ptr(), plain.as_ptr());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn unwrap<'a>(bytes: &'a [u8], limits: &Limits) -> Result<Cow<'a, [u8]>> {
    let (mut bytes, mut budget, mut depth) = (Cow::Borrowed(bytes), limits.budget(), 0);
    while let Some(wrapper) = Wrapper::of(&bytes) {
        depth += 1;
        if depth > limits.max_wrappers() {
            return Err(limits.too_wrapped((wrapper.name(), 0)));
        }
        bytes = match (wrapper, bytes) {
            (Wrapper::CacheEntry, Cow::Borrowed(entry)) => {
                Cow::Borrowed(&entry[cache_body(entry)?])
            }
            (Wrapper::CacheEntry, Cow::Owned(entry)) => {
                Cow::Owned(entry[cache_body(&entry)?].to_vec())
            }
            (Wrapper::AssetService, xml) => {
                Cow::Owned(super::asset_service::body(&xml, &mut budget)?)
            }
            (_, compressed) => Cow::Owned(decompress(wrapper, &compressed, &mut budget)?),
        };
    }
    Ok(bytes)
}

/// Like [`unwrap`], for bytes with an owner.
pub(crate) fn unwrapped(whole: Shared, limits: &Limits) -> Result<Shared> {
    Ok(match unwrap(&whole, limits)? {
        Cow::Borrowed(part) if part.len() == whole.len() => whole,
        Cow::Borrowed(part) => whole.part(part),
        Cow::Owned(bytes) => bytes.into(),
    })
}

fn decompress(wrapper: Wrapper, bytes: &[u8], budget: &mut Budget) -> Result<Vec<u8>> {
    let reader = super::compression::decompressor(wrapper, bytes, &budget.limits)?;
    crate::bytes::stream::read_within(reader, budget, wrapper.name())
}

/// The start of what lies inside all wrappers, given the start of a file. `None` if too little of
/// it can be unpacked to tell what it is.
pub(crate) fn peek(head: &[u8]) -> Option<Cow<'_, [u8]>> {
    /// This much of a file holds any signature, and the first header of a tar.
    const ENOUGH: usize = 512;
    /// This much is unpacked, so that there is enough left of it inside another wrapper.
    const MOST_UNPACKED: u64 = 16 << 10;
    let limits = Limits::default();
    let mut head = Cow::Borrowed(head);
    for _ in 0..=limits.max_wrappers() {
        let Some(wrapper) = Wrapper::of(&head) else { return Some(head) };
        let mut inner = Vec::new();
        let is_whole = if wrapper == Wrapper::CacheEntry {
            let (body, size) = cache_header(&head).ok()?;
            inner.extend(body.rest().iter().take(size));
            inner.len() == size
        } else {
            let reader = super::compression::decompressor(wrapper, &head[..], &limits).ok()?;
            reader.take(MOST_UNPACKED).read_to_end(&mut inner).is_ok()
        };
        if !is_whole && inner.len() < ENOUGH && !crate::bytes::foreign::is_known(&inner) {
            return None;
        }
        head = Cow::Owned(inner);
    }
    None
}

fn cache_body(entry: &[u8]) -> Result<Range<usize>> {
    let (mut cursor, size) = cache_header(entry)?;
    let start = cursor.offset();
    cursor.bytes(size, "cache entry body")?;
    Ok(start..cursor.offset())
}

/// Returns a cursor at the body, and the body's size. The URL and the HTTP headers can be private,
/// so no message quotes them.
fn cache_header(entry: &[u8]) -> Result<(Cursor<'_>, usize)> {
    const SECTION: &str = "cache entry";
    let mut cursor = Cursor::new(entry);
    let [_magic, version] = cursor.record::<[U32; 2]>(SECTION)?.map(U32::get);
    if version != 2 {
        return Err(Error::unsupported(
            (SECTION, 4),
            format_args!("expected version 2, found {version}"),
        ));
    }
    let _url: &[u8] = cursor.counted_slice(SECTION)?;
    cursor.bytes(1, SECTION)?;
    let [status, headers, _, body, _, _] = cursor.record::<[U32; 6]>(SECTION)?.map(U32::index);
    cursor.bytes(headers, SECTION)?;
    if body == 0 {
        return Err(Error::unrecognised(format_args!(
            "a Roblox cache entry with no body (HTTP status {status})"
        )));
    }
    Ok((cursor, body))
}

/// Unwraps the many files that one model names.
///
/// A file that exceeds the limit costs the model only itself, but finding that out takes as long as
/// unpacking the whole limit. So after a few of them, the rest may unpack only in proportion to their size.
pub(crate) struct Unwrapper {
    limits: Limits,
    refusals: usize,
}

impl Unwrapper {
    const FULL_TRIES: usize = 4;
    /// Later files may unpack to this many times their size, which real meshes and images do not reach.
    const EXPANSION: usize = 32;

    pub fn new(limits: &Limits) -> Self {
        Self { limits: *limits, refusals: 0 }
    }

    pub fn unwrap(&mut self, file: Shared) -> Result<Shared> {
        let mut most = self.limits.max_decoded_bytes();
        if self.refusals >= Self::FULL_TRIES {
            most = most.min(file.len().saturating_mul(Self::EXPANSION));
        }
        unwrapped(file, &self.limits.with_max_decoded_bytes(most)).map_err(|error| {
            if error.needed_bytes().is_none() {
                return error;
            }
            self.refusals += 1;
            if most == self.limits.max_decoded_bytes() {
                return error;
            }
            let message = self.limits.too_slow("unpacking yet another very large file");
            self.limits.too_large("").reworded("", message)
        })
    }
}
