//! Finding the blobs of the binary models and places in a folder, beside `rbx_binary` reading
//! them: `cargo run --release -- FOLDER`.

#[path = "../../harness/timing.rs"]
#[allow(dead_code, reason = "the other benchmarks use more of it")]
mod timing;

use std::fs;
use std::hint::black_box;
use std::path::PathBuf;
use zeromesh::dump::Dump;

fn main() -> std::io::Result<()> {
    let folder = std::env::args_os().nth(1).unwrap_or("../../corpus/roblox-unions".into());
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
        let times = timing::race(21, [&mut ours, &mut theirs]);
        timing::against_peer(&format!("The blobs of binary {kind}"), &input, "`rbx_binary`", times);
    }
    Ok(())
}
