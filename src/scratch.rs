//! Memory that a loop reuses from one mesh to the next.

use std::any::Any;
use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

const MOST_BYTES: usize = 48 << 20;
const MOST_OF_A_KIND: usize = 8;

/// Memory that a loop reuses from one mesh to the next: up to 48 MiB of arrays, and the decoders'
/// state. Dropping it frees all of that; the library itself keeps nothing.
///
/// An allocator gives large blocks back to the system, and faulting them in again can take longer
/// than filling them. Give each thread a scratch of its own.
///
/// ```
/// use zeromesh::{Asset, Limits, MeshFile, Scene, Scratch, scene::Options};
///
/// let scratch = Scratch::default();
/// for path in ["corpus/roblox/pawn-1.00.mesh", "corpus/roblox/head-7.00.mesh"] {
///     let file = MeshFile::read(path)?;
///     let asset = Asset::parse_in(file.bytes(), &Limits::default(), &scratch)?;
///     let scene = Scene::from_asset_in(&asset, &Options::default(), &scratch)?;
///     assert_eq!(scene.meshes().len(), 1);
///     scene.recycle(&scratch);
///     asset.recycle(&scratch);
/// }
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Default)]
pub struct Scratch(Mutex<Shelves>);

/// One value of each type, so that this module knows none of its users.
#[derive(Default)]
struct Shelves {
    values: Vec<Box<dyn Any + Send>>,
    /// Of all arrays.
    bytes: usize,
}

impl Shelves {
    fn find<T: Any>(&mut self) -> Option<&mut T> {
        self.values.iter_mut().find_map(|value| value.downcast_mut())
    }

    fn find_or_add<T: Any + Send + Default>(&mut self) -> &mut T {
        if self.find::<T>().is_none() {
            self.values.push(Box::<T>::default());
        }
        self.find().expect("it has just been added")
    }
}

fn size<T>(array: &Vec<T>) -> usize {
    array.capacity() * size_of::<T>()
}

impl Scratch {
    fn lock(&self) -> MutexGuard<'_, Shelves> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An empty array with room for `count`. It is at most four times too large, so that a small
    /// mesh which lives long does not hold on to much.
    pub(crate) fn array<T: 'static>(&self, count: usize) -> Vec<T> {
        let mut shelves = self.lock();
        let fits = |array: &Vec<T>| (count..=count.saturating_mul(4)).contains(&array.capacity());
        let shelf = shelves.find::<Vec<Vec<T>>>();
        match shelf.and_then(|shelf| Some(shelf.remove(shelf.iter().rposition(fits)?))) {
            Some(array) => {
                shelves.bytes -= size(&array);
                array
            }
            None => Vec::with_capacity(count),
        }
    }

    #[inline]
    pub(crate) fn collect<T: 'static>(&self, items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
        let mut array = self.array(items.len());
        array.extend(items);
        array
    }

    /// The oldest arrays of its kind make room.
    pub(crate) fn keep<T: Send + 'static>(&self, mut array: Vec<T>) {
        if !(1..=MOST_BYTES).contains(&size(&array)) {
            return;
        }
        array.clear();
        let mut shelves = self.lock();
        let mut bytes = shelves.bytes + size(&array);
        let shelf = shelves.find_or_add::<Vec<Vec<T>>>();
        shelf.push(array);
        while bytes > MOST_BYTES || shelf.len() > MOST_OF_A_KIND {
            bytes -= size(&shelf.remove(0));
        }
        shelves.bytes = bytes;
    }

    /// Lends the one value of a type, such as a decoder's state.
    pub(crate) fn lend<T: Any + Send + Default, R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let mut value = self.lock().find::<T>().map(std::mem::take).unwrap_or_default();
        let result = work(&mut value);
        *self.lock().find_or_add() = value;
        result
    }
}

impl fmt::Debug for Scratch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scratch").field("bytes", &self.lock().bytes).finish_non_exhaustive()
    }
}

#[test]
fn an_array_comes_back_empty_but_not_for_a_far_smaller_one_and_not_past_the_bound() {
    let scratch = Scratch::default();
    scratch.keep(vec![1u8; 1000]);
    scratch.keep(vec![1u8; MOST_BYTES + 1]);
    let arrays = [20, 900, 900, MOST_BYTES].map(|count| scratch.array::<u8>(count));
    let shapes = arrays.map(|array| (array.len(), array.capacity()));
    assert_eq!(shapes, [(0, 20), (0, 1000), (0, 900), (0, MOST_BYTES)]);
    assert_eq!(scratch.lock().bytes, 0);
}
