//! The bound on how much one archive may unpack, which is a bound on time.
//!
//! Real dumps hold huge logs and disk images, but a bomb holds more than any real archive of its
//! size.

use super::store::Store;
use crate::error::Result;
use crate::file::wrapper::Wrapper;
use crate::limits::Limits;
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// What each packed byte may unpack to. Deflate can reach no more.
const RATIO: u64 = 1032;

/// How many times the limit on decoded bytes a decoder gets through in a few seconds.
#[derive(Clone, Copy)]
pub(super) struct Speed(u64);

impl Speed {
    pub const FAST: Self = Self(64);
    pub const LZMA: Self = Self(16);
    pub const SLOW: Self = Self(4);

    pub fn of(wrapper: Option<Wrapper>) -> Self {
        match wrapper {
            Some(Wrapper::Xz) => Self::LZMA,
            Some(Wrapper::Bzip2) => Self::SLOW,
            _ => Self::FAST,
        }
    }
}

/// Counts the bytes that one archive has unpacked. Clones share the count.
#[derive(Clone)]
pub(super) struct Effort(Arc<Account>);

struct Account {
    packed: AtomicU64,
    unpacked: AtomicU64,
    /// For a pipe, `packed` grows as it is read.
    is_size_known: bool,
    speed: Speed,
    section: &'static str,
    limits: Limits,
}

impl Effort {
    /// `archive` is `None` for a pipe.
    pub fn new(
        archive: Option<&Store>,
        speed: Speed,
        section: &'static str,
        limits: &Limits,
    ) -> Self {
        Self(Arc::new(Account {
            packed: archive.map_or(0, Store::len).into(),
            unpacked: 0.into(),
            is_size_known: archive.is_some(),
            speed,
            section,
            limits: *limits,
        }))
    }

    /// Fails unless so many more bytes may be unpacked.
    fn allows(&self, bytes: u64) -> Result<()> {
        let Account { packed, unpacked, speed: Speed(speed), section, limits, .. } = &*self.0;
        let total = unpacked.load(Relaxed).saturating_add(bytes);
        let excess = total.saturating_sub(packed.load(Relaxed).saturating_mul(RATIO));
        if excess / speed <= limits.largest_read() as u64 {
            return Ok(());
        }
        let cause = format_args!(
            "it unpacks to over {RATIO} times its size, as a bomb does, and 1/{speed} of the excess"
        );
        Err(limits.too_small_for(*section, cause, None))
    }

    /// Fails if unpacking so many more bytes would pass the bound, so that the work is not even
    /// started. A pipe never fails here, because its allowance grows as it is read.
    pub fn foresee(&self, bytes: u64) -> Result<()> {
        if self.0.is_size_known { self.allows(bytes) } else { Ok(()) }
    }

    pub fn spend(&self, bytes: u64) -> Result<()> {
        self.allows(bytes)?;
        self.0.unpacked.fetch_add(bytes, Relaxed);
        Ok(())
    }

    /// Wraps a pipe, so that each byte that is read from it raises the allowance.
    pub fn credited<R: Read>(&self, pipe: R) -> impl Read + use<R> {
        let credit = |effort: &Self, bytes| {
            effort.0.packed.fetch_add(bytes, Relaxed);
            Ok(())
        };
        Counted { reader: pipe, effort: self.clone(), count: credit }
    }

    /// Wraps a decoder, so that each byte that is read from it is spent.
    pub fn metered<R: Read>(&self, decoder: R) -> impl Read + use<R> {
        Counted { reader: decoder, effort: self.clone(), count: Self::spend }
    }
}

struct Counted<R> {
    reader: R,
    effort: Effort,
    count: fn(&Effort, u64) -> Result<()>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let read = self.reader.read(out)?;
        (self.count)(&self.effort, read as u64).map(|()| read).map_err(io::Error::other)
    }
}
