//! Times several pieces of work in turns, so that they share the machine's moods, and prints ratios.
#![allow(dead_code, reason = "each benchmark uses a part")]

#[path = "../../corpus/make/makers/mod.rs"]
pub mod makers;
pub mod process;

use makers::{freelancer, models, roblox, second_life, stf};
use std::time::{Duration, Instant};
use zeromesh::dump::Dump;
use zeromesh::roblox::Version;
use zeromesh::{Asset, Format};

pub struct Sample {
    pub bytes: Vec<u8>,
    pub format: Format,
    pub version: Option<Version>,
}

impl Sample {
    pub fn is_between(&self, first: Version, last: Version) -> bool {
        self.version.is_some_and(|version| (first..=last).contains(&version))
    }
}

/// The valid meshes in the folder or archive that `ZEROMESH_BENCH_DIR` names, or generated ones.
pub fn samples() -> Vec<Sample> {
    let files = match std::env::var_os("ZEROMESH_BENCH_DIR") {
        Some(folder) => Dump::new([folder])
            .into_iter()
            .filter_map(|entry| Some(entry.bytes().ok()?.to_vec()))
            .collect(),
        None => generated(),
    };
    let samples = files.into_iter().filter_map(|bytes| {
        let asset = Asset::parse(&bytes).ok().filter(|asset| asset.validate().is_ok())?;
        let version = if let Asset::Roblox(mesh) = &asset { Some(mesh.version()) } else { None };
        Some(Sample { format: asset.format(), version, bytes })
    });
    let samples: Vec<_> = samples.collect();
    assert!(!samples.is_empty(), "ZEROMESH_BENCH_DIR holds no mesh");
    samples
}

fn generated() -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for segments in [12, 24, 36, 48, 64] {
        let torus = roblox::plain(&[segments, segments / 2].map(models::torus));
        files.extend(Version::ALL.iter().map(|&version| roblox::in_version(&torus, version)));
        files.extend([
            second_life::mushroom(8 * segments),
            stf::worm(segments).to_bytes(),
            freelancer::snowman(segments).to_bytes(),
        ]);
    }
    files
}

/// Whether a group of rows was asked for: `cargo bench -- WORD` runs those whose name holds it.
pub fn wanted(name: &str) -> bool {
    let mut words = std::env::args().skip(1).filter(|word| !word.starts_with('-')).peekable();
    words.peek().is_none() || words.any(|word| name.contains(&word))
}

/// The median seconds of each piece of work, over `rounds` turns of at least 10 ms each.
pub fn race<const N: usize>(rounds: usize, mut works: [&mut dyn FnMut(); N]) -> [f64; N] {
    let time = |work: &mut dyn FnMut(), repeats: u32| {
        let start = Instant::now();
        (0..repeats).for_each(|_| work());
        start.elapsed()
    };
    let repeats = works.each_mut().map(|work| {
        let mut repeats = 1;
        while time(work, repeats) < Duration::from_millis(10) {
            repeats *= 2;
        }
        repeats
    });
    let mut times = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        for (index, work) in works.iter_mut().enumerate() {
            times[index].push(time(work, repeats[index]).as_secs_f64() / f64::from(repeats[index]));
        }
    }
    times.map(median)
}

pub fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

pub fn heading() {
    println!(
        "| Work | Input | zeromesh | Baseline | Its time | Ratio |\n|---|---|---|---|---|---|"
    );
}

pub fn size_of_all(files: &[&[u8]]) -> String {
    format!(
        "{} files, {:.1} MB",
        files.len(),
        files.iter().map(|file| file.len()).sum::<usize>() as f64 / 1e6
    )
}

pub fn seconds(time: f64) -> String {
    format!("{:.1?}", Duration::from_secs_f64(time))
}

fn row(work: &str, input: &str, baseline: &str, [ours, theirs]: [f64; 2], ratio: &str) {
    println!(
        "| {work} | {input} | {} | {baseline} | {} | {ratio} |",
        seconds(ours),
        seconds(theirs)
    );
}

/// A row against a peer that does the same work.
pub fn against_peer(work: &str, input: &str, peer: &str, times: [f64; 2]) {
    row(work, input, peer, times, &format!("{:.2} x as fast", times[1] / times[0]));
}

/// A row against a floor that does less.
pub fn against_floor(work: &str, input: &str, floor: &str, times: [f64; 2]) {
    row(work, input, floor, times, &format!("{:.2} x the time", times[0] / times[1]));
}
