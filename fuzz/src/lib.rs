//! What the fuzz targets share. Each target frames its input so that mutations reach its parser.

#[path = "../../tests/support/exercise.rs"]
pub mod exercise;
#[path = "../../corpus/make/makers/mod.rs"]
#[allow(dead_code, reason = "the containers take a few")]
mod makers;
#[path = "../../tests/support/packing.rs"]
mod packing;
#[path = "../../tests/support/promise.rs"]
pub mod promise;

use std::io::Write;
use zeromesh::dump::Dump;

/// Takes `data` the whole way as a file that starts with `magic`.
pub fn behind(magic: &[u8], data: &[u8]) {
    exercise::everything(&[magic, data].concat());
}

/// Gives `work` a dump of one file with this name and content.
pub fn as_file(name: &str, content: &[u8], work: impl FnOnce(Dump)) {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let path = folder.path().join(name);
    std::fs::write(&path, content).expect("it has room");
    work(Dump::new([path]).with_limits(&exercise::limits()));
}

/// Puts on or takes off the mask of CSGMDL.
pub fn masked(bytes: &[u8]) -> Vec<u8> {
    let key = b"V.nX1 0\x044i\x0cw\x0c\x01^\0\x1a`7i\x1dR+\x07O$YeS\x04z";
    bytes.iter().zip(key.iter().cycle()).map(|(byte, key)| byte ^ key).collect()
}

pub fn chunk(name: &[u8; 8], version: u32, content: &[u8]) -> Vec<u8> {
    [name, &version.to_le_bytes()[..], &counted(content)].concat()
}

pub fn counted(content: &[u8]) -> Vec<u8> {
    [&(content.len() as u32).to_le_bytes(), content].concat()
}

/// A Second Life asset around blocks that are given inflated, since no mutation survives zlib.
pub fn second_life(blocks: &[(&str, &[u8])]) -> Vec<u8> {
    let key = |key: &str| [b"k", &(key.len() as u32).to_be_bytes()[..], key.as_bytes()].concat();
    let integer =
        |name, value: usize| [&key(name)[..], b"i", &(value as u32).to_be_bytes()].concat();
    let (mut header, mut body) = (vec![b'{', 0, 0, 0, blocks.len() as u8], Vec::new());
    for (name, block) in blocks {
        let offset = body.len();
        let mut encoder = flate2::write::ZlibEncoder::new(&mut body, flate2::Compression::none());
        encoder.write_all(block).and_then(|()| encoder.try_finish()).expect("writing to memory");
        drop(encoder);
        header.extend(
            [
                &key(name)[..],
                b"{\0\0\0\x02",
                &integer("offset", offset),
                &integer("size", body.len() - offset),
                b"}",
            ]
            .concat(),
        );
    }
    [&header[..], b"}", &body].concat()
}
