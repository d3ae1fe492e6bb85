//! What `convert` does to the disk.

use crate::common::*;

#[test]
fn two_inputs_never_share_an_output() {
    let (gem, torus) = (sample("roblox/gem-2.00.mesh"), sample("roblox/torus-3.00.mesh"));
    let sandbox = Sandbox::with(&[
        ("in/a", &gem),
        ("in/a.jpg", b"\xff\xd8\xff"),
        ("in/a.mesh", &torus),
        ("in/a~2", &gem),
        ("in/s/v-2.00", &gem),
        ("in/t.tar.gz", &gzip(&tar(&[("x", &gem), ("X", &torus)]))),
    ]);
    sandbox.run("convert in -o out --to mesh").exits(0, "6 converted, 0 failed, 1 skipped");
    assert_eq!(
        sandbox.list("out"),
        ["a.mesh", "a~2.mesh", "a~2~2.mesh", "s/v-2.00.mesh", "t/X~2.mesh", "t/x.mesh"]
    );
    assert!(sandbox.get("out/a~2.mesh") == torus);

    sandbox.put("out/s/v-2.00.mesh", b"finished");
    std::fs::remove_file(sandbox.path("out/a~2.mesh")).unwrap();
    sandbox.run("convert in -o out --to mesh --resume").exits(0, "1 output existed");
    assert!(
        sandbox.get("out/s/v-2.00.mesh") == b"finished" && sandbox.get("out/a~2.mesh") == torus
    );
    sandbox.run("convert in -o out --to mesh").exits(0, "6 converted");
    assert!(sandbox.get("out/s/v-2.00.mesh") == gem);
}

#[test]
fn companions_follow_a_renamed_obj() {
    let snowman = sample("freelancer/snowman.dfm");
    let sandbox = Sandbox::with(&[("in/a b", &snowman), ("in/a_b", &snowman)]);
    sandbox.run("convert in -o out --to obj").exits(0, "");
    assert_eq!(
        sandbox.list("out"),
        [
            "a b.obj",
            "a_b.obj.0.png",
            "a_b.obj.mtl",
            "a_b~2.obj",
            "a_b~2.obj.0.png",
            "a_b~2.obj.mtl"
        ]
    );
    assert!(sandbox.get("out/a_b~2.obj").starts_with(b"mtllib a_b~2.obj.mtl\n"));
}

#[test]
fn members_stay_inside_the_output_folder() {
    let gem = sample("roblox/gem-2.00.mesh");
    let names = ["../../up", "/root", "C:\\..\\win", "new\nline", "..", "con", "dots.../x"];
    let sandbox = Sandbox::with(&[("a", &tar(&names.map(|name| (name, &gem[..]))))]);
    sandbox.run("convert a -o deep/out --to glb").exits(0, "7 converted");
    let wanted = ["C_/win", "_con", "dots_/x", "new_line", "root", "unnamed", "up"]
        .map(|name| format!("out/{name}.glb"));
    assert_eq!(sandbox.list("deep"), wanted);
}

#[test]
fn an_input_is_never_overwritten() {
    let (gem, torus) = (sample("roblox/gem-2.00.mesh"), sample("roblox/torus-3.00.mesh"));
    let sandbox =
        Sandbox::with(&[("in/a", &torus), ("in/a.mesh", &gem), ("list", b"in/a\nin/a.mesh\n")]);
    for command in [
        "convert in/a.mesh -o in/../in/a.mesh",
        "convert in -o in --to mesh",
        "convert --files-from list -o in --to mesh",
    ] {
        sandbox.run(&format!("{command} --mesh-version 1.00")).exits(1, "never overwritten");
        assert!(sandbox.get("in/a.mesh") == gem);
    }
    // Earlier outputs among the inputs are not inputs, and new ones are not picked up.
    for _ in 0..2 {
        sandbox.run("convert in -o in --to glb").exits(0, "3 converted");
        sandbox.run("convert in -o in/sub --to gltf").exits(0, "3 converted");
    }
}

#[test]
#[cfg(unix)]
fn a_failed_write_leaves_things_as_they_were() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = Sandbox::with(&[
        ("in", &sample("roblox/torus-3.00.mesh")),
        ("out/old.glb", b"old"),
        ("out/locked.glb", b"locked"),
    ]);
    let mode = |name| std::fs::metadata(sandbox.path(name)).unwrap().permissions().mode() & 0o777;
    for (name, mode) in [("out/locked.glb", 0o444), ("out/old.glb", 0o640)] {
        std::fs::set_permissions(sandbox.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    sandbox
        .run("convert in -o out/locked.glb")
        .exits(1, "cannot write out/locked.glb: it is read-only");
    sandbox.run("convert in -o in/x.glb").exits(1, "cannot write in/x.glb");
    // A cap on file size fails a write partway, as a full disk does.
    sandbox
        .run_after("ulimit -f 4;", "convert in -o out/old.glb")
        .exits(1, "cannot write out/old.glb");
    if cfg!(target_os = "linux") {
        sandbox.run_after("ulimit -f 4;", "convert in -o out/new.glb").exits(1, "cannot write");
        sandbox.run_after("", "convert in -o - --to glb > /dev/full").exits(1, "No space left");
    }
    assert_eq!(
        (sandbox.list("out"), sandbox.get("out/old.glb"), sandbox.get("out/locked.glb")),
        (vec!["locked.glb".into(), "old.glb".into()], b"old".into(), b"locked".into())
    );

    sandbox.run("convert in -o out/old.glb").exits(0, "");
    sandbox.run_after("umask 022;", "convert in -o out/new.glb").exits(0, "");
    assert_eq!((mode("out/old.glb"), mode("out/new.glb")), (0o640, 0o644));
}

#[test]
fn every_sample_converts_to_every_target() {
    let sandbox = Sandbox::with(&[]);
    samples().iter().for_each(|(name, bytes)| sandbox.put(name, bytes));
    for (target, start) in [("glb", "glTF"), ("gltf", "{"), ("obj", "o "), ("mesh", "version 2.00")]
    {
        sandbox.run(&format!("convert corpus -o {target} --to {target}")).exits(0, "20 converted");
        assert!(
            sandbox
                .get(&format!("{target}/roblox/gem-2.00.{target}"))
                .starts_with(start.as_bytes())
        );
    }
    let triangles = |folder| {
        sandbox
            .run(&format!("scan {folder} --json"))
            .json()
            .iter()
            .map(|line| line["meshes"][0]["triangles"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(triangles("mesh"), triangles("corpus"));
    sandbox
        .run("convert corpus/roblox/head-7.00.mesh -o old.mesh --mesh-version 2.00")
        .exits(0, "skin: dropped; version 2.00 cannot hold this");
}
