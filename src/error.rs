//! Errors and warnings, and the escaping that keeps a file's text harmless inside them.

use std::borrow::Cow;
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
    note: Note,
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
        Self(Box::new(Failure { kind, skip: Skip::NoMesh, note: Note::new(place.into(), message) }))
    }

    pub(crate) fn unrecognised(what: impl Display) -> Self {
        Self::new(ErrorKind::Unrecognised, "", what)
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

    /// For input that this build recognises but was compiled without.
    #[allow(dead_code, reason = "a build with every feature has no caller")]
    pub(crate) fn needs_feature(place: impl Into<Place>, feature: &str) -> Self {
        Self::unsupported(place, format_args!("this build lacks the `{feature}` cargo feature"))
    }

    /// Moves a fault found in inflated data to the place of the block that held it.
    #[cfg(any(feature = "second-life", feature = "roblox-csg"))]
    pub(crate) fn inside(self, block: impl Into<Place>) -> Self {
        Self::new(self.kind(), block, format_args!("once inflated, {self}"))
    }

    /// The class of failure, for a program to match on.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Set exactly when the kind is [`Unrecognised`](ErrorKind::Unrecognised).
    pub fn skip(&self) -> Option<Skip> {
        (self.kind() == ErrorKind::Unrecognised).then_some(self.0.skip)
    }

    /// The part of the file that was being read, such as `faces`.
    pub fn section(&self) -> Option<&str> {
        Some(self.0.note.place.section).filter(|section| !section.is_empty())
    }

    /// The byte at which the fault lies, counted from the start of the unwrapped mesh.
    /// Faults inside compressed data point at the start of that data.
    pub fn offset(&self) -> Option<u64> {
        self.0.note.place.offset
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // Our own readers pass their errors through `io::Read` inside an `io::Error`.
        error.downcast().unwrap_or_else(|error| Self::new(ErrorKind::Io, "", error))
    }
}

/// Something odd that does not stop a file from being used, or something a conversion changed.
/// Its text is safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(Note);

impl Warning {
    #[cold]
    pub(crate) fn new(place: impl Into<Place>, message: impl Display) -> Self {
        Self(Note::new(place.into(), message))
    }

    /// For a list that has to be whole.
    #[cfg(feature = "roblox-scenes")]
    pub(crate) fn unabridged(section: &'static str, message: impl Display) -> Self {
        Self(Note { place: section.into(), message: printable(&message.to_string()).into_owned() })
    }

    /// The part of the file concerned.
    pub fn section(&self) -> &str {
        self.0.place.section
    }

    /// The byte concerned, counted as in [`Error::offset`].
    pub fn offset(&self) -> Option<u64> {
        self.0.place.offset
    }
}

/// Demotes a failure that affects only an optional part of a file.
impl From<Error> for Warning {
    fn from(error: Error) -> Self {
        Self(error.0.note)
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A section of a file and, where one applies, a byte offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    section: &'static str,
    offset: Option<u64>,
}

impl Place {
    /// For offsets in archives, which can be past what a `usize` holds.
    #[cfg(feature = "dump")]
    pub fn at(section: &'static str, offset: u64) -> Self {
        Self { section, offset: Some(offset) }
    }
}

impl From<&'static str> for Place {
    fn from(section: &'static str) -> Self {
        Self { section, offset: None }
    }
}

impl From<(&'static str, usize)> for Place {
    fn from((section, offset): (&'static str, usize)) -> Self {
        Self { section, offset: Some(offset as u64) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Note {
    place: Place,
    message: String,
}

impl Note {
    fn new(place: Place, message: impl Display) -> Self {
        // Messages quote names from files, which may be of any length.
        const LONGEST: usize = 2000;
        let mut message = message.to_string();
        if message.len() > LONGEST {
            message.replace_range(message.floor_char_boundary(LONGEST).., "...");
        }
        Self { place, message: printable(&message).into_owned() }
    }
}

impl Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Place { section: "", .. } => {}
            Place { section, offset: Some(offset) } => write!(f, "{section} at byte {offset}: ")?,
            Place { section, offset: None } => write!(f, "{section}: ")?,
        }
        f.write_str(&self.message)
    }
}

/// Whether a character can break a line, drive a terminal or reorder the text around it.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Escapes control characters, so that a name from a file stays on one line and cannot drive a
/// terminal.
///
/// ```
/// assert_eq!(zeromesh::printable("Grün\n\x1b[2J"), r"Grün\n\u{1b}[2J");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_plain = text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'));
    if is_plain || !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_unprintable(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    Cow::Owned(escaped)
}
