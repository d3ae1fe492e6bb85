use crate::common::*;
use serde_json::json;

#[test]
fn json_lines_and_exit_codes() {
    let gem = sample("roblox/gem-2.00.mesh");
    let sandbox = Sandbox::with(&[("d/1", &gem), ("d/2", &gem[..99]), ("d/3", b"\x89PNG")]);
    let bounds = json!({"min": [-1.0, -1.0, -1.0], "max": [1.0, 0.4, 1.0]});
    let lines = sandbox
        .run("scan d/1 d/2 d/3 --json")
        .exits(1, "roblox      2.00          1 file             32 triangles")
        .json();
    assert_eq!(
        lines[0],
        json!({"path": "d/1", "status": "ok", "bytes": 4249, "format": "roblox", "version": "2.00", "warnings": [], "codes": [],
        "meshes": [{"name": null, "vertices": 96, "triangles": [32], "bones": 0, "bounds": bounds}]})
    );
    let message = "vertices at byte 25: expected 3840 bytes (96 records of 40), found 74";
    assert_eq!(
        lines[1],
        json!({"path": "d/2", "status": "error", "error": {"kind": "truncated", "section": "vertices", "offset": 25, "message": message}})
    );
    assert_eq!(lines[2], json!({"path": "d/3", "status": "skipped", "reason": "a PNG image"}));
    assert_eq!(sandbox.run("info d/1 --json").exits(0, "").json()[0], lines[0]);

    std::fs::remove_file(sandbox.path("d/2")).unwrap();
    sandbox.run("scan d").exits(0, "1 read, 0 failed, 1 skipped");
    sandbox.run("scan d/3").exits(1, "d/3: no mesh here: a PNG image");
    sandbox.run("info missing").exits(1, "missing: io: ");
    for usage in [
        "scan",
        "info d",
        "scan d --jobs 0",
        "convert d -o x.glb",
        "convert d/1 -o x.fbx",
        "convert d/1 -o x.glb --mesh-version 2.00",
        "convert d/1 -o x.mesh --mesh-version 9",
        "preview d/1 -o x.png --pose Jaw",
    ] {
        sandbox.run(usage).exits(2, "error");
    }
}

#[test]
fn info_describes_every_format() {
    let wanted = [
        (
            "roblox/head-7.00.mesh",
            &["Head\n                Jaw\n", "4 controls on 4 bones", "COREMESH version 2"][..],
        ),
        ("second-life/horn.llmesh", &["mPelvis, mTorso, mChest", "high_lod: "]),
        ("stf/worm.stf", &["blendshapes   Fed", "\n                  head"]),
        ("freelancer/snowman.dfm", &["Nose (detached)", "hp_hat"]),
    ];
    for (name, parts) in wanted {
        let run = Sandbox::with(&[("f", &sample(name))]).run("info f").exits(0, "");
        assert!(parts.iter().all(|part| run.out.contains(part)), "{}", run.out);
    }
}

#[test]
fn text_from_files_never_reaches_the_terminal_raw() {
    let hostile = "a\n\u{1b}[2J\u{9b}\u{202e}b";
    let mut stf = crate::makers::stf::worm(4);
    ["mesh", "pink", "head", "body"]
        .into_iter()
        .for_each(|id| stf.resource(id)["name"] = json!(hostile));
    let good = stf.to_bytes();
    stf.resource("mesh")["tris"] = json!(hostile);
    let sandbox = Sandbox::with(&[
        ("good", &good),
        ("all", &tar(&[(hostile, &good), (hostile, &stf.to_bytes())])),
    ]);
    for command in ["info good", "scan all", "scan all --json", "convert all -o out --to obj"] {
        let run = sandbox.run(command);
        let text = run.out + &run.err;
        assert!(
            text.contains("[2J")
                && !text.contains(['\u{1b}', '\u{9b}', '\u{202e}'])
                && !text.contains("a\n"),
            "{text}"
        );
    }
    assert_eq!(sandbox.run("scan good --json").json()[0]["meshes"][0]["name"], hostile);
}

#[test]
fn lists_of_files_as_people_save_them() {
    let gem = sample("roblox/gem-2.00.mesh");
    let sandbox = Sandbox::with(&[("grün", &gem), ("b c", &gem)]);
    let marked = "\u{feff}grün\r\n\r\n\"b c\" \r\n";
    for list in [
        b"gr\xc3\xbcn\nb c".to_vec(),
        "grün\0b c\0".into(),
        "grün\rb c\r".into(),
        marked.into(),
        utf16(marked, false),
        utf16(marked, true),
    ] {
        sandbox.put("list", &list);
        assert_eq!(
            sandbox.run("scan --files-from list --json").exits(0, "").statuses(),
            ["grün ok", "b c ok"]
        );
    }
    sandbox.put("list", b"gr\xfcn\nb c\n");
    sandbox.run("scan --files-from list").exits(1, "legacy code page").exits(1, "1 read, 1 failed");
    sandbox.run("scan --files-from nothing").exits(1, "nothing: io: ");
}

#[test]
#[cfg(unix)]
fn loops_pipes_and_closed_output() {
    let sandbox = Sandbox::with(&[("d/gem", &sample("roblox/gem-2.00.mesh"))]);
    let run = sandbox
        .run_after(
            "mkfifo d/pipe; ln -s . d/up; ln -s self d/self; ln -s gem d/link;",
            "scan d d/pipe --json",
        )
        .exits(1, "");
    assert_eq!(
        run.statuses(),
        [
            "d/gem ok",
            "d/link ok",
            "d/pipe skipped",
            "d/self skipped",
            "d/up skipped",
            "d/pipe skipped"
        ]
    );
    sandbox.run_after("cat d/gem |", "info /dev/stdin").exits(0, "");

    for command in
        ["scan d --json", "info d/gem", "convert d/gem -o - --to glb", "completions bash"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(
            finish(sandbox.command(command).stdout(writer))
                .exits(0, "")
                .err
                .matches("error")
                .count(),
            0
        );
    }
}

#[test]
fn previews_and_contact_sheets() {
    let size =
        |png: Vec<u8>| [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()));
    let (gem, head) = (sample("roblox/gem-2.00.mesh"), sample("roblox/head-7.00.mesh"));
    let sandbox = Sandbox::with(&[("d/1", &gem), ("d/2", &head), ("d/3", &gem), ("d/4", b"text")]);
    sandbox.run("preview d/2 -o one.png --size 40 --lod 1 --pose JawDrop=1,l_EC=0.5").exits(0, "");
    sandbox.run("preview d/2 -o no.png --pose Wink=1").exits(1, "no control is named `Wink`");
    sandbox
        .run("preview d -o sheet.png --size 50 --pose JawDrop=1")
        .exits(0, "3 drawn, 0 failed, 1 skipped");
    assert_eq!(
        (size(sandbox.get("one.png")), size(sandbox.get("sheet.png"))),
        ([40, 40], [150, 83])
    );
    assert_eq!(
        sandbox.run("preview d -o big.png --size 730").exits(0, "").out,
        "big.png\nbig-2.png\n"
    );
}

#[test]
fn help_has_examples_and_completions_name_the_flags() {
    let sandbox = Sandbox::with(&[]);
    for command in ["--help", "info --help", "scan --help", "convert --help", "preview --help"] {
        assert!(sandbox.run(command).exits(0, "").out.contains("Examples:\n  zeromesh "));
    }
    assert!(
        ["bash", "zsh", "fish"]
            .iter()
            .all(|shell| sandbox.run(&format!("completions {shell}")).out.contains("mesh-version"))
    );
}
