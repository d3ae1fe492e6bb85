//! An image is read, decoded and stored once, and all work on images is counted.

use crate::common::*;
use crate::counting::measure;
use crate::gltf_files::{json_of, png};
use crate::import_materials::codes;
use proptest::prelude::*;
use zeromesh::scene::Options;
use zeromesh::{ErrorKind, Limits, Remedy, Result, Scene, WarningCode, export, import};

pub fn item(class: &str, properties: &str, children: &str) -> String {
    format!(r#"<Item class="{class}"><Properties>{properties}</Properties>{children}</Item>"#)
}

pub fn model(items: impl IntoIterator<Item = String>) -> String {
    format!(r#"<roblox version="4">{}</roblox>"#, String::from_iter(items))
}

pub fn address(property: &str, url: &str) -> String {
    format!(r#"<Content name="{property}"><url>{url}</url></Content>"#)
}

fn plain_png(side: u32, pixel: [u8; 4]) -> Vec<u8> {
    png(side, side, &vec![pixel; (side * side) as usize])
}

/// MeshParts of different colours, with one image laid over all of them.
fn tinted_parts(count: usize) -> String {
    let surface = item("SurfaceAppearance", &address("ColorMap", "rbxassetid://2"), "");
    model((0..count).map(|number| {
        let color = format!(r#"<Color3uint8 name="Color3uint8">{number}</Color3uint8>"#);
        item("MeshPart", &(address("MeshId", "rbxassetid://1") + &color), &surface)
    }))
}

/// Parts whose decals each name the image by another address.
fn aliased_decals(count: usize) -> String {
    let decal =
        |number| item("Decal", &address("Texture", &format!("rbxasset://{number}/a.png")), "");
    model((0..count).map(|number| item("Part", "", &decal(number))))
}

/// Asset 1 is a mesh, and every other is `image`.
fn draw(model: &str, image: &[u8], limit: usize) -> Result<Scene> {
    let mesh = sample("roblox/gem-2.00.mesh");
    let find = |request: &import::Request| {
        Ok(Some(if request.id() == Some(1) { mesh.clone() } else { image.to_vec() }))
    };
    let limits = Limits::default().with_max_decoded_bytes(limit);
    import::with_files(model.as_bytes(), find, &Options::default().with_pixels(false), &limits)
}

#[test]
fn an_opaque_image_is_decoded_once_for_all_colours() {
    // The limit has the time to decode this image about four times.
    let scene = draw(&tinted_parts(200), &plain_png(512, [90, 90, 90, 255]), 5 << 18).unwrap();
    assert_eq!((scene.images().len(), scene.warnings()), (1, &[][..]));
}

#[test]
fn overlays_that_do_not_fit_are_named_with_a_limit_that_does() {
    let (model, image) = (tinted_parts(40), plain_png(128, [90, 90, 90, 128]));
    let scene = draw(&model, &image, 1 << 20).unwrap();
    assert_eq!(codes(scene.warnings()), [WarningCode::TextureOverLimit]);
    assert_eq!(scene.nodes().len(), 40);
    let warning = &scene.warnings()[0];
    let Some(Remedy::MaxDecodedBytes(enough)) = warning.remedy() else { panic!("{warning}") };
    assert_eq!(warning.needed_bytes(), Some(enough));
    let whole = draw(&model, &image, enough as usize).unwrap();
    assert_eq!((whole.images().len(), whole.warnings()), (40, &[][..]));
}

#[test]
fn one_file_under_many_names_is_one_image() {
    let mut obj = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n".to_owned();
    let mut library = String::new();
    for number in 0..20 {
        obj += &format!("usemtl {number}\nf 1/1 2/1 3/1\n");
        let name = ["a.png", "A.PNG", "copy.png"][number % 3];
        library += &format!("newmtl {number}\nmap_Kd {}{name}\n", "./".repeat(number));
    }
    let image = plain_png(4, [1, 2, 3, 255]);
    let sandbox = Sandbox::with(&[
        ("a.obj", obj.as_bytes()),
        ("a.mtl", library.as_bytes()),
        ("m.rbxmx", aliased_decals(20).as_bytes()),
        ("a.png", &image),
        ("copy.png", &image),
    ]);
    for arguments in ["convert a.obj -o out/a.glb", "convert m.rbxmx --assets . -o out/a.glb"] {
        sandbox.run(arguments).exits(0, "");
        assert_eq!(json_of(&sandbox.get("out/a.glb"))["images"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn a_file_that_is_handed_over_again_and_again_is_counted() {
    let image = [plain_png(4, [0; 4]), vec![0; 400_000]].concat();
    assert_eq!(draw(&aliased_decals(10), &image, 1 << 20).unwrap().images().len(), 1);
    let error = draw(&aliased_decals(100), &image, 1 << 20).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_mentions(&[error], "reading its images would take too long");
}

#[test]
fn a_picture_of_a_deep_stack_of_decals_is_refused() {
    let picture = |decals: usize| {
        let decal = item("Decal", &address("Texture", "rbxassetid://2"), "");
        let model = model([item("Part", "", &decal.repeat(decals))]);
        export::preview(&draw(&model, &plain_png(4, [9, 9, 9, 100]), 1 << 20).unwrap(), 64)
    };
    assert_ne!(picture(3).unwrap(), picture(1).unwrap());
    assert_eq!(picture(60).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_damaged_or_cut_image_is_named_and_not_embedded() {
    let mut image = plain_png(8, [200, 30, 30, 255]);
    let data = image.windows(4).position(|name| name == b"IDAT").unwrap();
    image[data + 8] ^= 0xFF;
    let sandbox = Sandbox::with(&[
        ("hat.obj", b"mtllib hat.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl m\nf 1 2 3\n"),
        ("hat.mtl", b"newmtl m\nmap_Kd hat.png\n"),
        ("hat.png", &image),
        ("gem.mesh", &sample("roblox/gem-2.00.mesh")),
    ]);
    let run = sandbox.run("convert hat.obj -o a.glb --json").exits(0, "");
    assert_eq!(run.json()[0]["codes"], serde_json::json!(["unreadable-texture"]));
    assert!(json_of(&sandbox.get("a.glb"))["images"].is_null());
    let given = sandbox.run("convert gem.mesh --texture hat.png -o b.glb");
    assert!(given.code != Some(0) && given.err.contains("checksum"), "{}", given.err);
}

/// The smallest limit, to within a tenth, under which a model is drawn with all its images. Both
/// bytes and steps grow with the limit, so this measures all the work that is counted.
fn counted_work(model: &str, image: &[u8]) -> usize {
    let mut limit = 1 << 12;
    while !draw(model, image, limit).is_ok_and(|scene| scene.warnings().is_empty()) {
        limit += limit / 10;
    }
    limit
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn ten_times_the_parts_cost_at_most_ten_times_the_work(
        parts in 2..8usize,
        side in 8..48u32,
        alpha in prop::sample::select(&[128u8, 255][..]),
        is_aliased: bool,
    ) {
        let make = if is_aliased { aliased_decals } else { tinted_parts };
        let (few, many) = (make(parts), make(10 * parts));
        let image = plain_png(side, [90, 90, 90, alpha]);
        let enough = counted_work(&few, &image);
        prop_assert!(counted_work(&many, &image) <= 11 * enough);
        // Under the limit that does for the few, the many take no more memory than it allows.
        let peak = measure(|| drop(draw(&many, &image, enough))).peak as usize;
        prop_assert!(peak <= 4 * enough + 2 * many.len(), "{peak} of {enough}");
    }
}

#[test]
fn the_sources_of_overlays_make_room_for_more_overlays() {
    // Each image takes 64 KiB. Eleven overlays fit the limit, but not beside their eleven sources.
    let parts = model((2..13).map(|id| {
        let surface = item("SurfaceAppearance", &address("ColorMap", &id.to_string()), "");
        item("MeshPart", &address("MeshId", "1"), &surface)
    }));
    let find = |request: &import::Request| match request.id() {
        Some(1) => Ok(Some(sample("roblox/gem-2.00.mesh"))),
        id => Ok(Some(plain_png(128, [id.unwrap() as u8, 0, 0, 128]))),
    };
    let limits = Limits::default().with_max_decoded_bytes(1 << 20);
    let options = Options::default().with_pixels(false);
    let scene = import::with_files(parts.as_bytes(), find, &options, &limits).unwrap();
    assert_eq!((scene.images().len(), scene.warnings()), (11, &[][..]));
}

#[test]
fn a_damaged_tga_leaves_the_limit_to_the_other_images() {
    // This header of a true-colour TGA promises 500 by 500 pixels, and none follows.
    let cut_short = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xF4, 1, 0xF4, 1, 24, 0];
    let whole = [&cut_short[..], &[9; 3 * 500 * 500]].concat();
    let decal = |name| item("Decal", &address("Texture", &format!("rbxasset://{name}.tga")), "");
    let model = model(["cut", "whole"].map(|name| item("Part", "", &decal(name))));
    let find = |request: &import::Request| {
        Ok(Some(if request.path() == "cut.tga" { cut_short.to_vec() } else { whole.clone() }))
    };
    let limits = Limits::default().with_max_decoded_bytes(7 << 19);
    let scene = import::with_files(model.as_bytes(), find, &Options::default(), &limits).unwrap();
    assert_eq!((scene.images().len(), scene.warnings().len()), (1, 1), "{:?}", scene.warnings());
}

#[test]
fn only_a_few_assets_are_unpacked_up_to_the_limit() {
    const LIMIT: usize = 1 << 20;
    let (bomb, mesh) = (gzip(&vec![0; 2 * LIMIT]), gzip(&sample("roblox/gem-2.00.mesh")));
    let model = model_of_meshes((1..=20).map(|id| format!("rbxassetid://{id}")));
    let find = |request: &import::Request| {
        Ok(Some(if request.id() == Some(20) { &mesh } else { &bomb }.clone()))
    };
    let limits = Limits::default().with_max_decoded_bytes(LIMIT);
    let scene = import::with_files(&model, find, &Options::default(), &limits).unwrap();
    let [warning] = scene.warnings() else { panic!("{:?}", scene.warnings()) };
    let in_full = warning.items().iter().filter(|item| item.contains("exceed the limit")).count();
    assert_eq!((warning.count(), in_full), (19, 4));
    assert!(warning.needed_bytes().is_some());
}
