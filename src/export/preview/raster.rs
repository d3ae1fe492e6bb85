//! Finds the nearest triangle at each sample.

use glam::{Vec2, Vec3};
use std::ops::Range;

pub(super) const NOTHING: u32 = u32::MAX;
/// A row is drawn this many samples at a time.
const LANES: usize = 8;

/// Some rows of a square of samples, with a margin all round in which to look for neighbours.
pub(super) struct Band {
    pub side: usize,
    /// The width of the margin.
    reach: usize,
    stride: usize,
    /// The row that the margin ends above.
    top: usize,
    /// The rows that are drawn: those of the band and of its margin that lie in the square.
    rows: Range<i32>,
    depths: Vec<f32>,
    /// The number of the nearest triangle so far.
    ids: Vec<u32>,
}

/// The samples within `limits` whose centres lie from `low` up to, but not at, `high`.
#[inline(always)]
fn covered(low: f32, high: f32, limits: &Range<i32>) -> Range<i32> {
    // `ceil` would be a call into the C library on plain x86-64.
    let first_from = |edge: f32| {
        let cut = (edge - 0.5) as i32;
        cut.saturating_add(((cut as f32) < edge - 0.5).into()).max(limits.start).min(limits.end)
    };
    first_from(low)..first_from(high)
}

impl Band {
    pub fn new(side: usize) -> Self {
        let reach = side.div_ceil(80);
        let stride = side + 2 * reach + LANES;
        Self { side, reach, stride, top: 0, rows: 0..0, depths: Vec::new(), ids: Vec::new() }
    }

    /// Empties the band, and moves it to these rows.
    pub fn start(&mut self, rows: Range<usize>) {
        let samples = self.stride * (rows.len() + 2 * self.reach);
        self.top = rows.start;
        self.rows = rows.start.saturating_sub(self.reach) as i32
            ..self.side.min(rows.end + self.reach) as i32;
        self.depths.clear();
        self.depths.resize(samples, f32::NEG_INFINITY);
        self.ids.clear();
        self.ids.resize(samples, NOTHING);
    }

    #[inline(always)]
    fn index(&self, x: usize, y: usize) -> usize {
        (y + self.reach - self.top) * self.stride + x + self.reach
    }

    /// The triangles at a square of samples.
    #[inline(always)]
    pub fn nearest<const N: usize>(&self, left: usize, top: usize) -> [[u32; N]; N] {
        let start = self.index(left, top);
        std::array::from_fn(|row| {
            *self.ids[start + row * self.stride..].first_chunk().unwrap_or(&[NOTHING; N])
        })
    }

    /// How much light reaches a sample, from how far it lies behind its surroundings. This is what
    /// shows a mouth or an eye in a face without a texture.
    #[inline(always)]
    pub fn openness(&self, x: usize, y: usize) -> f32 {
        let at = self.index(x, y);
        let far = self.reach;
        let near = (far / 4).max(1);
        let down = self.stride;
        let steps = [
            (far, 1),
            (far, down),
            (far / 2, down + 1),
            (far / 2, down - 1),
            (near, 1),
            (near, down),
        ];
        // Opposite neighbours cancel on any plane, however it slopes.
        let hollows = steps.map(|(distance, direction)| {
            let step = distance * direction;
            let around = (self.depths[at + step] + self.depths[at - step]) / 2.0;
            ((around - self.depths[at]) / distance.max(1) as f32).clamp(0.0, 1.0)
        });
        1.0 - 0.8 * hollows.iter().sum::<f32>() / steps.len() as f32
    }

    /// Calls `span` with each row of a triangle, its columns, and the plane that gives its depths.
    /// Returns the work done, in samples.
    #[inline(always)]
    fn rows_of(
        &mut self,
        corners: &[Vec3; 3],
        mut span: impl FnMut(&mut Self, i32, Range<i32>, &Plane),
    ) -> usize {
        /// Setting up a row costs about as much as this many samples.
        const ROW_COST: usize = 8;
        let [a, b, c] = *corners;
        let ordered = |a: Vec3, b: Vec3| if a.y <= b.y { (a, b) } else { (b, a) };
        let (a, b) = ordered(a, b);
        let (b, bottom) = ordered(b, c);
        let (top, middle) = ordered(a, b);
        let rows = covered(top.y, bottom.y, &self.rows);
        if rows.is_empty() {
            return 0;
        }
        let normal = (middle - top).cross(bottom - top);
        let plane = Plane {
            through: top,
            slopes: -normal.truncate() / normal.z,
            lowest: top.min(middle).min(bottom).z,
            highest: top.max(middle).max(bottom).z,
        };
        // Neighbours compute a shared edge from the same ends, so no sample falls between them.
        let edge = |from: Vec3, to: Vec3| (from, (to.x - from.x) / (to.y - from.y));
        let [long, upper, lower] = [edge(top, bottom), edge(top, middle), edge(middle, bottom)];
        let mut work = 0;
        for row in rows {
            let y = row as f32 + 0.5;
            let ends = [long, if y < middle.y { upper } else { lower }];
            let [one, other] = ends.map(|(from, slope)| from.x + (y - from.y) * slope);
            let (left, right) = if one < other { (one, other) } else { (other, one) };
            let columns = covered(left, right, &(0..self.side as i32));
            work += ROW_COST + columns.len();
            span(self, row, columns, &plane);
        }
        work
    }

    /// Draws both sides of an opaque triangle.
    #[inline(always)]
    pub fn draw(&mut self, corners: &[Vec3; 3], id: u32) -> usize {
        self.rows_of(
            corners,
            #[inline(always)]
            |band, row, columns, plane| {
                for first in columns.clone().step_by(LANES) {
                    let start = band.index(first as usize, row as usize);
                    let depths = &mut band.depths[start..][..LANES];
                    let ids = &mut band.ids[start..][..LANES];
                    for lane in 0..LANES {
                        let column = first + lane as i32;
                        let depth = plane.depth(column, row);
                        let is_nearer = (column < columns.end) & (depth > depths[lane]);
                        depths[lane] = if is_nearer { depth } else { depths[lane] };
                        ids[lane] = if is_nearer { id } else { ids[lane] };
                    }
                }
            },
        )
    }

    /// Calls `is_solid` with each sample at which a triangle is the nearest so far, and draws it
    /// where that says so. Returns the work of finding those samples, and how many there were.
    pub fn draw_where(
        &mut self,
        corners: &[Vec3; 3],
        id: u32,
        mut is_solid: impl FnMut(usize, usize) -> bool,
    ) -> (usize, usize) {
        /// Samples are tested one by one here, which takes this many times as long as in `draw`.
        const SLOWDOWN: usize = 4;
        let mut shaded = 0;
        let work = self.rows_of(corners, |band, row, columns, plane| {
            for column in columns {
                let at = band.index(column as usize, row as usize);
                let depth = plane.depth(column, row);
                if depth > band.depths[at] {
                    shaded += 1;
                    if is_solid(column as usize, row as usize) {
                        band.depths[at] = depth;
                        band.ids[at] = id;
                    }
                }
            }
        });
        (SLOWDOWN * work, shaded)
    }
}

struct Plane {
    through: Vec3,
    slopes: Vec2,
    lowest: f32,
    highest: f32,
}

impl Plane {
    #[inline(always)]
    fn depth(&self, column: i32, row: i32) -> f32 {
        let level = self.through.z + (row as f32 + 0.5 - self.through.y) * self.slopes.y;
        let depth = level + (column as f32 + 0.5 - self.through.x) * self.slopes.x;
        // A triangle seen edge on has slopes that mean nothing.
        let depth = if depth > self.lowest { depth } else { self.lowest };
        if depth < self.highest { depth } else { self.highest }
    }
}
