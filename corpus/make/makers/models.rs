//! The things that the samples show.

use super::shape::Shape;
use glam::Vec3;
use std::f64::consts::TAU;

pub fn pawn() -> Shape {
    let body =
        [[0.0, 1.3], [0.36, 1.25], [0.17, 1.1], [0.26, 0.45], [0.55, 0.2], [0.58, 0.0], [0.0, 0.0]];
    Shape::joined([Shape::ball(0.32, 8).moved([0.0, 1.55, 0.0]), Shape::lathe(&body, 8)])
}

pub fn goblet() -> Shape {
    Shape::lathe(
        &[
            [0.0, 1.0],
            [0.42, 1.2],
            [0.52, 1.7],
            [0.5, 1.15],
            [0.08, 0.8],
            [0.08, 0.15],
            [0.45, 0.0],
            [0.0, 0.0],
        ],
        9,
    )
}

pub fn gem() -> Shape {
    Shape::lathe(&[[0.0, 0.4], [0.6, 0.4], [1.0, 0.0], [0.0, -1.0]], 8)
        .faceted()
        .painted([70, 190, 255])
}

pub fn torus(segments: usize) -> Shape {
    let rings = segments / 2;
    let outline: Vec<_> = (0..=rings)
        .map(|ring| (TAU * ring as f64 / rings as f64).sin_cos())
        .map(|(sin, cos)| [1.0 + 0.4 * sin, 0.4 * cos])
        .collect();
    Shape::lathe(&outline, segments).each(|point| {
        point.color = if point.position.y > 0.0 { [255, 90, 150, 255] } else { [230, 160, 80, 255] }
    })
}

pub fn spinning_top(segments: usize) -> Shape {
    let outline = [
        [0.0, 1.0],
        [0.1, 0.95],
        [0.1, 0.35],
        [0.6, 0.2],
        [0.9, 0.0],
        [0.6, -0.3],
        [0.15, -0.65],
        [0.0, -1.0],
    ];
    Shape::lathe(&outline, segments).each(|point| {
        point.color =
            if point.position.y.abs() < 0.1 { [255, 210, 40, 255] } else { [120, 80, 255, 255] }
    })
}

pub fn tree(segments: usize) -> Shape {
    let tier = |radius: f64, y: f64| {
        Shape::lathe(&[[0.0, y + 0.9], [radius, y], [0.0, y]], segments).painted([30, 150, 60])
    };
    let trunk =
        Shape::lathe(&[[0.16, 0.5], [0.2, 0.0], [0.0, 0.0]], segments).painted([120, 60, 20]);
    Shape::joined([tier(0.5, 1.5), tier(0.7, 1.0), tier(0.9, 0.45), trunk])
}

pub fn rocket(segments: usize) -> Shape {
    let nose =
        Shape::lathe(&[[0.0, 2.6], [0.24, 2.3], [0.38, 1.9]], segments).painted([255, 40, 30]);
    let hull = Shape::lathe(&[[0.38, 1.9], [0.46, 1.2], [0.34, 0.35], [0.0, 0.35]], segments);
    let window = Shape::ball(0.17, 6).moved([0.0, 1.5, -0.36]).painted([40, 140, 255]);
    let booster = Shape::lathe(&[[0.0, 1.0], [0.16, 0.4], [0.0, 0.0]], 5)
        .moved([0.52, 0.0, 0.0])
        .painted([255, 40, 30]);
    Shape::joined(
        [nose, hull, window]
            .into_iter()
            .chain([30.0, 150.0, 270.0].map(|angle| booster.clone().turned(Vec3::Y, angle))),
    )
}

pub fn dumbbell(segments: usize) -> Shape {
    let weight = |y: f32| Shape::ball(0.45, segments).moved([0.0, y, 0.0]).painted([90, 100, 125]);
    Shape::joined([weight(0.9), weight(-0.9), Shape::lathe(&[[0.1, 0.6], [0.1, -0.6]], segments)])
        .turned(Vec3::Z, 70.0)
}

/// A bone's name, parent and place.
pub const HEAD_BONES: [(&str, Option<usize>, [f32; 3]); 4] = [
    ("Head", None, [0.0; 3]),
    ("Jaw", Some(0), [0.0, -0.25, 0.7]),
    ("LeftLid", Some(0), [-0.38, 0.3, -0.76]),
    ("RightLid", Some(0), [0.38, 0.3, -0.76]),
];

/// A head that faces -Z: the skull, then the parts that move.
pub fn head(segments: usize) -> [Shape; 2] {
    let (skin, small) = ([255, 190, 40], segments * 2 / 3);
    let inside = |y: f32| {
        Shape::lathe(&[[0.0, 0.0], [0.96, 0.0]], segments)
            .moved([0.0, y, 0.0])
            .painted([170, 15, 25])
    };
    let eyes = HEAD_BONES[2..].iter().flat_map(|&(_, _, [x, y, z])| {
        [
            Shape::ball(0.24, small).moved([x, y, z]),
            Shape::ball(0.1, 6).moved([x, y, z - 0.16]).painted([5, 5, 10]),
        ]
    });
    let skull =
        [Shape::dome(1.0, 0.58, segments).painted(skin), inside(0.25).turned(Vec3::X, 180.0)];
    let jaw = Shape::joined([
        Shape::dome(1.0, 0.42, segments).turned(Vec3::X, 180.0).painted(skin),
        inside(-0.26),
    ]);
    let lid = |bone: usize| {
        Shape::dome(0.29, 0.5, small)
            .turned(Vec3::X, 45.0)
            .moved(HEAD_BONES[bone].2)
            .painted([230, 130, 20])
            .on_bone(bone)
    };
    [Shape::joined(skull.into_iter().chain(eyes)), Shape::joined([jaw.on_bone(1), lid(2), lid(3)])]
}

/// A ribbed tube from 0 to 3 along Y, with a bone for each unit.
pub fn tube(radius: impl Fn(f64) -> f64, segments: usize) -> Shape {
    let rings = (1..12).rev().map(|ring| {
        [radius(ring as f64 / 4.0) * if ring % 2 == 0 { 0.85 } else { 1.0 }, ring as f64 / 4.0]
    });
    let outline: Vec<_> = [[0.0, 3.0]].into_iter().chain(rings).chain([[0.0, 0.0]]).collect();
    Shape::lathe(&outline, segments).each(|point| point.bone = (point.position.y as usize).min(2))
}
