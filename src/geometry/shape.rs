//! The shape of a mesh, apart from how its vertices and triangles happen to be numbered.

use glam::Vec3;

/// A position as the bits of its coordinates. Equal positions have equal bits.
type Point = [u32; 3];

/// A mesh in the one form that all meshes of its shape have.
pub(crate) struct Shape {
    /// The distinct corners of the triangles, sorted.
    pub points: Vec<Point>,
    /// The triangles, as positions in `points`. Each starts at its lowest corner, and they are
    /// sorted. Those with two equal corners are left out, since they are no part of the shape.
    pub triangles: Vec<[u32; 3]>,
    /// How many triangles have no area, those that were left out included.
    pub degenerate_count: usize,
}

fn point(position: [f32; 3]) -> Point {
    /// The bits that every NaN gets.
    const NAN: u32 = 0x7FC0_0000;
    // Adding zero turns -0 into 0.
    position.map(|x| if x.is_nan() { NAN } else { (x + 0.0).to_bits() })
}

fn is_on_one_line(corners: [[f32; 3]; 3]) -> bool {
    let [a, b, c] = corners.map(|corner| Vec3::from(corner).as_dvec3());
    (b - a).cross(c - a) == glam::DVec3::ZERO
}

/// Joins three numbers into one that sorts as they do, since one comparison is quicker than three.
fn joined([a, b, c]: [u32; 3]) -> u128 {
    u128::from(a) << 64 | u128::from(b) << 32 | u128::from(c)
}

fn split(joined: u128) -> [u32; 3] {
    [(joined >> 64) as u32, (joined >> 32) as u32, joined as u32]
}

impl Shape {
    /// About the most bytes that [`new`](Self::new) and the methods hold for each position, and for
    /// each triangle.
    pub const VERTEX_SIZE: usize = 60;
    pub const TRIANGLE_SIZE: usize = 52;

    /// Every index of the triangles is a position in `positions`.
    pub fn new(positions: &[[f32; 3]], mut triangles: Vec<[u32; 3]>) -> Self {
        let all_points = Vec::from_iter(positions.iter().copied().map(point));
        let mut is_used = vec![false; positions.len()];
        let mut degenerate_count = 0;
        triangles.retain(|triangle| {
            let [a, b, c] = triangle.map(|vertex| all_points[vertex as usize]);
            let has_three_corners = a != b && b != c && c != a;
            let corners = triangle.map(|vertex| positions[vertex as usize]);
            degenerate_count += usize::from(!has_three_corners || is_on_one_line(corners));
            for &vertex in triangle {
                is_used[vertex as usize] |= has_three_corners;
            }
            has_three_corners
        });

        let (points, numbers) = weld(&all_points, &is_used);
        let mut sorted = Vec::with_capacity(triangles.len());
        for triangle in &triangles {
            let [a, b, c] = triangle.map(|vertex| numbers[vertex as usize]);
            sorted.push(joined([a, b, c]).min(joined([b, c, a])).min(joined([c, a, b])));
        }
        sorted.sort_unstable();
        for (triangle, joined) in triangles.iter_mut().zip(sorted) {
            *triangle = split(joined);
        }
        Self { points, triangles, degenerate_count }
    }

    /// How many edges belong to only one triangle.
    pub fn open_edge_count(&self) -> usize {
        let mut edges = Vec::with_capacity(3 * self.triangles.len());
        for &[a, b, c] in &self.triangles {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                edges.push(u64::from(from.min(to)) << 32 | u64::from(from.max(to)));
            }
        }
        edges.sort_unstable();
        edges.chunk_by(|a, b| a == b).filter(|uses| uses.len() == 1).count()
    }
}

/// Returns the distinct points of the used vertices in order, and the number that each such vertex
/// has among them.
fn weld(all_points: &[Point], is_used: &[bool]) -> (Vec<Point>, Vec<u32>) {
    let mut sorted = Vec::with_capacity(all_points.len());
    for (vertex, &point) in (0u32..).zip(all_points) {
        if is_used[vertex as usize] {
            sorted.push(joined(point) << 32 | u128::from(vertex));
        }
    }
    sorted.sort_unstable();
    let mut points = Vec::with_capacity(sorted.len());
    let mut numbers = vec![0; all_points.len()];
    for entry in sorted {
        let (point, vertex) = (split(entry >> 32), entry as u32);
        if points.last() != Some(&point) {
            points.push(point);
        }
        numbers[vertex as usize] = points.len() as u32 - 1;
    }
    (points, numbers)
}
