//! The files that a model names: none is overwritten, and none costs more than the limit allows.

use crate::common::*;
use crate::gltf_files::*;
use serde_json::json;
use zeromesh::scene::Options;
use zeromesh::{ErrorKind, Limits, import};

fn image() -> Vec<u8> {
    png(1, 1, &[[60, 60, 60, 255]])
}

#[track_caller]
fn assert_spares_image(sandbox: &Sandbox, command: &str, file: &str) {
    sandbox.run(&format!("{command} -o {file}")).exits(1, "one of the inputs");
    assert!(sandbox.get(file) == image(), "{command}");
}

#[test]
fn an_image_that_a_library_names_is_kept_though_it_is_not_read() {
    let sandbox = Sandbox::with(&[("in/a.obj", &textured_triangle("a.mtl"))]);
    let absolute = format!("map_Kd {}", sandbox.path("far.png").display());
    let cases = [
        ("map_d alpha.png", "in/alpha.png"),
        ("map_Ns -s 2 2 SHINE.png", "in/shine.png"),
        ("disp C:\\art\\height.png", "in/textures/height.png"),
        ("newmtl unused\nmap_Kd other.png", "in/other.png"),
        ("map_Kd ../above.png", "above.png"),
        (&absolute, "far.png"),
    ];
    for (statement, file) in cases {
        sandbox.put("in/a.mtl", format!("newmtl m\n{statement}\n").as_bytes());
        sandbox.put(file, &image());
        assert_spares_image(&sandbox, "preview in/a.obj", file);
    }
    // A file that is no longer named is replaced.
    sandbox.run("preview in/a.obj -o in/alpha.png").exits(0, "");
}

#[test]
fn an_image_of_a_gltf_is_kept_though_it_is_unused_or_the_output_has_no_materials() {
    let mut file = textured(&image());
    file["images"] = json!([{"uri": "used.mesh"}, {"uri": "not%2Dused.png"}]);
    let sandbox = Sandbox::with(&[
        ("a.gltf", file.to_string().as_bytes()),
        ("used.mesh", &image()),
        ("not-used.png", &image()),
    ]);
    assert_spares_image(&sandbox, "convert a.gltf", "used.mesh");
    assert_spares_image(&sandbox, "preview a.gltf", "not-used.png");
}

#[test]
fn an_image_among_the_assets_is_kept_whatever_its_name() {
    let model = model_of_meshes(["rbxassetid://1".into()]);
    let sandbox = Sandbox::with(&[("m.rbxmx", &model), ("assets/2.mesh", &image())]);
    assert_spares_image(&sandbox, "convert m.rbxmx --assets assets", "assets/2.mesh");
}

#[test]
fn a_mesh_over_the_limit_costs_only_itself_and_names_a_limit_that_works() {
    let model = model_of_meshes(["rbxassetid://1".into()]);
    let mesh = [crate::promise::tiny(0), vec![0; 100_000]].concat();
    let draw = |bytes: usize| {
        let limits = Limits::default().with_max_decoded_bytes(bytes);
        import::with_files(&model, |_| Ok(Some(gzip(&mesh))), &Options::default(), &limits)
    };
    let warning = draw(50_000).unwrap().warnings()[0].clone();
    assert_eq!(warning.code(), zeromesh::WarningCode::UnreadableAsset);
    assert_eq!(draw(warning.needed_bytes().unwrap() as usize).unwrap().meshes()[0].name, "1");
}

#[test]
fn the_folder_of_a_library_is_paid_for_by_each_material() {
    let mut obj = textured_triangle(&format!("{}/a.mtl", "x".repeat(10_000)));
    let mut library = String::new();
    for number in 0..200 {
        obj.extend(format!("usemtl {number}\n").bytes());
        library += &format!("newmtl {number}\n");
    }
    let sandbox = Sandbox::with(&[("a.obj", &obj), ("a.mtl", library.as_bytes())]);
    let limits = Limits::default().with_max_decoded_bytes(1 << 20);
    let error = import::open(sandbox.path("a.obj"), &Options::default(), &limits).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
