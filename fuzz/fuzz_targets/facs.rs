//! A FACS section on a sound head.
#![no_main]

use std::sync::LazyLock;
use zeromesh::roblox::{Mesh, Version};
use zeromesh_fuzz::{behind, chunk, counted};

static HEAD: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let head = Mesh::parse(include_bytes!("../../corpus/roblox/head-5.00.mesh")).unwrap();
    let without_poses = head.write_level(1, Version::V4_01).unwrap().bytes;
    Mesh::parse(&without_poses).unwrap().write(Version::V6_00).unwrap().bytes
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| behind(
    &HEAD,
    &chunk(b"FACS\0\0\0\0", 1, &counted(data))
));
