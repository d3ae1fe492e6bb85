//! OBJ, behind the line that makes it one.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    zeromesh_fuzz::exercise::imported(&[b"v 0 0 0\n", data].concat());
});
