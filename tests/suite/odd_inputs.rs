//! Inputs that must not be passed over in silence.

use crate::common::*;
use crate::promise::tiny;
use serde_json::json;

#[test]
fn a_file_named_as_a_mesh_fails_unless_it_is_recognisably_something_else() {
    let damaged = patched(&sample("roblox/gem-2.00.mesh"), 0, b"w");
    let large = [&damaged[..], &[7; 2 << 20]].concat();
    let files: [(&str, &[u8], &str); 9] = [
        ("._apple.mesh", b"\0\x05\x16\x07\0\x02\0\0Mac OS X", "skipped"),
        ("damaged.MESH", &damaged, "error"),
        ("damaged.other", &damaged, "skipped"),
        ("empty.mesh", b"", "error"),
        ("large.mesh", &large, "error"),
        ("medit.mesh", b"MeshVersionFormatted 1\nDimension 3\n", "skipped"),
        ("ogre.mesh", b"\0\x10[MeshSerializer_v1.100]\n\0\x30", "skipped"),
        ("text.mesh", b"wersion 1.00\n1\n", "error"),
        ("whole.mesh", &tiny(0), "ok"),
    ];
    let members = files.map(|(name, bytes, _)| (name, bytes));
    let sandbox = Sandbox::with(&[("a.tgz", &gzip(&tar(&members)))]);
    for (name, bytes) in members {
        sandbox.put(&format!("in/{name}"), bytes);
    }
    for (input, separator) in [("in", "/"), ("a.tgz", "!")] {
        let expected = files.map(|(name, _, status)| format!("{input}{separator}{name} {status}"));
        for command in ["scan", "convert -o o"] {
            let run = sandbox.run(&format!("{command} {input} --json")).exits(1, "4 failed");
            assert_eq!(run.statuses(), expected);
        }
    }
}

#[test]
fn the_row_and_the_totals_agree_on_a_named_image() {
    let sandbox = Sandbox::with(&[("x.png", &painted_png("Comment", "red"))]);
    let run = sandbox.run("scan x.png --json").exits(1, "0 read, 0 failed, 1 skipped");
    assert_eq!(run.exits(1, "x.png: no mesh here").statuses(), ["x.png skipped"]);
}

#[test]
fn a_long_comment_hides_no_format() {
    let licence = "All rights <reserved>. ".repeat(3) + "\n";
    let triangle = format!("# {licence}").repeat(5000) + "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    let comment = format!("<?xml version=\"1.0\"?>\n<!--\n{}-->\n", licence.repeat(100));
    let model = [comment.as_bytes(), &sample("roblox-unions/yard.rbxmx")].concat();
    let sandbox = Sandbox::with(&[
        ("in/a.obj", triangle.as_bytes()),
        ("in/b", triangle.as_bytes()),
        ("in/c.rbxmx", &model),
        ("in/d.tgz", &gzip(&tar(&[("e", triangle.as_bytes())]))),
    ]);
    sandbox.run("convert in --from obj -o o").exits(0, "0 failed");
    let outputs = sandbox.list("o");
    for start in ["a.glb", "b.glb", "c/", "d/e.glb"] {
        assert!(outputs.iter().any(|output| output.starts_with(start)), "{start}: {outputs:?}");
    }
}

#[test]
fn what_follows_a_7z_is_read_or_named() {
    let [a, b] = [("a", 0), ("b", 1)].map(|(name, mesh)| seven_zip(&[(name, &tiny(mesh))]));
    let sandbox = Sandbox::with(&[
        ("joined", &[&a[..], &b, &a].concat()),
        ("cut", &[&a[..], &b[..b.len() - 1]].concat()),
        ("junk", &[&a[..], b"junk"].concat()),
    ]);
    let joined = sandbox.run("scan joined --json --deny all").exits(0, "");
    assert_eq!(joined.statuses(), ["joined!a ok", "joined!b ok", "joined!a ok"]);
    assert_eq!(sandbox.run("scan cut --json").exits(1, "").statuses(), ["cut!a ok", "cut error"]);
    assert_eq!(sandbox.run("scan junk --json").json()[0]["codes"], json!(["trailing-bytes"]));
}

#[test]
#[cfg(unix)]
fn assets_may_lie_in_more_archives_than_files_can_be_open() {
    let model = model_of_meshes((1..=100).map(|id| format!("rbxassetid://{id}")));
    let sandbox = Sandbox::with(&[("m", &model)]);
    for id in 1..=100 {
        let archive = zip(&[(&format!("{id}.mesh"), &tiny(0))], Default::default());
        sandbox.put(&format!("assets/{id}.zip"), &archive);
    }
    let run = sandbox.run_after("ulimit -n 32;", "convert m --assets assets -o m.glb --json");
    assert_eq!(run.exits(0, "").json()[0]["missing"], json!([]));
}

#[test]
fn archives_of_assets_may_have_short_extensions() {
    let of_id = |id: u8| tar(&[(&format!("{id}.mesh"), &tiny(0))]);
    let sandbox = Sandbox::with(&[
        ("assets/a.txz", &xz(&of_id(1))),
        ("assets/b.tbz2", &bzip2(&of_id(2))),
        ("assets/c.tzst", &zstd(&of_id(3))),
        ("m", &model_of_meshes((1..=4).map(|id| format!("rbxassetid://{id}")))),
    ]);
    let run = sandbox.run("convert m --assets assets -o m.glb --json").exits(0, "");
    assert_eq!(run.json()[0]["missing"], json!(["4"]));
}

#[test]
fn a_deep_scan_reports_what_converting_any_level_repairs() {
    let mut torus = sample("roblox/torus-3.00.mesh");
    let mesh = zeromesh::roblox::Mesh::parse(&torus).unwrap();
    let coarsest = mesh.level_faces(mesh.level_count() - 1).unwrap()[0].indices()[0] as usize;
    // The vertices follow a line of 13 bytes and a header of 16, and start with their position.
    let vertex_size = usize::from(torus[15]);
    let position = 13 + 16 + coarsest * vertex_size;
    torus[position..position + 4].copy_from_slice(&f32::NAN.to_le_bytes());
    let sandbox = Sandbox::with(&[("a", &torus), ("sound", &sample("roblox/torus-3.00.mesh"))]);
    let codes = |command: &str| sandbox.run(command).exits(0, "").json()[0]["codes"].clone();
    assert_eq!(codes("convert a --lod last -o a.glb --json"), json!(["repaired-positions"]));
    assert_eq!(codes("scan a --deep --json"), json!(["repaired-positions"]));
    assert_eq!(codes("scan sound --deep --json"), json!([]));
    sandbox.run("scan a --deep --deny repaired-positions").exits(1, "denied");
}

#[test]
fn a_comment_longer_than_what_is_looked_at_first_hides_no_model() {
    let yard = sample("roblox-unions/yard.rbxmx");
    // The second length makes the first 256 KiB end inside the name of the root.
    for length in [300_000, (256 << 10) - 10] {
        let comment = format!("<!--{}-->", "x".repeat(length));
        let model = [comment.as_bytes(), &yard].concat();
        let other = comment + &"<other/>".repeat(10);
        let sandbox = Sandbox::with(&[
            ("in/a", &model),
            ("in/b", &gzip(&tar(&[("a", &model)]))),
            ("in/c", &zip(&[("a", &model)], Default::default())),
            ("in/d", other.as_bytes()),
            ("plain", &yard),
        ]);
        let meshes = sandbox.run("scan plain --json").json().len();
        sandbox.run("scan in").exits(0, &format!("{} read, 0 failed, 1 skipped", 3 * meshes));
    }
}

#[test]
fn what_follows_a_zip_is_named_unless_it_is_padding() {
    let archive = zip(&[("a", &tiny(0)), ("b", &tiny(1))], Default::default());
    let sandbox = Sandbox::with(&[
        ("junk", &[&archive[..], b"junk"].concat()),
        ("padded", &[&archive[..], &[0; 100]].concat()),
    ]);
    let rows = sandbox.run("scan junk padded --json").exits(0, "4 read").json();
    let codes: Vec<_> = rows.iter().map(|row| row["codes"].to_string()).collect();
    assert_eq!(codes, [r#"["trailing-bytes"]"#, "[]", "[]", "[]"]);
}
