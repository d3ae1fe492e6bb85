//! Runs in which inputs, outputs or flags are not what they seem.

use crate::common::*;
use crate::promise::tiny;

#[test]
fn a_file_that_is_no_list_is_refused_as_one() {
    let sandbox = Sandbox::with(&[("a", &tiny(0))]);
    for (list, what) in [
        (b"version 2.00\n\x0c\0\x28\x0c\0.\0".to_vec(), "a mesh"),
        (tiny(0), "a mesh"),
        (tar(&[("a", b"x")]), "an archive"),
        (gzip(b"a\n"), "compressed"),
        (b"\x07\x01\0.\0".to_vec(), "binary data"),
    ] {
        sandbox.put("list", &list);
        sandbox.run("scan --files-from list").exits(1, what).exits(1, "0 read, 1 failed");
    }
}

#[test]
fn the_listed_members_of_one_archive_are_reported_together() {
    let archive = tar(&[("1", &tiny(0)), ("2", &tiny(1))]);
    let sandbox =
        Sandbox::with(&[("a", &archive), ("b", &archive), ("list", b"a!1\nb!1\na!2\nb!2")]);
    assert_eq!(
        sandbox.run("scan --files-from list --json").statuses(),
        ["a!1 ok", "a!2 ok", "b!1 ok", "b!2 ok"]
    );
}

#[test]
#[cfg(unix)]
fn a_link_to_nowhere_is_a_warning_and_one_that_cannot_be_followed_a_failure() {
    let sandbox = Sandbox::with(&[("in/a", &tiny(0))]);
    sandbox
        .run_after("ln -s gone in/b;", "scan in")
        .exits(0, "warning: in/b: not opened: a link that leads nowhere");
    // Root may enter any folder, but no name may be this long.
    sandbox
        .run_after(&format!("ln -s {} in/c;", "x".repeat(300)), "scan in")
        .exits(1, "in/c: io: ");
}

#[test]
fn resuming_does_not_take_the_outputs_of_other_inputs() {
    let sandbox =
        Sandbox::with(&[("a", &tar(&[("1", &tiny(0))])), ("b", &tar(&[("1", &tiny(1))]))]);
    for (input, number, words) in [
        ("a", 0, "1 extracted"),
        ("a", 0, "left alone"),
        ("b", 1, "1 output replaced"),
        ("a", 0, "1 output replaced"),
    ] {
        sandbox.run(&format!("extract {input} -o o --resume")).exits(0, words);
        assert_eq!(sandbox.get("o/1.mesh"), tiny(number));
    }
}

#[test]
fn a_companion_replaces_only_that_of_the_output_that_is_replaced() {
    let snowman = sample("freelancer/snowman.dfm");
    let sandbox = Sandbox::with(&[
        ("s.dfm", &snowman),
        ("s.obj.mtl", b"mine"),
        ("w", &sample("stf/worm.stf")),
    ]);
    for command in ["convert s.dfm --to obj", "convert s.dfm -o s.obj"] {
        sandbox.run(command).exits(1, "cannot write s.obj.mtl");
    }
    assert!(sandbox.get("s.obj.mtl") == b"mine" && !sandbox.path("s.obj").exists());
    sandbox.run("convert s.dfm -o a_b.obj").exits(0, "");
    finish(sandbox.command("convert w -o").arg("a b.obj")).exits(1, "belongs to no earlier output");
    sandbox.run("convert w -o a_b.obj").exits(0, "");
}

#[test]
#[cfg(target_os = "linux")]
fn an_output_that_is_right_already_only_gets_a_new_date() {
    use std::os::unix::fs::MetadataExt;
    let sandbox = Sandbox::with(&[("in/s", &sample("freelancer/snowman.dfm"))]);
    let convert = "convert in -o o --to obj --scale 0.001";
    sandbox.run(convert).exits(0, "");
    let (main, right) = ("o/s.obj", sandbox.get("o/s.obj"));
    let stat = |name: &str| std::fs::symlink_metadata(sandbox.path(name)).unwrap();
    let first = stat(main).ino();
    sandbox.run_after("touch -d @1 o/*;", convert).exits(0, "1 output replaced");
    assert!(sandbox.list("o").iter().all(|name| stat(&format!("o/{name}")).mtime() > 1));
    assert_eq!(stat(main).ino(), first);

    // The last byte counts, and so does each companion.
    assert!(right.len() > 32 << 10);
    let library = sandbox.get("o/s.obj.mtl");
    for (name, right) in [(main, &right), ("o/s.obj.mtl", &library)] {
        sandbox.put(name, &[&right[..right.len() - 1], b"?"].concat());
        sandbox.run(convert).exits(0, "1 output replaced");
        assert!(sandbox.get(name) == *right);
    }

    // A file that has another name keeps its date.
    let setup = format!("cp {main} kept; touch -d @1 kept; ln -f kept {main};");
    sandbox.run_after(&setup, convert).exits(0, "");
    assert!(stat("kept").mtime() == 1 && stat(main).nlink() == 1);
}

#[test]
fn a_closed_pipe_does_not_hide_a_failure() {
    let sandbox = Sandbox::with(&[("cut", &tiny(0)[..30])]);
    for command in ["convert cut -o x.glb --json", "scan cut --json", "info cut --json"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        finish(sandbox.command(command).stdout(writer)).exits(1, "");
    }
}

#[test]
fn folders_are_claimed_like_files() {
    let inner = zip(&[("x", &tiny(1))], Default::default());
    let sandbox = Sandbox::with(&[
        ("in/a.mesh", &tiny(0)),
        ("in/a.mesh.zip", &inner),
        ("in/b.mesh/x", &tiny(2)),
        ("in/b.xyz", &tiny(3)),
    ]);
    sandbox.run("extract in -o o -j4").exits(0, "4 extracted");
    assert_eq!(sandbox.list("o"), ["a.mesh", "a~2.mesh/x.mesh", "b.mesh/x.mesh", "b~2.mesh"]);
}

#[test]
fn a_run_that_would_read_its_own_outputs_is_refused() {
    let sandbox = Sandbox::with(&[("a/1", &tiny(0)), ("b/a/z", &tiny(1))]);
    for command in ["extract a b -o b", "extract a b/a -o b", "convert a b -o b --to mesh"] {
        sandbox.run(command).exits(1, "be read as inputs");
    }
    assert_eq!(sandbox.list("b"), ["a/z"]);
    sandbox.run("convert a b -o b").exits(0, "2 converted");
}

#[test]
fn temporary_files_in_a_folder_are_no_inputs() {
    let sandbox = Sandbox::with(&[
        ("in/.zeromesh-a1b2c3.tmp", &tiny(0)[..30]),
        ("in/.zeromesh-d4e5f6.tmp/copy", &tiny(1)),
        ("in/.zeromesh-mine", &tiny(2)),
        ("in/mine.tmp", &tiny(3)),
    ]);
    let run = sandbox.run("scan in --json").exits(0, "2 read, 0 failed, 2 skipped");
    assert_eq!(run.json()[0]["reason"], "a temporary file of zeromesh");
    sandbox.run("scan in/.zeromesh-d4e5f6.tmp").exits(0, "1 read");
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_conversion_leaves_no_temporary_file() {
    let snowman = sample("freelancer/snowman.dfm");
    let sandbox = Sandbox::with(&[]);
    for number in 0..1000 {
        sandbox.put(&format!("in/{number}"), &snowman);
    }
    // Each run has another scale, because an output that is right already is not written again.
    for scale in 1..=8 {
        let mut command = sandbox.command(&format!("convert in -o o --to obj -j4 --scale {scale}"));
        let mut child = command
            .stderr(std::process::Stdio::piped())
            .stdout(std::process::Stdio::null())
            .spawn()
            .unwrap();
        std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
        terminate(&child);
        assert_eq!(child.wait().unwrap().code(), None, "the run ended before the signal");
        assert!(sandbox.list("o").iter().all(|name| !name.starts_with('.')));
    }
}

#[test]
fn filters_as_people_type_them() {
    let sandbox = Sandbox::with(&[("u", &sample("roblox-unions/steps-5.csgmdl")), ("m", &tiny(0))]);
    for filter in ["roblox-union:5", "roblox-union:csgmdl"] {
        assert!(
            !sandbox
                .run(&format!("scan u m --only {filter}"))
                .exits(0, "1 read")
                .err
                .contains("warning")
        );
    }
    sandbox
        .run("scan u m --only roblox:v7 --only roblox")
        .exits(0, "warning: `--only roblox:v7` matched no mesh");
}

#[test]
fn members_and_outputs_as_people_type_them() {
    let archive = gzip(&tar(&[("in/a.mesh", &tiny(0)), ("in/b", &tiny(1)), ("inn", &tiny(2))]));
    let gltf = br#"{"asset":{"version":"2.0"},"buffers":[{"uri":"a.bin","byteLength":1}]}"#;
    let sandbox = Sandbox::with(&[("d", &archive), ("g/a.gltf", gltf)]);
    sandbox.run("extract d!./in/a.mesh -o a.mesh").exits(0, "");
    assert_eq!(sandbox.get("a.mesh"), tiny(0));
    for folder in ["d!in/", "d!in"] {
        assert_eq!(
            sandbox.run(&format!("scan {folder} --json")).statuses(),
            ["d!in/a.mesh ok", "d!in/b ok"]
        );
    }
    for output in ["b.llmesh", "b.csgmdl", "b.solidmesh"] {
        sandbox.run(&format!("convert a.mesh -o {output}")).exits(2, "the output must end in .glb");
    }
    sandbox.run("extract g --from gltf -o o").exits(0, "the files that it names were left behind");
}

#[test]
#[cfg(unix)]
fn devices_and_named_pipes() {
    let sandbox = Sandbox::with(&[("d/a", &tiny(0)), ("d/b", &tiny(1))]);
    sandbox.run("convert d -o /dev/null").exits(0, "2 converted");
    for command in ["convert", "extract", "preview"] {
        sandbox.run(&format!("{command} d/a -o /dev/null")).exits(0, "");
    }
    assert!(sandbox.run("convert d/a -o /dev/stdout").exits(0, "").out.starts_with("glTF"));
    sandbox.run_after("mkfifo in; (sleep 0.2; cat d/a > in) &", "scan in").exits(0, "1 read");
    assert!(
        sandbox
            .run_after("mkfifo out.obj; cat out.obj &", "convert d/a -o out.obj")
            .exits(0, "")
            .out
            .starts_with("o a")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_lists_a_folder_once_for_all_the_files_that_its_models_name() {
    use zeromesh::dump::Dump;
    let sandbox = Sandbox::with(&[
        ("a.obj", &textured_triangle("a.mtl")),
        ("b.obj", &textured_triangle("b.mtl")),
    ]);
    let dump = Dump::new([sandbox.path("a.obj"), sandbox.path("b.obj")]).with_named_imports();
    let lacks_library = |entry: zeromesh::dump::Entry<'_>| {
        let scene = entry.scene(&Default::default()).unwrap();
        scene.warnings().iter().any(|warning| warning.code().as_str() == "missing-material")
    };
    let mut entries = dump.clone().into_iter();
    assert!(lacks_library(entries.next().unwrap()));
    // Only a second listing could find this file, because its name is in another case.
    sandbox.put("B.MTL", b"newmtl m\nKd 1 0 0\n");
    assert!(lacks_library(entries.next().unwrap()));
    assert!(!lacks_library(dump.into_iter().nth(1).unwrap()));
}

#[test]
#[cfg(unix)]
fn a_texture_may_be_a_pipe_but_is_not_waited_for_without_end() {
    let png = painted_png("Title", "red");
    let sandbox = Sandbox::with(&[("a.mesh", &sample("roblox/gem-2.00.mesh")), ("red", &png)]);
    let command = "convert a.mesh --texture pipe -o a.glb";
    sandbox
        .run_after("mkfifo pipe;", command)
        .exits(1, "pipe: io: a pipe that nothing has written");
    sandbox.run_after("cat red > pipe &", command).exits(0, "");
    assert!(sandbox.get("a.glb").windows(png.len()).any(|bytes| bytes == png));
}
