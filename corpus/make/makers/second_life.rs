//! Binary LLSD, and mesh assets made of it.

use super::shape::Shape;
use super::{integers, models};
use flate2::{Compression, write::ZlibEncoder};
use glam::{Mat4, Vec3};
use std::io::Write;

/// An encoded value.
pub type Llsd = Vec<u8>;

pub fn counted(tag: u8, count: usize, content: &[u8]) -> Llsd {
    [&[tag], &(count as u32).to_be_bytes()[..], content].concat()
}

pub fn integer(value: i32) -> Llsd {
    [&b"i"[..], &value.to_be_bytes()].concat()
}

pub fn real(value: f64) -> Llsd {
    [&b"r"[..], &value.to_be_bytes()].concat()
}

pub fn string(text: impl AsRef<[u8]>) -> Llsd {
    counted(b's', text.as_ref().len(), text.as_ref())
}

pub fn binary(bytes: &[u8]) -> Llsd {
    counted(b'b', bytes.len(), bytes)
}

pub fn array(items: &[Llsd]) -> Llsd {
    counted(b'[', items.len(), &[&items.concat()[..], b"]"].concat())
}

pub fn reals(values: &[f32]) -> Llsd {
    array(&values.iter().map(|&value| real(value.into())).collect::<Vec<_>>())
}

pub fn map(entries: &[(&str, Llsd)]) -> Llsd {
    let content = entries.iter().flat_map(|(key, value)| {
        [counted(b'k', key.len(), key.as_bytes()), value.clone()].concat()
    });
    counted(b'{', entries.len(), &content.chain(*b"}").collect::<Vec<_>>())
}

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
}

/// A header with `extra` entries, then the blocks.
pub fn asset(extra: &[(&str, Llsd)], blocks: &[(&str, Llsd)]) -> Vec<u8> {
    let (mut header, mut body) = (extra.to_vec(), Vec::new());
    for (key, block) in blocks {
        let stream = zlib(block);
        header.push((
            key,
            map(&[("offset", integer(body.len() as i32)), ("size", integer(stream.len() as i32))]),
        ));
        body.extend(stream);
    }
    [map(&header), body].concat()
}

fn z_up(v: Vec3) -> Vec3 {
    Vec3::new(v.x, -v.z, v.y)
}

fn quantised(values: &[f32], min: f32, max: f32) -> Llsd {
    binary(&integers(
        values.iter().map(|value| ((value - min) / (max - min) * 65535.0) as usize),
        2,
    ))
}

/// Squashes a shape of `size`, standing on the origin, into the unit cube.
fn submesh(shape: &Shape, size: Vec3, rigged: bool) -> Llsd {
    let positions = shape.column(|point| (z_up(point.position) / size - Vec3::Z / 2.0).into());
    let mut entries = vec![
        ("Position", quantised(&positions, -0.5, 0.5)),
        ("PositionDomain", map(&[("Min", reals(&[-0.5; 3])), ("Max", reals(&[0.5; 3]))])),
        (
            "Normal",
            quantised(
                &shape.column(|point| (z_up(point.normal) * size).normalize().into()),
                -1.0,
                1.0,
            ),
        ),
        ("TexCoord0", quantised(&shape.column(|point| [point.uv[0], 1.0 - point.uv[1]]), 0.0, 1.0)),
        ("TexCoord0Domain", map(&[("Min", reals(&[0.0; 2])), ("Max", reals(&[1.0; 2]))])),
        ("TriangleList", binary(&integers(shape.corners(), 2))),
        ("NormalizedScale", reals(&size.to_array())),
    ];
    let weights: Vec<u8> =
        shape.points.iter().flat_map(|point| [point.bone as u8, 0xFF, 0xFF, 0xFF]).collect();
    entries.extend(rigged.then(|| ("Weights", binary(&weights))));
    map(&entries)
}

/// Two submeshes in four levels, of which the coarsest has no stalk, and a bounding hull.
pub fn mushroom(segments: usize) -> Vec<u8> {
    let size = Vec3::new(2.0, 2.0, 1.8);
    let cap = |segments| {
        submesh(
            &Shape::lathe(
                &[[0.0, 1.8], [0.5, 1.7], [0.85, 1.4], [1.0, 1.05], [0.2, 1.1]],
                segments,
            ),
            size,
            false,
        )
    };
    let stalk = |segments| {
        submesh(
            &Shape::lathe(&[[0.2, 1.1], [0.26, 0.5], [0.36, 0.0], [0.0, 0.0]], segments),
            size,
            false,
        )
    };
    let level = |segments| array(&[cap(segments), stalk(segments)]);
    let corners = integers((0..24).map(|i| ((i / 3) >> (i % 3) & 1) * 65535), 2);
    asset(
        &[],
        &[
            ("physics_convex", map(&[("BoundingVerts", binary(&corners))])),
            ("lowest_lod", array(&[cap(3), map(&[("NoGeometry", b"1".to_vec())])])),
            ("low_lod", level(4)),
            ("medium_lod", level(segments / 2)),
            ("high_lod", level(segments)),
        ],
    )
}

/// One rigged level, bound in centimetres with Y up, as many real ones are.
pub fn horn(places_joints: bool) -> Vec<u8> {
    let size = Vec3::new(3.0, 3.0, 3.0);
    let shape = models::tube(|y| 0.55 * (1.0 - y / 3.2), 10)
        .each(|point| point.position.x += 0.15 * point.position.y * point.position.y);
    let to_avatar = Mat4::from_cols_array(&[
        0.01, 0.0, 0.0, 0.0, 0.0, 0.0, 0.01, 0.0, 0.0, -0.01, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0,
    ]);
    let bind_shape =
        to_avatar.inverse() * Mat4::from_scale(size) * Mat4::from_translation(Vec3::Z / 2.0);
    let inverse_binds = [0.0, 1.0, 2.0]
        .map(|z| reals(&(Mat4::from_translation(Vec3::Z * -z) * to_avatar).to_cols_array()));
    // Without these the joints stand where the avatar's do, which crushes the horn.
    let places =
        [1.067, 1.0, 1.0].map(|z| reals(&Mat4::from_translation(Vec3::Z * z).to_cols_array()));
    let skin = map(&[
        ("alt_inverse_bind_matrix", array(if places_joints { &places } else { &[] })),
        ("joint_names", array(&["mPelvis", "mTorso", "mChest"].map(string))),
        ("bind_shape_matrix", reals(&bind_shape.to_cols_array())),
        ("inverse_bind_matrix", array(&inverse_binds)),
    ]);
    asset(&[], &[("skin", skin), ("high_lod", array(&[submesh(&shape, size, true)]))])
}
