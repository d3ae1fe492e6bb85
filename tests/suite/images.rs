//! Embedded images: their formats, and the maps that they become.

use crate::common::*;
use crate::makers::stf::{Stf, worm};
use serde_json::json;
use zeromesh::export;

fn png(side: u32, pixel: [u8; 3]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, side, side);
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&pixel.repeat((side * side) as usize))
        .unwrap();
    file
}

fn textured(images: &[(&str, Vec<u8>)]) -> Stf {
    let mut stf = worm(4);
    stf.resource("pink")["properties"] = json!({});
    for (property, file) in images {
        let buffer = stf.buffer(file.clone());
        *stf.resource(property) =
            json!({"type": "stf.image", "name": property, "format": "png", "buffer": buffer});
        stf.resource("pink")["properties"][format!("{property}.texture")] =
            json!({"type": "image", "values": [{"image": property}]});
    }
    stf
}

#[test]
fn stf_images_become_the_four_maps() {
    let albedo = png(2, [200, 0, 0]);
    let stf = textured(&[
        ("albedo", albedo.clone()),
        ("normal", png(1, [128, 128, 255])),
        ("roughness", png(4, [60; 3])),
        ("metallic", png(1, [90; 3])),
    ]);
    let scene = scene(&stf.to_bytes());
    let material = &scene.materials()[0];
    let pixels =
        [material.color_texture, material.normal_texture, material.metallic_roughness_texture]
            .map(|texture| &scene.images()[texture.unwrap().image].pixels[..]);
    assert_eq!(
        pixels,
        [&[[200, 0, 0, 255]; 4][..], &[[128, 128, 255, 255]], &[[255, 60, 90, 255]; 16]]
    );
    assert_eq!((material.metallic, material.roughness, scene.warnings()), (1.0, 1.0, &[][..]));
    assert!(!scene.meshes()[0].levels[0].tangents.is_empty());
    assert!(export::glb(&scene).unwrap().windows(albedo.len()).any(|bytes| bytes == albedo));
}

#[test]
fn stf_images_are_paid_for_and_a_damaged_one_costs_only_itself() {
    let sandbox =
        Sandbox::with(&[("large", &textured(&[("albedo", png(1024, [0; 3]))]).to_bytes())]);
    sandbox.run("convert large --max-decoded-bytes 2M").exits(0, "");
    sandbox.run("preview large --max-decoded-bytes 2M").exits(1, "--max-decoded-bytes 4M");
    let cut = textured(&[("albedo", png(2, [0; 3])[..40].into())]);
    assert_mentions(scene(&cut.to_bytes()).warnings(), "left out: `albedo`");
}

fn in_format(format: &str, file: Vec<u8>) -> zeromesh::Scene {
    let mut stf = textured(&[("albedo", file)]);
    stf.resource("albedo")["format"] = format.into();
    scene(&stf.to_bytes())
}

/// Of 2 by 2 pixels. `map` is its first entry, its length and its bits.
fn tga(kind: u8, map: [u8; 3], bits: u8, flags: u8, data: &[u8]) -> zeromesh::Scene {
    let [first, entries, entry_bits] = map;
    let start = [1, u8::from(entries > 0), kind, first, 0, entries, 0, entry_bits];
    in_format("tga", [&start[..], &[0, 0, 0, 0, 2, 0, 2, 0, bits, flags], b"i", data].concat())
}

#[test]
fn each_kind_of_tga_comes_out_from_the_top_left() {
    let pixels = |scene: zeromesh::Scene| scene.images()[0].pixels.clone();
    let [red, blue] = [[255, 0, 0, 255], [0, 0, 255, 255]];
    let grey = [1, 2, 3, 4];
    for (flags, order) in [(0, [3, 4, 1, 2]), (0x20, grey), (0x10, [4, 3, 2, 1])] {
        assert_eq!(pixels(tga(3, [0; 3], 8, flags, &grey)), order.map(|x| [x, x, x, 255]));
    }
    // Three of one colour, across the end of a row, and then one by itself.
    let runs = [0x82, 0, 0, 255, 0x00, 255, 0, 0];
    assert_eq!(pixels(tga(10, [0; 3], 24, 0x30, &runs)), [red, red, blue, red]);
    assert_eq!(pixels(tga(10, [0; 3], 32, 8, &[0x83, 1, 2, 3, 4])), [[3, 2, 1, 4]; 4]);
    assert_eq!(pixels(tga(10, [0; 3], 16, 0, &[0x83, 0x10, 0x7C])), [[255, 0, 132, 255]; 4]);
    let mapped = [0x00, 0x7C, 0x1F, 0x00, 5, 6, 6, 6];
    assert_eq!(pixels(tga(1, [5, 2, 16], 8, 0x20, &mapped)), [red, blue, blue, blue]);
    assert_eq!(pixels(tga(9, [0, 1, 32], 16, 0, &[1, 2, 3, 4, 0x83, 0, 0])), [[3, 2, 1, 4]; 4]);
    assert_mentions(tga(10, [0; 3], 24, 0, &runs[..6]).warnings(), "TGA at byte 24");
    assert_mentions(tga(32, [0; 3], 8, 0, &grey).warnings(), "type 32");
}

#[test]
fn a_jpeg_is_decoded_and_exported_as_it_is() {
    let segment = |mark: u8, data: &[u8]| [&[0xFF, mark, 0, 2 + data.len() as u8], data].concat();
    let one_code = |table: u8, symbol: u8| [&[table, 1][..], &[0; 15], &[symbol]].concat();
    let file = [
        vec![0xFF, 0xD8],
        segment(0xDB, &[&[0][..], &[8; 64]].concat()),
        segment(0xC0, &[8, 0, 8, 0, 8, 1, 1, 0x11, 0]),
        segment(0xC4, &one_code(0x00, 7)),
        segment(0xC4, &one_code(0x10, 0)),
        segment(0xDA, &[1, 1, 0, 0, 63, 0]),
        // One block, whose mean lies 72 above 128.
        vec![72, 0x7F, 0xFF, 0xD9],
    ]
    .concat();
    let scene = in_format("jpg", file.clone());
    assert_eq!(scene.images()[0].pixels, [[200, 200, 200, 255]; 64]);
    assert!(export::glb(&scene).unwrap().windows(file.len()).any(|bytes| bytes == file));
    assert_mentions(
        in_format("jpg", file[..file.len() - 2].into()).warnings(),
        "the JPEG ends before",
    );
}
