//! What differs between systems. Each test holds on all of them, unless it is marked.

use crate::common::*;

fn gem() -> Vec<u8> {
    sample("roblox/gem-2.00.mesh")
}

#[test]
#[cfg(windows)]
fn wildcards_are_expanded_where_the_shell_does_not() {
    let sandbox = Sandbox::with(&[("d/a.mesh", &gem()), ("d/b.MESH", &gem()), ("d/c.txt", b"")]);
    sandbox.run(r"scan d\*.mesh").exits(0, "2 read, 0 failed, 0 skipped");
    sandbox.run(r"scan d\*.none").exits(1, "*.none");
}

#[test]
fn members_with_backslashes_and_reserved_names_stay_in_their_folder() {
    let gem = gem();
    let names =
        [r"a\b.mesh", r"..\..\up.mesh", r"C:\root.mesh", "CON.mesh", "nul", "x:stream", "dot./y"];
    let sandbox = Sandbox::with(&[("in/v1.2/dump", &tar(&names.map(|name| (name, &gem[..]))))]);
    sandbox.run("convert in -o out").exits(0, "7 converted");
    let wanted =
        ["C_/root.glb", "_CON.glb", "_nul.glb", "a/b.glb", "dot_/y.glb", "up.glb", "x_stream.glb"];
    assert_eq!(sandbox.list("out"), wanted.map(|name| format!("v1.2/dump_files/{name}")));
}

#[test]
fn a_list_from_powershell_finds_paths_in_any_script() {
    let list = utf16("\u{feff}Grün/帽子.mesh\r\n", false);
    let sandbox = Sandbox::with(&[("Grün/帽子.mesh", &gem()), ("list", &list)]);
    sandbox.run("convert --files-from list --base . -o Выход").exits(0, "1 converted");
    assert!(sandbox.get("Выход/Grün/帽子.glb").starts_with(b"glTF"));
}

#[test]
fn an_output_that_is_open_is_replaced_or_left_whole() {
    let sandbox = Sandbox::with(&[("a.mesh", &gem()), ("out/a.glb", b"old")]);
    let _open = std::fs::File::open(sandbox.path("out/a.glb")).unwrap();
    let run = sandbox.run("convert a.mesh -o out/a.glb");
    if cfg!(windows) && run.code != Some(0) {
        run.exits(1, "a.glb");
        assert_eq!(sandbox.get("out/a.glb"), b"old");
    } else {
        assert!(sandbox.get("out/a.glb").starts_with(b"glTF"));
    }
    assert_eq!(sandbox.list("out"), ["a.glb"]);
}

#[test]
fn an_output_that_is_open_only_for_a_moment_is_replaced() {
    let sandbox = Sandbox::with(&[("a.mesh", &gem()), ("out/a.glb", b"old")]);
    let open = std::fs::File::open(sandbox.path("out/a.glb")).unwrap();
    let mut child = sandbox.command("convert a.mesh -o out/a.glb").spawn().unwrap();
    let is_staged = || sandbox.path("out").read_dir().unwrap().count() > 1;
    while !is_staged() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    drop(open);
    assert!(child.wait().unwrap().success());
    assert!(sandbox.get("out/a.glb").starts_with(b"glTF"));
}

#[test]
#[cfg(windows)]
fn an_input_is_protected_under_any_spelling() {
    let sandbox = Sandbox::with(&[("d/a.mesh", &gem())]);
    sandbox
        .run(r"convert d/a.mesh -o D\..\d\A.MESH --mesh-version 1")
        .exits(1, "never overwritten");
}
