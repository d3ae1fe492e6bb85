//! Union blobs beside `rbx_mesh`. One pass goes once through all blobs of a kind.

mod harness;

use harness::makers::unions;
use harness::{against_peer, race, size_of_all};
use std::hint::black_box;
use std::io::Cursor;
use zeromesh::Asset;

fn main() {
    let mut blobs = Vec::from_iter(harness::samples().into_iter().map(|sample| sample.bytes));
    if std::env::var_os("ZEROMESH_BENCH_DIR").is_none() {
        let levels = [64, 32].map(unions::steps);
        blobs = vec![
            unions::csgmdl_masked(&levels),
            unions::csgmdl_5(&levels),
            unions::csgphs(7),
            unions::csgphs_8(&unions::step_content()),
        ];
    }
    let groups: [&[&str]; 5] = [
        &["CSGPHS 3", "CSGPHS 5", "CSGPHS 7"],
        &["CSGMDL 2", "CSGMDL 4", "CSGMDL 5"],
        &["CSGMDL 2", "CSGMDL 4"],
        &["CSGMDL 5"],
        &["CSGPHS 8"],
    ];
    harness::heading();
    for versions in groups {
        let version = |blob: &[u8]| Asset::parse(blob).unwrap().report().unwrap().version;
        let blobs = Vec::from_iter(
            blobs.iter().map(|blob| &blob[..]).filter(|blob| versions.contains(&&*version(blob))),
        );
        let scratch = zeromesh::Scratch::default();
        let mut ours = || {
            for blob in &blobs {
                let asset =
                    Asset::parse_in(black_box(blob), &Default::default(), &scratch).unwrap();
                black_box(asset.validate().unwrap());
            }
        };
        let mut theirs = || {
            for blob in blobs.iter().map(Cursor::new) {
                if versions[0].starts_with("CSGPHS") {
                    black_box(rbx_mesh::read_union_physics_versioned(blob).unwrap());
                } else {
                    black_box(rbx_mesh::read_union_graphics_versioned(blob).unwrap());
                }
            }
        };
        if !blobs.is_empty() {
            let work = format!("{}: parse and validate", versions.join(", "));
            against_peer(
                &work,
                &size_of_all(&blobs),
                "`rbx_mesh`",
                race(31, [&mut ours, &mut theirs]),
            );
        }
    }
}
