//! Finding the blobs of the binary models and places in a folder, and making a GLB of each, beside
//! `rbx_binary` only reading them: `cargo run --release -- FOLDER`. Assets come from that folder.

#[path = "../../harness/timing.rs"]
#[allow(dead_code, reason = "the other benchmarks use more of it")]
mod timing;

use std::fs;
use std::hint::black_box;
use std::path::PathBuf;
use zeromesh::convert::{Conversion, Converter, Target};
use zeromesh::dump::{Assets, Dump};

fn main() -> std::io::Result<()> {
    let folder = std::env::args_os().nth(1).unwrap_or("../../corpus/roblox-unions".into());
    let assets = Assets::new([&folder], &Default::default()).map_err(std::io::Error::other)?;
    let conversion = Conversion::new(Converter::new(Target::Glb));
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<std::io::Result<Vec<_>>>()?;
    let peer = |path: &PathBuf| rbx_binary::from_reader(&fs::read(path).ok()?[..]).ok();
    paths.retain(|path| peer(path).is_some());
    let is_place = |path: &PathBuf| path.extension().is_some_and(|end| end == "rbxl");
    let (places, models): (Vec<_>, _) = paths.into_iter().partition(is_place);
    timing::heading();
    for (kind, paths) in
        [("places", places), ("models", models)].iter().filter(|set| !set.1.is_empty())
    {
        let files = paths.iter().map(fs::read).collect::<Result<Vec<_>, _>>()?;
        let input = timing::size_of_all(&Vec::from_iter(files.iter().map(|file| &file[..])));
        let mut ours = || Dump::new(paths).into_iter().for_each(|entry| drop(black_box(entry)));
        let mut theirs = || paths.iter().for_each(|path| drop(black_box(peer(path))));
        let mut whole = || {
            let models = Dump::new(paths).with_scenes(assets.clone()).into_iter();
            models.for_each(|entry| drop(black_box(conversion.export(&entry, "a.glb").unwrap())));
        };
        let [blobs, glb, theirs] = timing::race(21, [&mut ours, &mut whole, &mut theirs]);
        for (work, ours) in [("the blobs", blobs), ("a GLB", glb)] {
            let work = format!("From binary {kind}, {work}");
            timing::against_peer(&work, &input, "`rbx_binary`", [ours, theirs]);
        }
    }
    Ok(())
}
