//! Models and places, binary and XML.
#![no_main]

use zeromesh::dump::Detail;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    zeromesh_fuzz::as_file("model", &[b"<roblox", data].concat(), |dump| {
        let Some(entry) = dump.into_single() else {
            return;
        };
        if let Some(model) = entry.model() {
            serde_json::from_str::<serde_json::Value>(&model.to_json()).expect("the line is JSON");
        }
        // Listing the addresses reads other properties than listing the meshes does.
        let _ = entry.details([Detail::References]);
    });
});
