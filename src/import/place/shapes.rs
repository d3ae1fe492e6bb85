//! The shapes that need no asset. Each fills a cube of side 1 about the origin.

use crate::scene::angles::sin_cos;
use crate::scene::repair::face_normal;
use crate::scene::{Level, Primitive};
use glam::{Vec2, Vec3};
use std::f32::consts::{FRAC_PI_2, TAU};

/// A circle has this many segments. It is a multiple of 4, so that the circle touches its square.
const SEGMENTS: u32 = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Block,
    Ball,
    /// A cylinder along X.
    Cylinder,
    /// A cylinder along Y.
    Column,
    Head,
    Wedge,
    CornerWedge,
    /// A block whose top lacks so many thousandths of its width on each side.
    Torso(u16),
    /// A truss, with its longest axis and the number of cubes along that.
    Truss(usize, u32),
}

impl Shape {
    pub fn torso(size: Vec3) -> Self {
        /// Each side of the top is set in by this many thousandths of the depth.
        const INSET: f32 = 300.0;
        /// At 500 thousandths of the width the two sides would meet.
        const LARGEST_INSET: f32 = 499.0;
        Self::Torso((INSET * size.z / size.x).abs().round().min(LARGEST_INSET) as u16)
    }

    pub fn truss(size: Vec3) -> Self {
        /// A longer truss gets stretched cubes, so that its size cannot make it costly.
        const MOST_CUBES: u32 = 64;
        let size = size.abs();
        let cubes = (size.max_element() / size.min_element()).round() as u32;
        Self::Truss(size.max_position(), cubes.clamp(1, MOST_CUBES))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Block => "Block",
            Self::Ball => "Ball",
            Self::Cylinder | Self::Column => "Cylinder",
            Self::Head => "Head",
            Self::Wedge => "Wedge",
            Self::CornerWedge => "Corner wedge",
            Self::Torso(_) => "Torso",
            Self::Truss(..) => "Truss",
        }
    }

    pub fn level(self) -> Level {
        let mut solid = Solid::default();
        let column = [
            (0.0, -0.5, -FRAC_PI_2),
            (0.5, -0.5, -FRAC_PI_2),
            (0.5, -0.5, 0.0),
            (0.5, 0.5, 0.0),
            (0.5, 0.5, FRAC_PI_2),
            (0.0, 0.5, FRAC_PI_2),
        ];
        match self {
            Self::Block => solid.hexahedron(|corner| corner),
            Self::Wedge => solid.hexahedron(|corner| corner.with_z(corner.z.max(corner.y))),
            Self::CornerWedge => {
                let peak = Vec3::new(0.5, 0.5, -0.5);
                solid.hexahedron(|corner| if corner.y > 0.0 { peak } else { corner });
            }
            Self::Torso(inset) => {
                let top = Vec3::new(1.0 - f32::from(inset) / 500.0, 1.0, 1.0);
                solid.hexahedron(|corner| if corner.y > 0.0 { corner * top } else { corner });
            }
            Self::Truss(axis, cubes) => solid.truss(axis, cubes as f32),
            Self::Column => solid.lathe(column, |point| point),
            Self::Cylinder => solid.lathe(column, |point| Vec3::new(point.y, -point.x, point.z)),
            Self::Ball => {
                solid.lathe(arc(Vec2::ZERO, 0.5, -FRAC_PI_2, SEGMENTS / 2), |point| point)
            }
            Self::Head => {
                /// A head is a column whose two rims are rounded with this radius.
                const RIM: f32 = 0.25;
                let [bottom_centre, .., top_centre] = column;
                let inner = 0.5 - RIM;
                let mut profile = vec![bottom_centre];
                profile.extend(arc(Vec2::new(inner, -inner), RIM, -FRAC_PI_2, SEGMENTS / 4));
                profile.extend(arc(Vec2::new(inner, inner), RIM, 0.0, SEGMENTS / 4));
                profile.push(top_centre);
                solid.lathe(profile, |point| point);
            }
        }
        solid.finish()
    }
}

/// A point of an outline that is turned about Y: its radius, its height, and the angle by which the
/// normal rises there.
type ProfilePoint = (f32, f32, f32);

fn arc(centre: Vec2, radius: f32, from: f32, steps: u32) -> impl Iterator<Item = ProfilePoint> {
    (0..=steps).map(move |step| {
        let angle = from + step as f32 * TAU / SEGMENTS as f32;
        let (sin, cos) = sin_cos(angle);
        let point = centre + radius * Vec2::new(cos, sin);
        (if point.x < 1e-6 { 0.0 } else { point.x }, point.y, angle)
    })
}

/// Collects the faces of a shape.
#[derive(Default)]
pub(super) struct Solid {
    level: Level,
    indices: Vec<u32>,
}

impl Solid {
    pub fn finish(self) -> Level {
        Level { primitives: vec![Primitive::of_triangles(self.indices, 0)], ..self.level }
    }

    /// Adds a flat, convex polygon. Corners that repeat count once.
    pub fn polygon(&mut self, corners: &[Vec3]) {
        let distinct =
            (0..corners.len()).filter(|&at| corners[at] != corners[(at + 1) % corners.len()]);
        let first = self.level.positions.len();
        self.level.positions.extend(distinct.map(|at| corners[at].to_array()));
        let Some(&triangle) = self.level.positions[first..].first_chunk() else {
            return self.level.positions.truncate(first);
        };
        let end = self.level.positions.len();
        self.level.normals.resize(end, face_normal(triangle));
        for third in first + 2..end {
            self.indices.extend([first, third - 1, third].map(|corner| corner as u32));
        }
    }

    /// Adds the six faces of the unit cube, after `moved` has moved its corners.
    fn hexahedron(&mut self, moved: impl Fn(Vec3) -> Vec3) {
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let [normal, u, v] = [0, 1, 2].map(|step| Vec3::AXES[(axis + step) % 3] / 2.0);
            let square = [-u - v * sign, u - v * sign, u + v * sign, -u + v * sign];
            self.polygon(&square.map(|corner| moved(corner + normal * sign)));
        }
    }

    /// Adds four posts, and a square of rungs at each end of each cube.
    fn truss(&mut self, axis: usize, cubes: f32) {
        /// The thickness of a post or a rung, as a share of the width of the truss.
        const BAR: f32 = 0.16;
        let [along, u, v] = [0, 1, 2].map(|step| Vec3::AXES[(axis + step) % 3]);
        let mut bar = |centre: Vec3, size: Vec3| self.hexahedron(|corner| centre + corner * size);
        let edge = (1.0 - BAR) / 2.0;
        for side in [u + v, u - v, v - u, -u - v] {
            bar(side * edge, along + (u + v) * BAR);
        }
        for rung in 0..=cubes as u32 {
            let height = along * (1.0 - BAR / cubes) * (rung as f32 / cubes - 0.5);
            for (out, across) in [(u, v), (-u, v), (v, u), (-v, u)] {
                bar(
                    height + out * edge,
                    along * BAR / cubes + out.abs() * BAR + across * (1.0 - 2.0 * BAR),
                );
            }
        }
    }

    /// Adds the surface that a rising profile sweeps about Y. `turned` then turns the whole.
    fn lathe(
        &mut self,
        profile: impl IntoIterator<Item = ProfilePoint>,
        turned: impl Fn(Vec3) -> Vec3,
    ) {
        let mut below = None;
        for (radius, height, rise) in profile {
            let (upward, outward) = sin_cos(rise);
            let ring = self.level.positions.len() as u32;
            for step in 0..SEGMENTS {
                let (sin, cos) = sin_cos(step as f32 * TAU / SEGMENTS as f32);
                let out = Vec3::new(sin, 0.0, cos);
                self.level.positions.push(turned(out * radius + Vec3::Y * height).into());
                self.level.normals.push(turned(out * outward + Vec3::Y * upward).into());
            }
            // A point that repeats the one before only starts a new normal, and gets no faces.
            let Some((lower, lower_height)) = below.replace((radius, height)) else { continue };
            if (lower, lower_height) == (radius, height) {
                continue;
            }
            for [c, d] in (0..SEGMENTS).map(|step| [ring + step, ring + (step + 1) % SEGMENTS]) {
                let [a, b] = [c - SEGMENTS, d - SEGMENTS];
                // At a pole, one of the two triangles would have no area.
                if lower > 0.0 {
                    self.indices.extend([a, b, d]);
                }
                if radius > 0.0 {
                    self.indices.extend([a, d, c]);
                }
            }
        }
    }
}
