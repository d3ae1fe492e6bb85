//! Surfaces to build models from: Y up, counter-clockwise, with the UV origin top left.

use glam::{Affine3A, DVec2, Vec3};
use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy)]
pub struct Point {
    pub position: Vec3,
    pub normal: Vec3,
    pub tangent: Vec3,
    pub uv: [f32; 2],
    pub color: [u8; 4],
    pub bone: usize,
}

#[derive(Clone, Default)]
pub struct Shape {
    pub points: Vec<Point>,
    pub triangles: Vec<[usize; 3]>,
}

/// Drops the last bits, in which maths libraries differ.
fn rounded(x: f64) -> f32 {
    ((x * 1e4).round() / 1e4) as f32 + 0.0
}

impl Shape {
    /// Turns an outline of radii and heights, given from the top down, about the Y axis.
    pub fn lathe(outline: &[[f64; 2]], segments: usize) -> Self {
        let mut shape = Self::default();
        for (ring, &[radius, y]) in outline.iter().enumerate() {
            let [before, after] = [ring.saturating_sub(1), (ring + 1).min(outline.len() - 1)]
                .map(|i| DVec2::from(outline[i]));
            let outward = (after - before).perp().normalize();
            for step in 0..=segments {
                let (sin, cos) = (TAU * step as f64 / segments as f64).sin_cos();
                shape.points.push(Point {
                    position: [radius * sin, y, radius * cos].map(rounded).into(),
                    normal: [outward.x * sin, outward.y, outward.x * cos].map(rounded).into(),
                    tangent: [cos, 0.0, -sin].map(rounded).into(),
                    uv: [step as f64 / segments as f64, ring as f64 / (outline.len() - 1) as f64]
                        .map(rounded),
                    color: [255; 4],
                    bone: 0,
                });
                if ring > 0 && step > 0 {
                    let (below, above) =
                        (shape.points.len() - 1, shape.points.len() - 2 - segments);
                    shape.triangles.extend((radius > 1e-9).then_some([
                        above - 1,
                        below - 1,
                        below,
                    ]));
                    shape.triangles.extend((outline[ring - 1][0] > 1e-9).then_some([
                        above - 1,
                        below,
                        above,
                    ]));
                }
            }
        }
        shape
    }

    /// The top `share` of a sphere.
    pub fn dome(radius: f64, share: f64, segments: usize) -> Self {
        let rings = ((segments as f64 * share / 2.0).round() as usize).max(2);
        let outline = (0..=rings)
            .map(|ring| (PI * share * ring as f64 / rings as f64).sin_cos())
            .map(|(sin, cos)| [radius * sin, radius * cos]);
        Self::lathe(&outline.collect::<Vec<_>>(), segments)
    }

    pub fn ball(radius: f64, segments: usize) -> Self {
        Self::dome(radius, 1.0, segments)
    }

    pub fn each(mut self, change: impl FnMut(&mut Point)) -> Self {
        self.points.iter_mut().for_each(change);
        self
    }

    pub fn moved(self, by: [f32; 3]) -> Self {
        self.each(|point| point.position += Vec3::from(by))
    }

    pub fn turned(self, axis: Vec3, degrees: f32) -> Self {
        let turn = Affine3A::from_axis_angle(axis, degrees.to_radians());
        let apply = |v: &mut Vec3| {
            *v = turn.transform_vector3(*v).as_dvec3().to_array().map(rounded).into()
        };
        self.each(|point| {
            [&mut point.position, &mut point.normal, &mut point.tangent].into_iter().for_each(apply)
        })
    }

    pub fn painted(self, [r, g, b]: [u8; 3]) -> Self {
        self.each(|point| point.color = [r, g, b, 255])
    }

    pub fn on_bone(self, bone: usize) -> Self {
        self.each(|point| point.bone = bone)
    }

    /// Gives each triangle its own points and a flat normal.
    pub fn faceted(self) -> Self {
        let points = self.triangles.iter().flat_map(|triangle| {
            let [a, b, c] = triangle.map(|index| self.points[index]);
            let normal = (b.position - a.position).cross(c.position - a.position).normalize();
            [a, b, c].map(|point| Point { normal, ..point })
        });
        Self {
            points: points.collect(),
            triangles: (0..self.triangles.len()).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]).collect(),
        }
    }

    pub fn joined(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().fold(Self::default(), |mut whole, part| {
            whole.triangles.extend(
                part.triangles
                    .iter()
                    .map(|triangle| triangle.map(|index| index + whole.points.len())),
            );
            whole.points.extend(part.points);
            whole
        })
    }

    pub fn corners(&self) -> impl Iterator<Item = usize> {
        self.triangles.iter().flatten().copied()
    }

    /// One attribute of every point, flattened.
    pub fn column<const N: usize>(&self, attribute: impl Fn(&Point) -> [f32; N]) -> Vec<f32> {
        self.points.iter().flat_map(attribute).collect()
    }
}
