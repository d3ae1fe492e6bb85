//! Names for the files that people pass in place of a mesh.

use super::text;
use crate::error::{Error, Skip};

/// Leading bytes and what they mean.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"<roblox!", "a Roblox model or place (binary), whose unions are read as members of a dump"),
    (b"<roblox", "a Roblox model or place (XML), whose unions are read as members of a dump"),
    (b"CSGPHS\0\0\0\0", "Roblox collision data that only says to use the part's box"),
    (b"CSGPHS", "Roblox collision data"),
    (b"CSGK", "a reference to Roblox union data"),
    (b"\x15\x7d\x29\x15\x75\x6c", "the drawn mesh of a Roblox union"),
    (b"\x89PNG", "a PNG image"),
    (b"\xabKTX", "a KTX texture"),
    (b"DDS ", "a DDS texture"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"\xff\x4f\xff\x51", "a JPEG 2000 image"),
    (b"GIF8", "a GIF image"),
    (b"OggS", "an Ogg sound"),
    (b"ID3", "an MP3 sound"),
    (b"RIFF", "a RIFF file (WebP or WAV)"),
    (b"glTF", "a binary glTF file"),
    (b"DRACO", "a bare Draco stream"),
    (b"Kaydara FBX", "an FBX file"),
    (b"Linden Binary Mesh", "a Second Life base avatar (.llm), which is not a mesh asset"),
    (b"\0\x10[MeshSerializer", "an Ogre mesh"),
    (b"\x10\0[MeshSerializer", "an Ogre mesh"),
    (b"RSRC", "a Godot resource"),
    (b"RSCC", "a Godot resource"),
    (b"%YAML", "a YAML document, such as a Unity asset"),
    (b"MeshVersionFormatted", "a Medit mesh"),
    (b"MFEM ", "an MFEM mesh"),
    (b"@@b@", "a Paradox mesh"),
    (b"\x4d\x7f\xa0\xc8", "a Qt Quick 3D mesh"),
    (b"\xa0\xee\x04\0", "an XNALara mesh"),
    (b"\0\x05\x16\x07", "the attributes that macOS keeps beside a file"),
    (b"SQLite format 3", "an SQLite database"),
    (b"PK\x03\x04", "a zip archive"),
    (b"\x1f\x8b", "gzip-compressed data; open it through MeshFile"),
    (b"\x28\xb5\x2f\xfd", "zstd-compressed data; open it through MeshFile"),
    (b"RBXH", "a Roblox cache entry; open it through MeshFile"),
    (b"version https://git-lfs", "a Git LFS pointer; fetch the real file with `git lfs pull`"),
];

/// What may hold meshes but is not opened, by the bytes at an offset. The first three get here
/// only without their cargo features, or outside a dump.
const ARCHIVES: &[(usize, &[u8], &str)] = &[
    (0, b"7z\xbc\xaf", "a 7-Zip archive"),
    (0, b"\xfd7zXZ", "xz-compressed data"),
    (4, b"1AY&SY", "bzip2-compressed data"),
    (0, b"Rar!\x1a", "a RAR archive"),
    (0, b"WARC/", "a WARC web archive"),
    (0, b"\x04\x22\x4d\x18", "LZ4-compressed data"),
    (0, b"LZIP", "lzip-compressed data"),
    (0, b"\x89LZO", "lzop-compressed data"),
    (0, b"\x5d\0\0", "LZMA-compressed data"),
    (0, b"\x1f\x9d", "data packed by `compress`"),
    (0, b"MSCF\0", "a cabinet archive"),
    (0, b"MSWIM\0", "a Windows image"),
    (0, b"!<arch>\n", "an ar archive"),
    (0, b"xar!", "a xar archive"),
    (0, b"hsqs", "a SquashFS image"),
    (0, b"07070", "a cpio archive"),
    (0, b"\xc7\x71", "a cpio archive"),
    (2, b"-lh", "an LHA archive"),
    (0x8001, b"CD001", "an ISO disc image"),
];

/// Roblox merges distant models into these, which hold version 7.00 meshes.
fn is_merged_model(bytes: &[u8]) -> bool {
    matches!(bytes, [b'S', b'L', b'I', b'M', ..] | [b'S', b'L', b'M', b'D', ..])
}

fn archive(bytes: &[u8]) -> Option<&'static str> {
    let holds = |at: usize, magic| bytes.get(at..).is_some_and(|rest| rest.starts_with(magic));
    ARCHIVES.iter().find(|(at, magic, _)| holds(*at, magic)).map(|row| row.2)
}

/// Whether `bytes` start with the signature of something that is no mesh.
pub(crate) fn is_known(bytes: &[u8]) -> bool {
    SIGNATURES.iter().any(|(magic, _)| bytes.starts_with(magic))
        || archive(bytes).is_some()
        || is_merged_model(bytes)
}

/// The error for a file that starts like no mesh.
pub(crate) fn refusal(bytes: &[u8]) -> Error {
    match archive(bytes) {
        Some(name) => Error::skipped(Skip::Unopened, name),
        None if is_merged_model(bytes) => {
            Error::skipped(Skip::OutOfReach, "a merged distant model of Roblox (SLIM)")
        }
        None => describe(bytes),
    }
}

/// Says what a file that holds no mesh is, as far as its first bytes tell.
fn describe(bytes: &[u8]) -> Error {
    if bytes.is_empty() {
        return Error::unknown_start("an empty file");
    }
    let head = text::head(bytes);
    let head = head.trim_ascii_start();
    if let Some((_, name)) = SIGNATURES.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Error::unrecognised(name);
    }
    if bytes.get(257..262) == Some(b"ustar") {
        return Error::unrecognised("a tar archive");
    }
    if head.iter().any(|b| b.is_ascii_control() && !b.is_ascii_whitespace()) {
        return Error::unknown_start("not a known mesh format");
    }
    let text = String::from_utf8_lossy(head).to_ascii_lowercase();
    let has_line = |start: &str| text.lines().any(|line| line.starts_with(start));
    Error::unrecognised(match head.first() {
        Some(b'<') if text.contains("html") => "an HTML page, perhaps from a failed download",
        Some(b'<') => "an XML document",
        Some(b'{') if text.contains("error") => "a JSON error message from a failed download",
        Some(b'{' | b'[') => "a JSON document",
        _ if has_vertex(head) || has_line("mtllib ") => "a Wavefront OBJ file",
        _ => return Error::unknown_start("a text file"),
    })
}

/// A changelog may have a line such as `v 1.1 fixed the lid`, but no three numbers there.
pub(crate) fn has_vertex(text: &[u8]) -> bool {
    let is_number = |word: &&[u8]| {
        word.iter().any(u8::is_ascii_digit)
            && word.iter().all(|byte| b"0123456789+-.,eE".contains(byte))
    };
    let is_vertex = |line: &[u8]| {
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        words.next() == Some(b"v") && words.take(3).filter(is_number).count() == 3
    };
    text.split(|byte| matches!(byte, b'\n' | b'\r')).any(is_vertex)
}
