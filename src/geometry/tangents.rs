//! Tangents, worked out from texture coordinates.

type Vector = [f32; 3];

fn mix(a: Vector, times_a: f32, b: Vector, times_b: f32) -> Vector {
    [0, 1, 2].map(|axis| a[axis] * times_a + b[axis] * times_b)
}

fn dot(a: Vector, b: Vector) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn unit(vector: Vector, least_square: f32) -> Option<Vector> {
    let square = dot(vector, vector);
    (square > least_square && square.is_finite()).then(|| {
        let scale = square.sqrt().recip();
        vector.map(|x| x * scale)
    })
}

/// For each vertex, the directions in which U and V grow, summed over its triangles.
pub(crate) struct Slopes(Vec<[Vector; 2]>);

impl Slopes {
    /// `vertex` gives a position and a UV for any number below `count`.
    pub fn new(
        count: usize,
        triangles: impl Iterator<Item = [u32; 3]>,
        vertex: impl Fn(usize) -> (Vector, [f32; 2]),
    ) -> Self {
        let mut slopes = vec![[[0.0; 3]; 2]; count];
        for corners in triangles {
            let [(a, p), (b, q), (c, r)] = corners.map(|corner| vertex(corner as usize));
            let [first, second] = [b, c].map(|end| mix(end, 1.0, a, -1.0));
            let [[u1, v1], [u2, v2]] = [q, r].map(|end| [end[0] - p[0], end[1] - p[1]]);
            let sign = (u1 * v2 - v1 * u2).signum();
            let found = [mix(first, v2, second, -v1), mix(second, u1, first, -u2)]
                .map(|slope| unit(slope, f32::MIN_POSITIVE).unwrap_or_default());
            for corner in corners.into_iter().filter(|_| !sign.is_nan()) {
                let sums = &mut slopes[corner as usize];
                *sums = [0, 1].map(|axis| mix(sums[axis], 1.0, found[axis], sign));
            }
        }
        Self(slopes)
    }

    /// A unit tangent at a right angle to `normal`, and the sign that makes the bitangent point
    /// where V decreases. Where the UVs do not change, any direction serves.
    pub fn tangent(&self, vertex: usize, normal: Vector) -> [f32; 4] {
        let normal = unit(normal, 1e-8).unwrap_or([0.0, 1.0, 0.0]);
        let [along_u, along_v] = self.0[vertex];
        let flattened = |vector: Vector| unit(mix(vector, 1.0, normal, -dot(vector, normal)), 1e-6);
        let [x, y, z] =
            flattened(along_u).or_else(|| flattened([1.0, 0.0, 0.0])).unwrap_or([0.0, 0.0, 1.0]);
        [x, y, z, if dot(cross(normal, [x, y, z]), along_v) > 0.0 { -1.0 } else { 1.0 }]
    }
}
