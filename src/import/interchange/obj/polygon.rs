//! Cutting a polygon into triangles that stay within its outline.
//!
//! Every cut takes one corner off what is left of the outline. So whatever the shape, n corners
//! give n - 2 triangles that have each edge once, and a closed mesh stays closed.

use super::lines::SECTION;
use super::statements::{Corner, POSITION};
use crate::error::Result;
use crate::limits::Steps;
use glam::{DVec2, DVec3, Vec3};
use std::collections::VecDeque;

/// The grid of an outline has one cell for about this many corners.
const CORNERS_PER_CELL: usize = 4;
/// The steps that testing one cell or one corner takes.
const TEST_STEPS: usize = 8;

/// Replaces the content of `points` with the positions of a polygon's corners.
pub(super) fn outline(positions: &[[f32; 3]], corners: &[Corner], points: &mut Vec<DVec3>) {
    points.clear();
    points.extend(
        corners.iter().map(|corner| Vec3::from(positions[corner[POSITION] as usize]).as_dvec3()),
    );
}

/// The normal of a polygon. Its length is twice the polygon's area.
pub(super) fn normal(points: &[DVec3]) -> DVec3 {
    points[1..].windows(2).map(|pair| (pair[0] - points[0]).cross(pair[1] - points[0])).sum()
}

/// Cuts polygons into triangles, and reuses its memory from one to the next.
#[derive(Default)]
pub(super) struct Cutter {
    triangles: Vec<u32>,
    /// How many polygons crossed themselves, so that their triangles do not add up to their area.
    pub crossed: usize,
}

impl Cutter {
    /// Returns the corners of the triangles, as positions among the points.
    pub fn cut(&mut self, points: &[DVec3], steps: &mut Steps) -> Result<&[u32]> {
        /// The triangles' area may differ from the polygon's by this share through rounding.
        const AREA_TOLERANCE: f64 = 0.01;
        let count = points.len();
        let normal = normal(points);
        self.triangles.clear();
        // A fan is right if none of its triangles faces backwards.
        let at = |first: usize, step: usize| {
            if first + step < count { first + step } else { first + step - count }
        };
        let can_fan_from = |first| {
            let edge = |step| points[at(first, step)] - points[first];
            (2..count).all(|step| edge(step - 1).cross(edge(step)).dot(normal) > 0.0)
        };
        let has_no_area = !(normal.is_finite() && normal != DVec3::ZERO);
        if let Some(first) = (0..2).find(|&first| has_no_area || can_fan_from(first)) {
            let fan = (2..count).flat_map(|step| [first, at(first, step - 1), at(first, step)]);
            self.triangles.extend(fan.map(|point| point as u32));
            return Ok(&self.triangles);
        }
        let facing = normal.normalize_or(DVec3::Z);
        // Dropping an axis keeps points on a line exactly on it.
        let axis = facing.abs().max_position();
        let [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
        let flat =
            points.iter().map(|&point| DVec2::new(point[u] * facing[axis].signum(), point[v]));
        let area = Outline::new(flat.collect()).clip(&mut self.triangles, steps)?;
        self.crossed += usize::from((area / normal[axis].abs() - 1.0).abs() > AREA_TOLERANCE);
        Ok(&self.triangles)
    }
}

/// What a corner must be in order to be cut off. An ear is a convex corner whose triangle holds no
/// other corner. An outline that crosses itself, or has no area left, has no ear, so the demand is
/// lowered step by step.
#[derive(Clone, Copy, PartialEq)]
enum Strictness {
    Ear,
    WithoutArea,
    Convex,
    Any,
}

impl Strictness {
    fn lower(self) -> Self {
        match self {
            Self::Ear => Self::WithoutArea,
            Self::WithoutArea => Self::Convex,
            Self::Convex | Self::Any => Self::Any,
        }
    }
}

/// What is left of a counter-clockwise outline.
struct Outline {
    points: Vec<DVec2>,
    /// For each corner, the one before and the one after it, or `None` once it is cut off.
    neighbours: Vec<Option<[usize; 2]>>,
    /// The corners that are not convex, by the cells of a grid. Only those can lie inside an ear.
    cells: Vec<Vec<usize>>,
    /// How many cells the grid has along each side.
    side: usize,
    /// The grid's lowest corner, and the factor from a distance to a number of cells.
    low: DVec2,
    scale: DVec2,
}

/// Twice the area of a triangle. It is above 0 if the three points turn left.
fn turn(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    (b - a).perp_dot(c - a)
}

impl Outline {
    fn new(points: Vec<DVec2>) -> Self {
        let count = points.len();
        let low = points.iter().copied().fold(DVec2::MAX, DVec2::min);
        let high = points.iter().copied().fold(DVec2::MIN, DVec2::max);
        let side = (count / CORNERS_PER_CELL).isqrt().max(1);
        let neighbours =
            (0..count).map(|at| Some([(at + count - 1) % count, (at + 1) % count])).collect();
        let mut outline = Self {
            points,
            neighbours,
            cells: vec![Vec::new(); side * side],
            side,
            low,
            scale: side as f64 / (high - low),
        };
        for corner in 0..count {
            if outline.area_at(corner) <= 0.0 {
                let [column, row] = outline.cell(outline.points[corner]);
                outline.cells[row * side + column].push(corner);
            }
        }
        outline
    }

    fn cell(&self, point: DVec2) -> [usize; 2] {
        ((point - self.low) * self.scale)
            .to_array()
            .map(|place| (place as usize).min(self.side - 1))
    }

    /// Twice the area of the triangle that a corner makes with its neighbours. It is NaN for a
    /// corner that has been cut off.
    fn area_at(&self, corner: usize) -> f64 {
        self.neighbours[corner].map_or(f64::NAN, |[before, after]| {
            turn(self.points[before], self.points[corner], self.points[after])
        })
    }

    /// Whether the corner `other` lies inside a triangle, which is then no ear.
    fn blocks(&self, other: usize, triangle: [usize; 3]) -> bool {
        let Some(around) = self.neighbours[other].filter(|_| !triangle.contains(&other)) else {
            return false;
        };
        let point = self.points[other];
        let corners = triangle.map(|corner| self.points[corner]);
        let side = |edge: usize, point| turn(corners[edge % 3], corners[(edge + 1) % 3], point);
        match corners.iter().position(|corner| *corner == point) {
            // Where an outline touches itself, what counts is whether it goes on into the triangle.
            Some(shared) => around.iter().any(|&next| {
                side(shared, self.points[next]) > 0.0 && side(shared + 2, self.points[next]) > 0.0
            }),
            None => (0..3).all(|edge| side(edge, point) >= 0.0),
        }
    }

    /// Whether no corner lies inside a triangle. Also returns how many tests that took.
    fn is_empty(&mut self, triangle: [usize; 3]) -> (bool, usize) {
        let [a, b, c] = triangle.map(|corner| self.points[corner]);
        let [[left, top], [right, bottom]] =
            [a.min(b).min(c), a.max(b).max(c)].map(|point| self.cell(point));
        let mut tests = 1;
        for cell in (top..=bottom).flat_map(|row| (left..=right).map(move |column| (row, column))) {
            let cell = cell.0 * self.side + cell.1;
            let mut others = std::mem::take(&mut self.cells[cell]);
            tests += 1 + others.len();
            others.retain(|&other| self.area_at(other) <= 0.0);
            let is_blocked = others.iter().any(|&other| self.blocks(other, triangle));
            self.cells[cell] = others;
            if is_blocked {
                return (false, tests);
            }
        }
        (true, tests)
    }

    /// Cuts off corners until only triangles are left. Returns twice the area of those.
    fn clip(mut self, triangles: &mut Vec<u32>, steps: &mut Steps) -> Result<f64> {
        let count = self.points.len();
        let mut total_area = 0.0;
        let mut strictness = Strictness::Ear;
        let mut has_cut_in_this_round = false;
        let mut remaining: Vec<_> = (0..count).collect();
        // A cut changes only its two neighbours. They go to the back of the queue, so that ears
        // stay small.
        let mut queue: VecDeque<_> = (0..count).collect();
        let mut has_changed = vec![false; count];
        let mut is_queued = vec![true; count];
        while triangles.len() < 3 * (count - 2) {
            let Some(corner) = queue.pop_front() else {
                remaining.retain(|&corner| self.neighbours[corner].is_some());
                for &corner in &remaining {
                    queue.push_back(corner);
                    is_queued[corner] = true;
                }
                if !has_cut_in_this_round {
                    strictness = strictness.lower();
                }
                has_cut_in_this_round = false;
                continue;
            };
            let Some([before, after]) = self.neighbours[corner] else { continue };
            if has_changed[corner] {
                has_changed[corner] = false;
                queue.push_back(corner);
                continue;
            }
            is_queued[corner] = false;
            let area = self.area_at(corner);
            let (may_cut, tests) = match strictness {
                Strictness::Ear if area > 0.0 => self.is_empty([before, corner, after]),
                Strictness::Ear => (false, 1),
                Strictness::WithoutArea => (area == 0.0, 1),
                Strictness::Convex => (area > 0.0, 1),
                Strictness::Any => (true, 1),
            };
            steps.spend(TEST_STEPS * tests, SECTION, "cutting its polygons into triangles")?;
            if !may_cut {
                continue;
            }
            triangles.extend([before, corner, after].map(|point| point as u32));
            total_area += area.abs();
            self.neighbours[corner] = None;
            for (neighbour, side, other) in [(before, 1, after), (after, 0, before)] {
                if let Some(around) = &mut self.neighbours[neighbour] {
                    around[side] = other;
                }
                has_changed[neighbour] = true;
                if !is_queued[neighbour] {
                    is_queued[neighbour] = true;
                    queue.push_back(neighbour);
                }
            }
            has_cut_in_this_round = true;
            strictness = Strictness::Ear;
        }
        Ok(total_area)
    }
}
