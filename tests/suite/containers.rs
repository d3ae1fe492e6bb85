//! Archives as real tools write them, and as damage leaves them.

use crate::common::*;
use crate::wrappers::cache_entry;
use std::io::Write;
use tar::EntryType;
use zip::write::SimpleFileOptions;

fn gem() -> Vec<u8> {
    sample("roblox/gem-2.00.mesh")
}

/// The rows of an archive, which must not depend on how it is read.
#[track_caller]
fn scan(archive: &[u8]) -> Run {
    let sandbox = Sandbox::with(&[("a", archive)]);
    let run = sandbox.run("scan a --json --io map -j 1");
    assert_eq!(run.out, sandbox.run("scan a --json --io read -j 3").out);
    run
}

fn noise(size: usize) -> Vec<u8> {
    let mut state = 1u32;
    let next = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 24) as u8
    };
    std::iter::repeat_with(next).take(size).collect()
}

#[test]
fn links_stand_for_their_targets() {
    let pawn = sample("roblox/pawn-1.00.mesh");
    let plain = closed(&[
        link(EntryType::Symlink, "d/ahead", "../via/hard"),
        file("./d/a", &gem()),
        link(EntryType::Link, "d/hard", "d/a"),
        file("d/a", &pawn),
        link(EntryType::Symlink, "via", "d"),
        file("text", b"hello"),
        link(EntryType::Link, "again", "text"),
        link(EntryType::Symlink, "loop", "loop"),
    ]);
    for archive in [gzip(&plain), plain.clone()] {
        let lines = scan(&archive).exits(0, "4 read, 0 failed, 4 skipped").json();
        assert_eq!(
            [0, 1, 2, 3].map(|row| lines[row]["version"].clone()),
            ["2.00", "2.00", "2.00", "1.00"]
        );
    }
    let sandbox = Sandbox::with(&[("a", &plain)]);
    let piped =
        finish(sandbox.command("scan -").stdin(std::fs::File::open(sandbox.path("a")).unwrap()));
    let piped = piped.exits(1, "-!d/hard: unsupported: tar archive at byte 5632: a link to `d/a`");
    assert!(piped.out.contains("-!again: skipped"));
    scan(&closed(&[link(EntryType::Link, "x", "gone")])).exits(1, "1 failed");
}

#[test]
fn links_in_a_zip_and_a_7z_stand_for_their_targets() {
    let options = SimpleFileOptions::default();
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, target) in [("d/ahead", "../via/a"), ("via", "d"), ("loop", "loop"), ("up", "../a")]
    {
        archive.add_symlink(name, target, options).unwrap();
    }
    archive.start_file("d/a", options).unwrap();
    archive.write_all(&gem()).unwrap();
    assert_eq!(
        scan(&archive.finish().unwrap().into_inner()).exits(0, "").statuses(),
        ["a!d/ahead ok", "a!via skipped", "a!loop skipped", "a!up skipped", "a!d/a ok"]
    );

    let mut archive = sevenz_rust2::ArchiveWriter::new(std::io::Cursor::new(Vec::new())).unwrap();
    for (name, content) in [("hat", &b"d/gem"[..]), ("lost", b"gone"), ("d/gem", &gem())] {
        let mut entry = sevenz_rust2::ArchiveEntry::new_file(name);
        entry.has_windows_attributes = name != "d/gem";
        entry.windows_attributes = 0o120_777 << 16 | 0x8000;
        archive.push_archive_entry(entry, Some(content)).unwrap();
    }
    let run = scan(&archive.finish().unwrap().into_inner())
        .exits(0, "a!lost: not opened: a link to `gone`");
    assert_eq!(run.statuses(), ["a!lost skipped", "a!d/gem ok", "a!hat ok"]);
}

#[test]
fn a_tar_is_read_on_past_damage_and_closing_blocks() {
    let [a, b, c] = ["a", "b", "c"].map(|name| file(name, &gem()));
    for wiped in [vec![0; 512], vec![0; 2048], vec![7; 3]] {
        let lost = patched(&b, 0, &wiped);
        let middle = closed(&[a.clone(), lost.clone(), c.clone()]);
        for archive in [gzip(&middle), middle] {
            assert_eq!(scan(&archive).exits(1, "").statuses(), ["a!a ok", "a error", "a!c ok"]);
        }
        assert_eq!(scan(&closed(&[a.clone(), lost.clone()])).statuses(), ["a!a ok", "a error"]);
        assert_eq!(scan(&closed(&[lost, c.clone()])).statuses(), ["a error", "a!c ok"]);
    }
    let joined = [a, vec![0; 3 << 20], closed(&[b]), vec![9; 700]].concat();
    assert_eq!(
        scan(&joined).exits(0, "").statuses(),
        ["a!a ok", "a!b ok", "a!(trailing bytes) skipped"]
    );
}

#[test]
fn volume_labels_and_pax_paths_with_line_ends() {
    let mut label = header(EntryType::new(b'V'), "Backup", 0);
    label.as_old_mut().size.fill(0);
    let path = format!("x\n{}", "y".repeat(200));
    let archive = closed(&[
        record(label, &[]),
        pax(&[("comment", "a\nb"), ("path", &path)]),
        file("cut", &gem()),
    ]);
    assert_eq!(scan(&archive).exits(0, "").statuses(), [format!("a!{path} ok")]);
}

#[test]
fn sparse_members_get_their_zeros_back() {
    let mut mesh = gem();
    mesh[1024..2048].fill(0);
    let stored = [&mesh[..1024], &mesh[2048..]].concat();
    let (size, rest) = (mesh.len().to_string(), (mesh.len() - 2048).to_string());

    // Four runs fit in the header, so the fifth needs a further block.
    let field = |number: usize| format!("{number:011o}\0").into_bytes();
    let mut old = header(EntryType::GNUSparse, "m", stored.len());
    old.as_mut_bytes()[386..482]
        .copy_from_slice(&[0, 256, 256, 256, 512, 256, 768, 256].map(field).concat());
    old.as_mut_bytes()[482] = 1;
    old.as_mut_bytes()[483..495].copy_from_slice(&field(mesh.len()));
    let further = patched(&[0; 512], 0, &[2048, mesh.len() - 2048].map(field).concat());

    let in_data = patched(&[0; 512], 0, format!("2\n0\n1024\n2048\n{rest}\n").as_bytes());
    let forms = [
        record(old, &[&further[..], &stored].concat()),
        [
            pax(&[("GNU.sparse.size", &size), ("GNU.sparse.map", &format!("0,1024,2048,{rest}"))]),
            file("m", &stored),
        ]
        .concat(),
        [
            pax(&[
                ("GNU.sparse.major", "1"),
                ("GNU.sparse.name", "m"),
                ("GNU.sparse.realsize", &size),
            ]),
            file("GNUSparseFile.0/m", &[in_data, stored].concat()),
        ]
        .concat(),
    ];
    for form in forms {
        let plain = closed(&[form, file("after", &gem())]);
        for archive in [gzip(&plain), plain] {
            let sandbox = Sandbox::with(&[("a", &archive)]);
            sandbox.run("extract a -o out").exits(0, "2 extracted");
            assert!(sandbox.get("out/m.mesh") == mesh);
        }
    }
}

#[test]
fn a_huge_member_that_is_no_mesh_is_passed() {
    let mut huge = header(EntryType::Regular, "disk", 4200 << 20);
    huge.set_cksum();
    let archive = [zstd(huge.as_bytes()), zstd_zeros(4200), zstd(&tar(&[("b", &gem())]))].concat();
    let run = Sandbox::with(&[("a", &archive)]).run("scan a --json").exits(0, "");
    assert_eq!(run.statuses(), ["a!disk skipped", "a!b ok"]);
}

#[test]
fn a_long_zstd_window_needs_only_the_limit() {
    // One raw block, in a frame that asks for a window of 2^28 or 2^29 bytes.
    let plain = tar(&[("b", &gem())]);
    let framed = |window| {
        [&b"\x28\xb5\x2f\xfd\0"[..], &[window], &(plain.len() << 3 | 1).to_le_bytes()[..3], &plain]
            .concat()
    };
    assert_eq!(scan(&framed(0x90)).statuses(), ["a!b ok"]);
    let sandbox = Sandbox::with(&[("a", &framed(0x98))]);
    sandbox.run("scan a").exits(1, "--max-decoded-bytes");
    sandbox.run("scan a --max-decoded-bytes 512M").exits(0, "1 read");
}

#[test]
fn xz_bzip2_and_7z() {
    // More than a bzip2 block, which nothing can shrink.
    let members = [("noise", &noise(1 << 20)[..]), ("b", &gem()), ("empty", b"")];
    for archive in [xz(&tar(&members)), bzip2(&tar(&members)), seven_zip(&members)] {
        assert_eq!(
            scan(&archive).exits(0, "").statuses(),
            ["a!noise skipped", "a!b ok", "a!empty skipped"]
        );
        let cut = scan(&archive[..archive.len() / 2]).exits(1, "").json();
        assert_eq!(cut.last().unwrap()["error"]["kind"], "truncated");
        scan(&patched(&archive, 500_000, b"damage")).exits(1, "");
        let sandbox = Sandbox::with(&[("a", &archive)]);
        sandbox.run("scan a --max-decoded-bytes 4000").exits(1, "a!b: limit: ");
    }
    for wrapped in [xz(&gem()), bzip2(&gem())] {
        assert_eq!(scan(&wrapped).statuses(), ["a ok"]);
    }
    let damaged = patched(&seven_zip(&[("a", &gem()), ("b", &gem())]), 60, b"damage");
    assert_eq!(scan(&damaged).statuses(), ["a!a error", "a!b ok"]);
}

#[test]
fn a_flipped_bit_in_a_stored_zip_member_makes_no_output() {
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = zip(&[("gem", &gem())], stored);
    archive[100] ^= 1;
    let sandbox = Sandbox::with(&[("a", &archive)]);
    for command in [
        "convert a -o out",
        "extract a -o out",
        "convert a!gem -o out/x.glb",
        "preview a -o out/x.png",
    ] {
        sandbox.run(command).exits(1, "checksum");
    }
    assert!(sandbox.list("out").is_empty());
}

#[test]
fn zip_names_in_old_encodings() {
    let mut crc = flate2::Crc::new();
    crc.update(b"\xac\xa5\xe7");
    let field = [&b"up\x0b\0\x01"[..], &crc.sum().to_le_bytes(), "меч".as_bytes()].concat();
    let mut archive =
        zip(&[("1p1e", &gem()), (&"2".repeat(18), &gem())], SimpleFileOptions::default());
    while let Some(at) = archive.windows(4).position(|name| name == b"1p1e") {
        archive = patched(&archive, at, b"\x82p\x82e");
    }
    // In the directory, the second name gives up its end to an extra field.
    let at = archive.windows(18).rposition(|name| name == [b'2'; 18]).unwrap();
    archive = patched(
        &patched(&archive, at, &[b"\xac\xa5\xe7", &field[..]].concat()),
        at - 18,
        &[3, 0, 15, 0],
    );
    assert_eq!(scan(&archive).statuses(), ["a!épée ok", "a!меч ok"]);
}

#[test]
fn a_zip_behind_a_mark_or_a_program() {
    for is_wide in [false, true] {
        let archive = zip(&[("gem", &gem())], SimpleFileOptions::default().large_file(is_wide));
        for stub in
            [b"PK\x07\x08".to_vec(), b"#!/bin/sh\n".to_vec(), [b"MZ", &noise(400_000)[..]].concat()]
        {
            assert_eq!(scan(&[&stub[..], &archive].concat()).exits(0, "").statuses(), ["a!gem ok"]);
        }
    }
}

#[test]
fn what_is_no_mesh_is_skipped_even_if_too_large_or_cut() {
    let log = b"a line of a log\n".repeat(1 << 17);
    let picture = cache_entry(&[b"\x89PNG", &noise(900)[..]].concat());
    let mesh = cache_entry(&gem());
    let sandbox = Sandbox::with(&[
        ("d/1", &zip(&[("log", &log)], SimpleFileOptions::default())),
        ("d/2", &gzip(&log)),
        ("d/3", &picture[..99]),
        ("d/4", &mesh[..999]),
    ]);
    let run = sandbox.run("scan d --json --max-decoded-bytes 1M");
    assert_eq!(run.statuses(), ["d/1!log skipped", "d/2 skipped", "d/3 skipped", "d/4 error"]);
}

#[test]
fn an_archive_that_is_not_opened_is_named() {
    let sandbox =
        Sandbox::with(&[("d/a.rar", b"Rar!\x1a\x07\0"), ("d/b.warc.gz", &gzip(b"WARC/1.0\r\n"))]);
    for command in ["convert d -o out", "scan d --json --quiet"] {
        sandbox
            .run(command)
            .exits(0, "a.rar: not opened: a RAR archive")
            .exits(0, "b.warc.gz: not opened: a WARC");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn descriptors_and_memory_follow_the_threads_and_not_the_input() {
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let members = [("gem", &gem()[..]), ("padding", &vec![0; 300_000])];
    let sandbox = Sandbox::with(&[("one", &zip(&members, stored))]);
    std::fs::create_dir(sandbox.path("d")).unwrap();
    (0..1000).for_each(|n| {
        std::fs::hard_link(sandbox.path("one"), sandbox.path(&format!("d/{n}"))).unwrap()
    });
    sandbox.run_after("ulimit -n 48;", "scan d -j8").exits(0, "1000 read, 0 failed");
    sandbox.run_after("ulimit -n 48;", "convert d -o out -j8").exits(0, "1000 converted, 0 failed");

    let inner = tar(&[("gem", &gem()), ("padding", &vec![0; 2 << 20])]);
    let names: Vec<_> = (0..150).map(|n| n.to_string()).collect();
    let members: Vec<_> = names.iter().map(|name| (name.as_str(), &inner[..])).collect();
    sandbox.put("tars", &zip(&members, SimpleFileOptions::default().compression_level(Some(1))));
    sandbox
        .run_after("ulimit -d 100000;", "scan tars -j4 --io read")
        .exits(0, "150 read, 0 failed");
}
