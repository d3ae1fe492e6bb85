//! The memory that a thread reads files into, and keeps from one to the next.

use crate::bytes::shared::Shared;
use crate::container::store::Store;
use crate::error::Result;
use std::io;
use std::sync::Arc;

/// A file takes the first of these that holds it, so that small ones do not tie up large buffers.
const SIZES: [usize; 3] = [64 << 10, 256 << 10, 1 << 20];

/// The buffers of one thread. None shrinks, so that each page is zeroed and faulted in only once.
/// A buffer is free again once the bytes in it have been dropped.
#[derive(Default)]
pub(crate) struct Buffers {
    /// There is one list for each of the sizes, and a last one for larger files.
    by_size: [Vec<Arc<Vec<u8>>>; SIZES.len() + 1],
}

impl Buffers {
    /// Reads the first `size` bytes of `store` into a free buffer.
    pub fn read(&mut self, store: &Store, size: usize) -> Result<Shared> {
        let class = SIZES.partition_point(|&capacity| capacity < size);
        let buffers = &mut self.by_size[class];
        let free = buffers.iter_mut().position(|buffer| Arc::get_mut(buffer).is_some());
        let mut buffer = free.map(|free| buffers.remove(free)).unwrap_or_default();
        let bytes = Arc::make_mut(&mut buffer);
        let room = SIZES.get(class).copied().unwrap_or(size);
        bytes.try_reserve_exact(room.saturating_sub(bytes.len())).map_err(io::Error::from)?;
        bytes.resize(size.max(bytes.len()), 0);
        store.read_at(0, &mut bytes[..size])?;
        // Large buffers can be very large, so only the latest is kept.
        if class == SIZES.len() {
            buffers.clear();
        }
        buffers.insert(0, buffer.clone());
        Ok(Shared::lent(buffer, size))
    }
}
