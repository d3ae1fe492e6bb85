//! The memory that a thread reads files into, and keeps from one to the next.

use crate::container::store::Store;
use crate::error::Result;
use std::io;

/// Neither part shrinks, so that each page is zeroed and faulted in only once.
#[derive(Default)]
pub(super) struct Buffers {
    /// Holds files back to back.
    shared: Vec<u8>,
    /// For one file that does not fit there.
    growing: Vec<u8>,
}

impl Buffers {
    pub fn for_one(&mut self) -> Room<'_> {
        Room { shared: &mut [], growing: Some(&mut self.growing) }
    }

    /// For files of `size` bytes in all, and one more.
    pub fn for_many(&mut self, size: usize) -> Room<'_> {
        if self.shared.len() < size {
            self.shared = vec![0; size];
        }
        Room { shared: &mut self.shared, growing: Some(&mut self.growing) }
    }
}

/// What is left of the buffers.
pub(super) struct Room<'b> {
    shared: &'b mut [u8],
    growing: Option<&'b mut Vec<u8>>,
}

impl<'b> Room<'b> {
    pub fn is_used_up(&self) -> bool {
        self.growing.is_none()
    }

    /// The room must not be used up.
    pub fn take(&mut self, size: usize) -> Buffer<'b> {
        match self.shared.split_off_mut(..size) {
            Some(part) => Buffer::Part(part),
            None => Buffer::Growing(self.growing.take().expect("the room is not used up")),
        }
    }
}

/// For one file, which is read from its start in steps.
pub(super) enum Buffer<'b> {
    Part(&'b mut [u8]),
    Growing(&'b mut Vec<u8>),
}

impl<'b> Buffer<'b> {
    /// Reads the bytes `from..to` of `store`, and returns all up to `to`.
    pub fn fill(&mut self, store: &Store, from: usize, to: usize) -> Result<&[u8]> {
        let all = match self {
            Self::Part(part) => &mut **part,
            Self::Growing(all) => {
                all.try_reserve_exact(to.saturating_sub(all.len())).map_err(io::Error::from)?;
                all.resize(to.max(all.len()), 0);
                all
            }
        };
        store.read_at(from as u64, &mut all[from..to])?;
        Ok(&all[..to])
    }

    pub fn into_bytes(self, size: usize) -> &'b [u8] {
        match self {
            Self::Part(part) => part,
            Self::Growing(all) => &all[..size],
        }
    }
}
