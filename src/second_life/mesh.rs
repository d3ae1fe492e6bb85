//! The header, and through it the blocks.

use super::llsd::{self, Map, Value};
use super::{Block, BlockBuffer, Hulls, Level, Skin};
use crate::bytes::{Cursor, U32, foreign};
use crate::error::{Error, Place, Result};
use crate::geometry::bounds::Bounds;
use crate::limits::{Budget, Limits};
use std::borrow::Cow;

pub(super) const LEVELS: usize = 4;
/// A viewer cache file starts with the number 1, the header's length and flags.
const CACHE_PREAMBLE: usize = 12;
/// The bytes of an asset that the viewer fetches first, whichever blocks they belong to.
const FIRST_REQUEST: usize = 4096;

/// Whether `bytes` start as an asset, a cache file or a container does.
pub(crate) fn recognises(bytes: &[u8]) -> bool {
    starts_with_map(bytes) || is_cache_file(bytes)
}

fn starts_with_map(bytes: &[u8]) -> bool {
    matches!(bytes[llsd::prefix_length(bytes)..], [b'{', 0, 0, 0, _, b'k' | b'\'' | b'"', ..])
}

fn is_cache_file(bytes: &[u8]) -> bool {
    bytes.starts_with(&[1, 0, 0, 0]) && bytes.get(CACHE_PREAMBLE..).is_some_and(starts_with_map)
}

/// Reads the map that a file starts with, and any cache flags before it.
pub(super) fn read_header<'a>(
    file: &mut Cursor<'a>,
    limits: &Limits,
) -> Result<(Map<'a>, Option<u32>)> {
    let mut flags = None;
    if is_cache_file(file.rest()) {
        flags = Some(file.record::<[U32; 3]>("cache preamble")?[2].get());
    } else if !starts_with_map(file.rest()) {
        return Err(foreign::refusal(file.rest()));
    }
    Ok((Value::read(file, limits)?.as_map().unwrap_or_default(), flags))
}

/// A mesh asset: its header, and the means to inflate its blocks.
///
/// A block that is damaged fails only the calls that need it.
#[derive(Clone, Debug)]
pub struct Mesh<'a> {
    pub(crate) limits: Limits,
    header: Map<'a>,
    /// Everything after the header.
    body: Cursor<'a>,
    /// The offset and size of each block that the header names.
    extents: [Option<(u32, u32)>; Block::KEYS.len()],
    cache_flags: Option<u32>,
    version: i32,
}

impl<'a> Mesh<'a> {
    /// Reads the header of an asset or of a viewer cache file. Allocates nothing.
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::parse_with(bytes, &Limits::default())
    }

    /// Like [`parse`](Self::parse), under other limits, which then apply to every block.
    pub fn parse_with(bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        Self::read(Cursor::new(bytes), limits)
    }

    pub(super) fn read(mut file: Cursor<'a>, limits: &Limits) -> Result<Self> {
        let (header, cache_flags) = read_header(&mut file, limits)?;
        let mut references = header.fields(Block::KEYS);
        if references[..LEVELS].iter().flatten().all(|value| value.as_map().is_none()) {
            return Err(Error::unrecognised("binary LLSD that is not a mesh asset"));
        }
        let [version, old_mesh, old_hulls] =
            header.fields(["version", "physics_shape", "decomposition"]);
        let version = version.and_then(|version| version.as_integer()).unwrap_or(0);
        if version > 999 {
            let message = format!("expected a version up to 999, found {version}");
            return Err(Error::unsupported(("header", header.offset()), message));
        }
        for (block, old) in [(Block::PhysicsMesh, old_mesh), (Block::PhysicsConvex, old_hulls)] {
            references[block as usize] = references[block as usize].or(old);
        }
        let extents = references.map(|reference| {
            let [offset, size] = reference?
                .as_map()?
                .fields(["offset", "size"])
                .map(|n| u32::try_from(n?.as_integer()?).ok());
            offset.zip(size.filter(|&size| size > 0))
        });
        Ok(Self { limits: *limits, header, body: file, extents, cache_flags, version })
    }

    /// The whole header, for keys that have no method here.
    pub fn header(&self) -> Map<'a> {
        self.header
    }

    /// The format version in thousandths; 0 where a server has not added one.
    pub fn version(&self) -> i32 {
        self.version
    }

    /// The account that uploaded the mesh, if a server has added it.
    pub fn creator(&self) -> Option<[u8; 16]> {
        if let Value::Uuid(id) = self.header.get("creator")? { Some(id) } else { None }
    }

    /// The time of the upload in seconds since 1970, if a server has added it.
    pub fn date(&self) -> Option<f64> {
        if let Value::Date(date) = self.header.get("date")? { Some(date) } else { None }
    }

    /// The name of each submesh's material, in the few files that have them.
    pub fn material_names(&self) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
        let list = self.header.get("material_list").and_then(|list| list.as_array());
        list.unwrap_or_default()
            .iter()
            .map(|name| name.as_text().map(llsd::Text::to_str).unwrap_or_default())
    }

    /// The figures from which a server works out the cost of the physics shape.
    pub fn physics_cost_data(&self) -> Option<Map<'a>> {
        self.header.get("physics_cost_data")?.as_map()
    }

    pub(super) fn is_declared(&self, block: Block) -> bool {
        self.extents[block as usize].is_some()
    }

    pub(super) fn place(&self, block: Block) -> Place {
        let offset = self.extents[block as usize].map_or(0, |(offset, _)| offset as usize);
        (block.as_str(), self.body.offset().saturating_add(offset)).into()
    }

    /// A block as stored: a zlib stream. `None` if the file has no such block, or if it is a
    /// cache file in which the block was never fetched.
    pub fn compressed(&self, block: Block) -> Result<Option<&'a [u8]>> {
        let Some((offset, size)) = self.extents[block as usize] else { return Ok(None) };
        let rest = self.body.rest().get(offset as usize..).unwrap_or_default();
        let stream = rest.get(..size as usize);
        let start = self.body.offset().saturating_add(offset as usize);
        let is_fetched = match self.cache_flags {
            // A block that came with the first request can be whole without its flag.
            Some(flags) => {
                flags & block.cache_flag() != 0
                    || stream.is_some_and(|all| start + all.len() <= CACHE_PREAMBLE + FIRST_REQUEST)
            }
            None => !stream.is_some_and(|stream| self.is_half_written(stream, start, block)),
        };
        match stream {
            _ if !is_fetched => Ok(None),
            // Older cache files have no flags, and zeros in place of such a block.
            Some([0, 0, ..]) => Ok(None),
            Some(stream) => Ok(Some(stream)),
            None => Err(Error::truncated(
                self.place(block),
                format_args!("expected {size} bytes, found {}", rest.len()),
            )),
        }
    }

    /// Whether the first request ended inside a block, and nothing has fetched the rest.
    fn is_half_written(&self, stream: &[u8], start: usize, block: Block) -> bool {
        let tail = FIRST_REQUEST.checked_sub(start).and_then(|fetched| stream.get(fetched..));
        tail.is_some_and(|tail| !tail.is_empty() && tail.iter().all(|&byte| byte == 0))
            && BlockBuffer::new()
                .inflate(stream, &mut self.limits.budget(), self.place(block))
                .is_err()
    }

    /// Whether the file ends before any of a block.
    pub(super) fn ends_before(&self, block: Block) -> bool {
        self.extents[block as usize]
            .is_some_and(|(offset, _)| offset as usize >= self.body.rest().len())
    }

    /// A block's LLSD bytes. This is how to get at [`Block::PhysicsHavok`].
    pub fn inflate<'b>(
        &self,
        block: Block,
        buffer: &'b mut BlockBuffer,
    ) -> Result<Option<&'b [u8]>> {
        let stream = self.compressed(block)?;
        stream
            .map(|stream| buffer.inflate(stream, &mut self.limits.budget(), self.place(block)))
            .transpose()
    }

    /// Inflates a block and hands its value to `view`.
    pub(crate) fn decode<'b, T>(
        &self,
        block: Block,
        buffer: &'b mut BlockBuffer,
        budget: &mut Budget,
        view: impl FnOnce(Value<'b>, &mut Budget) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(stream) = self.compressed(block)? else { return Ok(None) };
        let bytes = buffer.inflate(stream, budget, self.place(block))?;
        let view = Value::parse(bytes, &self.limits).and_then(|value| view(value, budget));
        view.map(Some).map_err(|error| error.inside(self.place(block)))
    }

    /// The number of levels of detail: always 4, since missing ones fall back on others.
    pub fn level_count(&self) -> usize {
        LEVELS
    }

    /// The levels that can stand for `level`, best first: itself, coarser ones, finer ones.
    pub(crate) fn fallbacks(level: usize) -> impl Iterator<Item = usize> {
        (level..LEVELS).chain((0..level.min(LEVELS)).rev())
    }

    /// The block that holds a level, 0 being the finest: its own, or else the nearest coarser one
    /// present, or else the nearest finer one.
    pub fn level_block(&self, level: usize) -> Result<Block> {
        if level >= LEVELS {
            return Err(Error::no_level(level, LEVELS));
        }
        let mut blocks = Self::fallbacks(level).map(|level| Block::ALL[level]);
        let found = blocks.find(|&block| !matches!(self.compressed(block), Ok(None)));
        found.ok_or_else(|| {
            Error::invalid(("header", self.header.offset()), "no level of detail is present")
        })
    }

    /// Inflates and checks the block that [`level_block`](Self::level_block) names.
    pub fn level<'b>(&self, level: usize, buffer: &'b mut BlockBuffer) -> Result<Level<'b>> {
        let level =
            self.decode(self.level_block(level)?, buffer, &mut self.limits.budget(), Level::read)?;
        Ok(level.unwrap_or_default())
    }

    /// The box around level 0, which this inflates.
    pub fn bounds(&self, buffer: &mut BlockBuffer) -> Result<Option<Bounds>> {
        Ok(self.level(0, buffer)?.bounds())
    }

    /// The joints and their matrices, if the mesh is rigged.
    pub fn skin<'b>(&self, buffer: &'b mut BlockBuffer) -> Result<Option<Skin<'b>>> {
        self.decode(Block::Skin, buffer, &mut self.limits.budget(), Skin::read)
    }

    /// The mesh used for collisions, if there is one.
    pub fn physics_mesh<'b>(&self, buffer: &'b mut BlockBuffer) -> Result<Option<Level<'b>>> {
        self.decode(Block::PhysicsMesh, buffer, &mut self.limits.budget(), Level::read)
    }

    /// The convex hulls used for collisions, if there are any.
    pub fn hulls<'b>(&self, buffer: &'b mut BlockBuffer) -> Result<Option<Hulls<'b>>> {
        self.decode(Block::PhysicsConvex, buffer, &mut self.limits.budget(), Hulls::read)
    }
}
