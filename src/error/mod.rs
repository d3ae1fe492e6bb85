//! Errors and warnings.

mod code;
// The default build has every feature, and so none to miss.
#[cfg(not(feature = "cli"))]
mod missing_feature;
mod note;
mod policy;
mod remedy;
mod text;
mod warning;

pub use code::WarningCode;
pub(crate) use note::Place;
pub use policy::WarningPolicy;
pub use remedy::Remedy;
pub use text::printable;
pub(crate) use text::{counted, is_unprintable};
pub use warning::Warning;
pub(crate) use warning::merge_repeats;

use note::Note;
use std::fmt::{self, Display};
use std::io;

/// The result of every fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an input could not be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input holds no mesh of a known format. The message says what it is instead.
    Unrecognised,
    /// A known format, in a version or with a feature that this build does not handle.
    Unsupported,
    /// The input ends before the data it declares.
    Truncated,
    /// The data contradicts itself or its format, or a request does not fit the data.
    Invalid,
    /// Going on would exceed one of the [`Limits`](crate::Limits).
    Limit,
    /// The operating system refused a read or a write.
    Io,
    /// The input gave a warning that the [`WarningPolicy`] denies.
    Denied,
}

impl ErrorKind {
    /// The lower-case name used in JSON output.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Unrecognised => "unrecognised",
            Self::Unsupported => "unsupported",
            Self::Truncated => "truncated",
            Self::Invalid => "invalid",
            Self::Limit => "limit",
            Self::Io => "io",
            Self::Denied => "denied",
        }
    }
}

impl Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// A failure, with its kind and its place in the input. Its text is safe to print.
///
/// ```
/// use zeromesh::{ErrorKind, roblox::Mesh};
///
/// let error = Mesh::parse(b"version 2.00\n\x0c\0").unwrap_err();
/// assert_eq!((error.kind(), error.offset()), (ErrorKind::Truncated, Some(13)));
/// assert_eq!(error.to_string(), "header at byte 13: expected 12 bytes, found 2");
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.note)]
pub struct Error(Box<Failure>);

#[derive(Clone, Debug)]
struct Failure {
    kind: ErrorKind,
    skip: Skip,
    /// Whether an unrecognised input starts like no kind of file that we know of.
    has_unknown_start: bool,
    io_kind: Option<io::ErrorKind>,
    note: Note,
    denied: Vec<Warning>,
}

/// Why an input is [`Unrecognised`](ErrorKind::Unrecognised).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Skip {
    /// It holds no mesh.
    NoMesh,
    /// It is an archive of a kind that is not opened, and may hold meshes.
    Unopened,
    /// It is a mesh that a filter has left out.
    Filtered,
    /// It stands for something that cannot be got at, and may be a mesh: the target of a dangling
    /// link, data that is kept outside the file, or a kind of model that is not read.
    OutOfReach,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, place: impl Into<Place>, message: impl Display) -> Self {
        let note = Note::new(place.into(), message);
        Self(Box::new(Failure {
            kind,
            skip: Skip::NoMesh,
            has_unknown_start: false,
            io_kind: None,
            note,
            denied: Vec::new(),
        }))
    }

    fn denied(warnings: Vec<Warning>) -> Self {
        let describe = |warning: &Warning| format!("{} [{}]", warning.abridged(), warning.code());
        let texts: Vec<_> = warnings.iter().map(describe).collect();
        let mut error = Self::new(ErrorKind::Denied, "denied", texts.join("; "));
        error.0.denied = warnings;
        error
    }

    pub(crate) fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.0.note.remedy = Some(remedy);
        self
    }

    /// The refusal of a read or a write, for this cause.
    pub(crate) fn io(cause: io::ErrorKind, message: impl Display) -> Self {
        let mut error = Self::new(ErrorKind::Io, "", message);
        error.0.io_kind = Some(cause);
        error
    }

    pub(crate) fn with_least_bytes(mut self, bytes: u64) -> Self {
        self.0.note.least_bytes = Some(bytes);
        self
    }

    /// For a refusal by the limit on bytes: the least that the refused step is known to need.
    pub(crate) fn least_bytes(&self) -> Option<u64> {
        self.0.note.least_bytes
    }

    /// The same failure in other words. It keeps its kind, its remedy and its figures.
    pub(crate) fn reworded(mut self, place: impl Into<Place>, message: impl Display) -> Self {
        let Note { place, message, .. } = Note::new(place.into(), message);
        self.0.note.place = place;
        self.0.note.message = message;
        self
    }

    pub(crate) fn unrecognised(what: impl Display) -> Self {
        Self::new(ErrorKind::Unrecognised, "", what)
    }

    /// For an input that is not even recognisably something other than a mesh.
    pub(crate) fn unknown_start(what: impl Display) -> Self {
        let mut error = Self::unrecognised(what);
        error.0.has_unknown_start = true;
        error
    }

    pub(crate) fn has_unknown_start(&self) -> bool {
        self.0.has_unknown_start
    }

    pub(crate) fn skipped(skip: Skip, why: impl Display) -> Self {
        let mut error = Self::unrecognised(why);
        error.0.skip = skip;
        error
    }

    pub(crate) fn unsupported(place: impl Into<Place>, message: impl Display) -> Self {
        Self::new(ErrorKind::Unsupported, place, message)
    }

    pub(crate) fn truncated(place: impl Into<Place>, message: impl Display) -> Self {
        Self::new(ErrorKind::Truncated, place, message)
    }

    pub(crate) fn invalid(place: impl Into<Place>, message: impl Display) -> Self {
        Self::new(ErrorKind::Invalid, place, message)
    }

    pub(crate) fn no_level(level: usize, count: usize) -> Self {
        Self::invalid(
            "levels of detail",
            format_args!("there is no level {level}; the last is {}", count - 1),
        )
    }

    /// Moves a fault found in inflated data to the place of the block that held it.
    pub(crate) fn inside(self, block: impl Into<Place>) -> Self {
        let message = format!("once inflated, {self}");
        self.reworded(block, message)
    }

    /// The class of failure, for a program to match on.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Set exactly when the kind is [`Unrecognised`](ErrorKind::Unrecognised).
    pub fn skip(&self) -> Option<Skip> {
        (self.kind() == ErrorKind::Unrecognised).then_some(self.0.skip)
    }

    /// Why the system refused to read the input, such as [`NotFound`](io::ErrorKind::NotFound). A
    /// member that an archive lacks is not found either.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io_kind
    }

    /// The text without the [section](Self::section) and the [offset](Self::offset) before it.
    pub fn message(&self) -> &str {
        &self.0.note.message
    }

    /// The part of the file that was being read, such as `faces`. For an option that is refused,
    /// it is the option's name, such as `mesh-version`.
    pub fn section(&self) -> Option<&str> {
        Some(self.0.note.place.section).filter(|section| !section.is_empty())
    }

    /// The byte at which the fault lies, counted from the start of the unwrapped mesh.
    /// Faults inside compressed data point at the start of that data.
    pub fn offset(&self) -> Option<u64> {
        self.0.note.place.offset
    }

    /// For a refusal by [`Limits::max_decoded_bytes`](crate::Limits::max_decoded_bytes): a limit
    /// to try again with, in whole MiB. Where reading stopped before the whole need was known, it
    /// leaves room for the rest, and is at least the default.
    pub fn needed_bytes(&self) -> Option<u64> {
        self.0.note.needed_bytes()
    }

    /// What the caller can change to get past this error, if anything.
    pub fn remedy(&self) -> Option<Remedy> {
        self.0.note.remedy
    }

    /// The warnings that failed the input, if the kind is [`Denied`](ErrorKind::Denied).
    pub fn denied_warnings(&self) -> &[Warning] {
        &self.0.denied
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // Our own readers pass their errors through `io::Read` inside an `io::Error`.
        error.downcast().unwrap_or_else(|error| Self::io(error.kind(), error))
    }
}
