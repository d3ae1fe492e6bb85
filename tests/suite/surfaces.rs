//! Colours, materials and images, on their way to each export.

use crate::common::*;
use crate::exports::{floats_of, glb_of};
use crate::makers::models;
use crate::makers::roblox::plain;
use crate::makers::stf::worm;
use serde_json::json;
use zeromesh::export;
use zeromesh::roblox::{Mesh, Version};

#[test]
fn a_roblox_mesh_is_no_metal_and_is_named_after_its_input() {
    let sandbox = Sandbox::with(&[("d/hat-2.00.mesh", &sample("roblox/gem-2.00.mesh"))]);
    sandbox.run("convert d/hat-2.00.mesh -o x.glb").exits(0, "");
    let (document, _) = glb_of(&sandbox.get("x.glb"));
    assert_eq!(document["meshes"][0]["primitives"][0]["material"], 0);
    assert_eq!(document["materials"][0]["pbrMetallicRoughness"]["metallicFactor"], 0.0);
    assert_eq!(document["nodes"][0]["name"], "hat-2.00");
}

#[test]
fn gltf_is_linear_obj_is_srgb_and_every_byte_comes_back() {
    let grey = scene(&plain(&[models::gem().painted([128; 3])]));
    let file = glb_of(&export::glb(&grey).unwrap());
    let colors = floats_of(&file, &file.0["meshes"][0]["primitives"][0]["attributes"]["COLOR_0"]);
    assert_near(&colors[..4], &[0.21586, 0.21586, 0.21586, 1.0], 1e-5);
    let text = String::from_utf8(export::obj(&grey, "x").unwrap().bytes).unwrap();
    assert!(text.lines().nth(1).unwrap().ends_with(" 0.5019608 0.5019608 0.5019608"));

    let mut shape = models::torus(48);
    shape
        .points
        .iter_mut()
        .zip((0..=255).cycle())
        .for_each(|(point, byte)| point.color = [byte; 4]);
    let written = export::roblox(&scene(&plain(&[shape.clone()])), Version::V2_00).unwrap().bytes;
    assert!(shape.points.len() > 256);
    assert!(
        Mesh::parse(&written)
            .unwrap()
            .vertices()
            .iter()
            .map(|v| v.color())
            .eq(shape.points.iter().map(|p| p.color))
    );

    let unset = scene(&plain(&[models::gem().each(|point| point.color = [0; 4])]));
    assert!(unset.meshes()[0].levels[0].colors.is_empty());
}

#[test]
fn floats_in_obj_read_back_exactly() {
    let mut shape = models::torus(12);
    shape
        .points
        .iter_mut()
        .zip((-30..30).cycle())
        .for_each(|(point, power)| point.position *= 10f32.powi(power));
    let scene = scene(&plain(&[shape]));
    let text = String::from_utf8(export::obj(&scene, "x").unwrap().bytes).unwrap();
    let read = text
        .lines()
        .filter_map(|line| line.strip_prefix("v "))
        .flat_map(|line| line.split(' ').take(3));
    assert!(
        read.map(|number| number.parse::<f32>().unwrap())
            .eq(scene.meshes()[0].levels[0].positions.concat())
    );
}

#[test]
fn what_an_stf_scene_leaves_out_is_said() {
    let mut stf = worm(4);
    *stf.resource("wave") = json!({"type": "stf.animation"});
    stf.resource("pink")["properties"]["sheen"] = json!({});
    stf.resource("mesh")["version"] = json!(2);
    let whole = scene(&stf.to_bytes());
    for words in ["1 of the type `stf.animation`", "sheen", "version 2 is unknown"] {
        assert_mentions(whole.warnings(), words);
    }
    stf.resource("body")["enabled"] = json!(false);
    let hidden = scene(&stf.to_bytes());
    assert!(hidden.meshes().is_empty() && hidden.nodes().len() == whole.nodes().len() - 1);
    assert_mentions(hidden.warnings(), "disabled, and left out: `");
}
