//! Goes from header to header, and on past damage as `tar --ignore-zeros` does.

use super::header::{BLOCK, Header, decimal, is_header, number, pax_records, place};
use super::input::{Input, Stream};
use super::sparse::Sparse;
use crate::bytes::name::shown;
use crate::bytes::until_nul;
use crate::container::effort::Effort;
use crate::container::member::{Content, Rules};
use crate::container::store::{Store, Volume};
use crate::error::{Error, Result};
use crate::file::compression::decompressor;
use crate::file::wrapper::Wrapper;
use std::io::{BufRead, BufReader, Read};
use std::ops::Range;

/// The longest GNU name or pax header that is read.
const LONGEST_EXTENSION: u64 = 16 << 20;
/// Sizes and offsets below these can be added without overflow. No real archive comes near them.
const SIZE_BOUND: u64 = 1 << 60;
const OFFSET_BOUND: u64 = 1 << 62;

/// The values of a header's type field.
mod kinds {
    pub const HARD_LINK: u8 = b'1';
    pub const SYMBOLIC_LINK: u8 = b'2';
    pub const CHARACTER_DEVICE: u8 = b'3';
    pub const BLOCK_DEVICE: u8 = b'4';
    pub const FOLDER: u8 = b'5';
    pub const PIPE: u8 = b'6';
    pub const PAX: u8 = b'x';
    pub const SOLARIS_PAX: u8 = b'X';
    pub const GLOBAL_PAX: u8 = b'g';
    // The rest are GNU's.
    pub const LISTED_FOLDER: u8 = b'D';
    pub const LONG_TARGET: u8 = b'K';
    pub const LONG_NAME: u8 = b'L';
    pub const CONTINUED: u8 = b'M';
    pub const RENAMES: u8 = b'N';
    pub const SPARSE: u8 = b'S';
    pub const VOLUME_LABEL: u8 = b'V';
}

pub(super) struct Record {
    pub name: Vec<u8>,
    /// Where the record's header lies.
    pub offset: u64,
    pub body: Body,
}

pub(super) enum Body {
    File(Extent),
    Link(Link),
    Folder,
    Continued,
    Special,
}

/// Where a file's data is.
#[derive(Clone)]
pub(super) struct Extent {
    pub offset: u64,
    size: u64,
    sparse: Option<Box<Sparse>>,
}

impl Extent {
    pub fn real_size(&self) -> u64 {
        self.sparse.as_ref().map_or(self.size, |sparse| sparse.size)
    }

    /// The outer error is the reader's; the inner one concerns this file alone.
    fn load(&self, stored: &mut dyn Read, rules: Rules, largest: usize) -> Result<Result<Vec<u8>>> {
        let at = place(self.offset);
        let Some(sparse) = &self.sparse else { return rules.load(stored, self.size, largest, at) };
        let damaged = || Error::invalid(at, "a sparse file's map does not fit its data");
        let Some(mut whole) = sparse.as_ref().clone().expand(stored) else {
            return Ok(Err(damaged()));
        };
        let loaded = rules.load(&mut whole, sparse.size, largest, at)?;
        let is_whole = |bytes: &Vec<u8>| bytes.len() as u64 == sparse.size;
        Ok(loaded.and_then(|bytes| Some(bytes).filter(is_whole).ok_or_else(damaged)))
    }

    /// The file's content, in an archive that is not compressed.
    pub fn content(&self, archive: &Store, rules: Rules) -> Option<Content> {
        let stored = archive.part(self.offset, self.size)?;
        if self.sparse.is_none() {
            return Some(Content::Stored(stored));
        }
        let extent = self.clone();
        let largest = rules.limits.max_decoded_bytes();
        Some(Content::packed(move || {
            Ok(extent.load(&mut stored.clone().into_reader(), rules, largest)??.into())
        }))
    }
}

pub(super) struct Link {
    pub target: Vec<u8>,
    pub is_symbolic: bool,
}

/// What earlier headers have said about the next one.
#[derive(Default)]
struct Overrides {
    name: Option<Vec<u8>>,
    sparse_name: Option<Vec<u8>>,
    link: Option<Vec<u8>>,
    size: Option<u64>,
    sparse: Option<Box<Sparse>>,
}

impl Overrides {
    fn add_pax(&mut self, data: &[u8]) -> Option<()> {
        for record in pax_records(data) {
            match record? {
                (_, []) => {}
                (b"path", name) => self.name = Some(name.into()),
                (b"GNU.sparse.name", name) => self.sparse_name = Some(name.into()),
                (b"linkpath", target) => self.link = Some(target.into()),
                (b"size", size) => self.size = Some(decimal(size)?),
                (key, value) => {
                    if let Some(key) = key.strip_prefix(b"GNU.sparse.") {
                        self.sparse.get_or_insert_default().set(key, value)?;
                    }
                }
            }
        }
        Some(())
    }
}

pub(super) struct Walk {
    input: Input,
    /// Where the next header should be; `None` once the archive has ended.
    next: Option<u64>,
    /// A header that was found beyond damage, which has just been reported.
    found: Option<Header>,
    /// Where data starts that follows the closing blocks, once the walk has come upon any.
    pub other_data: Option<u64>,
    /// Only a compressed archive has its unpacking counted.
    effort: Option<Effort>,
    rules: Rules,
}

impl Walk {
    pub fn new(
        volume: Volume,
        wrapper: Option<Wrapper>,
        effort: &Effort,
        rules: Rules,
    ) -> Result<Self> {
        let walk = |input, effort| Self {
            input,
            next: Some(0),
            found: None,
            other_data: None,
            effort,
            rules,
        };
        let reader: Box<dyn BufRead + Send> = match volume {
            Volume::Store(store) if wrapper.is_none() => {
                return Ok(walk(Input::Store(store), None));
            }
            Volume::Store(store) => store.into_reader(),
            Volume::Stream(pipe) => {
                Box::new(BufReader::with_capacity(64 << 10, effort.credited(pipe)))
            }
        };
        let reader: Box<dyn Read + Send> = match wrapper {
            Some(wrapper) => {
                Box::new(effort.metered(decompressor(wrapper, reader, &rules.limits)?))
            }
            None => reader,
        };
        Ok(walk(Input::Stream(Stream::new(reader)), wrapper.map(|_| effort.clone())))
    }

    /// The next header and its offset. Reading on through the closing zeros checks a compressed
    /// stream's checksum, and finds an archive that was appended.
    fn header(&mut self) -> Result<Option<(Header, u64)>> {
        let Some(start) = self.next.take() else { return Ok(None) };
        if let Some(header) = self.found.take() {
            return Ok(Some((header, start)));
        }
        let mut offset = start;
        let mut first_junk = None;
        let mut zeros = 0;
        let ends_in_data = loop {
            let mut block = [0; BLOCK];
            if !self.input.fill(offset, &mut block)? {
                break block != [0; BLOCK];
            }
            if is_header(&block) {
                // Two zero blocks end an archive. One alone has taken a header's place.
                if first_junk.is_none() && zeros != 1 {
                    return Ok(Some((Header(block), offset)));
                }
                self.found = Some(Header(block));
                self.next = Some(offset);
                return Err(damaged(start, offset));
            }
            if block == [0; BLOCK] {
                zeros += 1;
            } else {
                first_junk.get_or_insert(offset);
                zeros = 0;
            }
            if let Some(effort) = &self.effort {
                // Each block is looked at, which takes longer than unpacking it.
                effort.spend(3 * BLOCK as u64)?;
            }
            offset += BLOCK as u64;
        };
        match first_junk {
            None if zeros == 0 => {
                Err(Error::truncated(place(start), "the archive ends without its closing block"))
            }
            // Data that comes before the closing blocks, or is closed in its turn, was a member.
            Some(junk) if junk < start + 2 * BLOCK as u64 || zeros > 1 => {
                Err(damaged(start, offset))
            }
            _ => {
                self.other_data = first_junk.or(ends_in_data.then_some(offset));
                Ok(None)
            }
        }
    }

    /// Reads the next record with the headers that extend it. After an error, the walk goes on if
    /// it can.
    pub fn record(&mut self) -> Result<Option<Record>> {
        let mut overrides = Overrides::default();
        while let Some((header, offset)) = self.header()? {
            let kind = header.kind();
            let mut data = offset + BLOCK as u64;
            if kind == kinds::SPARSE {
                overrides.sparse = Some(self.old_sparse_map(&header, &mut data)?.into());
            }
            let has_no_data = matches!(kind, kinds::HARD_LINK | kinds::FOLDER);
            let stated = if has_no_data { Some(0) } else { header.size() };
            let size = overrides.size.take().or(stated).filter(|&size| size < SIZE_BOUND);
            let Some(size) = size.filter(|_| data < OFFSET_BOUND) else {
                self.next = Some(data);
                return Err(Error::invalid(
                    place(offset),
                    "a member's size is not a usable number",
                ));
            };
            if let Some(effort) = &self.effort {
                effort.foresee(size)?;
            }
            let end = data + size.next_multiple_of(BLOCK as u64);
            if matches!(
                kind,
                kinds::LONG_NAME | kinds::LONG_TARGET | kinds::PAX | kinds::SOLARIS_PAX
            ) {
                let text = self.extension(data, size)?;
                self.next = Some(end);
                match kind {
                    kinds::LONG_NAME => overrides.name = Some(until_nul(&text).into()),
                    kinds::LONG_TARGET => overrides.link = Some(until_nul(&text).into()),
                    _ => overrides
                        .add_pax(&text)
                        .ok_or_else(|| Error::invalid(place(data), "a pax header is damaged"))?,
                }
                continue;
            }
            self.next = Some(end);
            // Global pax headers, volume labels and lists of renamed files hold no file.
            if !matches!(kind, kinds::GLOBAL_PAX | kinds::VOLUME_LABEL | kinds::RENAMES) {
                let extent = Extent { offset: data, size, sparse: overrides.sparse.take() };
                return Ok(Some(record(&header, offset, extent, overrides)));
            }
        }
        Ok(None)
    }

    fn extension(&mut self, offset: u64, size: u64) -> Result<Vec<u8>> {
        if size > LONGEST_EXTENSION {
            self.next = Some(offset + size.next_multiple_of(BLOCK as u64));
            return Err(Error::invalid(place(offset), "an extended header is too long"));
        }
        let mut text = vec![0; size as usize];
        let is_whole = self.input.fill(offset, &mut text)?;
        is_whole.then_some(text).ok_or_else(|| cut_short(offset, "an extended header"))
    }

    /// Reads the map of a sparse file from an old GNU header, and moves `data` past the blocks
    /// that continue it.
    fn old_sparse_map(&mut self, Header(header): &Header, data: &mut u64) -> Result<Sparse> {
        const MAP_IN_HEADER: Range<usize> = 386..482;
        const REAL_SIZE: Range<usize> = 483..495;
        const MAP_IN_BLOCK: Range<usize> = 0..504;
        let at = place(*data);
        let damaged = || Error::invalid(at, "a sparse file's map is damaged");
        let size = number(&header[REAL_SIZE]).ok_or_else(damaged)?;
        let mut sparse = Sparse { size, ..Sparse::default() };
        sparse.add_fields(&header[MAP_IN_HEADER]).ok_or_else(damaged)?;
        // The byte after each part of the map says whether another follows.
        let mut goes_on = header[MAP_IN_HEADER.end] != 0;
        while goes_on {
            let block = self.input.block(*data)?.ok_or_else(|| cut_short(*data, "a header"))?;
            sparse.add_fields(&block[MAP_IN_BLOCK]).ok_or_else(damaged)?;
            goes_on = block[MAP_IN_BLOCK.end] != 0 && block[0] != 0;
            *data += BLOCK as u64;
        }
        Ok(sparse)
    }

    /// The content of the file whose record came last. The outer error ends the archive; the
    /// inner one concerns this member alone.
    pub fn content(&mut self, extent: &Extent, name: &[u8]) -> Result<Result<Content>> {
        let next = self.next.take();
        let cut = || cut_short(extent.offset, &format!("`{}`", shown(name)));
        let content = match &mut self.input {
            Input::Store(store) => Ok(extent.content(store, self.rules).ok_or_else(cut)?),
            Input::Stream(stream) => {
                let limits = &self.rules.limits;
                let is_decoded = self.effort.is_some() || extent.sparse.is_some();
                let largest =
                    if is_decoded { limits.max_decoded_bytes() } else { limits.largest_read() };
                let loaded = extent.load(&mut stream.take(extent.size), self.rules, largest)?;
                stream.skip_to(extent.offset + extent.size)?;
                if stream.offset() < extent.offset + extent.size {
                    return Err(cut());
                }
                loaded.map(Content::bytes)
            }
        };
        self.next = next;
        Ok(content)
    }
}

fn record(header: &Header, offset: u64, extent: Extent, overrides: Overrides) -> Record {
    let name = overrides.sparse_name.or(overrides.name).unwrap_or_else(|| header.name().into());
    let body = match header.kind() {
        kinds::FOLDER | kinds::LISTED_FOLDER => Body::Folder,
        _ if name.ends_with(b"/") && extent.size == 0 => Body::Folder,
        kind @ (kinds::HARD_LINK | kinds::SYMBOLIC_LINK) => Body::Link(Link {
            target: overrides.link.unwrap_or_else(|| header.link().into()),
            is_symbolic: kind == kinds::SYMBOLIC_LINK,
        }),
        kinds::CHARACTER_DEVICE | kinds::BLOCK_DEVICE | kinds::PIPE => Body::Special,
        kinds::CONTINUED => Body::Continued,
        // POSIX has unknown kinds read as files.
        _ => Body::File(extent),
    };
    Record { name, offset, body }
}

fn cut_short(offset: u64, what: &str) -> Error {
    Error::truncated(place(offset), format_args!("the archive ends inside {what}"))
}

fn damaged(from: u64, to: u64) -> Error {
    let lost = to - from;
    let cause =
        format_args!("expected a header, but the next {lost} bytes hold none that is sound");
    Error::invalid(place(from), cause)
}
