//! Freelancer's container, model and textures.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| zeromesh_fuzz::behind(b"UTF ", data));
