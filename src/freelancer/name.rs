//! Names, which the game compares without case.

use crate::bytes::until_nul;
use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};

/// What Windows-1252 puts at 0x80 to 0x9F. Its other bytes are their own code points.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// A name in Windows-1252. Equality ignores ASCII case.
#[derive(Clone, Copy, Default)]
pub struct Name<'a>(&'a [u8]);

impl<'a> Name<'a> {
    /// Many entries can share one string, so a name is never followed further than this.
    const LONGEST: usize = 1024;

    /// The name that `bytes` start with. Junk often follows its NUL.
    #[inline]
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self(until_nul(&bytes[..bytes.len().min(Self::LONGEST)]))
    }

    /// The stored bytes, without the terminator.
    pub fn as_bytes(self) -> &'a [u8] {
        self.0
    }

    /// The text, borrowed if it is ASCII.
    pub fn to_str(self) -> Cow<'a, str> {
        let decode = |&byte: &u8| {
            WINDOWS_1252.chars().nth(byte.wrapping_sub(0x80).into()).unwrap_or(byte.into())
        };
        match self.0.is_ascii() {
            true => String::from_utf8_lossy(self.0),
            false => self.0.iter().map(decode).collect(),
        }
    }

    /// A bone folder's name without its 12-digit stamp and `.3db`; `None` for other folders.
    pub(super) fn bone_stem(self) -> Option<Self> {
        let (stem, extension) = self.0.split_last_chunk::<4>()?;
        let unstamped =
            stem.split_last_chunk::<12>().filter(|(_, stamp)| stamp.iter().all(u8::is_ascii_digit));
        extension
            .eq_ignore_ascii_case(b".3db")
            .then(|| Self(unstamped.map_or(stem, |(name, _)| name)))
    }
}

impl PartialEq for Name<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.0.eq_ignore_ascii_case(other.0)
    }
}

impl Eq for Name<'_> {}

impl PartialEq<str> for Name<'_> {
    fn eq(&self, other: &str) -> bool {
        self.0.eq_ignore_ascii_case(other.as_bytes())
    }
}

impl Hash for Name<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for chunk in self.0.chunks(32) {
            let mut folded = [0; 32];
            folded[..chunk.len()].copy_from_slice(chunk);
            folded.make_ascii_lowercase();
            state.write(&folded[..chunk.len()]);
        }
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_str())
    }
}

impl fmt::Debug for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_str().fmt(f)
    }
}
