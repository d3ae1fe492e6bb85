//! Collision data, and the content of version 8 in a frame that stores it.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    zeromesh_fuzz::behind(b"CSGPHS", data);
    let last_raw_block = ((data.len() as u32) << 3 | 1).to_le_bytes();
    let frame = b"CSGPHS\x08\0\0\0\x02\0\x28\xb5\x2f\xfd\0\x38";
    zeromesh_fuzz::behind(&[frame, &last_raw_block[..3]].concat(), data);
});
