use crate::common::*;
use crate::makers::integers;
use zeromesh::ErrorKind::*;
use zeromesh::{Limits, MeshFile, unwrap};

pub fn cache_entry(body: &[u8]) -> Vec<u8> {
    [
        b"RBXH",
        &integers([2, 6], 4)[..],
        b"secret\0",
        &integers([200, 7, 0, body.len(), 0, 0], 4),
        b"cookies",
        body,
    ]
    .concat()
}

#[test]
fn wrappers_nest_and_a_cached_body_stays_borrowed() {
    let (mesh, limits) = (sample("roblox/gem-2.00.mesh"), Limits::default());
    let entry = cache_entry(&mesh);
    assert_eq!(unwrap(&entry, &limits).unwrap().as_ptr(), entry[50..].as_ptr());
    let (a, b) = mesh.split_at(1000);
    let skippable = b"\x50\x2a\x4d\x18\x02\0\0\0ab".to_vec();
    let forms = [
        gzip(&cache_entry(&zstd(&mesh))),
        [gzip(a), gzip(b), b"\n".to_vec()].concat(),
        [skippable, zstd(a), zstd(b)].concat(),
    ];
    forms.iter().for_each(|form| assert!(unwrap(form, &limits).unwrap() == &mesh[..]));
}

#[test]
#[allow(unsafe_code, reason = "mapping is what is tested")]
fn mapping_and_reading_agree() {
    let mesh = sample("roblox/gem-2.00.mesh");
    let sandbox =
        Sandbox::with(&[("entry", &cache_entry(&mesh)), ("packed", &gzip(&mesh)), ("empty", b"")]);
    for (name, content) in [("entry", &mesh[..]), ("packed", &mesh), ("empty", b"")] {
        // SAFETY: nothing changes these files.
        let mapped = unsafe { MeshFile::map(sandbox.path(name)) }.unwrap();
        assert!(
            mapped.bytes() == content
                && MeshFile::read(sandbox.path(name)).unwrap().bytes() == content
        );
    }
    assert_eq!(MeshFile::read(sandbox.path("missing")).unwrap_err().kind(), Io);
}

#[test]
fn damaged_wrappers() {
    let mesh = sample("roblox/gem-2.00.mesh");
    for (name, packed) in
        [("gzip", gzip(&mesh)), ("zstd", zstd(&mesh)), ("cache entry", cache_entry(&mesh))]
    {
        (4..packed.len())
            .step_by(7)
            .for_each(|length| assert_fails(&packed[..length], Truncated, name));
    }
    let (gzip_file, zstd_file) = (gzip(&mesh), zstd(&mesh));
    assert_fails(&patched(&gzip_file, gzip_file.len() - 8, b"bad"), Invalid, "checksum");
    assert_fails(&patched(&zstd_file, zstd_file.len() - 4, b"bad"), Invalid, "checksum");
    assert_fails(&cache_entry(b"\x89PNG"), Unrecognised, "PNG");
    assert_fails(&patched(&cache_entry(&mesh), 4, &[3]), Unsupported, "found 3");
    assert!(!failure(&cache_entry(b"")).to_string().contains("secret"));

    let deep = (0..5).fold(mesh, |inner, _| gzip(&inner));
    assert_fails(&deep, Limit, "wrappers nest deeper");
    assert_eq!(failure(&deep).remedy(), Some(zeromesh::Remedy::MaxWrappers));
    assert!(unwrap(&deep, &Limits::default().with_max_wrappers(5)).is_ok());
}
