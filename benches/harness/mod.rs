//! What the benchmarks share: their inputs, and their way of timing.
#![allow(dead_code, reason = "each benchmark uses a part")]

#[path = "../../corpus/make/makers/mod.rs"]
pub mod makers;
pub mod process;
mod timing;

pub use timing::*;

use makers::{freelancer, models, roblox, second_life, stf};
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
