//! Versions 6 and 7.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| zeromesh_fuzz::behind(b"version 6.00\n", data));
