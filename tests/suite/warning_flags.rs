//! `--deny` and `--allow`, and the codes and advice that the tool prints.

use crate::common::*;
use crate::promise::tiny;
use serde_json::json;

/// A folder with a sound mesh, and one that has bytes after its end.
fn sound_and_odd() -> Sandbox {
    let gem = sample("roblox/gem-2.00.mesh");
    Sandbox::with(&[("in/odd", &[&gem[..], b"junk"].concat()), ("in/sound", &gem)])
}

#[test]
fn every_command_shows_a_code_and_obeys_the_flags() {
    let commands = [
        "scan in",
        "info in/odd",
        "convert in -o o",
        "convert in/odd -o a.glb",
        "preview in -o a.png",
    ];
    for command in commands {
        let sandbox = sound_and_odd();
        let shows_code = |flags: &str, status| {
            let run = sandbox.run(&format!("{command}{flags}")).exits(status, "");
            (run.out + &run.err).matches("[trailing-bytes]").count()
        };
        assert_eq!(shows_code("", 0), 1, "{command}");
        assert_eq!(shows_code(" --deny trailing-bytes", 1), 1, "{command}");
        assert_eq!(shows_code(" --deny unused-faces", 0), 1, "{command}");
        assert_eq!(shows_code(" --deny all --allow trailing-bytes", 0), 0, "{command}");
        assert_eq!(shows_code(" --allow all", 0), 0, "{command}");
        sandbox.run(&format!("{command} --deny trailing-byte")).exits(2, "trailing-bytes");
    }
}

#[test]
fn a_denied_input_has_no_output() {
    let sandbox = sound_and_odd();
    let run = sandbox.run("convert in -o o --deny all --json").exits(1, "1 converted, 1 failed");
    assert_eq!(run.json()[0]["error"]["kind"], "denied");
    assert_eq!(run.json()[0]["codes"], json!(["trailing-bytes"]));
    assert_eq!(sandbox.list("o"), ["sound.glb"]);
    for (command, output) in [("convert", "a.glb"), ("preview", "a.png")] {
        sandbox.run(&format!("{command} in/odd -o {output} --deny all")).exits(1, "denied");
        assert!(!sandbox.path(output).exists());
    }
    sandbox.put("s", &sample("freelancer/snowman.dfm"));
    let run = sandbox.run("convert s -o - --to obj --deny dropped-materials").exits(1, "denied");
    assert_eq!(run.out, "");
}

#[test]
fn what_a_run_passes_over_can_be_denied() {
    let sandbox = sound_and_odd();
    sandbox.put("in/z.rar", b"Rar!\x1a\x07\0");
    for command in ["scan in", "convert in -o o", "extract in -o x"] {
        sandbox.run(command).exits(0, "unpack it first [not-opened]");
        sandbox.run(&format!("{command} --deny not-opened")).exits(1, "1 failed");
    }
    sandbox.run("scan in --only stf --deny unmatched-filter").exits(1, "matched no mesh");
}

#[test]
fn a_program_sees_the_outcomes_that_the_tool_counts() {
    use zeromesh::dump::{Dump, Outcome};
    let sandbox = sound_and_odd();
    for name in ["in/text", "named"] {
        sandbox.put(name, b"text");
    }
    let strict = zeromesh::WarningPolicy::default().deny_all();
    let dump =
        Dump::new(["in", "named"].map(|name| sandbox.path(name))).with_warning_policy(strict);
    let records: Vec<_> = dump.into_iter().map(|entry| entry.record()).collect();
    let outcomes: Vec<_> = records.iter().map(|record| record.outcome()).collect();
    assert!(matches!(
        outcomes[..],
        [Outcome::Failed(_), Outcome::Done(_), Outcome::Skipped(_), Outcome::NoMesh(_)]
    ));
    sandbox.run("scan in named --deny all").exits(1, "1 read, 1 failed, 2 skipped");
}

#[test]
fn the_advised_limit_works() {
    let goblet = sample("roblox/goblet-1.01.mesh");
    let sandbox = Sandbox::with(&[("a", &goblet), ("b", &gzip(&tar(&[("a", &goblet)])))]);
    for input in ["a", "b"] {
        let command = format!("convert {input} -o o --max-decoded-bytes");
        let row = &sandbox.run(&format!("{command} 1K --json")).exits(1, "").json()[0];
        sandbox.run(&format!("{command} {}", row["needed_bytes"])).exits(0, "1 converted");
        assert!(!row["error"]["message"].as_str().unwrap().contains("--"));
        let refusal = sandbox.run(&format!("{command} 1K")).err;
        let (_, advice) = refusal.split_once("--max-decoded-bytes ").unwrap();
        let value = advice.split_whitespace().next().unwrap();
        sandbox.run(&format!("{command} {value}")).exits(0, "1 converted");
    }
}

#[test]
fn info_gives_the_warnings_of_a_model() {
    let model = [&sample("roblox-unions/yard.rbxm")[..], b"junk"].concat();
    let sandbox = Sandbox::with(&[("m", &model)]);
    assert!(sandbox.run("info m").exits(0, "").out.contains("[trailing-bytes]"));
    assert!(!sandbox.run("info m --allow all").exits(0, "").out.contains("[trailing-bytes]"));
    sandbox.run("info m --deny all").exits(1, "[trailing-bytes]");
    for (flags, code, status) in [("", 0, "ok"), (" --deny all", 1, "error")] {
        let row = &sandbox.run(&format!("info m --json{flags}")).exits(code, "").json()[0];
        assert_eq!((&row["status"], &row["codes"]), (&json!(status), &json!(["trailing-bytes"])));
    }
}

#[test]
fn an_inner_archive_of_assets_that_is_refused_names_the_flag_that_helps() {
    let inner = tar(&[("1.mesh", &tiny(0))]);
    let full = gzip(&tar(&[("filler", &vec![0; 1 << 20]), ("inner.tar", &inner)]));
    let model = model_of_meshes(["rbxassetid://1".into()]);
    let sandbox = Sandbox::with(&[("m", &model), ("assets", &full)]);
    let command = "convert m --assets assets -o m.glb --deny unreadable-asset";
    sandbox.run(&format!("{command} --max-wrappers 1")).exits(1, "raise it with --max-wrappers");
    let refusal = sandbox.run(&format!("{command} --max-decoded-bytes 1M")).exits(1, "").err;
    let (_, advice) = refusal.split_once("--max-decoded-bytes ").unwrap();
    let value = advice.split_whitespace().next().unwrap();
    sandbox.run(&format!("{command} --max-decoded-bytes {value}")).exits(0, "");
}
