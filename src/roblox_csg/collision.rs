//! The collision data of a union or a MeshPart.

use super::hull::{Hull, IDENTITY};
use super::packed::Unpacked;
use super::{no_geometry, out_of_range, trailing};
use crate::bytes::signature::Blob;
use crate::bytes::{Cursor, F32, U32, foreign, offset_in};
use crate::error::{Error, Result, Warning, WarningCode, counted};
use crate::geometry::bounds::Bounds;
use crate::limits::Limits;
use crate::scratch::Scratch;
use fearless_simd::{Level, dispatch};

/// The mass of a part at density 1, as stored.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mass {
    /// In cubic studs. Version 6 often gives that of the bounding box.
    pub volume: f32,
    /// The centre of mass.
    pub center: [f32; 3],
    /// The inertia tensor about that centre: xx, xy, xz, yy, yz, zz.
    pub inertia: [f32; 6],
}

/// Convex hulls that stand for a part in collisions: CSGPHS 3, 5, 6, 7 or 8.
///
/// Up to version 7 all is borrowed, and parsing and validating allocate nothing. Parsing decodes
/// version 8.
#[derive(Clone, Debug)]
pub struct Collision<'a> {
    bytes: &'a [u8],
    version: &'static str,
    method: Option<u8>,
    mass: Option<&'a [F32; 10]>,
    /// The hulls of versions 3 to 7, or what follows the frame of version 8.
    rest: Cursor<'a>,
    unpacked: Option<Unpacked>,
    count: usize,
    /// Hulls whose frame is not the identity.
    moved: usize,
    pub(crate) limits: Limits,
}

impl<'a> Collision<'a> {
    /// A blob without triangles, such as version 0, is
    /// [`Unrecognised`](crate::ErrorKind::Unrecognised).
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::parse_with(bytes, &Limits::default())
    }

    /// Like [`parse`](Self::parse), under other limits.
    pub fn parse_with(bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        Self::parse_in(bytes, limits, &Scratch::default())
    }

    pub(crate) fn unpacked_size(&self) -> usize {
        self.unpacked.as_ref().map_or(0, Unpacked::size)
    }

    pub(crate) fn parse_in(bytes: &'a [u8], limits: &Limits, scratch: &Scratch) -> Result<Self> {
        if Blob::of(bytes) != Some(Blob::Physics) {
            return Err(foreign::refusal(bytes));
        }
        let mut cursor = Cursor::new(bytes);
        cursor.bytes(6, "header")?;
        let number = cursor.count("header")?;
        let version = match number {
            3 => "CSGPHS 3",
            5 => "CSGPHS 5",
            6 => "CSGPHS 6",
            7 => "CSGPHS 7",
            8 => "CSGPHS 8",
            _ => {
                let message = format_args!("expected CSGPHS 0, 3, 5, 6, 7 or 8, found {number}");
                return Err(Error::unsupported(("header", 6), message));
            }
        };
        let method = (number >= 7).then(|| cursor.record("header")).transpose()?.copied();
        let mass = matches!(number, 6 | 7).then(|| cursor.record("mass")).transpose()?;
        let unpacked =
            (number == 8).then(|| Unpacked::read(&mut cursor, limits, scratch)).transpose()?;
        let mut collision = Self {
            bytes,
            version,
            method,
            mass,
            rest: cursor,
            count: unpacked.as_ref().map_or(0, Unpacked::len),
            unpacked,
            moved: 0,
            limits: *limits,
        };
        while collision.unpacked.is_none() && !cursor.rest().is_empty() {
            let (frame, _) = Hull::read(&mut cursor)?;
            collision.count += 1;
            collision.moved += usize::from(frame.map(U32::get) != IDENTITY);
        }
        let is_empty = collision.hulls().all(|hull| hull.triangles.is_empty());
        if is_empty { Err(no_geometry()) } else { Ok(collision) }
    }

    /// Such as `CSGPHS 8`.
    pub fn version(&self) -> &'static str {
        self.version
    }

    /// From version 7, how the hulls were made: 1 is a single hull, 2 the default, 3 a precise
    /// decomposition. Others occur.
    pub fn method(&self) -> Option<u8> {
        self.method
    }

    /// Only versions 6 and 7 have it.
    pub fn mass(&self) -> Option<Mass> {
        let [volume, x, y, z, inertia @ ..] = self.mass?.map(F32::get);
        Some(Mass { volume, center: [x, y, z], inertia })
    }

    /// Each hull, in stored order.
    #[inline]
    pub fn hulls(&self) -> impl ExactSizeIterator<Item = Hull<'_>> {
        let mut cursor = self.rest;
        (0..self.count).map(move |index| match &self.unpacked {
            Some(unpacked) => unpacked.hull(index),
            None => Hull::read(&mut cursor).expect("parsing has read these hulls").1,
        })
    }

    /// The box around the corners of all triangles.
    pub fn bounds(&self) -> Option<Bounds> {
        // A coded hull uses all its points, and those of all such hulls lie in one run.
        let (plain, coded) =
            self.unpacked.as_ref().map_or((self.count, &[][..]), Unpacked::coded_positions);
        let of_coded = crate::kernels::position_bounds(coded, size_of::<[F32; 3]>());
        let corners = self.hulls().take(plain).flat_map(|hull| {
            let corners = hull.triangles.as_flattened().iter();
            corners.filter_map(move |index| Some(hull.positions.get(index.index())?.map(F32::get)))
        });
        Bounds::around(
            corners.chain(of_coded.into_iter().flat_map(|bounds| [bounds.min(), bounds.max()])),
        )
    }

    /// Checks every index. Returns what is odd but usable.
    pub fn validate(&self) -> Result<Vec<Warning>> {
        dispatch!(Level::new(), _simd => self.check_indices())?;
        let mut warnings = Vec::new();
        if self.moved > 0 {
            let hulls = counted(self.moved, "hull has", "hulls have");
            let message = format_args!("{hulls} a frame that is not applied");
            let warning = Warning::new(WarningCode::DroppedTransforms, "hulls", message);
            warnings.push(warning.with_count(self.moved));
        }
        if self.unpacked.is_some() {
            warnings.extend(trailing(self.rest));
        }
        Ok(warnings)
    }

    #[inline(always)]
    fn check_indices(&self) -> Result<()> {
        // Decoding gives a coded hull no index but those of its own points.
        let plain =
            self.unpacked.as_ref().map_or(self.count, |unpacked| unpacked.coded_positions().0);
        for hull in self.hulls().take(plain) {
            let highest = highest(hull.triangles.as_flattened());
            if highest as usize >= hull.positions.len() && !hull.triangles.is_empty() {
                let at = offset_in(self.bytes, hull.triangles).unwrap_or(Unpacked::START);
                return Err(out_of_range(("indices", at), highest, hull.positions.len()));
            }
        }
        Ok(())
    }
}

/// A hull has a few dozen indices, so the last ones are read twice rather than one by one.
#[inline(always)]
fn highest(indices: &[U32]) -> u32 {
    let Some(last) = indices.last_chunk::<8>() else {
        return indices.iter().fold(0, |highest, index| highest.max(index.get()));
    };
    let mut lanes = last.map(U32::get);
    for eight in indices.as_chunks::<8>().0 {
        for (lane, index) in lanes.iter_mut().zip(eight) {
            *lane = (*lane).max(index.get());
        }
    }
    lanes.into_iter().fold(0, u32::max)
}
