//! The client's database. Its rows together are never larger than it is.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    zeromesh_fuzz::as_file("rbx-storage.db", data, |dump| {
        let rows = dump.into_iter().filter(|entry| entry.path().matches('!').count() == 1);
        assert!(rows.map(|entry| entry.size()).sum::<u64>() <= data.len() as u64);
    });
});
