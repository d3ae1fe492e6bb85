//! Whole runs of the tool on dumps of about 100 MB: how they scale, what they hold in memory, and
//! how near conversion comes to its floor. Needs Linux, with `tar` and `zstd`; files go to
//! `/dev/shm`, so that no disk is measured.

mod harness;

use harness::process::{Scratch, run, tool};
use harness::{Sample, against_floor, against_peer, race, size_of_all, wanted};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use zeromesh::Format;
use zeromesh::roblox::Version;

const ROUNDS: usize = 15;
const SIZE: usize = 100_000_000;

/// Samples of one kind, over and over until they make `size` bytes.
fn repeated(samples: &[Sample], keep: impl Fn(&Sample) -> bool, size: usize) -> Vec<&[u8]> {
    let mut total = 0;
    let files = samples.iter().filter(|sample| keep(sample)).map(|sample| &sample.bytes[..]);
    let files = Vec::from_iter(files).into_iter().cycle().take_while(|file| {
        total += file.len();
        total - file.len() < size
    });
    files.collect()
}

fn is_binary(sample: &Sample) -> bool {
    sample.is_between(Version::V2_00, Version::V5_00)
}

fn main() {
    let samples = harness::samples();
    harness::heading();
    let binary = repeated(&samples, is_binary, SIZE);
    if wanted("threads") {
        convert_on_threads("v2-v5", &binary);
        convert_on_threads("all formats", &repeated(&samples, |_| true, SIZE));
    }
    if wanted("shards") {
        shards(&binary);
    }
    if wanted("zstd") {
        zstd(&binary);
    }
    if wanted("bounds") {
        bounds(&samples);
    }
    type Kind = (&'static str, fn(&Sample) -> bool, &'static [&'static str]);
    let kinds: [Kind; 4] = [
        ("v2-v5", is_binary, &["glb", "obj"]),
        ("v7", |sample| sample.version == Some(Version::V7_00), &["glb", "obj"]),
        ("Freelancer", |sample| sample.format == Format::Freelancer, &["glb"]),
        ("Second Life", |sample| sample.format == Format::SecondLife, &["glb"]),
    ];
    for (kind, keep, targets) in kinds {
        for target in targets.iter().filter(|target| wanted(&format!("floor {kind} {target}"))) {
            conversion(kind, target, &repeated(&samples, keep, SIZE));
        }
    }
    if wanted("preview") {
        preview(&repeated(&samples, |sample| sample.format == Format::SecondLife, SIZE / 10));
    }
    if wanted("assimp") {
        assimp(&repeated(&samples, is_binary, SIZE / 12));
    }
}

/// The median seconds of each command. Outputs are removed between the turns, off the clock.
fn race_into<const N: usize>(scratch: &Scratch, commands: [Command; N]) -> [f64; N] {
    harness::process::race_after(ROUNDS, || scratch.empty("out"), commands)
}

/// The seconds on a processor of a run's main thread, which starts, reports and ends it.
fn main_thread_seconds(command: &mut Command) -> f64 {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let read = |name: &str| fs::read_to_string(format!("/proc/{}/{name}", child.id())).unwrap();
    while !read("stat").contains(") Z") {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    let nanoseconds: f64 = read("schedstat").split(' ').next().unwrap().parse().unwrap();
    assert!(child.wait().unwrap().success());
    nanoseconds / 1e9
}

fn serial_row(work: &str, input: &str, parts: &[(&str, f64)], whole: f64) {
    let serial: f64 = parts.iter().map(|part| part.1).sum();
    let parts = parts.iter().map(|(name, time)| format!("{name} {:.2} %", 100.0 * time / whole));
    let parts = Vec::from_iter(parts).join(", ");
    let share = serial / whole;
    let estimate = 1.0 / (share + (1.0 - share) / 64.0);
    let [serial, whole] = [serial, whole].map(harness::seconds);
    println!(
        "| serial part of {work} | {input} | {serial} | one thread | {whole} | {:.1} % ({parts}); {estimate:.0} x on 64 cores |",
        100.0 * share
    );
}

fn convert_on_threads(kind: &str, files: &[&[u8]]) {
    let scratch = Scratch::new();
    scratch.write_tar("dump.tar", files);
    let convert = |jobs| scratch.tool(&format!("convert dump.tar -o out --jobs {jobs}"));
    let times = race_into(&scratch, [convert(2), convert(1)]);
    let (work, input) = (format!("convert a tar of {kind} to glb"), size_of_all(files));
    against_peer(&format!("{work}, two threads"), &input, "one thread", times);

    // What the machine gives two cores at this moment, with nothing shared.
    let both = |then| {
        let mut command = scratch.command("sh", "-c");
        let one = |folder| format!("\"$0\" convert dump.tar -o out/{folder} --jobs 1");
        command.arg(format!("{} {then} {}; wait", one("a"), one("b"))).arg(tool());
        command
    };
    against_peer(
        "the same as two processes",
        &input,
        "one after the other",
        race_into(&scratch, [both("&"), both(";")]),
    );

    let reporting = (0..ROUNDS).map(|_| {
        scratch.empty("out");
        main_thread_seconds(&mut convert(2))
    });
    let reporting = harness::median(reporting.collect());
    // Looking for a member that is not there walks the headers and loads nothing.
    let missing = zeromesh::dump::Dump::new([scratch.path("dump.tar!none")]);
    let [walk] = race(ROUNDS, [&mut || assert_eq!(missing.clone().into_iter().count(), 1)]);
    // The kernel adds one name to a folder at a time.
    let naming = (0..ROUNDS).map(|_| {
        scratch.empty("out");
        let (file, folder) = (scratch.path("dump.tar"), scratch.path("out"));
        let start = Instant::now();
        (0..files.len()).for_each(|n| fs::hard_link(&file, folder.join(n.to_string())).unwrap());
        start.elapsed().as_secs_f64()
    });
    let naming = harness::median(naming.collect());
    serial_row(
        &work,
        &input,
        &[("report", reporting), ("walk", walk), ("links", naming)],
        times[1],
    );
}

fn shards(files: &[&[u8]]) {
    let scratch = Scratch::new();
    scratch.empty("shards");
    for (number, files) in files.chunks(files.len().div_ceil(4)).enumerate() {
        scratch.write_tar(&format!("shards/{number}.tar"), files);
    }
    run(Command::new("gzip").arg("-r").arg(scratch.path("shards")));
    let input = size_of_all(files);
    for work in ["scan shards --json", "convert shards -o out"] {
        let on = |jobs| scratch.tool(&format!("{work} --jobs {jobs}"));
        let times = race_into(&scratch, [on(2), on(1)]);
        against_peer(&format!("{work}: four .tar.gz, two threads"), &input, "one thread", times);
        scratch.empty("out");
        serial_row(work, &input, &[("report", main_thread_seconds(&mut on(2)))], times[1]);
    }
}

fn zstd(files: &[&[u8]]) {
    let scratch = Scratch::new();
    scratch.write_tar("dump.tar", files);
    run(&mut scratch.command("zstd", "dump.tar"));
    let commands = [
        scratch.tool("scan dump.tar.zst --json --jobs 1"),
        scratch.command("zstd", "-t dump.tar.zst"),
    ];
    against_floor(
        "scan a .tar.zst, one thread",
        &size_of_all(files),
        "zstd -t",
        race_into(&scratch, commands),
    );
}

fn bounds(samples: &[Sample]) {
    let scratch = Scratch::new();
    let zip = |name: &str, members: &[&[u8]]| {
        let mut archive = zip::ZipWriter::new(File::create(scratch.path(name)).unwrap());
        let stored = zip::write::SimpleFileOptions::default()
            .compression_method(zip::CompressionMethod::Stored);
        for (number, member) in members.iter().enumerate() {
            archive.start_file(number, stored).unwrap();
            archive.write_all(member).unwrap();
        }
        archive.finish().unwrap();
    };
    scratch.write_tar("small.tar", &repeated(samples, is_binary, 2_000_000));
    zip("tars.zip", &vec![&fs::read(scratch.path("small.tar")).unwrap()[..]; 1200]);
    let peak = harness::process::peak_heap(&mut scratch.tool("scan tars.zip -j4 --io read"));
    println!("| scan a zip of 1,200 tars of 2 MB, -j4 --io read | | {peak:.1} MiB | | | |");

    zip("one.zip", &repeated(samples, is_binary, 300_000));
    scratch.empty("zips");
    (0..4000).for_each(|n| {
        fs::hard_link(scratch.path("one.zip"), scratch.path(&format!("zips/{n}"))).unwrap()
    });
    let limited = |files: usize| {
        let mut command = Command::new("sh");
        command
            .arg("-c")
            .arg(format!("ulimit -n {files}; exec \"$0\" scan \"$1\" -j8 >/dev/null 2>&1"));
        command.arg(tool()).arg(scratch.path("zips")).status().unwrap().success()
    };
    let lowest = [256, 128, 64, 32, 24, 16].into_iter().take_while(|&files| limited(files)).last();
    println!("| scan 4,000 zips, -j8 | | all read down to ulimit -n {} | | | |", lowest.unwrap());
}

fn conversion(kind: &str, target: &str, files: &[&[u8]]) {
    let scratch = Scratch::new();
    scratch.write_tar("dump.tar", files);
    let convert = || scratch.tool(&format!("convert dump.tar -o out --to {target} --jobs 1"));
    run(&mut convert());
    run(&mut scratch.command("tar", "cf outputs.tar -C out ."));
    let written = fs::metadata(scratch.path("outputs.tar")).unwrap().len() as f64 / 1e6;
    let floor =
        [scratch.tool("scan dump.tar --jobs 1"), scratch.command("tar", "xf outputs.tar -C out")];
    let [scan, unpack] = floor;
    let [ours, scan, unpack] = race_into(&scratch, [convert(), scan, unpack]);
    let input = format!("{}, to {written:.1} MB", size_of_all(files));
    against_floor(&format!("{kind} to {target}"), &input, "scan + tar x", [ours, scan + unpack]);
}

fn preview(files: &[&[u8]]) {
    let scratch = Scratch::new();
    scratch.write_tar("dump.tar", files);
    let commands = ["preview dump.tar -o out/sheet.png --jobs 1", "scan dump.tar --jobs 1"];
    let times = race_into(&scratch, commands.map(|command| scratch.tool(command)));
    against_floor("preview Second Life", &size_of_all(files), "scan", times);
}

/// Assimp reads no Roblox mesh, so it starts from our glb. Its tool takes one file at a time, and
/// so ours is run like that too.
fn assimp(files: &[&[u8]]) {
    if Command::new("assimp").arg("version").output().is_err() {
        return println!("| assimp is not installed | | | | | |");
    }
    let scratch = Scratch::new();
    scratch.write_tar("dump.tar", files);
    run(&mut scratch.tool("extract dump.tar -o in"));
    run(&mut scratch.tool("convert dump.tar -o in"));
    let each = |program: &Path, arguments: &dyn Fn(String) -> String| {
        scratch.empty("out");
        (0..files.len()).for_each(|n| {
            run(&mut scratch.command(program, &arguments(harness::process::name(n))))
        });
    };
    let times = race(
        3,
        [
            &mut || each(tool(), &|name| format!("convert in/{name}.mesh -o out/{name}.obj")),
            &mut || each("assimp".as_ref(), &|name| format!("export in/{name}.glb out/{name}.obj")),
        ],
    );
    against_peer(
        "v2-v5 to obj, a process for each",
        &size_of_all(files),
        "assimp export, from our glb",
        times,
    );
}
