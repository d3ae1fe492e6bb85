//! An allocator that counts what each thread asks for.
#![allow(unsafe_code, reason = "an allocator is an unsafe trait")]
#![allow(dead_code, reason = "each user reads a part")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub allocations: usize,
    /// The most bytes that were held at once.
    pub peak: isize,
    pub held: isize,
}

const NONE: Usage = Usage { allocations: 0, peak: 0, held: 0 };

thread_local!(static USAGE: Cell<Usage> = const { Cell::new(NONE) });

fn record(allocations: usize, bytes: isize) {
    let usage = USAGE.get();
    let held = usage.held + bytes;
    USAGE.set(Usage {
        allocations: usage.allocations + allocations,
        peak: usage.peak.max(held),
        held,
    });
}

pub fn measure(work: impl FnOnce()) -> Usage {
    USAGE.set(NONE);
    work();
    USAGE.get()
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(1, layout.size() as isize);
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(1, size as isize - layout.size() as isize);
        // SAFETY: as above.
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        record(0, -(layout.size() as isize));
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}
