//! Sweeps of damage over the samples.

use crate::common::*;
use crate::counting::measure;
use crate::exercise::everything;
use crate::makers::second_life::asset;
use crate::makers::unions;
use proptest::prelude::*;
use zeromesh::second_life::{Block, BlockBuffer, Mesh};
use zeromesh::{Asset, ErrorKind};

const EXTREMES: [[u8; 4]; 4] =
    [[0; 4], [0xFF; 4], [0xFF, 0xFF, 0xFF, 0x7F], [0x7F, 0xFF, 0xFF, 0xFF]];

#[test]
fn the_samples_are_what_their_program_makes() {
    // Compared by report, since compressors and maths libraries may differ in the last bits.
    let counts = |file: &[u8]| {
        Asset::parse(file)
            .unwrap()
            .report()
            .map(|r| (r.version, r.meshes[0].vertices, r.meshes[0].triangles.clone()))
            .unwrap()
    };
    crate::makers::corpus()
        .iter()
        .filter(|(name, made)| !made.starts_with(b"<roblox") && !name.ends_with(".png"))
        .for_each(|(name, made)| assert_eq!(counts(made), counts(&sample(name)), "{name}"));
}

#[test]
fn truncation_at_every_offset_is_an_error() {
    for (name, file) in samples() {
        // Chunked files have no count of chunks, so a cut between two leaves a smaller mesh.
        let mesh = zeromesh::roblox::Mesh::parse(&file).ok();
        let boundaries: Vec<_> = mesh
            .iter()
            .flat_map(|mesh| mesh.chunks().skip(1))
            .map(|chunk| chunk.offset())
            .collect();
        // Nor do stored hulls have one; each of these is 220 bytes.
        let is_between_hulls = |length| name.ends_with("7.csgphs") && length % 220 == 51;
        let signature = if name.ends_with(".solidmesh") { 23 } else { 8 };
        for length in (0..file.len())
            .filter(|&length| !boundaries.contains(&length) && !is_between_hulls(length))
        {
            let error = failure(&file[..length]);
            let is_too_short_to_tell =
                error.kind() == ErrorKind::Unrecognised && length < signature;
            assert!(
                is_too_short_to_tell
                    || (error.kind() == ErrorKind::Truncated && error.offset().is_some()),
                "{name} cut at {length}: {error}"
            );
        }
    }
}

/// Overwrites every offset, and so every count field, with extreme values. An input goes the whole
/// way only if it changed the report, or now and then: otherwise it merely changed a coordinate.
fn sweep(file: &[u8], wrap: impl Fn(&[u8]) -> Vec<u8>, offsets: impl Iterator<Item = usize>) {
    let summary = |bytes: &[u8]| {
        Asset::parse(bytes).ok().map(|asset| {
            asset.report().ok().map(|report| {
                (
                    report.warnings,
                    report
                        .meshes
                        .iter()
                        .map(|m| (m.triangles.clone(), m.bones))
                        .collect::<Vec<_>>(),
                )
            })
        })
    };
    let (sound, mut refused, mut previous) = (summary(&wrap(file)), 0, None);
    for offset in offsets {
        for extreme in EXTREMES {
            let damaged = wrap(&patched(file, offset, &extreme[..4.min(file.len() - offset)]));
            let usage = measure(|| {
                let outcome = summary(&damaged);
                refused += usize::from(outcome != sound);
                if (outcome != sound && outcome != previous) || offset % 211 == 0 {
                    everything(&damaged);
                    previous = outcome;
                }
            });
            assert!(usage.peak < 32 << 20, "{} bytes for damage at {offset}", usage.peak);
        }
    }
    assert!(refused > 0);
}

#[test]
fn extreme_values_in_roblox_files() {
    for (_, file) in samples().iter().filter(|(name, _)| name.ends_with(".mesh")) {
        // Text has one count, at its start.
        sweep(
            file,
            <[u8]>::to_vec,
            0..if file.starts_with(b"version 1") { 300 } else { file.len() },
        );
    }
}

#[test]
fn extreme_values_in_the_other_formats() {
    samples()
        .iter()
        .filter(|(name, _)| !name.ends_with(".mesh"))
        .for_each(|(_, file)| sweep(file, <[u8]>::to_vec, 0..file.len()));
}

#[test]
fn extreme_values_inside_compressed_blocks() {
    let (file, buffer) = (sample("second-life/horn.llmesh"), &mut BlockBuffer::new());
    let [level, skin] = [Block::High, Block::Skin]
        .map(|block| Mesh::parse(&file).unwrap().inflate(block, buffer).unwrap().unwrap().to_vec());
    let hulls = unions::step_content();
    sweep(&hulls, unions::csgphs_8, 0..hulls.len());
    // The fields that follow a long array start near a key's tag.
    let near_keys = |block: &[u8]| {
        (0..block.len())
            .filter(|&at| block[at.saturating_sub(24)..=at].windows(3).any(|w| w == b"k\0\0"))
            .collect::<Vec<_>>()
    };
    sweep(
        &level,
        |level| asset(&[], &[("high_lod", level.to_vec()), ("skin", skin.clone())]),
        near_keys(&level).into_iter(),
    );
    sweep(
        &skin,
        |skin| asset(&[], &[("high_lod", level.clone()), ("skin", skin.to_vec())]),
        0..skin.len(),
    );
}

#[test]
fn every_alignment_reads_the_same() {
    for (name, file) in samples() {
        let outcomes = (0..64).map(|shift| {
            let shifted = [&vec![0; shift][..], &file].concat();
            let asset = Asset::parse(&shifted[shift..]).unwrap();
            (
                asset.report().unwrap(),
                zeromesh::Scene::from_asset(&asset).unwrap().meshes()[0].levels[0]
                    .positions
                    .clone(),
            )
        });
        assert!(
            outcomes.collect::<Vec<_>>().windows(2).all(|pair| pair[0] == pair[1])
                && everything(&file),
            "{name}"
        );
    }
}

#[test]
fn random_damage_keeps_every_invariant() {
    let samples = samples();
    proptest!(seeded(400), |(which in 0..samples.len(), damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..6))| {
        let mut file = samples[which].1.clone();
        damage.into_iter().for_each(|(at, byte)| *at.get_mut(&mut file) = byte);
        everything(&file);
    });
}
