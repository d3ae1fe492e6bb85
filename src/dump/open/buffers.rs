//! The memory that a thread reads files into, and keeps from one to the next.

use crate::bytes::shared::Shared;
use crate::container::store::Store;
use crate::error::Result;
use std::io;
use std::sync::Arc;

/// A file takes the first of these that holds it, so that small ones do not tie up large buffers.
const SIZES: [usize; 3] = [64 << 10, 256 << 10, 1 << 20];

/// No buffer shrinks, so that each page is zeroed and faulted in only once. One is free again once
/// the bytes in it have been dropped.
#[derive(Default)]
pub(crate) struct Buffers {
    /// By size, and last the one for larger files.
    shelves: [Vec<Arc<Vec<u8>>>; SIZES.len() + 1],
}

impl Buffers {
    /// The first `size` bytes of `store`.
    pub fn read(&mut self, store: &Store, size: usize) -> Result<Shared> {
        let class = SIZES.partition_point(|&own| own < size);
        let shelf = &mut self.shelves[class];
        let free = shelf.iter_mut().position(|buffer| Arc::get_mut(buffer).is_some());
        let mut buffer = free.map(|free| shelf.remove(free)).unwrap_or_default();
        let bytes = Arc::make_mut(&mut buffer);
        let room = SIZES.get(class).copied().unwrap_or(size);
        bytes.try_reserve_exact(room.saturating_sub(bytes.len())).map_err(io::Error::from)?;
        bytes.resize(size.max(bytes.len()), 0);
        store.read_at(0, &mut bytes[..size])?;
        if class == SIZES.len() {
            shelf.clear();
        }
        shelf.insert(0, buffer.clone());
        Ok(Shared::lent(buffer, size))
    }
}
