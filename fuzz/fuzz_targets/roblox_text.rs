//! Version 1, with every number held to `str::parse`.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let file = [b"version 1.01\n", data].concat();
    zeromesh_fuzz::exercise::everything(&file);
    let Ok(mesh) = zeromesh::roblox::Mesh::parse(&file) else { return };
    let text = String::from_utf8_lossy(data);
    let triples: Vec<_> = text.split('[').skip(1).collect();
    for (vertex, triples) in mesh.vertices().iter().zip(triples.chunks(3)) {
        let written = triples[..2].iter().flat_map(|triple| triple.split([',', ']']).take(3));
        for (read, written) in
            [vertex.position(), vertex.normal()].concat().into_iter().zip(written)
        {
            if let Ok(wanted) = written.trim().parse::<f32>() {
                assert!(
                    read.to_bits() == wanted.to_bits() || wanted.is_nan(),
                    "{written} read as {read}"
                );
            }
        }
    }
});
