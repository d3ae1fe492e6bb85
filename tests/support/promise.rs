//! The promise that nothing is lost without a failure, for the tests and the fuzzers.

use crate::makers::place::{self, Instance, Packing, Value};
use crate::makers::unions::csgphs;
use crate::packing::*;
use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::path::Path;
use zeromesh::Limits;
use zeromesh::convert::{Conversion, Converter, Target};
use zeromesh::dump::Dump;

/// A mesh of one triangle, which differs from all others.
pub fn tiny(number: usize) -> Vec<u8> {
    let rest = "[0,0,1][0,0,0]";
    format!("version 1.01\n1\n[{},0,0]{rest}[1,0,0]{rest}[0,1,0]{rest}", number + 2).into()
}

pub struct Container {
    pub kind: &'static str,
    pub bytes: Vec<u8>,
    /// A shorter start of it could be anything.
    pub shortest: usize,
    /// Bytes whose change makes a sound file of another kind, or with other content.
    pub blind: Vec<Range<usize>>,
}

const MEMBERS: usize = 3;

fn places(bytes: &[u8], text: &[u8], length: usize) -> Vec<Range<usize>> {
    let starts = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(text));
    starts.map(|at| at..at + length).collect()
}

fn cache(meshes: &[Vec<u8>]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let database = rusqlite::Connection::open(folder.path().join("db")).unwrap();
    database.execute_batch("PRAGMA page_size = 512; CREATE TABLE files (id BLOB PRIMARY KEY, content, atime, category)").unwrap();
    for (id, mesh) in (0u8..).zip(meshes) {
        database.execute("INSERT INTO files VALUES (?1, ?2, 0, 0)", ([id; 16], mesh)).unwrap();
    }
    std::fs::read(folder.path().join("db")).unwrap()
}

#[allow(clippy::single_range_in_vec_init, reason = "they are lists of ranges")]
pub fn containers() -> Vec<Container> {
    let meshes = Vec::from_iter((0..MEMBERS).map(tiny));
    let members =
        Vec::from_iter(["a", "d/b", "c"].into_iter().zip(meshes.iter().map(Vec::as_slice)));
    let options = zip::write::SimpleFileOptions::default();
    let unions = [3, 5, 7].map(|version| {
        Instance::new("UnionOperation", "U", None)
            .with("PhysicsData", Value::Inline(csgphs(version)))
    });
    let model = place::binary(&unions, Packing::Stored);
    let text = place::xml(&unions).into_bytes();
    let plain = tar(&members);
    let database = cache(&meshes);
    let new = |kind, bytes, shortest, blind| Container { kind, bytes, shortest, blind };
    vec![
        new("tar.gz", gzip(&plain), 2, vec![0..2]),
        new("tar.xz", xz(&plain), 6, vec![0..6]),
        new("tar.bz2", bzip2(&plain), 7, vec![0..7]),
        new("tar", plain, 136, vec![]),
        new("zip", zip(&members, options), 4, vec![]),
        new(
            "stored.zip",
            zip(&members, options.compression_method(zip::CompressionMethod::Stored)),
            4,
            vec![],
        ),
        new("zip64", zip(&members, options.large_file(true)), 4, vec![]),
        new("7z", seven_zip(&members), 6, vec![0..6]),
        // A blob is known by its start, and its column by its type.
        new(
            "rbxm",
            model.clone(),
            8,
            [vec![0..8], places(&model, b"CSGPHS", 10), places(&model, b"PhysicsData", 16)]
                .concat(),
        ),
        new("rbxmx", text.clone(), 8, [vec![0..8], places(&text, b"Q1NH", 14)].concat()),
        new("rbx-storage.db", database.clone(), 1, places(&database, b"tablefiles", 110)),
    ]
}

impl Container {
    /// Cuts it to `length`, changes bytes by XOR, and requires all members or a failure.
    pub fn check(&self, folder: &Path, length: usize, changes: &[(usize, u8)]) {
        let mut bytes = self.bytes[..length.clamp(self.shortest, self.bytes.len())].to_vec();
        for &(at, bits) in
            changes.iter().filter(|(at, _)| !self.blind.iter().any(|blind| blind.contains(at)))
        {
            bytes.get_mut(at).into_iter().for_each(|byte| *byte ^= bits);
        }
        let path = folder.join(self.kind);
        std::fs::write(&path, bytes).unwrap();
        let records = Vec::from_iter(Dump::new([&path]).into_iter().map(|entry| entry.record()));
        // A file that is named fails by holding no mesh, and one in a folder would not.
        let has_failed = records
            .iter()
            .any(|record| record.outcome.as_ref().is_err_and(|error| error.skip().is_none()));
        let is_said = records.iter().any(|record| {
            !record.warnings.is_empty()
                || record.outcome.as_ref().is_ok_and(|report| !report.warnings.is_empty())
        });
        let members = records.iter().filter(|record| record.path.contains('!')).count();
        assert!(
            has_failed || members >= MEMBERS || self.kind.ends_with(".db") && is_said,
            "{} cut to {length} with {changes:?}: {:?}",
            self.kind,
            Vec::from_iter(records.iter().map(|record| record.to_json()))
        );
    }
}

const NAMES: [&str; 12] = [
    "a",
    "A",
    "a.mesh",
    "a.mesh.zip",
    "a~2",
    "a~2.mesh.tar",
    "a.tar",
    "a_files",
    "a.obj.zip",
    "a b",
    "a_b",
    "a.glb.tar",
];

/// Files that are made from any bytes, and what they must come to.
struct Tree<'d> {
    dice: std::slice::Iter<'d, u8>,
    /// Meshes, skips and failures.
    counts: [usize; 3],
}

impl Tree<'_> {
    fn roll(&mut self, sides: usize) -> usize {
        self.dice.next().map_or(0, |&die| usize::from(die) % sides)
    }

    fn files(&mut self, depth: usize) -> Vec<(String, Vec<u8>)> {
        let first = self.roll(NAMES.len());
        let mut files = Vec::new();
        for name in
            NAMES.iter().cycle().skip(first).take(1 + self.roll(if depth == 0 { 12 } else { 5 }))
        {
            let kind = self.roll(if depth < 3 { 10 } else { 6 });
            if kind < 6 {
                let mesh = tiny(self.roll(40));
                self.counts[kind.saturating_sub(3)] += 1;
                files.push((
                    name.to_string(),
                    [&mesh[..], b"\x89PNG", &mesh[..30]][kind.saturating_sub(3)].into(),
                ));
                continue;
            }
            let inner = self.files(depth + 1);
            let members = Vec::from_iter(inner.iter().map(|(name, bytes)| (&**name, &bytes[..])));
            match kind {
                6 => files.extend(
                    inner.iter().map(|(own, bytes)| (format!("{name}/{own}"), bytes.clone())),
                ),
                7 => files.push((name.to_string(), tar(&members))),
                8 => files.push((name.to_string(), gzip(&tar(&members)))),
                _ => files.push((name.to_string(), zip(&members, Default::default()))),
            }
        }
        files
    }
}

/// Converts a tree with one thread and with several, and requires the same report, the same
/// outputs, and one row for each file.
pub fn check_run(dice: &[u8]) {
    let mut tree = Tree { dice: dice.iter(), counts: [0; 3] };
    let kind = tree.roll(4);
    let is_extraction = kind == 0;
    let conversion = match kind {
        0 => Conversion::extraction(),
        own => Conversion::new(Converter::new([Target::Mesh, Target::Obj, Target::Glb][own - 1])),
    };
    let is_unique = tree.roll(3) == 1;
    let is_tight = tree.roll(4) == 1;
    let jobs = 2 + tree.roll(7);
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in", "out"].map(|name| folder.path().join(name));
    for (name, bytes) in tree.files(0) {
        std::fs::create_dir_all(input.join(&name).parent().unwrap()).unwrap();
        std::fs::write(input.join(name), bytes).unwrap();
    }
    let limits =
        if is_tight { Limits::default().with_max_decoded_bytes(12_000) } else { Limits::default() };
    let [alone, together] = [1, jobs].map(|jobs| {
        let dump = Dump::new([&input]).with_jobs(jobs).with_unique(is_unique).with_limits(&limits);
        let mut rows = Vec::new();
        let mut written = BTreeMap::new();
        let mut counts = [0; 3];
        let ended = conversion.to_folder(&dump, &output, |row| {
            rows.push(row.to_json());
            counts[row
                .outcome
                .as_ref()
                .map_or_else(|error| 2 - usize::from(error.skip().is_some()), |_| 0)] += 1;
            if let Ok(status) = row.outcome {
                assert!(
                    written
                        .insert(status.output.clone(), std::fs::read(status.output).unwrap())
                        .is_none()
                );
            }
            ControlFlow::<()>::Continue(())
        });
        assert!(ended.unwrap().is_continue());
        std::fs::remove_dir_all(&output).unwrap();
        (rows, written, counts)
    });
    assert_eq!(alone, together);
    let [meshes, skips, failures] = tree.counts;
    match alone.2 {
        _ if is_tight => {}
        counts if is_unique => assert_eq!(counts.iter().sum::<usize>(), meshes + skips + failures),
        // An extraction writes a damaged mesh too.
        counts => assert!(
            counts == tree.counts || is_extraction && counts == [meshes + failures, skips, 0],
            "{:#?}",
            alone.0
        ),
    }
}
