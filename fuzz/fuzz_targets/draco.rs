//! Our decoder of Roblox's Draco profile against `draco-core`.
#![no_main]

use zeromesh::roblox::{DracoDecoder, Mesh};
use zeromesh_fuzz::{chunk, counted, exercise};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let file = [b"version 7.00\n".to_vec(), chunk(b"COREMESH", 2, &counted(data))].concat();
    match [DracoDecoder::Auto, DracoDecoder::Core]
        .map(|decoder| Mesh::parse_with_decoder(&file, &exercise::limits(), decoder))
    {
        [Ok(ours), Ok(core)] => assert!(
            ours.vertices().as_bytes() == core.vertices().as_bytes()
                && ours.faces() == core.faces()
        ),
        [ours, core] => {
            assert_eq!(ours.err().map(|error| error.kind()), core.err().map(|error| error.kind()))
        }
    }
    exercise::everything(&file);
});
