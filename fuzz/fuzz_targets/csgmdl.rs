//! Drawn unions. The first byte picks the layout, and the rest is given unmasked.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&version, body)) = data.split_first() else { return };
    let header = [b"CSGMDL", &[version, 0, 0, 0][..]].concat();
    let size = (body.len() as u32 + 13).to_le_bytes();
    match version {
        0 => zeromesh_fuzz::behind(
            &[&[3, 1], &size[..], &[0; 4], &size, b"SolidMesh\0\0\0\0"].concat(),
            body,
        ),
        5 => zeromesh_fuzz::behind(&zeromesh_fuzz::masked(&header), body),
        _ => zeromesh_fuzz::behind(&[], &zeromesh_fuzz::masked(&[&header, body].concat())),
    }
});
