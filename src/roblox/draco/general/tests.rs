//! The decoders against each other.

use super::*;
use crate::kernels::seeded;
use crate::roblox::PlainVertex;
use crate::roblox::draco::{profile, reader, symbols};
use proptest::prelude::*;

/// A mesh whose attributes take `variety` different values; few favour the raw symbol scheme and
/// many the tagged one.
fn mesh(points: usize, variety: u32, seed: u32) -> Decoded {
    let mut state = seed | 1;
    let mut next = move || {
        state ^= state << 13;
        state ^= state >> 17;
        state ^= state << 5;
        state
    };
    let vertices = (0..points).map(|point| {
        let mut value = || (next() % variety) as f32 / variety as f32;
        let mut plain = PlainVertex::new(
            [point as f32, value(), value()],
            [value(), -value(), value()],
            [value(), value()],
        );
        plain.tangent = [(); 4].map(|()| (value() * 255.0) as u8);
        Vertex { plain, color: [200, (value() * 9.0) as u8, 200, 255] }
    });
    let vertices = vertices.collect();
    let faces = (0..points.min(300)).map(|_| Face::new([(); 3].map(|()| next() % points as u32)));
    (vertices, faces.chain([Face::new([0, 1, points as u32 - 1])]).collect())
}

/// Compares with Google's decoder, in a build that has it.
fn assert_google_agrees(_stream: &[u8], _expected: &Decoded) {
    #[cfg(feature = "draco-rs")]
    assert!(*_expected == cpp::decode(_stream).unwrap());
}

/// Checks one mesh, and returns the symbol scheme of its normals.
fn assert_decoders_agree((vertices, faces): Decoded) -> u8 {
    let stream = encode(vertices.iter().copied(), &faces).unwrap();
    let limits = Limits::default();
    let ours = profile::decode(&stream, &limits, &Default::default())
        .expect("our encoder writes the profile");
    assert!(ours == decode::decode(&stream, &limits).unwrap());
    assert_google_agrees(&stream, &ours);
    assert_eq!(ours.1, faces);
    for (read, written) in ours.0.iter().zip(&vertices) {
        assert_eq!(
            (read.position, read.uv, read.tangent, read.color),
            (written.position, written.uv, written.tangent, written.color)
        );
        assert!(read.normal().iter().zip(written.normal()).all(|(a, b)| (a - b).abs() < 1e-3));
    }
    let table = stream.windows(7).position(|w| w == [1, 5, 0, 9, 3, 0, 0]).unwrap();
    stream[table + 32 + 12 * vertices.len() + 3]
}

#[test]
fn every_index_width_and_both_schemes() {
    for points in [255, 256, 65_535, 65_536, (1 << 21) - 1, 1 << 21] {
        assert_decoders_agree(mesh(points, 3, 1));
    }
    let schemes = [2, 5000].map(|variety| assert_decoders_agree(mesh(500, variety, 1)));
    assert_eq!(schemes, [1, 0]);
}

#[test]
fn a_width_of_no_bits_goes_to_the_general_decoder() {
    let is_read = |table: &[u8]| {
        // The tagged scheme, a table with one width in all 4,096 slots, a state, and packed bits.
        let stream = [&[0], table, &[0x01, 0x40], &[1, 0], &[0, 0]].concat();
        symbols::Symbols::<3>::read(&mut reader::Reader(&stream), 3).is_some()
    };
    assert_eq!([is_read(&[1]), is_read(&[2, 0x03])], [false, true]);
}

#[test]
fn edgebreaker_goes_to_the_general_decoder() {
    let (vertices, _) = mesh(4, 50, 9);
    let faces = [[0, 1, 2], [0, 2, 3], [0, 3, 1], [1, 3, 2]].map(Face::new);
    let mut options = encode::profile_options();
    options.set_encoding_method(1);
    let stream = encode::encode_with(vertices.iter().copied(), &faces, &options).unwrap();
    assert!(profile::decode(&stream, &Limits::default(), &Default::default()).is_none());
    let (read, read_faces) = decode::decode(&stream, &Limits::default()).unwrap();
    let corner_sums = |vertices: &[Vertex], faces: &[Face]| {
        let sum = |face: &Face| {
            face.indices().iter().map(|&i| vertices[i as usize].position()[0] as u32).sum()
        };
        let mut sums: Vec<u32> = faces.iter().map(sum).collect();
        sums.sort_unstable();
        sums
    };
    assert_eq!(corner_sums(&read, &read_faces), corner_sums(&vertices, &faces));
    assert_google_agrees(&stream, &(read, read_faces));
}

#[test]
#[ignore = "needs the real files in ../shared/corpus"]
fn every_real_stream_is_in_the_profile() {
    let folder = std::fs::read_dir("../shared/corpus/roblox").unwrap();
    let mut streams = 0;
    for entry in folder {
        let bytes = std::fs::read(entry.unwrap().path()).unwrap();
        if bytes.starts_with(b"version 7.00\nCOREMESH\x02") {
            let limits = Limits::default();
            assert!(
                profile::decode(&bytes[33..], &limits, &Default::default()).unwrap()
                    == decode::decode(&bytes[33..], &limits).unwrap()
            );
            streams += 1;
        }
    }
    assert!(streams > 0);
}

proptest! {
    #![proptest_config(seeded(100))]
    #[test]
    fn profile_equals_draco_core(points in 3..900usize, variety in prop_oneof![1..9u32, 9..3000u32], seed: u32) {
        assert_decoders_agree(mesh(points, variety, seed));
    }

    #[test]
    fn damage_never_makes_them_differ(variety in 1..300u32, damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 100)) {
        let (vertices, faces) = mesh(20, variety, 5);
        let stream = encode(vertices.into_iter(), &faces).unwrap();
        for (at, byte) in damage {
            let mut damaged = stream.clone();
            *at.get_mut(&mut damaged) = byte;
            if let Some(ours) = profile::decode(&damaged, &Limits::default(), &Default::default()) {
                prop_assert!(ours == decode::decode(&damaged, &Limits::default()).unwrap());
            }
        }
    }
}
