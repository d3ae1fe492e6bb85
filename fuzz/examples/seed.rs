//! Fills `corpus/TARGET/` from meshes: `cargo run --example seed -- ../corpus [FOLDER...]`.

use std::fs;
use zeromesh::roblox::Version;
use zeromesh::second_life::{Block, BlockBuffer};
use zeromesh::{Asset, dump::Dump};

/// Larger inputs only slow the fuzzer down.
const LARGEST: usize = 40_000;

fn seeds(file: &[u8]) -> Vec<(&'static str, Vec<u8>)> {
    let mut seeds = vec![("wrappers", file.to_vec())];
    match Asset::parse(file) {
        Ok(Asset::Roblox(mesh)) => {
            let body = |version| {
                mesh.write(version)
                    .map_or_else(|_| Vec::new(), |written| written.bytes[13..].to_vec())
            };
            let fixed = [Version::V2_00, Version::V3_00, Version::V4_00, Version::V5_00]
                .into_iter()
                .zip(0..);
            seeds.extend(
                fixed.map(|(version, choice)| {
                    ("roblox_fixed", [vec![choice], body(version)].concat())
                }),
            );
            seeds.extend([
                ("roblox_text", body(Version::V1_01)),
                ("roblox_chunks", body(Version::V6_00)),
            ]);
            for chunk in mesh.chunks() {
                match (&*chunk.name(), chunk.version()) {
                    ("FACS", _) => seeds.push(("facs", chunk.data()[4..].to_vec())),
                    ("COREMESH", 2) => seeds.push(("draco", chunk.data()[4..].to_vec())),
                    _ => {}
                }
            }
        }
        Ok(Asset::SecondLife(mesh)) => {
            let block = |block| {
                mesh.inflate(block, &mut BlockBuffer::new())
                    .ok()
                    .flatten()
                    .unwrap_or_default()
                    .to_vec()
            };
            let level = block(mesh.level_block(3).unwrap_or(Block::High));
            seeds.extend(
                [Block::Skin, Block::PhysicsConvex]
                    .map(|other| ("llsd", [&level[..], b"SKIN", &block(other)].concat())),
            );
            seeds.push(("llsd", file.to_vec()));
        }
        Ok(Asset::Stf(_)) => seeds.push(("stf", file[4..].to_vec())),
        Ok(Asset::Freelancer(_)) => seeds.push(("utf", file[4..].to_vec())),
        _ => {}
    }
    seeds
}

fn main() -> std::io::Result<()> {
    for (number, entry) in Dump::new(std::env::args_os().skip(1)).into_iter().enumerate() {
        let stored = fs::read(entry.path()).ok().map(|stored| ("wrappers", stored));
        let all = entry.bytes().map(seeds).unwrap_or_default().into_iter().chain(stored);
        for (variant, (target, seed)) in
            all.enumerate().filter(|(_, (_, seed))| seed.len() <= LARGEST)
        {
            fs::create_dir_all(format!("corpus/{target}"))?;
            fs::write(format!("corpus/{target}/seed-{number}-{variant}"), seed)?;
        }
    }
    Ok(())
}
