//! GLB, given as its JSON, a NUL and its binary chunk, so that no edit upsets a length.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut file = b"glTF\x02\0\0\0\xff\xff\xff\xff".to_vec();
    for (kind, content) in [b"JSON", b"BIN\0"].into_iter().zip(data.splitn(2, |&byte| byte == 0)) {
        file.extend([&(content.len() as u32).to_le_bytes(), kind, content].concat());
    }
    zeromesh_fuzz::exercise::imported(&file);
});
