//! One header block, and the records that extend it.

use crate::bytes::until_nul;
use crate::error::Place;
use std::borrow::Cow;
use std::ops::Range;

pub(crate) const BLOCK: usize = 512;

// These are the places of a header's fields.
const NAME: Range<usize> = 0..100;
const MODE: Range<usize> = 100..108;
const SIZE: Range<usize> = 124..136;
const CHECKSUM: Range<usize> = 148..156;
const KIND: usize = 156;
const LINK_TARGET: Range<usize> = 157..257;
const MAGIC: usize = 257;
const NAME_PREFIX: Range<usize> = 345..500;

pub(super) fn place(offset: u64) -> Place {
    Place::at("tar archive", offset)
}

/// Recognises a header by its checksum, since the oldest format has no magic number.
pub(crate) fn is_header(bytes: &[u8]) -> bool {
    let Some(block) = bytes.first_chunk::<BLOCK>() else { return false };
    let Some(stored) = octal(&block[CHECKSUM]) else { return false };
    let sum = |bytes: &[u8]| u64::from(bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>());
    let unsigned = sum(block) - sum(&block[CHECKSUM]) + sum(&[b' '; 8]);
    // Some old writers added the bytes as signed.
    let high = || block.iter().filter(|byte| !byte.is_ascii()).count() as u64;
    stored == unsigned || (stored > 0 && stored + 256 * high() == unsigned)
}

pub(crate) fn has_magic(block: &[u8]) -> bool {
    matches!(block.get(MAGIC..MAGIC + 6), Some(b"ustar\0" | b"ustar "))
}

/// Whether this is an archive whose first header has been cut, changed or wiped.
pub(crate) fn starts_damaged(head: &[u8]) -> bool {
    if head.len() < BLOCK {
        return resembles_header(head);
    }
    let mut blocks = head.as_chunks::<BLOCK>().0.iter();
    blocks.next().is_some_and(|first| {
        resembles_header(first)
            || (*first == [0; BLOCK] && blocks.any(|block| has_magic(block) && is_header(block)))
    })
}

/// Whether `head` has the magic number, or else a padded name and the digits of a mode or a size.
fn resembles_header(head: &[u8]) -> bool {
    let is_padded =
        |name: &[u8]| name[0] != 0 && name[until_nul(name).len()..].iter().all(|&byte| byte == 0);
    let is_number = |field: &[u8]| {
        field[5].is_ascii_digit() && field.ends_with(b"\0") && octal(field).is_some()
    };
    let has_number = [MODE, SIZE].into_iter().any(|field| head.get(field).is_some_and(is_number));
    has_magic(head) || has_number && is_padded(&head[NAME])
}

/// Reads a field of octal digits. An empty one is 0.
fn octal(field: &[u8]) -> Option<u64> {
    until_nul(field).trim_ascii().iter().try_fold(0, |value: u64, digit| {
        matches!(digit, b'0'..=b'7').then(|| value << 3 | u64::from(digit - b'0'))
    })
}

/// Reads a numeric field, which holds octal digits or, after a set top bit, a big-endian number.
pub(super) fn number(field: &[u8]) -> Option<u64> {
    match field {
        [0x80, rest @ ..] => rest
            .iter()
            .try_fold(0, |value: u64, &byte| Some(value.checked_mul(256)? | u64::from(byte))),
        _ => octal(field),
    }
}

pub(super) fn decimal(text: &[u8]) -> Option<u64> {
    str::from_utf8(text).ok()?.parse().ok()
}

pub(super) struct Header(pub [u8; BLOCK]);

impl Header {
    pub fn name(&self) -> Cow<'_, [u8]> {
        let name = until_nul(&self.0[NAME]);
        // GNU's format keeps other things where POSIX has the prefix.
        match until_nul(&self.0[NAME_PREFIX]) {
            prefix @ [_, ..] if self.0[MAGIC..].starts_with(b"ustar\0") => {
                [prefix, b"/", name].concat().into()
            }
            _ => name.into(),
        }
    }

    pub fn size(&self) -> Option<u64> {
        number(&self.0[SIZE])
    }

    pub fn kind(&self) -> u8 {
        self.0[KIND]
    }

    pub fn link(&self) -> &[u8] {
        until_nul(&self.0[LINK_TARGET])
    }
}

/// The keys and values of a pax header, with `None` for a damaged rest. Each record starts with
/// its own length, so a value may hold any byte.
pub(super) fn pax_records(mut data: &[u8]) -> impl Iterator<Item = Option<(&[u8], &[u8])>> {
    std::iter::from_fn(move || {
        let all = std::mem::take(&mut data);
        all.first().filter(|&&byte| byte != 0)?;
        let mut record = || {
            let space = all.iter().position(|&byte| byte == b' ')?;
            let length = usize::try_from(decimal(&all[..space])?).ok()?;
            let pair = all.get(space + 1..length)?.strip_suffix(b"\n")?;
            let equals = pair.iter().position(|&byte| byte == b'=')?;
            data = &all[length..];
            Some((&pair[..equals], &pair[equals + 1..]))
        };
        Some(record())
    })
}
