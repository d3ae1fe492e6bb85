//! Finds the nearest triangle at each sample.

use glam::Vec3;
use std::ops::Range;

const NOTHING: u32 = u32::MAX;

/// Some rows of samples.
pub(super) struct Band {
    width: usize,
    rows: Range<usize>,
    /// The depth and the number of the nearest triangle so far.
    samples: Vec<(f32, u32)>,
}

/// The samples within `limits` whose centres lie from `low` up to, but not at, `high`.
fn covered(low: f32, high: f32, limits: Range<usize>) -> Range<usize> {
    let first_from = |edge: f32| ((edge - 0.5).ceil() as usize).clamp(limits.start, limits.end);
    first_from(low)..first_from(high).max(first_from(low))
}

impl Band {
    pub fn new(width: usize, rows: Range<usize>) -> Self {
        Self { width, samples: vec![(f32::NEG_INFINITY, NOTHING); width * rows.len()], rows }
    }

    pub fn nearest(&self, x: usize, y: usize) -> Option<u32> {
        Some(self.samples[(y - self.rows.start) * self.width + x].1).filter(|&id| id != NOTHING)
    }

    /// Draws both sides of a triangle. Returns the work done, in samples.
    pub fn draw(&mut self, mut corners: [Vec3; 3], id: u32) -> usize {
        /// Setting up a row costs about as much as this many samples.
        const ROW_COST: usize = 8;
        corners.sort_unstable_by(|a, b| a.y.total_cmp(&b.y));
        let [top, middle, bottom] = corners;
        let mut work = 0;
        for row in covered(top.y, bottom.y, self.rows.clone()) {
            let y = row as f32 + 0.5;
            // Neighbours compute a shared edge from the same ends, so no sample falls between them.
            let along =
                |from: Vec3, to: Vec3| from + (to - from) * ((y - from.y) / (to.y - from.y));
            let (long, short) = (
                along(top, bottom),
                if y < middle.y { along(top, middle) } else { along(middle, bottom) },
            );
            let (left, right) = if long.x < short.x { (long, short) } else { (short, long) };
            let (columns, slope) =
                (covered(left.x, right.x, 0..self.width), (right.z - left.z) / (right.x - left.x));
            work += ROW_COST + columns.len();
            let samples =
                &mut self.samples[(row - self.rows.start) * self.width..][columns.clone()];
            for (column, sample) in columns.zip(samples) {
                let depth = left.z + (column as f32 + 0.5 - left.x) * slope;
                if depth > sample.0 {
                    *sample = (depth, id);
                }
            }
        }
        work
    }
}
