//! Work that must be done once. It is measured as the bytes that the tool reads, which Linux counts.
#![cfg(target_os = "linux")]

use crate::common::*;
use crate::promise::tiny;

/// Bytes that do not compress, so that each pass through an archive reads about its whole size.
fn noise(seed: usize, length: usize) -> String {
    let mut state = seed as u64 + 1;
    let mut next = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        char::from(b'0' + (state >> 58) as u8)
    };
    (0..length).map(|_| next()).collect()
}

fn solid_archive(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    let members: Vec<_> = members.iter().map(|(name, bytes)| (&**name, &**bytes)).collect();
    gzip(&tar(&members))
}

/// Runs a command that must succeed and print `words`, and returns how many bytes it read.
#[track_caller]
fn bytes_read(sandbox: &Sandbox, command: &str, words: &str) -> usize {
    // A shell's count includes those of the children that it has waited for.
    let script = format!("\"$0\" {command} --io read >/dev/null && cat /proc/$$/io; exit;");
    let run = sandbox.run_after(&script, "").exits(0, words);
    assert!(!run.err.contains("not found"), "{}", run.err);
    run.out.lines().find_map(|line| line.strip_prefix("rchar: ")).unwrap().parse().unwrap()
}

#[test]
fn a_list_that_alternates_between_archives_reads_each_once() {
    let padded = |number| [tiny(0), noise(number, 20_000).into()].concat();
    let members: Vec<_> = (0..200).map(|number| (number.to_string(), padded(number))).collect();
    let archive = solid_archive(&members);
    let list: String = (0..200).rev().map(|number| format!("a!{number}\nb!{number}\n")).collect();
    let sandbox = Sandbox::with(&[("a", &archive), ("b", &archive), ("list", list.as_bytes())]);
    let listed = bytes_read(&sandbox, "scan --files-from list", "400 read");
    let whole = bytes_read(&sandbox, "scan a b", "400 read");
    assert!(whole > 2 * archive.len() && listed < whole + archive.len(), "{listed} and {whole}");
}

#[test]
fn many_models_share_a_few_passes_through_their_assets() {
    let sandbox = Sandbox::with(&[]);
    let mut members = Vec::new();
    for id in 1..=200 {
        members.push((format!("{id}.mesh"), tiny(0)));
        members.push((format!("filler-{id}"), noise(id, 20_000).into()));
        sandbox.put(&format!("in/{id}"), &model_of_meshes([format!("rbxassetid://{id}")]));
    }
    // This takes all the memory for members, so that every asset has to be unpacked again.
    members.insert(0, ("first".into(), vec![0; 1 << 20]));
    let archive = solid_archive(&members);
    sandbox.put("assets", &archive);
    let command = "convert in --assets assets -o o --max-decoded-bytes 1M";
    assert!(bytes_read(&sandbox, command, "200 converted") < 8 * archive.len());
}

#[test]
fn many_objs_share_a_few_passes_through_their_archive() {
    let mut members = Vec::new();
    for number in 0..200 {
        let library = format!("newmtl m\nKd 1 0 0\n# {}x\n", noise(number, 20_000));
        members.push((format!("{number}.obj"), textured_triangle(&format!("{number}.mtl"))));
        members.push((format!("{number}.mtl"), library.into()));
    }
    let archive = solid_archive(&members);
    let sandbox = Sandbox::with(&[("a", &archive)]);
    let command = "convert a --from obj -o o --max-decoded-bytes 1M --deny missing-material";
    assert!(bytes_read(&sandbox, command, "200 converted") < 10 * archive.len());
}

#[test]
fn an_asset_with_many_addresses_is_read_once() {
    let mesh = [tiny(0), noise(0, 1 << 20).into()].concat();
    let model = model_of_meshes((0..100).map(|folder| format!("rbxasset://{folder}/wall.mesh")));
    let sandbox = Sandbox::with(&[("assets/wall.mesh", &mesh), ("m", &model)]);
    let read = bytes_read(&sandbox, "convert m --assets assets -o m.glb", "");
    assert!((mesh.len()..2 * mesh.len()).contains(&read), "{read}");
}

#[test]
fn thousands_of_assets_with_one_name_are_each_found_by_their_folder() {
    use zeromesh::dump::{Assets, Dump};
    const FOLDERS: usize = 3000;
    let paths = Vec::from_iter((0..FOLDERS).map(|folder| format!("hats/{folder}/hat.mesh")));
    let mesh = tiny(0);
    // Only the last is damaged, and so only the part that names it may lack its mesh.
    let mut members = Vec::from_iter(paths.iter().map(|path| (&**path, &*mesh)));
    members[FOLDERS - 1].1 = &mesh[..20];
    let assets = Assets::from_bytes(tar(&members).into(), &Default::default());
    let model = model_of_meshes(paths.iter().map(|path| format!("rbxasset://{path}")));
    let entry = Dump::from_bytes("m", model.into()).with_scenes(assets).into_single().unwrap();
    let mut scene = zeromesh::Scene::default();
    let usage = crate::counting::measure(|| scene = entry.scene(&Default::default()).unwrap());
    let [warning] = scene.warnings() else { panic!("{:?}", scene.warnings()) };
    assert!(warning.items().len() == 1 && warning.items()[0].contains("hats/2999/"), "{warning}");
    // Ranking all the files anew for each address would allocate for each pair of the two.
    assert!(usage.allocations < 300 * FOLDERS, "{usage:?}");
}
