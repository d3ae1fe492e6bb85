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

    /// How much light reaches a sample, from how far it lies behind its surroundings up to `reach`
    /// samples away. This is what shows a mouth or an eye in a face without a texture.
    pub fn openness(&self, x: usize, y: usize, reach: usize) -> f32 {
        let depth = |dx: isize, dy: isize| {
            let (x, y) = (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy));
            let inside = x < self.width && self.rows.contains(&y);
            if inside {
                self.samples[(y - self.rows.start) * self.width + x].0
            } else {
                f32::NEG_INFINITY
            }
        };
        let (far, near, own) = (reach as isize, (reach as isize / 4).max(1), depth(0, 0));
        let steps =
            [(far, 0), (0, far), (far / 2, far / 2), (far / 2, -far / 2), (near, 0), (0, near)];
        // Opposite neighbours cancel on any plane, however it slopes.
        let hollow = |(dx, dy): (isize, isize)| {
            ((depth(dx, dy) + depth(-dx, -dy)) / 2.0 - own) / dx.max(dy).max(1) as f32
        };
        1.0 - 0.8 * steps.map(|step| hollow(step).clamp(0.0, 1.0)).iter().sum::<f32>()
            / steps.len() as f32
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
