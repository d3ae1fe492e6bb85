//! Models and places, drawn whole.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    zeromesh_fuzz::exercise::imported(&[b"<roblox", data].concat());
});
