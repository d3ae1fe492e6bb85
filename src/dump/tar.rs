//! The members of a tar archive. The `tar` crate reads each header; the walk is ours, because that
//! crate's own copies every member out of a reader.

use super::archive::{Member, Volume};
use super::job::{HEAD, Settings, Source, require_promising};
use crate::bytes::until_nul;
use crate::error::{Error, Result};
use crate::file::compression::decompressor;
use crate::file::shared::Shared;
use crate::file::wrappers::Wrapper;
use std::io::{self, BufReader, Cursor, Read, Seek};
use tar::{EntryType, Header, PaxExtensions};

pub(super) const BLOCK: usize = 512;
const SECTION: &str = "tar archive";
/// The longest GNU name or pax record that is read.
const LONGEST_EXTENSION: usize = 1 << 20;

/// Goes by the checksum, since the oldest format has no magic number.
pub(super) fn is_header(bytes: &[u8]) -> bool {
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    let Some(block) = bytes.first_chunk::<BLOCK>() else { return false };
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    block[CHECKSUM].iter().all(|byte| matches!(byte, 0 | b' ' | b'0'..=b'7'))
        && Header::from_byte_slice(block)
            .cksum()
            .is_ok_and(|stored| stored == sum(block) - sum(&block[CHECKSUM]) + sum(&[b' '; 8]))
}

pub(super) fn members(
    volume: Volume,
    wrapper: Option<Wrapper>,
    settings: &Settings,
) -> Result<Box<dyn Iterator<Item = Member> + Send>> {
    let stream = |reader: Box<dyn Read + Send>| -> Result<Input> {
        let reader = BufReader::with_capacity(32 << 10, reader);
        Ok(Input::Stream(match wrapper {
            Some(wrapper) => decompressor(wrapper, reader, &settings.limits)?,
            None => Box::new(reader),
        }))
    };
    let input = match volume {
        Volume::Memory(bytes) if wrapper.is_none() => Input::Memory(bytes),
        Volume::Memory(bytes) => stream(Box::new(Cursor::new(bytes)))?,
        Volume::File(mut file, _) => {
            file.rewind().map_err(Error::from).and_then(|()| stream(Box::new(file)))?
        }
        Volume::Stream(reader) => stream(reader)?,
    };
    let largest = if wrapper.is_some() {
        settings.limits.max_decoded_bytes()
    } else {
        settings.largest_read()
    };
    let mut walk = Some(Walk {
        input,
        offset: 0,
        next: 0,
        largest,
        is_compressed: wrapper.is_some(),
        settings: *settings,
    });
    Ok(Box::new(std::iter::from_fn(move || {
        let outcome = walk.as_mut()?.member();
        walk.take_if(|_| !matches!(outcome, Ok(Some(_))));
        outcome.unwrap_or_else(|error| Some((None, 0, Err(error))))
    })))
}

enum Input {
    Memory(Shared),
    Stream(Box<dyn Read + Send>),
}

struct Walk {
    input: Input,
    /// How far the input has been read, and where the next header is.
    offset: usize,
    next: usize,
    /// The largest member that is copied out of a stream.
    largest: usize,
    is_compressed: bool,
    settings: Settings,
}

impl Walk {
    fn cut_short(&self, what: &str) -> Error {
        Error::truncated((SECTION, self.offset), format_args!("the archive ends inside {what}"))
    }

    /// The next `size` bytes, or as many as there are.
    fn take(&mut self, size: usize, mut start: Vec<u8>) -> Result<Shared> {
        let taken = match &mut self.input {
            Input::Memory(all) => {
                let rest = all.get(self.offset..).unwrap_or(&all[..0]);
                self.offset += size.min(rest.len());
                return Ok(all.part(&rest[..size.min(rest.len())]));
            }
            Input::Stream(stream) => {
                start.try_reserve_exact(size).map_err(io::Error::from)?;
                stream.take(size as u64).read_to_end(&mut start)?
            }
        };
        self.offset += taken;
        Ok(start.into())
    }

    /// The block at `next`; `None` at the end of the input.
    fn block(&mut self) -> Result<Option<[u8; BLOCK]>> {
        let mut block = [0; BLOCK];
        let complete = match &mut self.input {
            Input::Memory(all) => all
                .get(self.next..)
                .and_then(<[u8]>::first_chunk)
                .map(|stored| block = *stored)
                .is_some(),
            Input::Stream(stream) => {
                io::copy(&mut stream.take((self.next - self.offset) as u64), &mut io::sink())?;
                io::copy(&mut stream.take(BLOCK as u64), &mut &mut block[..])? == BLOCK as u64
            }
        };
        if complete {
            self.next += BLOCK;
            self.offset = self.next;
        }
        Ok(complete.then_some(block))
    }

    /// The next header. Reading on through the closing zeros checks a compressed stream's
    /// checksum, and finds an archive that was appended.
    fn header(&mut self) -> Result<Option<[u8; BLOCK]>> {
        const MOST_ZERO_BLOCKS: usize = 4096;
        for zeros in 0..MOST_ZERO_BLOCKS {
            match self.block()? {
                Some(block) if is_header(&block) => return Ok(Some(block)),
                Some(block) if block == [0; BLOCK] => {}
                _ if zeros > 1 => break,
                None if zeros == 1 => break,
                None => {
                    return Err(Error::truncated(
                        (SECTION, self.offset),
                        "the archive ends without its closing block",
                    ));
                }
                Some(_) => {
                    return Err(Error::invalid(
                        (SECTION, self.offset - BLOCK),
                        "expected a header, but the checksum does not match",
                    ));
                }
            }
        }
        Ok(None)
    }

    fn member(&mut self) -> Result<Option<Member>> {
        let (mut long_name, mut long_size) = (None, None);
        while let Some(block) = self.header()? {
            let (header, place) = (Header::from_byte_slice(&block), (SECTION, self.offset - BLOCK));
            let size = long_size
                .take()
                .or(header.entry_size().ok())
                .and_then(|size| usize::try_from(size).ok());
            let end = size
                .and_then(|size| size.checked_next_multiple_of(BLOCK)?.checked_add(self.offset))
                .filter(|end| *end < usize::MAX / 2);
            let (size, end) = size
                .zip(end)
                .ok_or_else(|| Error::invalid(place, "a member's size is not a usable number"))?;
            // Getting past a member of a compressed stream means unpacking it.
            if self.is_compressed && size / 16 > self.settings.largest_read() {
                return Err(self.settings.limits.too_large(place));
            }
            self.next = end;
            match header.entry_type() {
                kind @ (EntryType::GNULongName | EntryType::XHeader) => {
                    let data = self.take(size.min(LONGEST_EXTENSION), Vec::new())?;
                    if kind == EntryType::GNULongName {
                        long_name = Some(until_nul(&data).to_vec());
                        continue;
                    }
                    for record in PaxExtensions::new(&data).map_while(|record| record.ok()) {
                        match record.key_bytes() {
                            b"path" => long_name = Some(record.value_bytes().to_vec()),
                            b"size" => {
                                long_size = record.value().ok().and_then(|size| size.parse().ok())
                            }
                            _ => {}
                        }
                    }
                }
                EntryType::XGlobalHeader | EntryType::GNULongLink => {}
                kind => {
                    let name = long_name.take().map_or_else(|| header.path_bytes(), Into::into);
                    if kind == EntryType::Directory || name.ends_with(b"/") {
                        continue;
                    }
                    let name = String::from_utf8_lossy(&name).into_owned();
                    let source = match kind {
                        EntryType::Regular | EntryType::Continuous => {
                            self.content(size, &name)?.map(Source::Bytes)
                        }
                        EntryType::GNUSparse => {
                            Err(Error::unsupported(place, "sparse members are not read"))
                        }
                        _ => Err(Error::unrecognised("a link or special file inside an archive")),
                    };
                    return Ok(Some((Some(name), size, source)));
                }
            }
        }
        Ok(None)
    }

    /// The outer error ends the archive; the inner one concerns this member alone.
    fn content(&mut self, size: usize, name: &str) -> Result<Result<Shared>> {
        let (start, mut head) = (self.offset, Vec::new());
        if matches!(self.input, Input::Stream(_)) && size > HEAD.min(self.largest) {
            head = self.take(size.min(HEAD), head)?.to_vec();
            if let Err(refusal) = require_promising(&head) {
                return Ok(Err(refusal));
            }
            if size > self.largest {
                return Ok(Err(self.settings.limits.too_large((SECTION, start))));
            }
        }
        let bytes = self.take(size - head.len(), head)?;
        if bytes.len() < size { Err(self.cut_short(&format!("`{name}`"))) } else { Ok(Ok(bytes)) }
    }
}
