//! The checked-in header is the one that the source gives.

#[test]
fn the_header_is_fresh() {
    let config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    let mut generated = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/lib.rs")
        .generate()
        .unwrap()
        .write(&mut generated);
    if std::env::var_os("ZEROMESH_BLESS").is_some() {
        std::fs::write("include/zeromesh.h", &generated).unwrap();
    }
    assert!(
        std::fs::read("include/zeromesh.h").unwrap() == generated,
        "run this test with ZEROMESH_BLESS=1"
    );
}
