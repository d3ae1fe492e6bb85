//! The chunks of a binary model: stored, LZ4 or zstd.

use crate::bytes::{Cursor, U32, zstd};
use crate::error::{Error, Place, Result, Warning};
use crate::limits::Limits;

const SIGNATURE: &[u8] = b"<roblox!\x89\xff\r\n\x1a\n";
/// No LZ4 block unpacks to more than this many times its size.
const LZ4_RATIO: usize = 255;

pub(super) struct Chunk<'a> {
    pub name: [u8; 4],
    pub place: Place,
    data: &'a [u8],
    /// Set if the data is packed.
    full_size: Option<usize>,
}

pub(super) struct Chunks<'a> {
    /// As the header declares it.
    pub instance_count: usize,
    cursor: Cursor<'a>,
    lz4: Vec<u8>,
    zstd: Vec<u8>,
    decoder: zstd::Decoder,
    /// What all chunks together may still unpack to, which bounds the time.
    allowance: usize,
    limits: Limits,
}

/// Reads the header of a model, and returns the number of instances that it declares.
fn read_header(cursor: &mut Cursor<'_>) -> Result<usize> {
    let start = cursor.offset();
    let header = cursor.bytes(32, "model header")?;
    if !header.starts_with(SIGNATURE) {
        let cause = "the signature is damaged, as by saving the file as text";
        return Err(Error::invalid(("model header", start + 8), cause));
    }
    let version = u16::from_le_bytes([header[14], header[15]]);
    if version != 0 {
        let message = format_args!("expected version 0, found {version}");
        return Err(Error::unsupported(("model header", start + 14), message));
    }
    Cursor::new(&header[20..]).count("model header")
}

impl<'a> Chunks<'a> {
    pub fn new(bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        let mut cursor = Cursor::new(bytes);
        let instance_count = read_header(&mut cursor)?;
        let allowance =
            bytes.len().saturating_mul(LZ4_RATIO).saturating_add(limits.max_decoded_bytes());
        Ok(Self {
            instance_count,
            cursor,
            lz4: Vec::new(),
            zstd: Vec::new(),
            decoder: Default::default(),
            allowance,
            limits: *limits,
        })
    }

    /// Goes past the chunk that ends a model. Returns whether another model follows, as it does in
    /// files that were joined.
    pub fn next_model(&mut self) -> Result<bool> {
        // Some writers cut the last chunk short, which loses nothing.
        let Ok(sizes) = self.cursor.record::<[U32; 3]>("END chunk") else {
            self.cursor = Cursor::new(&[]);
            return Ok(false);
        };
        let [packed, full, _] = sizes.map(U32::index);
        let size = if packed == 0 { full } else { packed };
        self.cursor.bytes(size.min(self.cursor.rest().len()), "END chunk")?;
        if !self.cursor.rest().starts_with(SIGNATURE) {
            return Ok(false);
        }
        self.instance_count = read_header(&mut self.cursor)?;
        Ok(true)
    }

    /// The warning for what follows the last model, unless that is only padding.
    pub fn trailing_bytes(&self) -> Option<Warning> {
        let rest = self.cursor.rest();
        let is_padding = rest.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace());
        let place = ("model", self.cursor.offset());
        (!is_padding).then(|| Warning::trailing_bytes(place, rest.len(), "the end of the model"))
    }

    /// Returns the next chunk, or `None` at the one that ends the model.
    pub fn next(&mut self) -> Result<Option<Chunk<'a>>> {
        let at = self.cursor.offset();
        let name = *self.cursor.record("chunk")?;
        let section = match &name {
            b"END\0" => return Ok(None),
            b"SSTR" => "SSTR chunk",
            b"INST" => "INST chunk",
            b"PROP" => "PROP chunk",
            b"PRNT" => "PRNT chunk",
            _ => "chunk",
        };
        let [packed, full, _] = self.cursor.record::<[U32; 3]>(section)?.map(U32::index);
        let data = self.cursor.bytes(if packed == 0 { full } else { packed }, section)?;
        let full_size = (packed > 0).then_some(full);
        Ok(Some(Chunk { name, place: (section, at).into(), data, full_size }))
    }

    pub fn unpack<'s>(&'s mut self, chunk: &Chunk<'s>) -> Result<&'s [u8]> {
        let &Chunk { place, data, full_size, .. } = chunk;
        let Some(size) = full_size else { return Ok(data) };
        let is_zstd = data.starts_with(&[0x28, 0xB5, 0x2F, 0xFD]);
        let mismatch = || Error::invalid(place, format_args!("it does not unpack to {size} bytes"));
        if !is_zstd && size / LZ4_RATIO > data.len() {
            return Err(mismatch());
        }
        if size > self.limits.max_decoded_bytes().min(self.allowance) {
            return Err(self.limits.too_large(place));
        }
        self.allowance -= size;
        let content = if is_zstd {
            let mut budget = self.limits.budget();
            budget.left = size;
            match self.decoder.unpack(data, &mut self.zstd, &mut budget, place) {
                Err(error) if error.kind() == crate::error::ErrorKind::Limit => {
                    return Err(mismatch());
                }
                outcome => outcome.map(|_| &self.zstd[..])?,
            }
        } else {
            if self.lz4.len() < size {
                self.lz4.resize(size, 0);
            }
            let length = lz4_flex::block::decompress_into(data, &mut self.lz4[..size]);
            &self.lz4[..length.map_err(|error| Error::invalid(place, error))?]
        };
        if content.len() == size { Ok(content) } else { Err(mismatch()) }
    }
}

impl Chunk<'_> {
    /// The start of the content, as far as it can be had without unpacking: an LZ4 block begins
    /// with literal bytes.
    pub fn start(&self) -> &[u8] {
        let (count, rest) = match *self.data {
            _ if self.full_size.is_none() => return self.data,
            [0x28, 0xB5, 0x2F, 0xFD, ..] => return &[],
            [0xF0..=0xFF, more @ 0..=0xFE, ref rest @ ..] => (15 + usize::from(more), rest),
            [token @ 0..0xF0, ref rest @ ..] => (usize::from(token >> 4), rest),
            _ => return &[],
        };
        rest.get(..count).unwrap_or_default()
    }
}
