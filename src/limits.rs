//! Ceilings on what one asset may cost.

use crate::error::{Error, ErrorKind, Place, Remedy, Result};
use std::fmt::Display;

const MIB: usize = 1 << 20;

/// Ceilings on what one asset may cost. Real files stay far below the defaults.
///
/// ```
/// let limits = zeromesh::Limits::default().with_max_decoded_bytes(1 << 30);
/// assert_eq!((limits.max_decoded_bytes(), limits.max_depth()), (1 << 30, 64));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    max_decoded_bytes: usize,
    max_depth: u16,
    max_wrappers: u16,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_decoded_bytes: 256 * MIB, max_depth: 64, max_wrappers: 4 }
    }
}

impl Limits {
    /// The most that depth and wrappers can be raised to, because both are walked recursively.
    const STACK_CEILING: usize = 512;

    /// The bytes that one step (unwrapping, parsing, building a scene, exporting) may produce
    /// from one asset. Borrowed bytes do not count. The default is 256 MiB.
    pub fn max_decoded_bytes(&self) -> usize {
        self.max_decoded_bytes
    }

    /// How deeply LLSD, JSON, XML and UTF containers may nest. The default is 64.
    pub fn max_depth(&self) -> usize {
        self.max_depth.into()
    }

    /// How many wrappers may surround a mesh, and how many archives. The default is 4.
    pub fn max_wrappers(&self) -> usize {
        self.max_wrappers.into()
    }

    /// Sets [`max_decoded_bytes`](Self::max_decoded_bytes).
    #[must_use]
    pub fn with_max_decoded_bytes(self, bytes: usize) -> Self {
        Self { max_decoded_bytes: bytes, ..self }
    }

    /// Sets [`max_depth`](Self::max_depth), to at most 512.
    #[must_use]
    pub fn with_max_depth(self, depth: usize) -> Self {
        Self { max_depth: depth.min(Self::STACK_CEILING) as u16, ..self }
    }

    /// Sets [`max_wrappers`](Self::max_wrappers), to at most 512.
    #[must_use]
    pub fn with_max_wrappers(self, wrappers: usize) -> Self {
        Self { max_wrappers: wrappers.min(Self::STACK_CEILING) as u16, ..self }
    }

    /// The largest file that is read whole. Lowering the limit is not meant to refuse files that
    /// need no decoding.
    pub(crate) fn largest_read(&self) -> usize {
        self.max_decoded_bytes.max(Self::default().max_decoded_bytes)
    }

    /// The most history that a decompressor may keep.
    pub(crate) fn largest_window(&self) -> usize {
        /// `xz -9` keeps 64 MiB and needs a little more, whatever the size of the file.
        const ORDINARY_WINDOW: usize = 65 * MIB;
        self.max_decoded_bytes.max(ORDINARY_WINDOW)
    }

    /// The whole allowance of one step.
    pub(crate) fn budget(&self) -> Budget {
        Budget { left: self.max_decoded_bytes, limits: *self }
    }

    /// The bound on time in one step. It grows with the limit on memory.
    pub(crate) fn steps(&self) -> Steps {
        let left = (self.max_decoded_bytes as u64).saturating_mul(Steps::PER_BYTE);
        Steps { left, limits: *self }
    }

    /// Checks the need of a step that knows beforehand that `cause` takes so many bytes.
    pub(crate) fn require(&self, bytes: u64, section: &'static str, cause: &str) -> Result<()> {
        if bytes <= self.max_decoded_bytes as u64 {
            Ok(())
        } else {
            Err(self.too_small_for(section, cause, Some(bytes)))
        }
    }

    /// The refusal for when all that is known is that the limit is too low.
    pub(crate) fn too_large(&self, place: impl Into<Place>) -> Error {
        self.too_small_for(place, "the decoded size", None)
    }

    /// The refusal of `cause`. `enough` is a limit under which all the work would succeed, if one
    /// is known.
    pub(crate) fn too_small_for(
        &self,
        place: impl Into<Place>,
        cause: impl Display,
        enough: Option<u64>,
    ) -> Error {
        let error = self.needs_at_least(place, cause, enough.unwrap_or(0));
        match enough {
            Some(bytes) => error.with_remedy(Remedy::MaxDecodedBytes(in_whole_mib(bytes))),
            None => error,
        }
    }

    /// The refusal of `cause`, which needs a limit of `least`, when more work would follow it.
    /// The remedy leaves room for that work.
    pub(crate) fn needs_at_least(
        &self,
        place: impl Into<Place>,
        cause: impl Display,
        least: u64,
    ) -> Error {
        /// A scene and its export take up to this many times the bytes that they are made from.
        const GROWTH: u64 = 4;
        let limit = self.max_decoded_bytes as u64;
        let least = least.max(limit.saturating_add(1));
        let roomy = least.saturating_mul(GROWTH).max(Self::default().max_decoded_bytes as u64);
        let message = format_args!("{cause} would exceed the limit of {}", in_words(limit));
        Error::new(ErrorKind::Limit, place, message)
            .with_least_bytes(least)
            .with_remedy(Remedy::MaxDecodedBytes(in_whole_mib(roomy)))
    }

    /// Raises the remedy of a refusal that came part of the way through a file of `size` bytes, so
    /// that it does for the whole file. Other errors stay as they are.
    pub(crate) fn allow_for_whole_file(error: Error, size: usize) -> Error {
        /// An uncompressed file grows most where each index of two bytes becomes a vertex of its
        /// own, with a normal, UVs and a colour. That is less than this many times.
        const GROWTH: u64 = 32;
        let Some(Remedy::MaxDecodedBytes(bytes)) = error.remedy() else { return error };
        let enough = in_whole_mib((size as u64).saturating_mul(GROWTH));
        error.with_remedy(Remedy::MaxDecodedBytes(bytes.max(enough)))
    }

    /// The words that refuse `work` for the time that it would take.
    pub(crate) fn too_slow(&self, work: &str) -> String {
        let limit = in_words(self.max_decoded_bytes as u64);
        format!("{work} would take too long (the time allowed grows with the limit of {limit})")
    }

    pub(crate) fn too_deep(&self, place: impl Into<Place>) -> Error {
        let message = format_args!("nesting exceeds the limit of {}", self.max_depth);
        Error::new(ErrorKind::Limit, place, message).with_remedy(Remedy::MaxDepth)
    }

    pub(crate) fn too_wrapped(&self, place: impl Into<Place>) -> Error {
        let message = format_args!("wrappers nest deeper than the limit of {}", self.max_wrappers);
        Error::new(ErrorKind::Limit, place, message).with_remedy(Remedy::MaxWrappers)
    }
}

/// Rounds up, unless that would overflow.
fn in_whole_mib(bytes: u64) -> u64 {
    let mib = MIB as u64;
    bytes.checked_next_multiple_of(mib).unwrap_or(bytes / mib * mib)
}

fn in_words(bytes: u64) -> String {
    if bytes.is_multiple_of(MIB as u64) {
        format!("{} MiB", bytes / MIB as u64)
    } else {
        format!("{bytes} bytes")
    }
}

/// What is left of the time that one asset may take. It bounds work that needs little memory, such
/// as cutting up a polygon or reading the same data again and again. A step is about a nanosecond.
pub(crate) struct Steps {
    pub left: u64,
    limits: Limits,
}

impl Steps {
    /// The steps that each byte of the limit allows. The default limit thus allows about two
    /// seconds, and a user who raises it for a large file gets more time as well.
    pub const PER_BYTE: u64 = 8;

    /// Pays for `steps`. A refusal names the `work`, such as "decoding its images".
    #[inline]
    pub fn spend(&mut self, steps: usize, section: &'static str, work: &str) -> Result<()> {
        match self.left.checked_sub(steps as u64) {
            Some(left) => self.left = left,
            None => return Err(self.refusal(section, work)),
        }
        Ok(())
    }

    #[cold]
    fn refusal(&self, section: &'static str, work: &str) -> Error {
        self.limits.too_large(section).reworded(section, self.limits.too_slow(work))
    }
}

/// What is left of [`Limits::max_decoded_bytes`] during one step.
#[derive(Debug)]
pub(crate) struct Budget {
    pub left: usize,
    pub limits: Limits,
}

impl Budget {
    /// Pays for `count` items of `size` bytes. Call it before allocating them.
    pub fn charge(&mut self, count: usize, size: usize, place: impl Into<Place>) -> Result<()> {
        let left = count.checked_mul(size).and_then(|bytes| self.left.checked_sub(bytes));
        self.left = left.ok_or_else(|| self.refusal(count, size, place.into()))?;
        Ok(())
    }

    /// The error for a charge that does not fit. The limit has to grow by what is lacking.
    #[cold]
    pub fn refusal(&self, count: usize, size: usize, place: Place) -> Error {
        let lacking = (count as u64).saturating_mul(size as u64).saturating_sub(self.left as u64);
        let needed = lacking.saturating_add(self.limits.max_decoded_bytes as u64);
        self.limits.needs_at_least(place, "the decoded size", needed)
    }

    /// Checks that there is room for something that is held only briefly, or paid for later.
    pub fn afford(&self, count: usize, size: usize, place: &'static str) -> Result<()> {
        Self { ..*self }.charge(count, size, place)
    }

    /// Gives back the bytes of something that was paid for and has been freed.
    pub fn refund(&mut self, bytes: usize) {
        self.left = self.left.saturating_add(bytes);
    }

    /// Lets references cover a file's own bytes once for free, so that only reuse is limited.
    pub fn with_credit(self, bytes: usize) -> Self {
        Self { left: self.left.saturating_add(bytes), ..self }
    }
}
