//! Ceilings on what one asset may cost.

use crate::error::{Error, ErrorKind, Place, Result};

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
        Self { max_decoded_bytes: 256 << 20, max_depth: 64, max_wrappers: 4 }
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
    #[cfg(any(feature = "dump", feature = "interchange"))]
    pub(crate) fn largest_read(&self) -> usize {
        self.max_decoded_bytes.max(Self::default().max_decoded_bytes)
    }

    /// The most history that a decompressor may keep. Ordinary settings stay within the floor.
    #[cfg(any(feature = "zstd", feature = "xz"))]
    pub(crate) fn largest_window(&self) -> usize {
        self.max_decoded_bytes.max(65 << 20)
    }

    pub(crate) fn budget(&self) -> Budget {
        Budget { left: self.max_decoded_bytes, limits: *self }
    }

    /// For a step that knows beforehand that `cause` takes so many bytes.
    #[cfg(feature = "export")]
    pub(crate) fn require(&self, bytes: u64, section: &'static str, cause: &str) -> Result<()> {
        if bytes <= self.max_decoded_bytes as u64 {
            Ok(())
        } else {
            Err(self.too_small_for(section, cause, Some(bytes)))
        }
    }

    /// The bound on time in one step. It grows with the limit on memory.
    #[cfg(feature = "scene")]
    pub(crate) fn steps(&self) -> Steps {
        Steps {
            left: (self.max_decoded_bytes as u64).saturating_mul(Steps::PER_BYTE),
            limits: *self,
        }
    }

    /// For when it is not known how much would be needed.
    pub(crate) fn too_large(&self, place: impl Into<Place>) -> Error {
        let limit = in_words(self.max_decoded_bytes as u64);
        exceeded(
            place,
            &format!("the decoded size exceeds the limit of {limit}"),
            "decoded-bytes",
            "",
        )
    }

    /// `needed` is a limit that would do, if one is known.
    #[cfg(any(feature = "dump", feature = "scene"))]
    pub(crate) fn too_small_for(
        &self,
        place: impl Into<Place>,
        cause: impl std::fmt::Display,
        needed: Option<u64>,
    ) -> Error {
        let limit = in_words(self.max_decoded_bytes as u64);
        let what = format!("{cause} would exceed the limit of {limit}");
        let value = needed.map(|bytes| format!(" {}M", bytes.div_ceil(1 << 20)));
        exceeded(place, &what, "decoded-bytes", &value.unwrap_or_default())
    }

    #[allow(dead_code, reason = "only some formats nest")]
    pub(crate) fn too_deep(&self, place: impl Into<Place>) -> Error {
        exceeded(place, &format!("nesting exceeds the limit of {}", self.max_depth), "depth", "")
    }

    pub(crate) fn too_wrapped(&self, place: impl Into<Place>) -> Error {
        let what = format!("wrappers nest deeper than the limit of {}", self.max_wrappers);
        exceeded(place, &what, "wrappers", "")
    }
}

fn in_words(bytes: u64) -> String {
    if bytes.is_multiple_of(1 << 20) {
        format!("{} MiB", bytes >> 20)
    } else {
        format!("{bytes} bytes")
    }
}

fn exceeded(place: impl Into<Place>, what: &str, flag: &str, value: &str) -> Error {
    let method = flag.replace('-', "_");
    let message = format!("{what}; raise it with --max-{flag}{value} or Limits::with_max_{method}");
    Error::new(ErrorKind::Limit, place, message)
}

/// What is left of the work that one step may do on little memory. One of these steps takes about a
/// nanosecond.
#[cfg(feature = "scene")]
pub(crate) struct Steps {
    pub left: u64,
    limits: Limits,
}

#[cfg(feature = "scene")]
impl Steps {
    pub const PER_BYTE: u64 = 8;

    /// `work` says what they are spent on.
    pub fn spend(&mut self, steps: usize, section: &'static str, work: &str) -> Result<()> {
        let refusal = || {
            self.limits.too_small_for(
                section,
                format_args!("the time for {work}, at {} steps for each byte,", Self::PER_BYTE),
                None,
            )
        };
        self.left = self.left.checked_sub(steps as u64).ok_or_else(refusal)?;
        Ok(())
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
        self.left = left.ok_or_else(|| self.limits.too_large(place))?;
        Ok(())
    }

    /// Checks that there is room for something that is held only briefly, or paid for later.
    #[cfg(feature = "scene")]
    pub fn afford(&self, count: usize, size: usize, place: &'static str) -> Result<()> {
        Self { ..*self }.charge(count, size, place)
    }

    /// Lets references cover a file's own bytes once for free, so that only reuse is limited.
    #[cfg(any(feature = "stf", feature = "freelancer"))]
    pub fn with_credit(self, bytes: usize) -> Self {
        Self { left: self.left.saturating_add(bytes), ..self }
    }
}
