//! The arrays of dropped scenes, kept for the thread's next one.
//!
//! An allocator gives large blocks back to the system, and faulting them in again takes longer
//! than filling them.

use super::Level;
use std::cell::RefCell;

/// What one thread keeps at most.
const MOST_BYTES: usize = 32 << 20;
const MOST_OF_A_KIND: usize = 8;

#[derive(Default)]
pub(super) struct Spare {
    indices: Vec<Vec<u32>>,
    pairs: Vec<Vec<[f32; 2]>>,
    triples: Vec<Vec<[f32; 3]>>,
    quadruples: Vec<Vec<[f32; 4]>>,
    joints: Vec<Vec<[u16; 4]>>,
    bytes: usize,
}

thread_local!(static SPARE: RefCell<Spare> = RefCell::default());

pub(super) trait Element: Sized {
    fn shelf(spare: &mut Spare) -> &mut Vec<Vec<Self>>;
}

macro_rules! shelves {
    ($($field:ident: $element:ty),*) => {$(
        impl Element for $element {
            fn shelf(spare: &mut Spare) -> &mut Vec<Vec<Self>> {
                &mut spare.$field
            }
        }
    )*};
}

shelves!(indices: u32, pairs: [f32; 2], triples: [f32; 3], quadruples: [f32; 4], joints: [u16; 4]);

impl Spare {
    /// Takes an array that is at most four times too large, so that a small scene which lives long
    /// does not hold on to much.
    fn take<T: Element>(&mut self, count: usize) -> Option<Vec<T>> {
        let shelf = T::shelf(self);
        let fits = |array: &Vec<T>| (count..=count.saturating_mul(4)).contains(&array.capacity());
        let array = shelf.remove(shelf.iter().rposition(fits)?);
        self.bytes -= array.capacity() * size_of::<T>();
        Some(array)
    }

    /// The oldest make room.
    fn keep<T: Element>(&mut self, mut array: Vec<T>) {
        let size = |array: &Vec<T>| array.capacity() * size_of::<T>();
        let is_full = |spare: &mut Self| {
            spare.bytes + size(&array) > MOST_BYTES || T::shelf(spare).len() == MOST_OF_A_KIND
        };
        if array.capacity() == 0 {
            return;
        }
        while is_full(self) {
            if T::shelf(self).is_empty() {
                return;
            }
            self.bytes -= size(&T::shelf(self).remove(0));
        }
        array.clear();
        self.bytes += size(&array);
        T::shelf(self).push(array);
    }
}

/// An empty array with room for `count`.
pub(super) fn array<T: Element>(count: usize) -> Vec<T> {
    let kept = SPARE.try_with(|spare| spare.borrow_mut().take(count));
    kept.ok().flatten().unwrap_or_else(|| Vec::with_capacity(count))
}

#[inline]
pub(super) fn collect<T: Element>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut array = array(items.len());
    array.extend(items);
    array
}

pub(super) fn keep(level: Level) {
    let _ = SPARE.try_with(|spare| {
        let mut spare = spare.borrow_mut();
        level.primitives.into_iter().for_each(|primitive| spare.keep(primitive.indices));
        level.uv_sets.into_iter().for_each(|uvs| spare.keep(uvs));
        [level.positions, level.normals].into_iter().for_each(|array| spare.keep(array));
        [level.tangents, level.colors, level.weights]
            .into_iter()
            .for_each(|array| spare.keep(array));
        spare.keep(level.joints);
    });
}
