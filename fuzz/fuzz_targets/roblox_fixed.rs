//! Versions 2 to 5. The first byte chooses one.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let [version, rest @ ..] = data {
        zeromesh_fuzz::behind(format!("version {}.00\n", 2 + version % 4).as_bytes(), rest);
    }
});
