//! Fills `corpus/TARGET/` from meshes: `cargo run --example seed -- ../corpus [FOLDER...]`.

use std::fs;
use zeromesh::roblox::Version;
use zeromesh::second_life::{Block, BlockBuffer};
use zeromesh::{Asset, dump::Dump};

/// Larger inputs only slow the fuzzer down.
const LARGEST: usize = 50_000;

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
        Ok(Asset::RobloxUnion(union)) => seeds.push((
            "csgmdl",
            match union.version() {
                "SolidMesh 0" => [&[0], &file[27..]].concat(),
                "CSGMDL 5" => [&[5], &file[10..]].concat(),
                _ => {
                    let plain = zeromesh_fuzz::masked(file);
                    [&plain[6..7], &plain[10..]].concat()
                }
            },
        )),
        Ok(Asset::RobloxCollision(_)) => {
            seeds.push(("csgphs", file[6..].to_vec()));
            seeds.extend(
                zeromesh::unwrap(&file[12..], &Default::default())
                    .map(|content| ("csgphs", content.into())),
            );
        }
        _ => {}
    }
    seeds
}

/// For the files that a dump would open or pass over.
fn whole(path: &str, file: &[u8]) -> Option<(&'static str, Vec<u8>)> {
    if let Some(rest) = file.strip_prefix(b"glTF") {
        let (json, rest) = rest
            .get(16..)?
            .split_at_checked(u32::from_le_bytes(*rest.get(8..)?.first_chunk()?) as usize)?;
        return Some(("gltf", [json, &[0], rest.get(8..)?].concat()));
    }
    match file {
        [b'<', b'r', b'o', b'b', b'l', b'o', b'x', rest @ ..] => Some(("model", rest.to_vec())),
        _ if file.starts_with(b"SQLite") => Some(("cache", file.to_vec())),
        _ if path.ends_with(".gltf") => Some(("gltf", [file, &[0]].concat())),
        _ if path.ends_with(".obj") => {
            let library = b"newmtl a\nKd 1 0 0\nd 0.5\nNs 9\nmap_Kd -clamp on -s 1 1 a.png\nmap_Pr b.tga\nnorm -bm 2 a.png\nusemtl a\n";
            Some(("obj", [library, file].concat()))
        }
        _ => Some(("wrappers", file.to_vec())),
    }
}

fn put(target: &str, name: &str, seed: &[u8]) -> std::io::Result<()> {
    fs::create_dir_all(format!("corpus/{target}"))?;
    fs::write(format!("corpus/{target}/seed-{name}"), seed)
}

fn main() -> std::io::Result<()> {
    for container in zeromesh_fuzz::promise::containers() {
        if let Some((target, seed)) = whole(container.kind, &container.bytes) {
            put(target, container.kind, &seed)?;
        }
    }
    for (number, entry) in Dump::new(std::env::args_os().skip(1)).into_iter().enumerate() {
        let path = entry.path().split('!').next().unwrap_or_default();
        let stored = fs::read(path).ok().and_then(|stored| whole(path, &stored));
        let drawn = stored.clone().filter(|seed| seed.0 == "model").map(|seed| ("place", seed.1));
        let all =
            entry.bytes().map(seeds).unwrap_or_default().into_iter().chain(stored).chain(drawn);
        for (variant, (target, seed)) in
            all.enumerate().filter(|(_, (_, seed))| seed.len() <= LARGEST)
        {
            put(target, &format!("{number}-{variant}"), &seed)?;
        }
    }
    Ok(())
}
