//! `--scene`, `--assets` and `--texture`.

use crate::common::*;
use crate::gltf_files::json_of;
use crate::makers::lighthouse::{self, png};
use crate::makers::place::{Instance, Packing, Value, binary};
use serde_json::json;

fn with_decal(address: &str) -> Vec<u8> {
    let decal = Instance::new("Decal", "", Some(0)).with("Texture", Value::Inline(address.into()));
    binary(&[Instance::new("Part", "", None), decal], Packing::Stored)
}

fn image(shade: u8) -> Vec<u8> {
    png(1, 1, &[[shade; 4]])
}

fn holds(file: &[u8], part: &[u8]) -> bool {
    file.windows(part.len()).any(|own| own == part)
}

#[test]
fn the_index_finds_the_best_file_and_no_address_is_opened() {
    let sandbox = Sandbox::with(&[
        ("a/deep/0012.jpg", &image(1)),
        ("a/13", b"<html>"),
        ("a/Face.PNG", &image(2)),
        ("a/more.zip", &zip(&[("x/14", &gzip(&image(5)))], Default::default())),
        (
            "b",
            &gzip(&tar(&[
                ("12", &image(3)),
                ("13.png", &image(4)),
                ("content/textures/face.png", &image(6)),
            ])),
        ),
        ("secret.png", &image(7)),
    ]);
    let secret = sandbox.path("secret.png");
    let rows = [
        ("https://example.com/asset/?id=12", 1),
        ("rbxassetid://13", 4),
        ("rbxassetid://14", 5),
        ("rbxasset://Textures\\face.png", 6),
        ("rbxasset://../../face.png", 2),
        ("../secret.png", 0),
        (secret.to_str().unwrap(), 0),
    ];
    for (address, shade) in rows {
        sandbox.put("m", &with_decal(address));
        let row =
            &sandbox.run("convert m --assets a --assets b -o m.glb --json").exits(0, "").json()[0];
        assert_eq!(row["missing"], json!(Vec::from_iter((shade == 0).then_some(address))));
        assert_eq!(holds(&sandbox.get("m.glb"), &image(shade)), shade > 0, "{address}");
    }
    sandbox.run("convert m --assets nowhere -o m.glb").exits(1, "assets: nowhere");
    sandbox.run("preview m --assets a -o a/deep/../Face.PNG").exits(1, "never overwritten");
}

#[test]
fn members_that_do_not_fit_in_memory_are_unpacked_when_they_are_named() {
    let archive = gzip(&tar(&[("filler", &vec![0; (1 << 20) - 10]), ("12", &image(1))]));
    let sandbox = Sandbox::with(&[("a", &archive), ("m", &with_decal("rbxassetid://12"))]);
    assert_eq!(
        sandbox.run("convert m --assets a -o m.glb --max-decoded-bytes 1M").exits(0, "").err,
        ""
    );
    assert!(holds(&sandbox.get("m.glb"), &image(1)));
}

#[test]
fn models_convert_wherever_a_scene_does() {
    let model = binary(&lighthouse::model(), Packing::Zstd);
    let sandbox = Sandbox::with(&[
        ("in/a.rbxm", &model),
        ("in/b.tar", &tar(&[("c", &gzip(&model)), ("d", b"<roblox></roblox>")])),
    ]);
    lighthouse::assets().iter().for_each(|(name, file)| sandbox.put(name, file));
    for target in ["glb", "obj", "mesh"] {
        sandbox
            .run(&format!("convert in --assets roblox-scene -o out --to {target} --scale 0.28 -j2"))
            .exits(0, "2 converted, 0 failed, 1 skipped");
    }
    assert!(holds(&sandbox.get("out/a.obj.mtl"), b"map_d"));
    assert_near(
        &zeromesh::roblox::Mesh::parse(&sandbox.get("out/b/c.mesh"))
            .unwrap()
            .bounds()
            .unwrap()
            .max()[..1],
        &[7.0],
        1e-4,
    );
    sandbox
        .run("preview in --scene -o sheet.png")
        .exits(0, "2 drawn")
        .exits(0, "2001, 2002, 2003, 2004");
    sandbox.run("convert in/b.tar!d --scene -o d.glb").exits(1, "nothing to draw");
    sandbox.run("convert in/a.rbxm -o a.glb").exits(1, "--scene");
}

#[test]
fn a_texture_becomes_the_base_colour_of_a_mesh_without_one() {
    let sandbox = Sandbox::with(&[
        ("a.mesh", &sample("roblox/pawn-1.00.mesh")),
        ("a.png", &image(9)),
        ("h", &sample("roblox-unions/steps-7.csgphs")),
    ]);
    sandbox.run("convert a.mesh --texture a.png -o a.glb").exits(0, "");
    let glb = sandbox.get("a.glb");
    assert!(
        holds(&glb, &image(9))
            && json_of(&glb)["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]
                .is_object()
    );
    sandbox.run("convert h --texture a.png -o h.glb").exits(0, "texture: not used");
    sandbox.run("convert a.mesh --texture a.png -o b.mesh").exits(0, "texture: dropped");
    sandbox.run("convert a.mesh --texture h -o a.glb").exits(1, "neither a PNG nor a JPEG");
    sandbox.run("preview a.mesh --texture a.png -o a.png").exits(1, "never overwritten");
}
