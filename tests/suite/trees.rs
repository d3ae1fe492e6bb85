//! Random trees of folders, archives, links and clashing names, converted, interrupted and resumed.

use crate::common::*;
use proptest::prelude::*;
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::Path;
use zeromesh::convert::{Conversion, Converted, Converter, Target};
use zeromesh::dump::Dump;

#[derive(Clone, Debug)]
enum Item {
    Mesh,
    Cut,
    Text,
    /// To the item before it.
    Link,
    Folder(Tree),
    Tar(Tree),
    Shard(Tree),
    Zip(Tree),
}

type Tree = Vec<(&'static str, Item)>;

const NAMES: [&str; 10] =
    ["a", "A", "a.mesh", "a.bin", "a~2", "a.tar", "a.zip", "a_files", "\u{e9}", "e\u{301}"];

fn trees() -> impl Strategy<Value = Tree> {
    fn of(item: impl Strategy<Value = Item>) -> impl Strategy<Value = Tree> {
        prop::collection::btree_map(prop::sample::select(&NAMES[..]), item, 0..7)
            .prop_map(Vec::from_iter)
    }
    let leaf = prop::sample::select(vec![
        Item::Mesh,
        Item::Mesh,
        Item::Mesh,
        Item::Cut,
        Item::Text,
        Item::Link,
    ]);
    of(leaf.prop_recursive(3, 80, 5, |inner| {
        let kinds: [fn(Tree) -> Item; 4] = [Item::Folder, Item::Tar, Item::Shard, Item::Zip];
        (prop::sample::select(kinds.to_vec()), of(inner)).prop_map(|(kind, tree)| kind(tree))
    }))
}

struct File {
    name: String,
    bytes: Vec<u8>,
    link: Option<&'static str>,
    /// Each mesh that it holds, by the end of its path, with its bytes unless it is damaged.
    meshes: Vec<(String, Option<Vec<u8>>)>,
}

/// Gives every mesh a first coordinate of its own.
fn files(tree: &Tree, folder: &str, count: &mut f32) -> Vec<File> {
    let mut all: Vec<File> = Vec::new();
    for (index, (name, item)) in tree.iter().enumerate() {
        let name = format!("{folder}{name}");
        *count += 1.0;
        let mesh = patched(&sample("roblox/gem-2.00.mesh"), 25, &count.to_le_bytes());
        let mut file = File { name, bytes: b"text".into(), link: None, meshes: Vec::new() };
        match item {
            Item::Text => {}
            Item::Mesh => {
                (file.bytes, file.meshes) = (mesh.clone(), vec![(String::new(), Some(mesh))])
            }
            Item::Cut => {
                (file.bytes, file.meshes) = (mesh[..99].into(), vec![(String::new(), None)])
            }
            Item::Link if index == 0 || matches!(tree[index - 1].1, Item::Folder(_)) => {}
            Item::Link => {
                let target = all.last().unwrap();
                file = File {
                    name: file.name,
                    bytes: target.bytes.clone(),
                    link: Some(tree[index - 1].0),
                    meshes: target.meshes.clone(),
                };
            }
            Item::Folder(inner) => {
                all.extend(files(inner, &format!("{}/", file.name), count));
                continue;
            }
            Item::Tar(inner) | Item::Shard(inner) | Item::Zip(inner) => {
                let members = files(inner, "", count);
                file.bytes = pack(item, &members);
                for member in members {
                    file.meshes.extend(
                        member
                            .meshes
                            .into_iter()
                            .map(|(end, bytes)| (format!("!{}{end}", member.name), bytes)),
                    );
                }
            }
        }
        all.push(file);
    }
    all
}

fn pack(kind: &Item, members: &[File]) -> Vec<u8> {
    if matches!(kind, Item::Zip(_)) {
        return zip(
            &Vec::from_iter(members.iter().map(|file| (&*file.name, &file.bytes[..]))),
            Default::default(),
        );
    }
    let mut archive = tar::Builder::new(Vec::new());
    for file in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(if file.link.is_some() { 0 } else { file.bytes.len() as u64 });
        if let Some(target) = file.link {
            header.set_entry_type(tar::EntryType::Symlink);
            archive.append_link(&mut header, &file.name, target).unwrap();
        } else {
            archive.append_data(&mut header, &file.name, &file.bytes[..]).unwrap();
        }
    }
    let plain = archive.into_inner().unwrap();
    if matches!(kind, Item::Shard(_)) { gzip(&plain) } else { plain }
}

/// Those added later are as old as the rest, as after `cp -p`.
fn put(sandbox: &Sandbox, file: &File) {
    let path = sandbox.path(&file.name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    #[cfg(unix)]
    if let Some(target) = file.link {
        return std::os::unix::fs::symlink(target, path).unwrap();
    }
    sandbox.put(&file.name, &file.bytes);
    std::fs::File::options()
        .write(true)
        .open(path)
        .unwrap()
        .set_modified(std::time::UNIX_EPOCH)
        .unwrap();
}

fn convert(dump: &Dump, output: &Path, stop_after: usize) -> Vec<Converted> {
    let mut rows = Vec::new();
    let conversion = Conversion::new(Converter::new(Target::Mesh)).with_resume(true);
    let ended = conversion.to_folder(dump, output, |row| {
        rows.push(row);
        if rows.len() > stop_after { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    ended.map(|_| rows).unwrap()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    #[cfg_attr(not(target_os = "linux"), ignore = "the inputs' names differ only in case")]
    fn each_mesh_has_one_output_of_its_own_or_one_error(
        tree in trees(), jobs in [1..9usize, 1..9], stop_after in 0..30usize, late in 0..3usize, is_unique: bool,
    ) {
        let sandbox = Sandbox::with(&[("in/~", b"")]);
        let files = files(&tree, "in/", &mut 0.0);
        let (late, early) = files.split_at(late.min(files.len()));
        let dump = |jobs| Dump::new([sandbox.path("in")]).with_jobs(jobs).with_unique(is_unique);
        early.iter().for_each(|file| put(&sandbox, file));
        convert(&dump(jobs[0]), &sandbox.path("out"), stop_after);
        let before = sandbox.list("out");
        late.iter().for_each(|file| put(&sandbox, file));
        let rows = convert(&dump(jobs[1]), &sandbox.path("out"), usize::MAX);

        let mut outputs = BTreeSet::new();
        let mut seen = BTreeSet::new();
        for (file, (end, bytes)) in files.iter().flat_map(|file| file.meshes.iter().map(move |mesh| (file, mesh))) {
            let path = format!("{}{end}", sandbox.path(&file.name).display());
            let own: Vec<_> = rows.iter().filter(|row| row.path == path).collect();
            prop_assert_eq!(own.len(), 1, "{}", path);
            match (&own[0].outcome, bytes) {
                (Ok(status), Some(bytes)) => {
                    prop_assert!(std::fs::read(&status.output).unwrap() == *bytes, "{path}");
                    let folded = status.output.to_string_lossy().to_lowercase().replace("e\u{301}", "\u{e9}");
prop_assert!(outputs.insert(folded));
                    prop_assert!(seen.insert(bytes) || !is_unique);
                }
                (Err(error), _) if error.skip().is_some() => prop_assert!(is_unique && bytes.as_ref().is_none_or(|bytes| seen.contains(bytes))),
                // The first run's folder can have the name that a late file wants.
                (Err(error), Some(_)) => prop_assert!(!late.is_empty() && error.to_string().contains("cannot "), "{error}"),
                (outcome, None) => prop_assert!(outcome.is_err()),
            }
        }
        let written: Vec<_> = rows.iter().filter_map(|row| Some(&row.outcome.as_ref().ok()?.output)).collect();
        prop_assert_eq!(written.len(), outputs.len());
        for name in sandbox.list("out") {
            prop_assert!(before.contains(&name) || written.contains(&&sandbox.path("out").join(name)));
        }

        // One thread, into an empty folder, gives the same names in the same order.
        let alone = convert(&dump(1), &sandbox.path("alone"), usize::MAX);
        prop_assert_eq!(alone.len(), rows.len());
        for (alone, row) in alone.iter().zip(&rows) {
            prop_assert_eq!(&alone.path, &row.path);
            if let (Ok(alone), Ok(row)) = (&alone.outcome, &row.outcome) {
                prop_assert_eq!(alone.output.strip_prefix(sandbox.path("alone")), row.output.strip_prefix(sandbox.path("out")));
            }
        }
    }
}
