//! Union blobs of every version.

use super::shape::Shape;
use super::{floats, integers};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

const KEY: &[u8; 31] = b"V.nX1 0\x044i\x0cw\x0c\x01^\0\x1a`7i\x1dR+\x07O$YeS\x04z";

pub fn masked(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().zip(KEY.iter().cycle()).map(|(byte, key)| byte ^ key).collect()
}

fn words(values: &[usize]) -> Vec<u8> {
    integers(values.iter().copied(), 4)
}

/// Three round steps, each in its own colour.
pub fn steps(segments: usize) -> Shape {
    let step = |radius: f64, top: f64, color| {
        let outline = [[0.0, top - 0.5], [radius, top - 0.5], [radius, top], [0.0, top]];
        Shape::lathe(&outline, segments).faceted().painted(color)
    };
    let all = [
        step(1.5, -0.25, [200, 70, 60]),
        step(1.0, 0.25, [230, 190, 80]),
        step(0.5, 0.75, [70, 130, 200]),
    ];
    Shape::joined(all)
}

/// The levels as one shape, and where each starts among the indices.
fn stacked(levels: &[Shape]) -> (Shape, Vec<usize>) {
    let ends = levels.iter().scan(0, |end, level| {
        *end += 3 * level.triangles.len();
        Some(*end)
    });
    (Shape::joined(levels.iter().cloned()), std::iter::once(0).chain(ends).collect())
}

/// Version 2 for one level, else 4.
pub fn csgmdl_masked(levels: &[Shape]) -> Vec<u8> {
    let (shape, offsets) = stacked(levels);
    let version = if levels.len() > 1 { 4 } else { 2 };
    let mut bytes =
        [b"CSGMDL", &words(&[version])[..], &[b'0'; 32], &words(&[shape.points.len(), 84])]
            .concat();
    for point in &shape.points {
        bytes.extend(floats(&[point.position.to_array(), point.normal.to_array()].concat()));
        bytes.extend([point.color, [2, 0, 0, 0]].concat());
        bytes.extend(
            [floats(&point.uv), vec![0; 16], floats(&point.tangent.to_array()), vec![0; 16]]
                .concat(),
        );
    }
    bytes.extend(words(&[3 * shape.triangles.len()]));
    bytes.extend(integers(shape.corners(), 4));
    if version == 4 {
        bytes.extend([words(&[offsets.len()]), words(&offsets)].concat());
    }
    masked(&bytes)
}

fn deltas(indices: impl Iterator<Item = usize>) -> Vec<u8> {
    let mut last = 0;
    let code = |index| match index as i32 - std::mem::replace(&mut last, index as i32) {
        short @ -64..64 => vec![short as u8 & 0x7F],
        long => (long | 0x80_0000).to_be_bytes()[1..].to_vec(),
    };
    indices.flat_map(code).collect()
}

pub fn csgmdl_5(levels: &[Shape]) -> Vec<u8> {
    let (shape, offsets) = stacked(levels);
    let count = shape.points.len();
    let directions = |values: Vec<f32>| {
        let stored = values.iter().map(|x| (x * 32767.0 + 32767.5) as usize);
        [words(&[6 * count]), integers(stored, 2)].concat()
    };
    let arrays = [
        floats(&shape.column(|point| point.position.to_array())),
        directions(shape.column(|point| point.normal.to_array())),
        shape.points.iter().flat_map(|point| point.color).collect(),
        vec![2; count],
        floats(&shape.column(|point| point.uv)),
        directions(shape.column(|point| point.tangent.to_array())),
    ];
    let mut bytes = masked(b"CSGMDL\x05\0\0\0");
    arrays.into_iter().for_each(|array| bytes.extend([integers([count], 2), array].concat()));
    let codes = deltas(shape.corners());
    let sizes = words(&[3 * shape.triangles.len(), codes.len()]);
    [bytes, sizes, codes, vec![offsets.len() as u8], words(&offsets)].concat()
}

/// All in one colour, which is then a pool of one.
pub fn solid_mesh(shape: &Shape, color: [f32; 3]) -> Vec<u8> {
    let counted = |count: usize, bytes: Vec<u8>| [integers([count], 8), bytes].concat();
    let corners = 3 * shape.triangles.len();
    let body = [
        b"SolidMesh\0\0\0\0".to_vec(),
        counted(shape.points.len(), floats(&shape.column(|point| point.position.to_array()))),
        counted(shape.points.len(), floats(&shape.column(|point| point.normal.to_array()))),
        counted(0, Vec::new()),
        counted(1, floats(&color)),
        counted(corners, deltas(shape.corners())),
        counted(corners, deltas(shape.corners())),
        counted(0, Vec::new()),
        counted(corners, vec![0; corners]),
    ]
    .concat();
    [vec![3, 1], words(&[body.len(), 0, body.len()]), body].concat()
}

/// The corners of an octahedron in the order in which `OCTAHEDRON` meets them.
fn octahedron(radius: f32, middle: f32) -> Vec<f32> {
    let corners = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, -1, 0], [-1, 0, 0], [0, 0, -1]];
    corners
        .iter()
        .flat_map(|&[x, y, z]| [x as f32 * radius, middle + y as f32 / 4.0, z as f32 * radius])
        .collect()
}

pub const OCTAHEDRON: &str = "CCRCRRE";
pub const OCTAHEDRON_CORNERS: [usize; 24] =
    [0, 1, 2, 3, 0, 2, 4, 3, 2, 1, 4, 2, 5, 4, 1, 0, 5, 1, 3, 5, 0, 4, 5, 3];

fn step_hulls() -> [Vec<f32>; 3] {
    [octahedron(1.5, -0.5), octahedron(1.0, 0.0), octahedron(0.5, 0.5)]
}

/// Version 3, 5, 6 or 7.
pub fn csgphs(version: usize) -> Vec<u8> {
    let mut bytes = [b"CSGPHS", &words(&[version])[..]].concat();
    bytes.extend((version == 7).then_some(2));
    if version >= 6 {
        bytes.extend(floats(&[5.5, 0.0, -0.25, 0.0, 3.0, 0.0, 0.0, 4.5, 0.0, 3.0]));
    }
    for hull in step_hulls() {
        bytes.extend([words(&[16, 0, 0, 0, 0, 16, 0, 0, 0]), floats(&[1.0])].concat());
        bytes.extend(
            [words(&[hull.len(), 4]), floats(&hull), words(&[24]), words(&OCTAHEDRON_CORNERS)]
                .concat(),
        );
    }
    bytes
}

/// What the frame of version 8 holds.
pub fn coded_hulls(plain: &[u8], hulls: usize, symbols: &str, positions: &[f32]) -> Vec<u8> {
    let code =
        |symbol| ["0", "100", "101", "110", "111"]["CSRLE".find(symbol).unwrap_or(0)].bytes();
    let bits = Vec::from_iter(symbols.chars().flat_map(code));
    let word = |bits: &[u8]| bits.iter().fold(0, |word, bit| word << 1 | usize::from(bit & 1));
    let stream = integers(bits.chunks(32).map(word), 4);
    let [vertices, triangles] = [positions.len() / 3, symbols.len() + hulls];
    let header = [
        hulls,
        vertices,
        triangles,
        vertices,
        triangles,
        plain.len(),
        bits.len(),
        stream.len(),
        12 * vertices,
    ];
    [
        words(&header),
        floats(&[-1.5, -0.75, -1.5, 1.5, 0.75, 1.5]),
        plain.to_vec(),
        stream,
        floats(positions),
    ]
    .concat()
}

/// The lowest step plain, and the others coded.
pub fn step_content() -> Vec<u8> {
    let [low, middle, top] = step_hulls();
    let plain = [words(&[2, 0, 24]), words(&OCTAHEDRON_CORNERS), words(&[2, 0, 18]), floats(&low)];
    coded_hulls(&plain.concat(), 2, &OCTAHEDRON.repeat(2), &[middle, top].concat())
}

pub fn csgphs_8(content: &[u8]) -> Vec<u8> {
    [&b"CSGPHS\x08\0\0\0\x02\0"[..], &compress_to_vec(content, CompressionLevel::Fastest)].concat()
}
