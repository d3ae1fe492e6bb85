//! The `scan` command on large warm dumps, beside `cat`. It writes the samples over and over:
//! `ZEROMESH_BENCH_FILES` of them, 100,000 by default, which takes gigabytes. Needs Linux.

#[path = "../tests/support/counting.rs"]
mod counting;
mod harness;

use harness::process::{name, peak_heap, run, tool, write_loose, write_tar};
use harness::{against_floor, against_peer, race, wanted};
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;
use zeromesh::roblox::Version;

/// Does something with files, at a path.
type Step = fn(&Path, &[&[u8]]);

const ROUNDS: usize = 5;

fn main() {
    let count = std::env::var("ZEROMESH_BENCH_FILES")
        .map_or(100_000, |count| count.parse().expect("a number of files"));
    let samples = harness::samples();
    let select = |keep: fn(&harness::Sample) -> bool| {
        samples.iter().filter(|s| keep(s)).map(|s| &s.bytes[..]).collect::<Vec<_>>()
    };
    let binary = select(|sample| sample.is_between(Version::V2_00, Version::V5_00));
    let encoded = select(|sample| {
        sample.is_between(Version::V1_00, Version::V1_01) || sample.version == Some(Version::V7_00)
    });
    let smallest: Vec<_> =
        binary.iter().copied().min_by_key(|file| file.len()).into_iter().collect();
    let groups: [(&str, Step, _, _); 5] = [
        ("tar", one_tar, &binary, count),
        ("loose", loose, &binary, count),
        ("details", details, &binary, count / 50),
        ("threads", threads, &encoded, count / 5),
        ("heap", heap, &smallest, 10 * count),
    ];
    harness::heading();
    for (_, run, files, count) in
        groups.into_iter().filter(|(name, _, files, _)| wanted(name) && !files.is_empty())
    {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        run(folder.path(), &files.iter().copied().cycle().take(count).collect::<Vec<_>>());
    }
}

fn write_zip(path: &Path, files: &[&[u8]]) {
    let mut archive = zip::ZipWriter::new(BufWriter::new(File::create(path).unwrap()));
    for (index, bytes) in files.iter().enumerate() {
        archive
            .start_file(
                name(index),
                zip::write::SimpleFileOptions::default()
                    .compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap();
}

fn scan(input: &Path, threads: &str) -> Command {
    let mut command = Command::new(tool());
    command.arg("scan").arg(input).args(["--json", "--jobs", threads]);
    command
}

/// How fast a warm file maps depends on the size of the pages that the kernel cached it in, and
/// that on how it got there.
#[allow(unsafe_code, reason = "the floor maps the file")]
fn one_tar(folder: &Path, files: &[&[u8]]) {
    let (path, input) = (folder.join("dump.tar"), harness::size_of_all(files));
    let measure = |state: &str| {
        let mut floor = || {
            // SAFETY: nothing else knows of this file.
            let map = unsafe { zeromesh::MeshFile::map(&path) }.unwrap();
            std::hint::black_box(map.bytes().iter().step_by(64).fold(0, |all, byte| all ^ byte));
        };
        let [ours, floor, cat] = race(
            ROUNDS,
            [&mut || run(&mut scan(&path, "1")), &mut floor, &mut || {
                run(Command::new("cat").arg(&path))
            }],
        );
        against_floor(&format!("scan a tar {state}, one thread"), &input, "cat", [ours, cat]);
        against_floor("only map it and touch each cache line", &input, "cat", [floor, cat]);
    };
    write_tar(&path, files);
    measure("cached by writing it in 10 KiB pieces");
    run(Command::new("dd")
        .arg(format!("if={}", path.display()))
        .args(["iflag=nocache", "count=0"]));
    run(Command::new("cat").arg(&path));
    measure("cached by reading it");
}

fn loose(folder: &Path, files: &[&[u8]]) {
    let (dump, list) = (folder.join("dump"), folder.join("list"));
    write_loose(&dump, files);
    // `cat` is handed the names, where `scan` has to list and sort them.
    fs::write(&list, (0..files.len()).map(|index| name(index) + "\n").collect::<String>()).unwrap();
    let mut cat = || run(Command::new("xargs").arg("-a").arg(&list).arg("cat").current_dir(&dump));
    against_floor(
        "scan loose files, one thread",
        &harness::size_of_all(files),
        "cat",
        race(ROUNDS, [&mut || run(&mut scan(&dump, "1")), &mut cat]),
    );
}

fn details(folder: &Path, files: &[&[u8]]) {
    write_loose(folder, files);
    let input = harness::size_of_all(files);
    for details in ["hash", "geometry", "quality", "hash,geometry,quality,references"] {
        let mut ours = || run(scan(folder, "1").args(["--with", details]));
        let mut floor =
            || run(Command::new("sha256sum").args((0..files.len()).map(name)).current_dir(folder));
        let times = race(ROUNDS, [&mut ours, &mut floor]);
        against_floor(&format!("scan --with {details}, one thread"), &input, "sha256sum", times);
    }
}

fn threads(folder: &Path, files: &[&[u8]]) {
    write_loose(folder, files);
    let times =
        race(ROUNDS, [&mut || run(&mut scan(folder, "2")), &mut || run(&mut scan(folder, "1"))]);
    against_peer(
        "scan v1 and v7 files, two threads",
        &harness::size_of_all(files),
        "one thread",
        times,
    );
}

fn heap(folder: &Path, files: &[&[u8]]) {
    let counts = [files.len() / 10, files.len()];
    println!("\n| Peak heap of scan | {} files | {} files |\n|---|---|---|", counts[0], counts[1]);
    let kinds: [(&str, Step); 3] =
        [("tar", write_tar), ("zip", write_zip), ("folder", write_loose)];
    for (kind, write) in kinds {
        let [few, many] = counts.map(|count| {
            let path = folder.join(format!("{kind}-{count}"));
            write(&path, &files[..count]);
            peak_heap(&mut scan(&path, "2"))
        });
        println!("| one {kind} | {few:.1} MiB | {many:.1} MiB |");
    }
    let [few, many] = counts.map(|count| {
        let file =
            std::io::BufReader::new(File::open(folder.join(format!("zip-{count}"))).unwrap());
        counting::measure(|| drop(zip::ZipArchive::new(file).unwrap())).peak as f64
            / f64::from(1 << 20)
    });
    println!("| the `zip` crate, only opening that zip | {few:.1} MiB | {many:.1} MiB |");
}
