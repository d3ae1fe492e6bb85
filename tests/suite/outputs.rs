//! Which files an output may replace, and how it is written.

use crate::common::*;
use crate::promise::tiny;

fn with_textured_obj(stem: &str, image: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    sandbox.put(&format!("in/{stem}.obj"), &textured_triangle(&format!("{stem}.mtl")));
    sandbox.put(&format!("in/{stem}.mtl"), format!("newmtl m\nmap_Kd {image}\n").as_bytes());
    sandbox.put(&format!("in/{image}"), &painted_png("Comment", "red"));
    sandbox
}

/// Runs a command that must fail, and leave `file` as it is.
#[track_caller]
fn assert_spares(sandbox: &Sandbox, command: &str, file: &str, words: &str) {
    let before = sandbox.get(file);
    sandbox.run(command).exits(1, words);
    assert!(sandbox.get(file) == before, "{command}");
}

#[test]
fn a_picture_does_not_replace_the_texture_that_it_shows() {
    let sandbox = with_textured_obj("hat", "hat.png");
    sandbox.put("in/hat-2.png", b"taken");
    for command in ["preview in/hat.obj -o in/hat.png", "preview in/hat.obj"] {
        assert_spares(&sandbox, command, "in/hat.png", "hat-3.png`");
    }
    // A texture is safe even if it is a picture of ours.
    sandbox.run("preview in/hat.obj -o ours.png").exits(0, "");
    sandbox.put("in/hat.png", &sandbox.get("ours.png"));
    assert_spares(&sandbox, "preview in/hat.obj", "in/hat.png", "one of the inputs");
}

#[test]
fn no_sheet_replaces_a_texture_that_is_read_before_or_after_it() {
    for texture in ["skin.png", "skin-2.png"] {
        let sandbox = with_textured_obj("z", texture);
        for number in 0..60 {
            sandbox.put(&format!("in/{number}.mesh"), &tiny(number));
        }
        let command = "preview in --from obj -o in/skin.png -j1";
        assert_spares(&sandbox, command, &format!("in/{texture}"), "cannot write");
    }
}

#[test]
fn the_library_protects_what_an_entry_reads_with_any_guard() {
    use zeromesh::convert::{Conversion, Converter, Guard, Target};
    let sandbox = with_textured_obj("hat", "skin.glb");
    let dump = zeromesh::dump::Dump::new([sandbox.path("in/hat.obj")]).with_named_imports();
    let converted = Conversion::new(Converter::new(Target::Glb)).to_file(
        &dump.into_single().unwrap(),
        &sandbox.path("in/skin.glb"),
        &Guard::default(),
    );
    assert_eq!(converted.outcome.unwrap_err().remedy(), Some(zeromesh::Remedy::OtherOutput));
    assert_eq!(sandbox.get("in/skin.glb"), painted_png("Comment", "red"));
}

#[test]
fn a_companion_does_not_replace_the_given_texture() {
    let sandbox = Sandbox::with(&[("in/snowman.dfm", &sample("freelancer/snowman.dfm"))]);
    sandbox.run("convert in -o o --to obj").exits(0, "");
    sandbox.put("o/snowman.obj.0.png", &painted_png("Comment", "painted over"));
    let command = "convert in -o o --to obj --texture o/snowman.obj.0.png";
    assert_spares(&sandbox, command, "o/snowman.obj.0.png", "one of the inputs");
}

#[test]
#[cfg(unix)]
fn an_asset_behind_a_link_is_not_replaced() {
    let sandbox = Sandbox::with(&[
        ("m.rbxmx", &model_of_meshes(["rbxassetid://1".into()])),
        ("store/gem.mesh", &tiny(0)),
        ("store/red.png", &painted_png("Comment", "red")),
        ("assets/other", b""),
    ]);
    for (target, link) in [("gem.mesh", "1.mesh"), ("red.png", "2.png")] {
        let link = sandbox.path("assets").join(link);
        std::os::unix::fs::symlink(format!("../store/{target}"), link).unwrap();
    }
    for (command, file) in [("convert", "store/gem.mesh"), ("preview", "store/red.png")] {
        let command = format!("{command} m.rbxmx --assets assets -o {file}");
        assert_spares(&sandbox, &command, file, "one of the inputs");
    }
}

#[test]
fn a_file_that_mentions_the_tool_is_not_ours() {
    let sandbox = Sandbox::with(&[
        ("hat.dfm", &sample("freelancer/snowman.dfm")),
        ("hat.obj", b"mtllib hat.obj.mtl\n# by hand, since zeromesh 0.1.0 drops the brim\n"),
        ("hat.gltf", br#"{"asset":{"generator":"Blender","copyright":"zeromesh 0.1.0"}}"#),
        ("hat.png", &painted_png("Comment", "zeromesh 0.1.0")),
    ]);
    assert_spares(&sandbox, "convert hat.dfm --to obj", "hat.obj", "-o hat-2.obj");
    assert_spares(&sandbox, "convert hat.dfm --to gltf", "hat.gltf", "-o hat-2.gltf");
    assert_spares(&sandbox, "preview hat.dfm", "hat.png", "-o hat-2.png");
    assert_spares(&sandbox, "preview hat.dfm --assets . -o hat.png", "hat.png", "the inputs");
}

#[test]
fn a_marked_output_is_replaced_without_being_named() {
    let sandbox = Sandbox::with(&[("a.mesh", &tiny(0))]);
    let commands = [("convert", "a.glb"), ("convert --to gltf", "a.gltf"), ("preview", "a.png")];
    for (command, output) in commands {
        sandbox.put("a.mesh", &tiny(0));
        sandbox.run(&format!("{command} a.mesh")).exits(0, "");
        let first = sandbox.get(output);
        sandbox.put("a.mesh", &sample("roblox/gem-2.00.mesh"));
        sandbox.run(&format!("{command} a.mesh")).exits(0, "");
        assert!(sandbox.get(output) != first, "{output}");
    }
    // The first releases wrote the keys of a glTF in the order of the alphabet.
    sandbox.put("a.gltf", br#"{"accessors":[],"asset":{"generator":"zeromesh 0.1.0"}}"#);
    sandbox.run("convert a.mesh --to gltf").exits(0, "");
}

#[test]
fn the_same_command_works_twice() {
    let sandbox = Sandbox::with(&[
        ("snowman.dfm", &sample("freelancer/snowman.dfm")),
        ("triangle.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
    ]);
    for command in ["convert triangle.obj --json", "convert snowman.dfm --to obj --json"] {
        for replaced in [false, true] {
            assert_eq!(sandbox.run(command).exits(0, "").json()[0]["replaced"], replaced);
        }
    }
}

#[test]
fn companions_stay_ours_after_an_output_without_any() {
    let sandbox = Sandbox::with(&[
        ("snowman.dfm", &sample("freelancer/snowman.dfm")),
        ("gem.mesh", &tiny(0)),
        ("red.png", &painted_png("Comment", "red")),
    ]);
    for input in
        ["snowman.dfm", "gem.mesh", "gem.mesh --texture red.png", "gem.mesh", "snowman.dfm"]
    {
        sandbox.run(&format!("convert {input} -o a.obj")).exits(0, "");
    }
    assert!(sandbox.get("a.obj.0.png") != sandbox.get("red.png"));
}

#[test]
#[cfg(target_os = "linux")]
fn resuming_does_not_take_the_outputs_of_a_run_into_a_folder_above_or_below() {
    let runs = [("extract a -o o", 0), ("extract b -o o/hats", 1)];
    for order in [[0, 1, 0], [1, 0, 1]] {
        let sandbox = Sandbox::with(&[("a/hats/1.mesh", &tiny(0)), ("b/1.mesh", &tiny(1))]);
        for (command, mesh) in order.map(|run| runs[run]) {
            sandbox.run(&format!("{command} --resume")).exits(0, "");
            assert_eq!(sandbox.get("o/hats/1.mesh"), tiny(mesh), "{command}");
        }
    }
}

#[test]
#[cfg(unix)]
fn a_pipe_in_the_output_folder_fails_only_its_input() {
    let sandbox = Sandbox::with(&[("in/a.mesh", &tiny(0)), ("in/b.mesh", &tiny(1))]);
    sandbox
        .run_after("mkdir o; mkfifo o/a.glb;", "convert in -o o")
        .exits(1, "o/a.glb: it exists and is not a regular file")
        .exits(1, "1 converted, 1 failed");
}

#[test]
#[cfg(unix)]
fn an_output_that_is_a_link_stays_one() {
    let sandbox = Sandbox::with(&[("a.mesh", &tiny(0)), ("game/old.glb", b"old")]);
    for target in ["game/old.glb", "game/new.glb"] {
        let link = format!("ln -sf {target} a.glb;");
        sandbox.run_after(&link, "convert a.mesh -o a.glb").exits(0, "");
        assert!(sandbox.path("a.glb").is_symlink() && sandbox.get(target).starts_with(b"glTF"));
    }
    sandbox.run_after("ln -s b.glb b.glb;", "convert a.mesh -o b.glb").exits(1, "in a circle");
}

#[test]
fn the_name_of_a_file_in_another_format_is_no_folder() {
    let sandbox = Sandbox::with(&[("a", &tiny(0)), ("b", &tiny(1))]);
    for output in ["x.3ds", "x.3mf", "x.x3d", "x.md5", "x.tar", "x.7z", "x.tar.bz2"] {
        for command in ["convert a", "extract a b"] {
            sandbox.run(&format!("{command} -o {output}")).exits(2, "/ for a folder");
        }
        assert!(!sandbox.path(output).exists());
    }
    for output in ["x.v2", "x.2024", "x.tar/"] {
        sandbox.run(&format!("extract a b -o {output}")).exits(0, "2 extracted");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_mapped_file_that_shrinks_ends_the_run_with_a_reason() {
    use std::io::Read;
    use std::process::Stdio;
    let mesh = tiny(0);
    let members = vec![("a", &mesh[..]); 5000];
    let sandbox = Sandbox::with(&[("a.tar", &tar(&members))]);
    let mut command = sandbox.command("scan a.tar --json --io map -j1");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The report is far larger than a pipe, so the scan waits here with most of the tar unread.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    sandbox.put("a.tar", b"");
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_mentions(&[String::from_utf8_lossy(&output.stderr)], "`--io read`");
}

#[test]
fn a_named_file_without_a_mesh_is_replaced_only_if_it_is_ours() {
    let sandbox =
        Sandbox::with(&[("hat.mesh", &tiny(0)), ("hat.png", &painted_png("Comment", "red"))]);
    assert_spares(&sandbox, "preview hat.mesh hat.png -o hat.png", "hat.png", "one of the inputs");
    sandbox.run("preview hat.mesh -o sheet.png").exits(0, "");
    let first = sandbox.get("sheet.png");
    sandbox.run("preview hat.mesh sheet.png -o sheet.png").exits(1, "1 drawn");
    assert!(sandbox.get("sheet.png") != first);
}

/// A hard link stands in for a file system that ignores case: there too, one file has both names.
#[test]
#[cfg(target_os = "linux")]
fn an_input_is_known_under_its_name_in_another_case() {
    let sandbox = with_textured_obj("hat", "skin.png");
    sandbox.put("a.mesh", &tiny(0));
    for (name, other, command) in [
        ("a.mesh", "A.mesh", "convert a.mesh"),
        ("in/skin.png", "in/Skin.png", "preview in/hat.obj"),
    ] {
        let command = format!("{command} -o {other}");
        std::fs::hard_link(sandbox.path(name), sandbox.path(other)).unwrap();
        assert_spares(&sandbox, &command, other, "one of the inputs");
        // Where case counts, the other name is that of another file.
        std::fs::remove_file(sandbox.path(other)).unwrap();
        sandbox.put(other, b"old");
        sandbox.run(&command).exits(0, "");
    }
}

#[test]
fn extract_takes_a_name_with_an_unknown_ending_for_a_folder() {
    let sandbox = Sandbox::with(&[("a", &tiny(0))]);
    for folder in ["out.new", "roblox.dump"] {
        sandbox.run(&format!("extract a -o {folder}")).exits(0, "1 extracted");
        assert_eq!(sandbox.list(folder), ["a.mesh"]);
    }
}

/// Makes the kernel refuse `fchmod` to this process, as FAT and many network shares do.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "only the C library can filter system calls")]
fn refuse_fchmod() -> std::io::Result<()> {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_LD, BPF_RET, BPF_W, c_ulong};
    let step = |code: u32, skip_if_false, value| libc::sock_filter {
        code: code as u16,
        jt: 0,
        jf: skip_if_false,
        k: value,
    };
    let mut steps = [
        // The number of the call lies at offset 0 of what a filter is given.
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
        step(BPF_JMP | BPF_JEQ, 1, libc::SYS_fchmod as u32),
        step(BPF_RET, 0, libc::SECCOMP_RET_ERRNO | libc::EPERM as u32),
        step(BPF_RET, 0, libc::SECCOMP_RET_ALLOW),
    ];
    let filter = libc::sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
    let (on, unused): (c_ulong, c_ulong) = (1, 0);
    let mode = c_ulong::from(libc::SECCOMP_MODE_FILTER);
    // SAFETY: the filter and its steps outlive the calls, and the kernel copies them.
    let is_set = unsafe {
        libc::prctl(libc::PR_SET_NO_NEW_PRIVS, on, unused, unused, unused) == 0
            && libc::prctl(libc::PR_SET_SECCOMP, mode, &raw const filter) == 0
    };
    if is_set { Ok(()) } else { Err(std::io::Error::last_os_error()) }
}

#[test]
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "the filter has to be set between `fork` and `exec`")]
fn an_output_is_replaced_where_permissions_cannot_be_set() {
    use std::os::unix::{fs::PermissionsExt, process::CommandExt};
    let sandbox = Sandbox::with(&[("a.mesh", &tiny(0)), ("a.glb", b"old")]);
    std::fs::set_permissions(sandbox.path("a.glb"), PermissionsExt::from_mode(0o700)).unwrap();
    let mut command = sandbox.command("convert a.mesh -o a.glb");
    // SAFETY: `refuse_fchmod` only makes system calls, and allocates nothing.
    unsafe { command.pre_exec(refuse_fchmod) };
    finish(&mut command).exits(0, "");
    assert!(sandbox.get("a.glb").starts_with(b"glTF"));
    // The old mode is lost, which shows that the call was refused.
    assert_ne!(sandbox.path("a.glb").metadata().unwrap().permissions().mode() & 0o777, 0o700);
}

#[test]
fn a_model_by_another_program_in_an_input_folder_is_not_replaced() {
    let gltf = br#"{"asset":{"generator":"another program","version":"2.0"}}"#;
    for (format, theirs) in [("gltf", &gltf[..]), ("obj", b"# Another program\nv 0 0 0\n")] {
        let sandbox = Sandbox::with(&[("in/a.mesh", &tiny(0))]);
        let command = format!("convert in -o in --to {format}");
        sandbox.run(&command).exits(0, "");
        sandbox.run(&format!("{command} --scale 2")).exits(0, "");
        let file = format!("in/a.{format}");
        sandbox.put(&file, theirs);
        assert_spares(&sandbox, &command, &file, "one of the inputs");
    }
}

#[test]
fn outputs_among_the_assets_may_be_written_again_but_not_changed() {
    let sandbox = Sandbox::with(&[
        ("m.rbxm", &sample("roblox-scene/lighthouse.rbxm")),
        ("2002.png", &sample("roblox-scene/assets/2002.png")),
    ]);
    for output in ["m.obj", "m.obj", "m.mesh", "m.mesh"] {
        sandbox.run(&format!("convert m.rbxm --assets . -o {output}")).exits(0, "");
    }
    let other = "convert m.rbxm --assets . -o m.mesh --scale 2";
    assert_spares(&sandbox, other, "m.mesh", "one of the inputs");
}

#[test]
#[cfg(unix)]
fn a_list_that_is_a_pipe_without_a_writer_fails() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run_after("mkfifo list;", "scan --files-from list").exits(1, "nothing has written to");
}
