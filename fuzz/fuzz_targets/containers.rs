//! A container that is cut, or has one byte changed, gives all its members or a failure.
#![no_main]

use std::sync::LazyLock;
use zeromesh_fuzz::promise::{Container, containers};

static ALL: LazyLock<Vec<Container>> = LazyLock::new(containers);

libfuzzer_sys::fuzz_target!(|damage: (u8, Option<u16>, u16, u8)| {
    let (kind, length, at, bits) = damage;
    let container = &ALL[usize::from(kind) % ALL.len()];
    let changes = [(usize::from(at) % container.bytes.len(), bits)];
    let folder = tempfile::tempdir().unwrap();
    match length {
        Some(length) => container.check(folder.path(), length.into(), &[]),
        None => container.check(folder.path(), usize::MAX, &changes),
    }
});
