//! A model is its files, in a folder or an archive.

use crate::common::*;
use crate::gltf_files::*;
use crate::makers::floats;
use zeromesh::scene::{AlphaMode, Options, Wrap};
use zeromesh::{Limits, import};

const OBJ: &[u8] =
    b"mtllib My Hat.MTL\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl felt\nf 1/1 2/1 3/1\n";

#[test]
fn a_material_library_gives_colours_and_maps_and_names_the_rest() {
    let library = "\u{feff}newmtl felt\r\nKd 1 0.50196 0\r\nd 0.5\r\nmap_Kd -clamp on C:\\Users\\ann\\Textures\\felt 1.png\r\n\
        map_Pr rough.png\r\nnorm -bm 2 lost.png\r\nsparkle 3\r\n";
    let sandbox = Sandbox::with(&[
        ("hat.obj", OBJ),
        ("my hat.mtl", library.as_bytes()),
        ("textures/Felt 1.PNG", &png(1, 1, &[[1, 2, 3, 4]])),
        ("rough.png", &png(1, 1, &[[9; 4]])),
    ]);
    let scene =
        import::open(sandbox.path("hat.obj"), &Options::default(), &Limits::default()).unwrap();
    let material = &scene.materials()[0];
    assert_near(&material.color, &[1.0, 1.0, 1.0, 0.5], 1e-4);
    assert_eq!(
        (material.alpha_mode, material.color_texture.unwrap().wrap),
        (AlphaMode::Blend, [Wrap::Clamp; 2])
    );
    let texels = material.textures().map(|texture| scene.images()[texture.image].pixels[0]);
    assert_eq!(Vec::from_iter(texels), [[1, 2, 3, 4], [255, 9, 255, 255]]);
    assert_mentions(scene.warnings(), "`sparkle`");
    assert_mentions(scene.warnings(), "(there is no such file): `lost.png`");
}

#[test]
fn a_download_converts_to_one_textured_model_after_a_hint() {
    let image = png(1, 1, &[[1, 2, 3, 255]]);
    let files = [
        ("readme.txt", &b"v 1 of my hat\nf or sale\n"[..]),
        ("source/hat.obj", OBJ),
        ("source/My Hat.mtl", b"newmtl felt\nmap_Kd ..\\textures\\felt.png"),
        ("textures/felt.png", &image),
    ];
    for archive in [zip(&files, Default::default()), gzip(&tar(&files)), seven_zip(&files)] {
        let sandbox = Sandbox::with(&[("a", &archive)]);
        sandbox.run("convert a -o out").exits(0, "1 of the skipped files is glTF or OBJ");
        sandbox.run("convert a -o out --from obj --to glb").exits(0, "1 converted, 0 failed");
        assert!(sandbox.get("out/source/hat.glb").windows(image.len()).any(|part| part == image));
    }
}

#[test]
fn nothing_outside_the_folder_or_archive_is_opened() {
    let secret = png(1, 1, &[[7; 4]]);
    let files = [("hat.obj", OBJ), ("My Hat.mtl", b"newmtl felt\nmap_Kd ../secret.png")];
    let sandbox = Sandbox::with(&[
        ("secret.png", &secret),
        ("in/hat.obj", OBJ),
        ("in/My Hat.mtl", files[1].1),
        ("in/a.zip", &zip(&files, Default::default())),
    ]);
    for input in ["in/hat.obj", "in/a.zip!hat.obj"] {
        sandbox.run(&format!("convert {input} -o a.glb")).exits(0, "leads out");
        assert!(json_of(&sandbox.get("a.glb"))["images"].is_null());
    }
}

#[test]
fn a_uri_may_differ_in_case_and_composition_if_only_one_file_fits() {
    let bytes = floats(&[0., 0., 0., 1., 0., 0., 0., 1., 0., 1., 1., 0.]);
    let convert = |uri: &str, names: &[&str]| {
        let mut file = square();
        file["buffers"][0]["uri"] = uri.into();
        let text = file.to_string();
        let members =
            names.iter().map(|name| (*name, &bytes[..])).chain([("m.gltf", text.as_bytes())]);
        Sandbox::with(&[("a.tar", &tar(&Vec::from_iter(members)))])
            .run("convert a.tar!m.gltf -o m.mesh")
    };
    convert("DATA.bin", &["data.BIN"]).exits(0, "");
    convert("caf%C3%A9.bin", &["cafe\u{301}.bin"]).exits(0, "");
    convert("take 1: a.bin", &["take 1: a.bin"]).exits(0, "");
    convert("a.bin", &["A.bin", "a.BIN"]).exits(1, "several files");
}
