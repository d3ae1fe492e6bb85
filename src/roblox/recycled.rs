//! Decoded vertices, whose memory goes to the thread's next mesh.
//!
//! Together with an export they are enough for an allocator to give both back to the system, and
//! faulting them in again takes as long as parsing. A build that cannot export keeps nothing.

use super::vertex::PlainVertex;
use std::cell::Cell;

const MOST_BYTES: usize = if cfg!(feature = "export") { 16 << 20 } else { 0 };

thread_local!(static SPARE: Cell<Vec<PlainVertex>> = const { Cell::new(Vec::new()) });

#[derive(Clone, Debug)]
pub(super) struct Recycled(pub Vec<PlainVertex>);

/// An empty array with room for `count`, and for no more than four times that.
pub(super) fn array(count: usize) -> Vec<PlainVertex> {
    let spare = SPARE.try_with(Cell::take).unwrap_or_default();
    let fits = (count..=count.saturating_mul(4)).contains(&spare.capacity());
    if fits { spare } else { Vec::with_capacity(count) }
}

impl Drop for Recycled {
    fn drop(&mut self) {
        if self.0.capacity() * size_of::<PlainVertex>() <= MOST_BYTES {
            self.0.clear();
            let _ = SPARE.try_with(|spare| spare.set(std::mem::take(&mut self.0)));
        }
    }
}
