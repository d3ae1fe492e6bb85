//! The faces around a set of points. The points are 16-bit integers, so every test is exact, and
//! the many that share a plane need no tolerance.

use std::collections::HashSet;

type Point = [i64; 3];

fn minus(a: Point, b: Point) -> Point {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}

fn dot(a: Point, b: Point) -> i128 {
    (0..3).map(|axis| i128::from(a[axis]) * i128::from(b[axis])).sum()
}

fn normal([a, b, c]: [Point; 3]) -> Point {
    let ([a, b, c], [d, e, f]) = (minus(b, a), minus(c, a));
    [b * f - c * e, c * d - a * f, a * e - b * d]
}

fn is_above(face: [Point; 3], point: Point) -> bool {
    dot(normal(face), minus(point, face[0])) > 0
}

/// Returns the faces of the convex hull, counter-clockwise from outside. Points in one plane give
/// both sides of their outline, and points on one line give nothing. The time is at most quadratic.
pub(super) fn faces(mut points: Vec<Point>) -> Vec<[Point; 3]> {
    points.sort_unstable();
    points.dedup();
    let [a, ref between @ .., b] = points[..] else { return Vec::new() };
    let Some(&c) = between.iter().find(|&&c| normal([a, b, c]) != [0; 3]) else {
        return Vec::new();
    };
    let up = normal([a, b, c]);
    if between.iter().all(|&point| dot(up, minus(point, a)) == 0) {
        return flat(&points, up);
    }
    // A triangle with two sides is a closed surface, which the first point off its plane opens up.
    let apex = between.iter().find(|&&point| dot(up, minus(point, a)) != 0);
    let mut faces = vec![[a, b, c], [a, c, b]];
    for &point in apex.into_iter().chain(between) {
        let visible: Vec<_> = faces.extract_if(.., |face| is_above(*face, point)).collect();
        let edges = || visible.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        let all: HashSet<_> = edges().collect();
        faces.extend(edges().filter(|&(a, b)| !all.contains(&(b, a))).map(|(a, b)| [a, b, point]));
    }
    faces
}

/// Returns both sides of the outline of sorted `points`, which lie in a plane at a right angle to
/// `up`.
fn flat(points: &[Point], up: Point) -> Vec<[Point; 3]> {
    let half = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain = Vec::new();
        for &point in points {
            while let [.., a, b] = chain[..]
                && dot(normal([a, b, point]), up) <= 0
            {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    let outline = [half(&mut points.iter()), half(&mut points.iter().rev())].concat();
    let fan = outline[1..].windows(2);
    fan.flat_map(|edge| [[outline[0], edge[0], edge[1]], [outline[0], edge[1], edge[0]]]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn a_cube_a_square_and_a_line() {
        let grid = |depth: i64| Vec::from_iter((0..9 * depth).map(|n| [n % 3, n / 3 % 3, n / 9]));
        let volume: i128 = faces(grid(3)).iter().map(|&face| dot(normal(face), face[0])).sum();
        assert_eq!(volume, 6 * 8);
        assert_eq!(faces(grid(1)).len(), 4);
        assert!(faces(grid(1)[..3].into()).is_empty());
    }

    proptest! {
        #![proptest_config(crate::kernels::seeded(200))]
        #[test]
        fn the_surface_is_closed_and_holds_every_point(points in prop::collection::vec([0..4i64, 0..4, 0..3], 0..30)) {
            let faces = faces(points.clone());
            let edges = Vec::from_iter(faces.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]));
            prop_assert!(edges.iter().all(|&(a, b)| edges.contains(&(b, a))));
            prop_assert!(faces.iter().all(|&face| points.iter().all(|&point| !is_above(face, point))));
        }
    }
}
