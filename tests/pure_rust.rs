//! The zstd decoder in Rust, which the tool does not use:
//! `cargo test --no-default-features --features roblox-csg --test pure_rust`.

use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use zeromesh::roblox_csg::Collision;
use zeromesh::{ErrorKind, Limits, unwrap};

fn mesh() -> Vec<u8> {
    std::fs::read("corpus/roblox/torus-3.00.mesh").unwrap()
}

fn packed(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

#[test]
fn frames_are_joined_and_skippable_ones_are_passed_over() {
    // A frame of 5 bytes after RFC 8878: a raw block "ab", then a last block that repeats "c".
    let by_hand = b"\x28\xb5\x2f\xfd\x20\x05\x10\0\0ab\x1b\0\0c";
    assert_eq!(unwrap(by_hand, &Limits::default()).unwrap(), &b"abccc"[..]);

    let mesh = mesh();
    let (first, second) = mesh.split_at(1000);
    let skippable = b"\x50\x2a\x4d\x18\x02\0\0\0ab".to_vec();
    let file = [skippable, packed(first), packed(second)].concat();
    assert!(unwrap(&file, &Limits::default()).unwrap() == mesh);
}

#[test]
fn a_cut_damaged_or_too_large_wrapper_is_refused() {
    let kind = |file: &[u8], limits| unwrap(file, &limits).unwrap_err().kind();
    let mut file = packed(&mesh());
    for length in (4..file.len()).step_by(97) {
        assert_eq!(kind(&file[..length], Limits::default()), ErrorKind::Truncated, "{length}");
    }
    assert_eq!(kind(&file, Limits::default().with_max_decoded_bytes(1000)), ErrorKind::Limit);
    // The last four bytes are the checksum.
    *file.last_mut().unwrap() ^= 1;
    assert_eq!(kind(&file, Limits::default()), ErrorKind::Invalid);
}

#[test]
fn packed_hulls_equal_plain_ones() {
    let plain = std::fs::read("corpus/roblox-unions/steps-7.csgphs").unwrap();
    let file = std::fs::read("corpus/roblox-unions/steps-8.csgphs").unwrap();
    let (plain, hulls) = (Collision::parse(&plain).unwrap(), Collision::parse(&file).unwrap());
    assert_eq!((hulls.hulls().len(), hulls.bounds()), (plain.hulls().len(), plain.bounds()));

    let cut = Collision::parse(&file[..file.len() - 5]).unwrap_err();
    assert_eq!(cut.kind(), ErrorKind::Truncated);
    let tight = Limits::default().with_max_decoded_bytes(10);
    assert_eq!(Collision::parse_with(&file, &tight).unwrap_err().kind(), ErrorKind::Limit);
}

/// Reads a whole number from one line of the reference values.
fn number(line: &str, key: &str) -> usize {
    let (_, rest) = line.split_once(&format!("\"{key}\": ")).unwrap();
    rest.split(',').next().unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs the real files in ../shared/unions"]
fn real_packed_hulls_have_their_reference_counts() {
    let expected = std::fs::read_to_string("../shared/unions/expected.jsonl").unwrap();
    let lines: Vec<_> = expected.lines().filter(|line| line.contains("\"csgphs8-")).collect();
    assert!(!lines.is_empty());
    for line in lines {
        let name = line.split('"').nth(3).unwrap();
        let file = std::fs::read(format!("../shared/unions/{name}")).unwrap();
        let collision = Collision::parse(&file).unwrap();
        let triangles: usize = collision.hulls().map(|hull| hull.triangles().len()).sum();
        let counts = (collision.hulls().len(), triangles);
        assert_eq!(counts, (number(line, "hulls"), number(line, "triangles")), "{name}");
    }
}
