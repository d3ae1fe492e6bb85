//! Decoded vertices, whose memory goes to the thread's next mesh.
//!
//! Together with an export they are enough for an allocator to give both back to the system, and
//! faulting them in again takes as long as parsing. A build that cannot export keeps nothing.

use super::vertex::PlainVertex;
use std::cell::RefCell;
use std::mem::take;

const MOST_VERTICES: usize =
    if cfg!(feature = "export") { (16 << 20) / size_of::<PlainVertex>() } else { 0 };

thread_local!(static SPARE: RefCell<Vec<PlainVertex>> = const { RefCell::new(Vec::new()) });

#[derive(Clone, Debug)]
pub(super) struct Recycled(pub Vec<PlainVertex>);

/// An empty array with room for `count`, and for no more than four times that.
pub(super) fn array(count: usize) -> Vec<PlainVertex> {
    let kept = SPARE.try_with(|spare| {
        let mut spare = spare.borrow_mut();
        (count..=count.saturating_mul(4)).contains(&spare.capacity()).then(|| take(&mut *spare))
    });
    kept.ok().flatten().unwrap_or_else(|| Vec::with_capacity(count))
}

/// The largest stays, since an allocator reuses small blocks by itself.
impl Drop for Recycled {
    fn drop(&mut self) {
        let _ = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            if (spare.capacity()..=MOST_VERTICES).contains(&self.0.capacity()) {
                *spare = take(&mut self.0);
                spare.clear();
            }
        });
    }
}

#[test]
#[cfg(feature = "export")]
fn the_largest_array_comes_back_empty_but_not_for_a_far_smaller_mesh() {
    let vertex = PlainVertex::new([0.0; 3], [0.0; 3], [0.0; 2]);
    for count in [1000, 10, MOST_VERTICES + 1] {
        drop(Recycled(vec![vertex; count]));
    }
    let arrays = [20, 900, 900].map(array);
    assert_eq!(arrays.map(|array| (array.len(), array.capacity())), [(0, 20), (0, 1000), (0, 900)]);
}
