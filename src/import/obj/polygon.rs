//! Cutting a polygon into triangles that stay within its outline.
//!
//! Every cut takes one corner off what is left of the outline. So whatever the shape, n corners give
//! n - 2 triangles that have each edge once, and a closed mesh stays closed.

use super::lines::SECTION;
use crate::error::Result;
use crate::limits::Steps;
use glam::{DVec2, DVec3};
use std::collections::VecDeque;

/// Its length is twice the polygon's area.
pub(super) fn normal(points: &[DVec3]) -> DVec3 {
    points[1..].windows(2).map(|pair| (pair[0] - points[0]).cross(pair[1] - points[0])).sum()
}

#[derive(Default)]
pub(super) struct Cutter {
    triangles: Vec<u32>,
    /// The polygons whose triangles do not add up to their area.
    pub crossed: usize,
}

impl Cutter {
    /// The triangles, as positions among the points.
    pub fn cut(&mut self, points: &[DVec3], steps: &mut Steps) -> Result<&[u32]> {
        let count = points.len();
        let normal = normal(points);
        self.triangles.clear();
        // A fan is right if none of its triangles faces backwards.
        let at = |first: usize, step: usize| {
            if first + step < count { first + step } else { first + step - count }
        };
        let is_sound = |first| {
            let edge = |step| points[at(first, step)] - points[first];
            (2..count).all(|step| edge(step - 1).cross(edge(step)).dot(normal) > 0.0)
        };
        let is_flat = !(normal.is_finite() && normal != DVec3::ZERO);
        if let Some(first) = (0..2).find(|&first| is_flat || is_sound(first)) {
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
        self.crossed += usize::from((area / normal[axis].abs() - 1.0).abs() > 0.01);
        Ok(&self.triangles)
    }
}

/// How hard a corner is looked at before it is cut off. An outline that crosses itself, or has no
/// area left, has no true ear.
#[derive(Clone, Copy, PartialEq)]
enum Standard {
    Ear,
    WithoutArea,
    Convex,
    Any,
}

impl Standard {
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
    /// The corner before and the one after; `None` once it is cut off.
    neighbours: Vec<Option<[usize; 2]>>,
    /// The corners that are not convex, which alone can lie in an ear, by the cells of a grid.
    cells: Vec<Vec<usize>>,
    side: usize,
    low: DVec2,
    scale: DVec2,
}

/// Twice the area, above 0 if the three turn left.
fn turn(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    (b - a).perp_dot(c - a)
}

impl Outline {
    fn new(points: Vec<DVec2>) -> Self {
        let count = points.len();
        let low = points.iter().copied().fold(DVec2::MAX, DVec2::min);
        let high = points.iter().copied().fold(DVec2::MIN, DVec2::max);
        let side = (count / 4).isqrt().max(1);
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
        for corner in
            (0..count).filter(|&corner| outline.area_at(corner) <= 0.0).collect::<Vec<_>>()
        {
            let [column, row] = outline.cell(outline.points[corner]);
            outline.cells[row * side + column].push(corner);
        }
        outline
    }

    fn cell(&self, point: DVec2) -> [usize; 2] {
        ((point - self.low) * self.scale).to_array().map(|own| (own as usize).min(self.side - 1))
    }

    /// Not a number for a corner that is gone.
    fn area_at(&self, corner: usize) -> f64 {
        self.neighbours[corner].map_or(f64::NAN, |[before, after]| {
            turn(self.points[before], self.points[corner], self.points[after])
        })
    }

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

    /// Also returns how many things were looked at.
    fn is_empty(&mut self, triangle: [usize; 3]) -> (bool, usize) {
        let [a, b, c] = triangle.map(|corner| self.points[corner]);
        let [[left, top], [right, bottom]] =
            [a.min(b).min(c), a.max(b).max(c)].map(|point| self.cell(point));
        let mut looks = 1;
        for cell in (top..=bottom).flat_map(|row| (left..=right).map(move |column| (row, column))) {
            let cell = cell.0 * self.side + cell.1;
            let mut others = std::mem::take(&mut self.cells[cell]);
            looks += 1 + others.len();
            others.retain(|&other| self.area_at(other) <= 0.0);
            let is_blocked = others.iter().any(|&other| self.blocks(other, triangle));
            self.cells[cell] = others;
            if is_blocked {
                return (false, looks);
            }
        }
        (true, looks)
    }

    /// Returns twice the area of the triangles.
    fn clip(mut self, triangles: &mut Vec<u32>, steps: &mut Steps) -> Result<f64> {
        const STEPS_A_LOOK: usize = 8;
        let count = self.points.len();
        let mut area = 0.0;
        let mut standard = Standard::Ear;
        let mut has_cut = false;
        let mut left = Vec::from_iter(0..count);
        // A cut changes only its two neighbours. They wait their turn, so that ears stay small.
        let mut queue = VecDeque::from_iter(0..count);
        let mut has_changed = vec![false; count];
        let mut is_queued = vec![true; count];
        while triangles.len() < 3 * (count - 2) {
            let Some(corner) = queue.pop_front() else {
                left.retain(|&corner| self.neighbours[corner].is_some());
                queue.extend(&left);
                left.iter().for_each(|&corner| is_queued[corner] = true);
                standard = if std::mem::take(&mut has_cut) { standard } else { standard.lower() };
                continue;
            };
            let Some([before, after]) = self.neighbours[corner] else { continue };
            if std::mem::take(&mut has_changed[corner]) {
                queue.push_back(corner);
                continue;
            }
            is_queued[corner] = false;
            let own = self.area_at(corner);
            let (is_cut, looks) = match standard {
                Standard::Ear if own > 0.0 => self.is_empty([before, corner, after]),
                Standard::Ear => (false, 1),
                Standard::WithoutArea => (own == 0.0, 1),
                Standard::Convex => (own > 0.0, 1),
                Standard::Any => (true, 1),
            };
            steps.spend(STEPS_A_LOOK * looks, SECTION, "cutting its polygons into triangles")?;
            if !is_cut {
                continue;
            }
            triangles.extend([before, corner, after].map(|point| point as u32));
            area += own.abs();
            self.neighbours[corner] = None;
            for (neighbour, side, other) in [(before, 1, after), (after, 0, before)] {
                self.neighbours[neighbour].iter_mut().for_each(|around| around[side] = other);
                has_changed[neighbour] = true;
                queue.extend(
                    (!std::mem::replace(&mut is_queued[neighbour], true)).then_some(neighbour),
                );
            }
            has_cut = true;
            standard = Standard::Ear;
        }
        Ok(area)
    }
}
