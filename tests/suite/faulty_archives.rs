//! Archives that are odd, joined, miscounted or out to waste time.

use crate::common::*;
use crate::makers::integers;
use crate::promise::tiny;
use std::io::Write;
use tar::EntryType;

fn scan(archive: &[u8]) -> Run {
    Sandbox::with(&[("in/a", archive)]).run("scan in")
}

fn crc(bytes: &[u8]) -> usize {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum() as usize
}

/// A zip of one member whose packed bytes are given.
fn zip_by_hand(name: &[u8], method: usize, packed: &[u8], plain: &[u8]) -> Vec<u8> {
    let common = [
        integers([20, 0, method, 0, 0], 2),
        integers([crc(plain), packed.len(), plain.len()], 4),
        integers([name.len(), 0], 2),
    ]
    .concat();
    let local = [b"PK\x03\x04", &common[..], name, packed].concat();
    let listed = [b"PK\x01\x02\x14\0", &common[..], &[0; 14], name].concat();
    let closing =
        [b"PK\x05\x06\0\0\0\0\x01\0\x01\0", &integers([listed.len(), local.len()], 4)[..], &[0; 2]]
            .concat();
    [local, listed, closing].concat()
}

#[test]
fn lzma_and_deflate64_are_read_and_other_methods_named() {
    let mesh = tiny(0);
    let mut lzma = lzma_rust2::LzmaWriter::new_use_header(
        Vec::new(),
        &lzma_rust2::LzmaOptions::with_preset(0),
        None,
    )
    .unwrap();
    lzma.write_all(&mesh).unwrap();
    let lzma = lzma.finish().unwrap();
    scan(&zip_by_hand(b"a", 14, &[b"\x09\x04\x05\0", &lzma[..5], &lzma[13..]].concat(), &mesh))
        .exits(0, "1 read");
    // Without long matches, Deflate64 is Deflate.
    let packed = gzip(&mesh);
    scan(&zip_by_hand(b"a", 9, &packed[10..packed.len() - 8], &mesh)).exits(0, "1 read");
    scan(&zip_by_hand(b"a", 98, b"?", &mesh)).exits(1, "packed with PPMd");
}

#[test]
fn a_zip_name_of_no_stated_encoding_is_a_warning() {
    let run = scan(&zip_by_hand(b"\x8c\x95", 0, &tiny(0), &tiny(0))).exits(0, "1 read");
    assert!(
        run.out.contains("in/a!îò".replace('/', std::path::MAIN_SEPARATOR_STR).as_str())
            && run.out.contains("code page 437")
    );
}

#[test]
fn joined_zips_are_all_read() {
    let [a, b] = [0, 1].map(|number| zip(&[("m", &tiny(number))], Default::default()));
    scan(&[&a[..], &b, &a].concat()).exits(0, "3 read");
    scan(&[b"MZ", &a[..], &b].concat()).exits(0, "2 read");
    scan(&[&a[..], &b[..b.len() - 30]].concat()).exits(1, "2 read, 1 failed");
    scan(&[&a[..a.len() - 30], &b].concat()).exits(1, "1 failed");
}

#[test]
fn a_zip_is_held_to_its_count() {
    let whole = zip(&[("a", &tiny(0)), ("b", &tiny(1))], Default::default());
    let record = whole.windows(4).position(|magic| magic == b"PK\x01\x02").unwrap();
    // The first record's comment swallows the second.
    scan(&patched(&whole, record + 32, &[47]))
        .exits(1, "expected 2 members in the directory, found 1");
}

#[test]
fn padding_after_bzip2_is_ignored_and_a_tar_cut_in_its_first_header_is_not() {
    let plain = tar(&[("a", &tiny(0))]);
    scan(&[bzip2(&plain), vec![0; 9000]].concat()).exits(0, "1 read");
    for cut in [plain[..400].to_vec(), plain[..140].to_vec(), gzip(&plain[..400])] {
        scan(&cut).exits(1, "truncated");
    }
}

#[test]
fn a_damaged_tar_is_not_taken_for_what_its_first_name_looks_like() {
    for name in ["]", "07070001", "glTF/a", "ID3", "RIFF.mesh", "SLIM"] {
        let mut archive = tar(&[(name, &tiny(0)), ("b", &tiny(1))]);
        scan(&archive).exits(0, "2 read");
        archive[140] ^= 1;
        scan(&archive).exits(1, "expected a header").exits(1, "1 read, 1 failed");
    }
}

/// A 7z of one member, whose header declares a dictionary and a size.
fn declaring(dictionary: u8, size: usize) -> Vec<u8> {
    let mesh = tiny(0);
    let packed = [&[1, 0, mesh.len() as u8 - 1], &mesh[..], &[0]].concat();
    let number = |value: usize| [&[0xFF], &(value as u64).to_le_bytes()[..]].concat();
    let head = [
        b"\x01\x04\x06\0\x01\x09",
        &number(packed.len())[..],
        b"\0\x07\x0b\x01\0\x01\x21\x21\x01",
        &[dictionary, 0x0C],
        &number(size),
        b"\0\x08\0\0\x05\x01\x11\x05\0a\0\0\0\0\0",
    ]
    .concat();
    let start = [integers([packed.len(), 0, head.len(), 0], 4), integers([crc(&head)], 4)].concat();
    [b"7z\xbc\xaf\x27\x1c\0\x04", &integers([crc(&start)], 4)[..], &start, &packed, &head].concat()
}

#[test]
fn a_7z_dictionary_counts_only_as_far_as_it_can_fill() {
    const GIB: u8 = 36;
    scan(&declaring(GIB, tiny(0).len())).exits(0, "1 read");
    scan(&declaring(GIB, 1 << 30))
        .exits(1, "dictionary of 1024 MiB")
        .exits(1, "--max-decoded-bytes 1025M");
}

#[test]
fn a_7z_behind_a_program() {
    let stub = [&b"MZ 7z\xbc\xaf\x27\x1c"[..], &[7; 300_000]].concat();
    scan(&[stub, seven_zip(&[("a", &tiny(0))])].concat()).exits(0, "1 read");
}

#[test]
fn names_are_keys_as_bytes_and_are_accepted_as_they_are_shown() {
    let named = |name: u8, kind, data: &[u8], target: u8| {
        let mut header = header(kind, "?", data.len());
        header.as_old_mut().name[0] = name;
        header.as_old_mut().linkname[0] = target;
        record(header, data)
    };
    let archive = closed(&[
        named(0xE9, EntryType::Regular, &tiny(0), 0),
        named(0xE8, EntryType::Regular, &tiny(1), 0),
        named(b'c', EntryType::Link, b"", 0xE9),
    ]);
    let sandbox = Sandbox::with(&[("a", &archive)]);
    assert_eq!(sandbox.run("scan a --json").statuses(), ["a!%E9 ok", "a!%E8 ok", "a!c ok"]);
    for (member, number) in [("c", 0), ("%E8", 1)] {
        assert_eq!(sandbox.run(&format!("extract a!{member} -o -")).out.as_bytes(), tiny(number));
    }
    #[cfg(target_os = "linux")]
    {
        sandbox.run_after(r"mkdir d; cp a d/$(printf '\351');", "scan d").exits(0, "3 read");
        sandbox.run("scan d/%E9!%E8").exits(0, "1 read");
    }
}

#[test]
fn of_members_with_one_name_the_last_is_taken() {
    let sandbox = Sandbox::with(&[("a", &tar(&[("hat", &tiny(0)), ("./hat", &tiny(1))]))]);
    assert_eq!(
        sandbox.run("extract a!hat -o -").exits(0, "this is the last").out.as_bytes(),
        tiny(1)
    );
}

#[test]
fn nested_archives_pay_only_for_what_is_unpacked_and_alike_on_any_threads() {
    let pack = |members: &[(&str, &[u8])]| zip(members, Default::default());
    let log = pack(&[("b", &pack(&[("log", &b"line\n".repeat(900_000)), ("z", &tiny(0))]))]);
    Sandbox::with(&[("a", &log)]).run("scan a --max-decoded-bytes 1M").exits(0, "1 read");

    let names = Vec::from_iter((0..60).map(|number| number.to_string()));
    let fan = |inner: Vec<u8>, count: usize| {
        pack(&Vec::from_iter(names[..count].iter().map(|name| (&**name, &inner[..]))))
    };
    let sandbox =
        Sandbox::with(&[("a", &fan(fan(fan(sample("roblox/pawn-1.00.mesh"), 60), 8), 1))]);
    let [one, eight] = [1, 8].map(|jobs| {
        sandbox
            .run(&format!("scan a --json --max-decoded-bytes 1M -j{jobs}"))
            .exits(1, "1 failed")
            .out
    });
    assert!(one == eight && one.lines().count() > 20);
}

#[test]
fn members_that_each_fit_the_limit_do_not_add_up_without_bound() {
    let mut zeros = header(EntryType::Regular, "zeros", 250 << 20);
    zeros.set_cksum();
    let member = [bzip2(zeros.as_bytes()), bzip2(&vec![0; 25 << 20]).repeat(10)].concat();
    assert!(scan(&member.repeat(100)).exits(1, "as a bomb does").out.lines().count() < 6);
}

#[test]
fn hard_links_in_a_compressed_tar_need_not_all_be_held() {
    let mesh = |number| [tiny(number), vec![b' '; 1 << 20]].concat();
    let mut archive = Vec::new();
    for number in 0..300 {
        let name = number.to_string();
        archive.extend(zstd(
            &[file(&name, &mesh(number)), link(EntryType::Link, &format!("l{name}"), &name)]
                .concat(),
        ));
    }
    archive.extend(zstd(&closed(&[link(EntryType::Link, "back", "0")])));
    let rows = Sandbox::with(&[("a", &archive)]).run("scan a --json").exits(0, "601 read").json();
    assert_eq!(
        [599, 600].map(|row| rows[row]["meshes"][0]["bounds"]["max"][0].clone()),
        [301.0, 2.0]
    );
}
