//! gzip, zstd and cache entries, and tar and zip around them.
#![no_main]

use std::sync::LazyLock;
use zeromesh::dump::Dump;
use zeromesh_fuzz::exercise;

static FILE: LazyLock<tempfile::NamedTempFile> =
    LazyLock::new(|| tempfile::NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    std::fs::write(FILE.path(), data).unwrap();
    for entry in Dump::new([FILE.path()]).with_limits(&exercise::limits()) {
        std::hint::black_box((
            entry.record().to_json(),
            entry.bytes().map(exercise::everything).is_ok(),
        ));
    }
});
