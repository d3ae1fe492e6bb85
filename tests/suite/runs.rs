//! Runs over many files: what is picked, what it is called, and that nothing is lost.

use crate::common::*;
use serde_json::json;
use std::fs::File;
use std::time::{Duration, SystemTime};

fn meshes() -> [Vec<u8>; 2] {
    ["roblox/gem-2.00.mesh", "roblox/pawn-1.00.mesh"].map(sample)
}

fn set_age(sandbox: &Sandbox, name: &str, seconds: u64) {
    let file = File::options().write(true).open(sandbox.path(name)).unwrap();
    file.set_modified(SystemTime::now() - Duration::from_secs(seconds)).unwrap();
}

#[test]
fn the_list_on_standard_output_is_only_a_log() {
    let (sandbox, [gem, _]) = (Sandbox::with(&[]), meshes());
    let names: Vec<_> = (0..1000).map(|n| format!("{n:090}")).collect();
    sandbox.put("a", &tar(&Vec::from_iter(names.iter().map(|name| (name.as_str(), &gem[..])))));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    finish(sandbox.command("convert a -o out").stdout(writer)).exits(0, "1000 converted");
    assert_eq!(sandbox.list("out").len(), 1000);
}

#[test]
fn split_runs_agree_through_a_base() {
    let [gem, pawn] = meshes();
    let sandbox = Sandbox::with(&[
        ("d/a/head", &gem),
        ("d/b/head", &pawn),
        ("d/b/t.tar", &tar(&[("x", &gem)])),
        ("e", &gem),
    ]);
    sandbox.run("extract d/a/head -o flat").exits(0, "");
    sandbox.run("extract d/b/head -o flat").exits(0, "1 output replaced an existing file");
    for input in ["d/a", "./d/b/head", "d/a/../b/t.tar"] {
        sandbox.run(&format!("convert {input} -o split --base d/")).exits(0, "1 converted");
    }
    sandbox.run("convert d -o whole").exits(0, "");
    assert_eq!(sandbox.list("split"), ["a/head.glb", "b/head.glb", "b/t/x.glb"]);
    assert_eq!(sandbox.list("split"), sandbox.list("whole"));
    sandbox.run("convert e -o split --base d").exits(1, "does not lie below the base");
}

#[test]
fn resume_redoes_what_it_cannot_trust() {
    let [gem, pawn] = meshes();
    let sandbox = Sandbox::with(
        &["in/hat.mesh", "in/empty", "in/stale", "in/done"].map(|name| (name, &gem[..])),
    );
    sandbox.run("extract in -o out").exits(0, "4 extracted");
    sandbox.put("in/hat.bin", &pawn);
    set_age(&sandbox, "in/hat.bin", 999);
    sandbox.put("out/empty.mesh", b"");
    sandbox.put("out/done.mesh", b"kept");
    sandbox.put("out/stale.mesh", b"old");
    set_age(&sandbox, "out/stale.mesh", 999);
    sandbox.run("extract in -o out --resume").exits(0, "1 output existed").exits(0, "4 extracted");
    assert!(sandbox.get("out/hat.mesh") == pawn && sandbox.get("out/done.mesh") == b"kept");
    assert!(
        ["hat~2", "empty", "stale"]
            .iter()
            .all(|name| sandbox.get(&format!("out/{name}.mesh")) == gem)
    );

    std::fs::remove_file(sandbox.path("in/hat.bin")).unwrap();
    sandbox.run("extract in -o out --resume").exits(0, "1 extracted");
    assert!(sandbox.get("out/hat.mesh") == gem);

    sandbox.put("one.glb", b"");
    sandbox.run("convert in/done -o one.glb --resume").exits(0, "");
    assert!(sandbox.get("one.glb").starts_with(b"glTF"));
    sandbox.run("convert in/done -o one.glb --resume").exits(0, "left alone");
}

#[test]
fn a_pipe_resumes_by_content() {
    let [gem, pawn] = meshes();
    let sandbox = Sandbox::with(&[
        ("a", &tar(&[("x", &gem), ("y", &gem)])),
        ("out/x.mesh", &gem),
        ("out/y.mesh", &pawn),
    ]);
    let mut command = sandbox.command("extract - -o out --resume");
    finish(command.stdin(File::open(sandbox.path("a")).unwrap())).exits(0, "1 output existed");
    assert!(sandbox.get("out/y.mesh") == gem);
}

#[test]
#[cfg(unix)]
fn an_input_behind_a_link_is_never_overwritten() {
    let [gem, pawn] = meshes();
    let sandbox = Sandbox::with(&[("in/a.mesh", &gem), ("out/a.mesh", &pawn)]);
    sandbox
        .run_after("ln -s ../out/a.mesh in/z.mesh;", "convert in -o out --to mesh")
        .exits(1, "never overwritten");
    assert!(
        sandbox.get("out/a.mesh") == pawn && sandbox.get("out/z.mesh").starts_with(b"version 1")
    );
}

#[test]
fn standard_input_is_protected_and_the_output_folder_is_no_input() {
    let [gem, _] = meshes();
    let sandbox = Sandbox::with(&[("s.mesh", &gem)]);
    let mut command = sandbox.command("convert - -o s.mesh --mesh-version 1");
    finish(command.stdin(File::open(sandbox.path("s.mesh")).unwrap()))
        .exits(1, "never overwritten");
    assert!(sandbox.get("s.mesh") == gem);
    for _ in 0..2 {
        sandbox.run("convert . -o out --to mesh").exits(0, "1 converted");
    }
}

#[test]
#[cfg(unix)]
fn a_list_with_nuls_is_split_only_there() {
    let [gem, _] = meshes();
    let sandbox = Sandbox::with(&["a\nb", "a", "b", "1", "2", "12"].map(|name| (name, &gem[..])));
    for (list, wanted) in [
        (&b"a\nb\0"[..], &["a\nb ok"][..]),
        (b"1\x002\0", &["1 ok", "2 ok"]),
        (b"1\x002\0\n\0", &["12 ok"]),
        (b"b\na\0", &["b ok", "a ok"]),
    ] {
        sandbox.put("list", list);
        assert_eq!(sandbox.run("scan --files-from list --json").statuses(), wanted);
    }
}

#[test]
fn names_that_differ_only_in_composition_are_kept_apart() {
    let [gem, pawn] = meshes();
    let sandbox = Sandbox::with(&[("a", &tar(&[("\u{e9}", &gem), ("e\u{301}", &pawn)]))]);
    let rows = sandbox.run("extract a -o out --json").exits(0, "").json();
    assert!(rows[1]["output"].as_str().unwrap().ends_with("e\u{301}~2.mesh"));
}

#[test]
fn filters_and_rows() {
    let [gem, pawn] = meshes();
    let sandbox = Sandbox::with(&[
        ("a", &gem),
        ("b", &gzip(&gem)),
        ("c", &pawn),
        ("d", &sample("stf/worm.stf")),
        ("e", &gem[..50]),
    ]);
    let run = sandbox
        .run("scan a b c d --json --only roblox:2 --only STF")
        .exits(0, "3 read, 0 failed, 1 skipped");
    assert_eq!(run.json()[2]["reason"], "roblox 1.00, which was not asked for");
    sandbox.run("scan e --only roblox:2").exits(1, "truncated");
    sandbox.run("scan a --only fbx").exits(2, "expected one of roblox, ");

    let run = sandbox.run("extract a b d -o out --unique --json --quiet").exits(0, "");
    let output = std::path::Path::new("out").join("a.mesh");
    assert_eq!(
        run.json()[0],
        json!({"path": "a", "status": "ok", "output": output, "warnings": [], "codes": [], "resumed": false, "replaced": false})
    );
    assert_eq!(
        run.json()[1],
        json!({"path": "b", "status": "skipped", "reason": "the same bytes as a"})
    );
    assert_eq!(
        (run.err.as_str(), sandbox.list("out")),
        ("", vec!["a.mesh".into(), "d.stf".into()])
    );
    let run = sandbox.run("convert a e -o glb --quiet").exits(1, "e: truncated");
    assert_eq!((run.out.as_str(), run.err.lines().count()), ("", 1));
}

#[test]
fn a_printed_path_is_an_input() {
    let [gem, pawn] = meshes();
    let inner = tar(&[("x!y", &gem), ("z\n", &pawn)]);
    let sandbox =
        Sandbox::with(&[("d!/a.tgz", &gzip(&tar(&[("in.tar", &inner), ("top.mesh", &pawn)])))]);
    let printed = sandbox.run("scan d!/a.tgz").out;
    let paths: Vec<_> = printed.lines().map(|line| line.split(": ").next().unwrap()).collect();
    assert_eq!(paths.len(), 3);
    for (path, line) in paths.iter().zip(printed.lines()) {
        assert_eq!(sandbox.run(&format!("scan {path}")).exits(0, "1 read").out.trim_end(), line);
    }
    sandbox.put("list", paths.join("\n").as_bytes());
    assert_eq!(sandbox.run("scan --files-from list").out, printed);
    sandbox.run("convert d!/a.tgz!top.mesh").exits(0, "");
    assert!(sandbox.get("d!/top.glb").starts_with(b"glTF"));
    sandbox.run("scan d!/a.tgz!in.tar").exits(0, "2 read");
    sandbox.run("info d!/a.tgz!in.tar!nothing").exits(1, "no such member");
    sandbox.run("info d!/a.tgz!top.mesh!x").exits(1, "no archive");
}

#[test]
fn what_a_new_user_types() {
    let sandbox = Sandbox::with(&[
        ("a.mesh", &sample("roblox/torus-3.00.mesh")),
        ("d/b", &meshes()[0]),
        ("d/b.png", b"a texture"),
    ]);
    for (command, output, start) in [
        ("convert a.mesh", "a.glb", &b"glTF"[..]),
        ("convert a.mesh", "a.glb", b"glTF"),
        ("preview a.mesh --size 16", "a.png", b"\x89PNG"),
        ("preview a.mesh --size 16", "a.png", b"\x89PNG"),
        ("convert d -o out", "out/b.glb", b"glTF"),
        ("convert a.mesh -o new/er/a.glb", "new/er/a.glb", b"glTF"),
        ("convert a.mesh -o old.mesh --mesh-version 2", "old.mesh", b"version 2.00"),
    ] {
        sandbox.run(command).exits(0, "");
        assert!(sandbox.get(output).starts_with(start), "{command}");
    }
    sandbox.run("preview d/b").exits(1, "b.png: it exists");
    assert_eq!(
        sandbox
            .run("info a.mesh missing d/b")
            .exits(1, "missing: io")
            .out
            .matches("format  ")
            .count(),
        2
    );
    sandbox.run("convert a.mesh b.glb").exits(2, "`zeromesh convert a.mesh -o b.glb`");
    assert!(!sandbox.path("b.glb").exists());
    sandbox.run("a.mesh").exits(2, "`zeromesh info a.mesh`");
    sandbox
        .run("preview d -o s.png --size 16 --pose JawDorp=1")
        .exits(1, "no mesh has a control named `JawDorp`");

    sandbox.run("convert a.mesh d -o last --to mesh --lod last").exits(0, "");
    let rows = sandbox.run("scan last --json").json();
    assert_eq!(
        [0, 1].map(|row| rows[row]["meshes"][0]["triangles"].clone()),
        [json!([36]), json!([32])]
    );
}
