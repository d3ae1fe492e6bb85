//! OBJ, behind the lines that make it one. It is its own material library.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    zeromesh_fuzz::exercise::imported(&[b"v 0 0 0\nmtllib a.mtl\n", data].concat());
});
