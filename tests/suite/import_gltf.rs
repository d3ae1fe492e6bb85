//! glTF as a source, and the commands around both importers.

use crate::common::*;
use crate::counting::measure;
use crate::gltf_files::*;
use crate::makers::{floats, integers};
use crate::round_trip;
use serde_json::json;
use zeromesh::roblox::{Mesh, Version};
use zeromesh::{ErrorKind, export};

#[test]
fn hierarchies_mirrors_instances_and_morph_weights_are_applied() {
    assert_eq!(shape(&square()), ([0.0; 3], [1.0, 1.0, 0.0], 1.0));
    let mut mirrored = square();
    mirrored["nodes"] =
        json!([{"children": [1], "scale": [-2, 1, 1]}, {"mesh": 0, "translation": [1, 0, 0]}]);
    assert_eq!(shape(&mirrored), ([-4.0, 0.0, 0.0], [-2.0, 1.0, 0.0], 2.0));

    let mut many = square();
    let places = add(&mut many, "VEC3", 5120, 2, &[0, 0, 0, 0, 0, 0xFD]);
    many["nodes"][0]["extensions"] =
        json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": places}}});
    many["meshes"][0]["primitives"][0]["targets"] = json!([{"POSITION": 0}]);
    many["meshes"][0]["weights"] = json!([0.5]);
    assert_eq!(shape(&many), ([0.0, 0.0, -3.0], [1.5, 1.5, 0.0], 4.5));
}

#[test]
fn a_vertex_with_eight_influences_stays_where_all_of_them_put_it() {
    let mut file = square();
    for set in 0..2 {
        let joints =
            add(&mut file, "VEC4", 5121, 4, &integers((0..16).map(|at| 4 * set + at % 4), 1));
        let weights = add(&mut file, "VEC4", FLOAT, 4, &floats(&[1.0; 16]));
        let attributes = &mut file["meshes"][0]["primitives"][0]["attributes"];
        attributes[format!("JOINTS_{set}")] = joints.into();
        attributes[format!("WEIGHTS_{set}")] = weights.into();
    }
    file["nodes"] = json!([{"mesh": 0, "skin": 0, "translation": [50, 0, 0]}]);
    file["nodes"]
        .as_array_mut()
        .unwrap()
        .extend((0..8).map(|z| json!({"name": "Bone", "translation": [0, 0, z]})));
    file["skins"] = json!([{"joints": Vec::from_iter(1..9)}]);
    assert_near(&shape(&file).1, &[1.0, 1.0, 3.5], 1e-5);
    let scene = read(&file).unwrap();
    assert_mentions(
        &export::roblox(&scene, Version::V4_01).unwrap().warnings,
        "beyond the four largest",
    );
    let again = json_of(&export::glb(&scene).unwrap());
    assert!(
        scene.warnings().is_empty()
            && again["meshes"][0]["primitives"][0]["attributes"]["WEIGHTS_1"].is_u64()
    );
    let bytes = written(&file);
    assert_eq!(Mesh::parse(&bytes).unwrap().skin().unwrap().bones().len(), 9);
}

#[test]
fn every_roblox_sample_comes_back_from_glb() {
    samples()
        .iter()
        .filter(|(name, _)| name.ends_with(".mesh"))
        .for_each(|(name, file)| round_trip::check(name, file));
}

#[test]
fn whole_numbers_may_have_a_point_and_broken_json_has_a_place() {
    let mut file = square();
    file["accessors"][0]["count"] = 3.0.into();
    file["accessors"][0]["byteOffset"] = 12.0.into();
    file["nodes"][0] = json!({"mesh": 0.0, "name": "a\"1.0", "translation": [0.05, 0, 0]});
    assert_near(&[shape(&file).0[0], shape(&file).2], &[0.05, -0.5], 1e-6);
    assert_eq!(read(&file).unwrap().nodes()[1].name, "a\"1.0");
    let broken = Sandbox::with(&[("a.gltf", b"{\n\"nodes\": [1,]}")]);
    broken.run("info a.gltf").exits(1, "line 2 column 13");
}

#[test]
fn faults_name_their_object() {
    let changes = [
        ("/nodes/0/mesh", json!(3), "nodes[0]: there is no meshes[3]"),
        ("/nodes", json!([{"children": [1]}, {"children": [0]}]), "its own ancestor"),
        ("/accessors/0/count", json!(5), "accessors[0]: accessor range is out of bounds"),
        ("/buffers/0/byteLength", json!(49), "buffers[0]: expected 49 bytes, found 48"),
        ("/meshes/0/primitives/0/mode", json!(9), "meshes[0]: there is no mode 9"),
        ("/asset/version", json!("1.0"), "expected version 2"),
        ("/nodes/0", json!({}), "no geometry"),
    ];
    for (pointer, value, words) in changes {
        let mut file = square();
        *file.pointer_mut(pointer).unwrap() = value;
        assert_mentions(&[read(&file).unwrap_err()], words);
    }
}

#[test]
fn counts_are_checked_before_anything_expands() {
    let mut zeros = square();
    zeros["accessors"][0] =
        json!({"type": "VEC3", "componentType": FLOAT, "count": 4_000_000_000u64});
    let mut copies = zeros.clone();
    copies["accessors"][0]["count"] = 10_000.into();
    copies["nodes"] = vec![json!({"mesh": 0}); 1000].into();
    copies["scenes"] = json!([]);
    for file in [zeros, copies] {
        let flatten = || read(&file).and_then(|scene| export::obj(&scene, "a")).unwrap_err();
        assert!(measure(|| assert_eq!(flatten().kind(), ErrorKind::Limit)).peak < 8 << 20);
    }
    let deep =
        format!(r#"{{"asset":{{}},"accessors":{}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    assert!(!crate::exercise::imported(deep.as_bytes()));
}

#[test]
fn damage_keeps_every_invariant() {
    let file = export::glb(&scene(&sample("roblox/head-5.00.mesh"))).unwrap();
    let digits = file.iter().enumerate().take(12_000).filter(|(_, byte)| byte.is_ascii_digit());
    let damaged = digits
        .step_by(3)
        .map(|(at, digit)| patched(&file, at, if *digit == b'1' { b"7" } else { b"1" }));
    let outcomes = Vec::from_iter(damaged.map(|file| crate::exercise::imported(&file)));
    assert!(outcomes.contains(&true) && outcomes.contains(&false));
    assert!((4..file.len()).step_by(97).all(|length| !crate::exercise::imported(&file[..length])));
}

#[test]
fn a_buffer_is_read_only_from_the_own_folder() {
    let bytes = floats(&[0., 0., 0., 1., 0., 0., 0., 1., 0., 1., 1., 0.]);
    let sandbox = Sandbox::with(&[("in/data/a b.bin", &bytes), ("secret.bin", &bytes)]);
    let convert = |uri: &str| {
        let mut file = square();
        file["buffers"][0]["uri"] = uri.into();
        sandbox.put("in/m.gltf", &utf16(&format!("\u{feff}{file:#}"), false));
        sandbox.run("convert in/m.gltf -o m.mesh")
    };
    for uri in ["data/a%20b.bin", r".\data\a b.bin"] {
        convert(uri).exits(0, "");
    }
    let absolute = sandbox.path("secret.bin");
    for (uri, why) in [
        ("../secret.bin", "leads out"),
        ("data/%2E%2E/%2e%2e/secret.bin", "leads out"),
        (absolute.to_str().unwrap(), "an absolute path"),
        ("file:///secret.bin", "a URL"),
        ("missing.bin", "cannot read"),
    ] {
        convert(uri).exits(1, why).exits(1, uri);
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("..", sandbox.path("in/up")).unwrap();
        convert("up/secret.bin").exits(1, "a link leads out");
    }
}

#[test]
fn they_are_read_when_named_or_asked_for_and_never_overwritten() {
    let obj = format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{}", "f 1 2 3\n".repeat(40_000));
    let gltf = square().to_string();
    let files = [("a.obj", obj.as_bytes()), ("b.gltf", gltf.as_bytes())];
    let sandbox = Sandbox::with(&[
        ("d/a.obj", files[0].1),
        ("d/b.gltf", files[1].1),
        ("d/c.tar.gz", &gzip(&tar(&files))),
    ]);
    sandbox.run("convert d -o out").exits(0, "0 converted, 0 failed, 4 skipped");
    sandbox.run("scan d/a.obj").exits(1, "no mesh here");
    sandbox.run("convert d -o out --to mesh --from gltf").exits(0, "2 converted");
    sandbox
        .run("convert d -o out --to mesh --from gltf,obj")
        .exits(0, "4 converted")
        .exits(0, "20,000 triangles");
    assert_eq!(Mesh::parse(&sandbox.get("out/c/a.mesh")).unwrap().faces().len(), 40_000);
    sandbox.run("convert d/c.tar.gz!a.obj -o x.mesh").exits(0, "");
    sandbox.run("preview d/b.gltf -o x.png").exits(0, "");
    let line = &sandbox.run("info d/b.gltf --json").exits(0, "").json()[0];
    assert_eq!((&line["format"], &line["meshes"][0]["triangles"]), (&json!("gltf"), &json!([2])));
    assert!(sandbox.run("convert d/b.gltf").exits(0, "").out.contains("b.mesh"));
    sandbox.run("convert d/b.gltf -o d/b.gltf").exits(1, "never overwritten");
    sandbox.run("convert d -o d --to obj --from obj").exits(1, "never overwritten");
    assert!(sandbox.get("d/a.obj") == obj.as_bytes() && sandbox.get("d/b.gltf") == gltf.as_bytes());
}

#[test]
fn among_many_an_import_takes_the_controls_that_it_has() {
    let head = export::glb(&scene(&sample("roblox/head-5.00.mesh"))).unwrap();
    let sandbox = Sandbox::with(&[
        ("in/head.glb", &head),
        ("in/square.gltf", square().to_string().as_bytes()),
        ("in/triangle.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
    ]);
    let run = sandbox.run("convert in --from gltf,obj -o posed --to obj --pose JawDrop=1");
    assert_eq!(run.exits(0, "3 converted").err.matches("no control is named `JawDrop`").count(), 2);
    sandbox.run("convert in --from gltf,obj -o rest --to obj").exits(0, "3 converted");
    assert_ne!(sandbox.get("posed/head.obj"), sandbox.get("rest/head.obj"));
    sandbox.run("preview in --from gltf,obj -o a.png --pose JawDrop=1").exits(0, "3 drawn");
    sandbox.run("preview in --from gltf,obj -o a.png --pose Jaw=1").exits(1, "named `Jaw`");
}
