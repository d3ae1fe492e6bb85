//! Roblox FileMesh 5.00, field by field.

use super::models::{self, HEAD_BONES};
use super::shape::Shape;
use super::{floats, integers};
use zeromesh::roblox::{Mesh, Version};

/// The sections that only skinned meshes have.
#[derive(Default)]
struct Rig {
    weights: Vec<u8>,
    bones: Vec<u8>,
    names: Vec<u8>,
    subsets: Vec<u8>,
    facs: Vec<u8>,
}

pub fn in_version(bytes: &[u8], version: Version) -> Vec<u8> {
    Mesh::parse(bytes).and_then(|mesh| mesh.write(version)).expect("the samples are valid").bytes
}

/// A mesh without bones. Each level has its own vertices.
pub fn plain(levels: &[Shape]) -> Vec<u8> {
    file(levels, &Rig::default())
}

fn file(levels: &[Shape], rig: &Rig) -> Vec<u8> {
    let all = Shape::joined(levels.to_vec());
    let vertices = all.points.iter().flat_map(|point| {
        let tangent =
            point.tangent.extend(1.0).to_array().map(|x| ((x + 1.0) * 127.0).round() as u8);
        [
            floats(&[&point.position.to_array()[..], &point.normal.to_array(), &point.uv].concat()),
            [tangent, point.color].concat(),
        ]
        .concat()
    });
    let lod_offsets = (0..=levels.len())
        .map(|level| levels[..level].iter().map(|shape| shape.triangles.len()).sum());
    [
        b"version 5.00\n".to_vec(),
        integers([32, 3], 2),
        integers([all.points.len(), all.triangles.len()], 4),
        integers([levels.len() + 1, rig.bones.len() / 60], 2),
        integers([rig.names.len()], 4),
        integers([rig.subsets.len() / 72, 1], 2),
        integers([usize::from(!rig.facs.is_empty()), rig.facs.len()], 4),
        vertices.collect(),
        rig.weights.clone(),
        integers(all.corners(), 4),
        integers(lod_offsets, 4),
        rig.bones.clone(),
        rig.names.clone(),
        rig.subsets.clone(),
        rig.facs.clone(),
    ]
    .concat()
}

/// A skinned head with two levels, two subsets in each, and facial poses.
pub fn head() -> Vec<u8> {
    const NONE: usize = 0xFFFF;
    let mut rig = Rig { facs: facs(), ..Rig::default() };
    for (name, parent, position) in HEAD_BONES {
        let frame =
            floats(&[&[1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0][..], &position].concat());
        rig.bones.extend(
            [integers([rig.names.len()], 4), integers([parent.unwrap_or(NONE); 2], 2), frame]
                .concat(),
        );
        rig.names.extend(name.bytes().chain([0]));
    }
    let levels = [14, 6].map(models::head);
    let (mut faces, mut vertices) = (0, 0);
    // The second palette is out of order on purpose: real ones are never the identity.
    for (part, palette) in levels.iter().flatten().zip([&[0][..], &[3, 1, 2]].iter().cycle()) {
        rig.subsets.extend(integers(
            [faces, part.triangles.len(), vertices, part.points.len(), palette.len()],
            4,
        ));
        rig.subsets
            .extend(integers((0..26).map(|slot| palette.get(slot).copied().unwrap_or(NONE)), 2));
        let slot = |bone: usize| palette.iter().position(|&entry| entry == bone).unwrap_or(0) as u8;
        rig.weights
            .extend(part.points.iter().flat_map(|point| [slot(point.bone), 0, 0, 0, 255, 0, 0, 0]));
        (faces, vertices) = (faces + part.triangles.len(), vertices + part.points.len());
    }
    file(&levels.map(Shape::joined), &rig)
}

/// Columns: JawDrop, LeftEyeClosed, RightEyeClosed, JawLeft, then the corrective of JawDrop with
/// JawLeft, then that of the first three. Rows: Jaw, LeftLid, RightLid, and a bone that is missing.
fn facs() -> Vec<u8> {
    let matrix = |entries: &[(usize, usize, f32)], quantised: bool| {
        let mut values = [0.0; 4 * 6];
        entries.iter().for_each(|&(bone, pose, value)| values[bone * 6 + pose] = value);
        let min = values.into_iter().fold(0.0, f32::min);
        let body = match quantised {
            true => [
                floats(&[min, 0.0]),
                integers(values.map(|value| ((1.0 - value / min) * 65535.0).round() as usize), 2),
            ]
            .concat(),
            false => floats(&values),
        };
        [integers([1 + usize::from(quantised)], 2), integers([4, 6], 4), body].concat()
    };
    let matrices = [
        matrix(&[(0, 3, -0.2), (0, 4, 0.08)], false),
        matrix(&[(0, 0, -0.05), (0, 5, -0.1)], true),
        matrix(&[], false),
        matrix(&[(0, 0, -25.0), (1, 1, -105.0), (2, 2, -105.0)], true),
        matrix(&[(0, 3, 6.0)], false),
        matrix(&[], false),
    ]
    .concat();
    let (bones, controls) = (b"Jaw\0LeftLid\0RightLid\0Tongue\0", b"c_JD\0l_EC\0r_EC\0c_JL\0");
    let sizes = [
        integers([bones.len(), controls.len()], 4),
        integers([matrices.len()], 8),
        integers([4, 6], 4),
    ]
    .concat();
    [&sizes[..], bones, controls, &matrices, &integers([0, 3, 0, 1, 2], 2)].concat()
}
