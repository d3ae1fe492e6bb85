//! Models and places, binary and XML.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    zeromesh_fuzz::as_file("model", &[b"<roblox", data].concat(), |dump| {
        let model = dump.into_single();
        if let Some(model) = model.as_ref().and_then(|entry| entry.model()) {
            serde_json::from_str::<serde_json::Value>(&model.to_json()).expect("the line is JSON");
        }
    });
});
