//! The flags, JSON keys and cargo features of the release.

use crate::common::{Sandbox, sample};

const READING: &str = "--io --max-decoded-bytes --max-depth --max-wrappers";
const MANY_INPUTS: &str =
    "--files-from --roblox-cache --from --only --unique --base -q --quiet -j --jobs";
const SHAPING: &str = "--lod --pose --collision --scene --assets --texture";

#[test]
fn each_command_keeps_its_flags() {
    let writing = "-o --output --resume --json";
    let converting = "--to --mesh-version --vertex-size --scale --turn --center";
    let commands: [(&str, &[&str]); 6] = [
        ("info", &[READING, "--json"]),
        ("scan", &[READING, MANY_INPUTS, "--json"]),
        ("convert", &[READING, MANY_INPUTS, SHAPING, writing, converting]),
        ("extract", &[READING, MANY_INPUTS, writing]),
        ("preview", &[READING, MANY_INPUTS, SHAPING, "-o --output --size"]),
        ("completions", &["--help"]),
    ];
    let sandbox = Sandbox::with(&[]);
    for (command, groups) in commands {
        let help = sandbox.run(&format!("{command} --help")).exits(0, "").out;
        let options = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
        let offered: Vec<_> =
            options.flat_map(|line| line.split([' ', ',', '[']).take(3)).collect();
        for flag in groups.iter().flat_map(|group| group.split(' ')) {
            assert!(offered.contains(&flag), "`{command}` has lost {flag}");
        }
    }
}

#[test]
fn each_row_keeps_its_keys() {
    let report = "path status bytes format version warnings meshes/0/name meshes/0/vertices \
        meshes/0/triangles/0 meshes/0/bones meshes/0/bounds/min/2 meshes/0/bounds/max/2";
    let written = "path status output warnings resumed replaced";
    let references = "references/0/kind references/0/id references/0/address \
        references/0/instance references/0/property members/0/path members/0/meshes";
    let rows = [
        ("scan head", report),
        ("info head", report),
        ("scan hulls", "meshes/0/hulls"),
        ("scan cut", "path status error/kind error/section error/offset error/message"),
        ("scan images", "path status reason"),
        ("info yard", references),
        ("convert head -o head.glb", written),
        ("convert yard --scene -o yard.glb", "missing/0"),
        ("extract head -o out", written),
    ];
    let head = sample("roblox/head-5.00.mesh");
    let sandbox = Sandbox::with(&[
        ("head", &head),
        ("cut", &head[..100]),
        ("hulls", &sample("roblox-unions/steps-7.csgphs")),
        ("yard", &sample("roblox-unions/yard.rbxm")),
        ("images/a.png", &sample("roblox-scene/assets/2002.png")),
    ]);
    for (command, keys) in rows {
        let row = &sandbox.run(&format!("{command} --json")).json()[0];
        for key in keys.split(' ') {
            assert!(row.pointer(&format!("/{key}")).is_some(), "`{command}` has lost {key}: {row}");
        }
    }
}

#[test]
fn the_crate_keeps_its_features() {
    let features = "cli full formats archives roblox-draco draco draco-rs roblox-csg roblox-models \
        roblox-scenes roblox-cache second-life stf freelancer mmap gzip zstd libzstd xz bzip2 \
        seven-zip scene images textures export interchange import preview dump convert";
    let manifest = include_str!("../../../Cargo.toml");
    let (table, _) = manifest.split_once("[dependencies]").unwrap();
    for feature in features.split(' ') {
        assert!(table.contains(&format!("\n{feature} = [")), "the feature {feature} is gone");
    }
}
