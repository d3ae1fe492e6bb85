//! The tool on a real disk: cold files, outputs that exist, huge folders, and lists that jump
//! between archives. Needs Linux.

mod harness;

use harness::process::{Scratch, name, race_after, run};
use harness::{against_floor, race, size_of_all, wanted};
use rustix::fs::{Advice, fadvise};
use std::fs::{self, File};
use std::path::Path;
use zeromesh::roblox::Version;

const ROUNDS: usize = 5;

fn main() {
    let samples = harness::samples();
    let binary = samples.iter().filter(|sample| sample.is_between(Version::V2_00, Version::V5_00));
    let files = Vec::from_iter(binary.map(|sample| &sample.bytes[..]).cycle().take(20_000));
    harness::heading();
    if wanted("cold") {
        cold(&files);
    }
    if wanted("again") {
        again(&files[..2000]);
    }
    if wanted("list") {
        list(&files[..1000]);
    }
    if wanted("names") {
        names();
    }
}

fn evict(path: &Path) {
    fadvise(File::open(path).unwrap(), 0, None, Advice::DontNeed).unwrap();
}

fn cold(files: &[&[u8]]) {
    let scratch = Scratch::on_disk();
    scratch.write_loose("dump", files);
    let paths = Vec::from_iter((0..files.len()).map(|index| format!("dump/{}", name(index))));
    fs::write(scratch.path("list"), paths.join("\n")).unwrap();
    let evict = || paths.iter().for_each(|path| evict(&scratch.path(path)));
    let commands = [
        scratch.tool("scan dump"),
        scratch.tool("scan dump -j16"),
        scratch.command("xargs", "-a list -P16 -n200 cat"),
    ];
    let [ours, threads, cat] = race_after(ROUNDS, evict, commands);
    let input = size_of_all(files);
    against_floor("scan cold loose files", &input, "-j16", [ours, threads]);
    against_floor("scan cold loose files", &input, "xargs -P16 cat", [ours, cat]);
}

fn again(files: &[&[u8]]) {
    let scratch = Scratch::on_disk();
    scratch.write_loose("dump", files);
    let prepare = || {
        scratch.empty("new");
        run(&mut scratch.command("sync", "-f ."));
    };
    run(&mut scratch.tool("convert dump -o old"));
    let commands =
        || ["old", "new"].map(|folder| scratch.tool(&format!("convert dump -o {folder}")));
    let row = |work, times| against_floor(work, &size_of_all(files), "an empty one", times);
    row("convert into a folder that has the outputs", race_after(ROUNDS, prepare, commands()));
    let evict = || {
        prepare();
        fs::read_dir(scratch.path("old")).unwrap().for_each(|file| evict(&file.unwrap().path()));
    };
    row("the same, with those outputs cold", race_after(ROUNDS, evict, commands()));
    let change = || {
        run(&mut scratch.tool("convert dump -o old --scale 2"));
        prepare();
    };
    row("the same, where every output changes", race_after(ROUNDS, change, commands()));
}

fn list(files: &[&[u8]]) {
    let scratch = Scratch::on_disk();
    ["a.tar", "b.tar"].iter().for_each(|archive| scratch.write_tar(archive, files));
    run(&mut scratch.command("gzip", "-1 a.tar b.tar"));
    let mut lines =
        Vec::from_iter((0..files.len()).flat_map(|index| {
            ["a", "b"].map(|archive| format!("{archive}.tar.gz!{}", name(index)))
        }));
    fs::write(scratch.path("mixed"), lines.join("\n")).unwrap();
    lines.sort();
    fs::write(scratch.path("sorted"), lines.join("\n")).unwrap();
    let times = race_after(
        ROUNDS,
        || {},
        ["mixed", "sorted"].map(|list| scratch.tool(&format!("scan --files-from {list}"))),
    );
    against_floor(
        "scan a list that alternates between two archives",
        "2000 members",
        "the list sorted",
        times,
    );
}

fn names() {
    /// A file system allows only so many links to one file.
    const LINKS: usize = 50_000;
    let scratch = Scratch::on_disk();
    let grow = |folder: &str, numbers: std::ops::Range<usize>| {
        let path = |index| scratch.path(&format!("{folder}/{}", name(index)));
        for index in numbers {
            let made = if index % LINKS == 0 {
                fs::write(path(index), "")
            } else {
                fs::hard_link(path(index - index % LINKS), path(index))
            };
            made.unwrap();
        }
    };
    ["many", "few"].iter().for_each(|folder| scratch.empty(folder));
    grow("few", 0..200_000);
    grow("many", 0..1_000_000);
    let folder = scratch.path("many");
    let mut index = || drop(zeromesh::dump::Assets::new([&folder], &Default::default()).unwrap());
    let mut listing = || {
        assert_eq!(
            fs::read_dir(&folder)
                .unwrap()
                .map(|entry| entry.unwrap().file_name())
                .filter(|name| !name.is_empty())
                .count(),
            1_000_000
        )
    };
    against_floor(
        "index a folder of assets",
        "1,000,000 names",
        "listing it",
        race(ROUNDS, [&mut index, &mut listing]),
    );
    grow("many", 1_000_000..2_000_000);
    let times =
        race_after(3, || {}, ["many", "few"].map(|folder| scratch.tool(&format!("scan {folder}"))));
    against_floor("scan one folder", "2,000,000 names", "200,000", times);
}
