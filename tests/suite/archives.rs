use crate::common::*;
use std::io::Write;
use std::ops::ControlFlow;
use zeromesh::dump::{Dump, Io};
use zip::CompressionMethod::Stored;
use zip::write::SimpleFileOptions;

fn members() -> [(&'static str, Vec<u8>); 4] {
    let large = crate::makers::roblox::plain(&[crate::makers::models::torus(128)]);
    [
        ("z/gem", gzip(&sample("roblox/gem-2.00.mesh"))),
        ("notes.txt", b"hello".to_vec()),
        ("cut", sample("stf/worm.stf")[..99].to_vec()),
        ("large", large),
    ]
}

/// The same members in every kind of archive.
fn archives() -> Vec<Vec<u8>> {
    let members = members();
    let members = members.each_ref().map(|(name, bytes)| (*name, &bytes[..]));
    let mut streamed = zip::ZipWriter::new_stream(Vec::new());
    for (name, bytes) in members {
        streamed.start_file(name, SimpleFileOptions::default()).unwrap();
        streamed.write_all(bytes).unwrap();
    }
    let (plain, options) = (tar(&members), SimpleFileOptions::default());
    let zips = [options, options.compression_method(Stored), options.large_file(true)]
        .map(|options| zip(&members, options));
    [gzip(&plain), zstd(&plain), plain, streamed.finish().unwrap().into_inner()]
        .into_iter()
        .chain(zips)
        .collect()
}

#[test]
fn every_archive_by_content_under_every_io() {
    for archive in archives() {
        let sandbox = Sandbox::with(&[("d/a", &archive)]);
        for options in ["--io map -j 1", "--io read -j 3", "--io auto"] {
            let run = sandbox
                .run(&format!("scan d --json {options}"))
                .exits(1, "2 read, 1 failed, 1 skipped");
            assert_eq!(
                run.statuses(),
                ["d/a!z/gem ok", "d/a!notes.txt skipped", "d/a!cut error", "d/a!large ok"]
            );
        }
        let piped = finish(
            sandbox
                .command("scan - --json")
                .stdin(std::fs::File::open(sandbox.path("d/a")).unwrap()),
        );
        assert_eq!(piped.statuses()[3], "-!large ok");
    }
}

#[test]
fn a_cut_archive_reports_what_it_could_read_and_then_the_error() {
    for archive in archives() {
        let sandbox = Sandbox::with(&[("a", &archive[..archive.len() * 3 / 4])]);
        for io in ["map", "read"] {
            let run = sandbox.run(&format!("scan a --json --io {io}"));
            assert_eq!(
                run.statuses(),
                ["a!z/gem ok", "a!notes.txt skipped", "a!cut error", "a error"]
            );
            assert_eq!(run.json()[3]["error"]["kind"], "truncated");
        }
    }
    let whole = tar(&[("gem", &sample("roblox/gem-2.00.mesh"))]);
    assert_eq!(
        Sandbox::with(&[("a", &whole[..whole.len() - 1024])]).run("scan a --json").statuses(),
        ["a!gem ok", "a error"]
    );
}

#[test]
fn long_names_links_and_nesting() {
    let (gem, long) = (sample("roblox/gem-2.00.mesh"), "long/".repeat(40) + "gem");
    let header = |kind, size| {
        let mut header = tar::Header::new_gnu();
        header.set_entry_type(kind);
        header.set_size(size as u64);
        header
    };
    let mut archive = tar::Builder::new(Vec::new());
    archive.append_data(&mut header(tar::EntryType::Directory, 0), "folder", &b""[..]).unwrap();
    archive.append_data(&mut header(tar::EntryType::Regular, gem.len()), &long, &gem[..]).unwrap();
    archive.append_pax_extensions([("path", "päx".as_bytes())]).unwrap();
    archive
        .append_data(&mut header(tar::EntryType::Regular, gem.len()), "short", &gem[..])
        .unwrap();
    archive.append_link(&mut header(tar::EntryType::Symlink, 0), "link", "/etc/passwd").unwrap();
    let inner = zip(&[("in.tar", &archive.into_inner().unwrap())], SimpleFileOptions::default());
    let run = Sandbox::with(&[("a", &inner)]).run("scan a --json").exits(0, "");
    assert_eq!(
        run.statuses(),
        [format!("a!in.tar!{long} ok"), "a!in.tar!päx ok".into(), "a!in.tar!link skipped".into()]
    );
}

#[test]
fn a_damaged_member_fails_alone() {
    let gem = sample("roblox/gem-2.00.mesh");
    let archive = zip(&[("a", &gem), ("b", &gem)], SimpleFileOptions::default());
    assert_eq!(
        Sandbox::with(&[("z", &patched(&archive, 99, b"damage"))]).run("scan z --json").statuses(),
        ["z!a error", "z!b ok"]
    );
}

#[test]
#[allow(unsafe_code, reason = "mapping is what is tested")]
fn mapped_members_are_parsed_in_place() {
    let gem = sample("roblox/gem-2.00.mesh");
    let members = [("a", &gem[..]), ("b", &gem)];
    let sandbox = Sandbox::with(&[
        ("tar", &tar(&members)),
        ("zip", &zip(&members, SimpleFileOptions::default().compression_method(Stored))),
    ]);
    for (name, distance) in
        [("tar", gem.len().next_multiple_of(512) + 512), ("zip", gem.len() + 31)]
    {
        // SAFETY: nothing changes these files.
        let entries: Vec<_> =
            Dump::new([sandbox.path(name)]).with_io(unsafe { Io::map() }).into_iter().collect();
        assert_eq!(
            entries[1].bytes().unwrap().as_ptr().addr()
                - entries[0].bytes().unwrap().as_ptr().addr(),
            distance
        );
    }
}

#[test]
fn threads_keep_the_order_and_stop_when_told() {
    let (sandbox, gem) = (Sandbox::with(&[]), sample("roblox/gem-2.00.mesh"));
    (0..600).for_each(|n| {
        sandbox.put(
            &format!("{}/{n}", n % 7),
            &if n % 50 == 0 { tar(&[("x", &gem), ("y", &gem)]) } else { gem.clone() },
        )
    });
    let dump = Dump::new([sandbox.path("")]).with_jobs(5);
    let mut paths = Vec::new();
    let ended = dump.for_each(
        |entry| entry.path().to_owned(),
        |path| {
            paths.push(path);
            if paths.len() == 500 {
                ControlFlow::Break("enough")
            } else {
                ControlFlow::Continue(())
            }
        },
    );
    assert_eq!(
        (ended, paths),
        (
            ControlFlow::Break("enough"),
            dump.into_iter().take(500).map(|entry| entry.path().to_owned()).collect()
        )
    );
}

#[test]
fn an_archive_that_shrinks_while_it_is_read_gives_an_error() {
    let large = &members()[3].1;
    let sandbox = Sandbox::with(&[("a", &tar(&[("x", large), ("y", large)]))]);
    let mut entries = Dump::new([sandbox.path("a")]).into_iter();
    assert!(entries.next().unwrap().asset().is_ok());
    std::fs::File::options().write(true).open(sandbox.path("a")).unwrap().set_len(10).unwrap();
    assert_eq!(entries.next().unwrap().bytes().unwrap_err().kind(), zeromesh::ErrorKind::Truncated);
}

#[test]
fn other_data_after_a_tar_is_said() {
    let gem = sample("roblox/gem-2.00.mesh");
    let archive = tar(&[("a", &gem)]);
    for after in [&gem[..], b"short"] {
        let joined = [&archive[..], after].concat();
        let sandbox = Sandbox::with(&[("plain", &joined), ("packed", &gzip(&joined))]);
        for name in ["plain", "packed"] {
            let words = format!("after the end of the tar, from byte {}", archive.len());
            sandbox.run(&format!("scan {name}")).exits(0, &words).exits(0, "1 read, 0 failed");
            sandbox.run(&format!("scan {name} --deny all")).exits(1, &words);
        }
    }
}
