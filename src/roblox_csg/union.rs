//! The drawn mesh of a union, in any of its layouts.

use super::masked::{self, MaskedVertices, Words};
use super::{Arrays, Pools, no_geometry, out_of_range, trailing};
use crate::bytes::signature::Blob;
use crate::bytes::{Cursor, F32, U32, foreign};
use crate::error::{Error, Result, Warning, WarningCode, counted};
use crate::geometry::bounds::Bounds;
use crate::kernels::highest_index;
use crate::limits::Limits;
use std::borrow::Cow;
use std::ops::Range;

/// A union's vertices, as its version stores them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Vertices<'a> {
    /// CSGMDL 2 and 4.
    Masked(MaskedVertices<'a>),
    /// CSGMDL 5.
    Arrays(Arrays<'a>),
    /// SolidMesh.
    Pools(Pools<'a>),
}

#[derive(Clone, Debug)]
enum Numbers<'a> {
    Masked(Words<'a>),
    Stored(&'a [U32]),
    Decoded(Vec<u32>),
}

impl Numbers<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Masked(words) => words.len(),
            Self::Stored(numbers) => numbers.len(),
            Self::Decoded(numbers) => numbers.len(),
        }
    }

    fn get(&self, index: usize) -> Option<u32> {
        match self {
            Self::Masked(words) => words.get(index),
            Self::Stored(numbers) => numbers.get(index).map(|number| number.get()),
            Self::Decoded(numbers) => numbers.get(index).copied(),
        }
    }

    fn part(&self, range: Range<usize>) -> Option<Cow<'_, [u32]>> {
        match self {
            Self::Masked(words) => Some(words.part(range)?.to_vec().into()),
            Self::Stored(numbers) => Some(numbers.get(range)?.iter().map(|n| n.get()).collect()),
            Self::Decoded(numbers) => numbers.get(range).map(Into::into),
        }
    }

    fn highest(&self) -> u64 {
        match self {
            Self::Masked(words) => words.highest().into(),
            Self::Stored(numbers) => highest_index(numbers),
            Self::Decoded(numbers) => highest_index(numbers),
        }
    }
}

/// The drawn mesh of a union: CSGMDL 2, 4 or 5, or SolidMesh.
///
/// The vertices stay in the blob. Version 5 and SolidMesh code their indices, which parsing
/// decodes.
#[derive(Clone, Debug)]
pub struct Union<'a> {
    version: &'static str,
    vertices: Vertices<'a>,
    indices: Numbers<'a>,
    indices_at: usize,
    /// Where each level starts among the indices, and the last one ends.
    levels: Numbers<'a>,
    rest: Cursor<'a>,
    pub(crate) limits: Limits,
}

impl<'a> Union<'a> {
    /// A blob without triangles is [`Unrecognised`](crate::ErrorKind::Unrecognised).
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::parse_with(bytes, &Limits::default())
    }

    /// Like [`parse`](Self::parse), under other limits.
    pub fn parse_with(bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        let mut cursor = Cursor::new(bytes);
        let union = match Blob::of(bytes) {
            Some(Blob::Solid) => Self::solid(cursor, limits)?,
            Some(Blob::Graphics) => {
                cursor.bytes(6, "header")?;
                match masked::number(&mut cursor, "header")? {
                    2 => Self::masked(cursor, false, limits)?,
                    4 => Self::masked(cursor, true, limits)?,
                    5 => Self::arrays(cursor, true, limits)
                        .or_else(|error| Self::arrays(cursor, false, limits).map_err(|_| error))?,
                    version => {
                        let message = format_args!("expected CSGMDL 2, 4 or 5, found {version}");
                        return Err(Error::unsupported(("header", 6), message));
                    }
                }
            }
            _ => return Err(foreign::refusal(bytes)),
        };
        if union.indices.len() == 0 { Err(no_geometry()) } else { Ok(union) }
    }

    fn masked(mut cursor: Cursor<'a>, has_levels: bool, limits: &Limits) -> Result<Self> {
        let (vertices, indices) = MaskedVertices::read(&mut cursor)?;
        let levels =
            if has_levels { Words::read(&mut cursor, "levels")? } else { Words::default() };
        Ok(Self {
            version: if has_levels { "CSGMDL 4" } else { "CSGMDL 2" },
            vertices: Vertices::Masked(vertices),
            indices: Numbers::Masked(indices),
            indices_at: indices.offset,
            levels: Numbers::Masked(levels),
            rest: cursor,
            limits: *limits,
        })
    }

    fn arrays(mut cursor: Cursor<'a>, sizes_absent: bool, limits: &Limits) -> Result<Self> {
        let (arrays, indices, indices_at) =
            Arrays::read(&mut cursor, sizes_absent, &mut limits.budget())?;
        let count = *cursor.record::<u8>("levels")?;
        Ok(Self {
            version: "CSGMDL 5",
            vertices: Vertices::Arrays(arrays),
            indices: Numbers::Decoded(indices),
            indices_at,
            levels: Numbers::Stored(cursor.slice(count.into(), "levels")?),
            rest: cursor,
            limits: *limits,
        })
    }

    fn solid(mut cursor: Cursor<'a>, limits: &Limits) -> Result<Self> {
        let (pools, indices, indices_at) = Pools::read(&mut cursor, &mut limits.budget())?;
        Ok(Self {
            version: "SolidMesh 0",
            vertices: Vertices::Pools(pools),
            indices: Numbers::Decoded(indices),
            indices_at,
            levels: Numbers::Stored(&[]),
            rest: cursor,
            limits: *limits,
        })
    }

    /// Such as `CSGMDL 5` or `SolidMesh 0`.
    pub fn version(&self) -> &'static str {
        self.version
    }

    /// The vertices of all levels.
    pub fn vertices(&self) -> &Vertices<'a> {
        &self.vertices
    }

    /// The number of stored positions.
    pub fn vertex_count(&self) -> usize {
        match &self.vertices {
            Vertices::Masked(vertices) => vertices.len(),
            Vertices::Arrays(Arrays { positions, .. })
            | Vertices::Pools(Pools { positions, .. }) => positions.len(),
        }
    }

    /// A position in any layout; `None` past the last.
    #[inline]
    pub fn position(&self, index: usize) -> Option<[f32; 3]> {
        match &self.vertices {
            Vertices::Masked(vertices) => vertices.position(index),
            Vertices::Arrays(Arrays { positions, .. })
            | Vertices::Pools(Pools { positions, .. }) => Some(positions.get(index)?.map(F32::get)),
        }
    }

    /// The levels of detail, finest first: at least 1. Each is the whole shape.
    pub fn level_count(&self) -> usize {
        self.levels.len().max(2) - 1
    }

    pub(crate) fn level_range(&self, level: usize) -> Option<Range<usize>> {
        if self.levels.len() < 2 {
            return (level == 0).then(|| 0..self.indices.len());
        }
        Some(self.levels.get(level)? as usize..self.levels.get(level + 1)? as usize)
    }

    /// Three indices for each triangle of a level; `None` if it is missing or out of range.
    pub fn level_indices(&self, level: usize) -> Option<Cow<'_, [u32]>> {
        self.indices.part(self.level_range(level)?)
    }

    /// The box around the corners of level 0.
    pub fn bounds(&self) -> Option<Bounds> {
        let indices = self.level_indices(0)?;
        Bounds::around(indices.iter().filter_map(|&index| self.position(index as usize)))
    }

    /// Checks every index and level. Returns what is odd but usable.
    pub fn validate(&self) -> Result<Vec<Warning>> {
        let count = self.vertex_count();
        let highest = self.indices.highest();
        if highest >= count as u64 {
            return Err(out_of_range(("indices", self.indices_at), highest as u32, count));
        }
        if let Vertices::Pools(pools) = &self.vertices {
            pools.validate(self.indices_at)?;
        }
        Ok(self.validate_levels()?.into_iter().chain(trailing(self.rest)).collect())
    }

    fn validate_levels(&self) -> Result<Option<Warning>> {
        let place = ("levels", self.rest.offset() - 4 * self.levels.len());
        let total = self.indices.len();
        let mut covered = 0;
        for level in 0..self.level_count() {
            let Range { start, end } = self.level_range(level).unwrap_or_default();
            if start > end || end > total || start % 3 != 0 || end % 3 != 0 {
                let message = format_args!(
                    "level {level} runs from index {start} to {end}: \
                     expected whole triangles among {total}"
                );
                return Err(Error::invalid(place, message));
            }
            covered += end - start;
        }
        let unused = (total - covered) / 3;
        if unused == 0 {
            return Ok(None);
        }
        let faces = counted(unused, "triangle is", "triangles are");
        let message = format_args!("{faces} in no level of detail");
        Ok(Some(Warning::new(WarningCode::UnusedFaces, place, message).with_count(unused)))
    }
}
