//! Names for the files that people pass in place of a mesh.

use super::text;

/// Leading bytes and what they mean.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"<roblox!", "a Roblox model or place (binary), which refers to meshes but holds none"),
    (b"<roblox", "a Roblox model or place (XML), which refers to meshes but holds none"),
    (b"CSGPHS", "Roblox union physics data"),
    (b"CSGK", "a reference to Roblox union data"),
    (b"\x15\x7d\x29\x15\x75\x6c", "Roblox union graphics data"),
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
    (b"SQLite format 3", "an SQLite database"),
    (b"PK\x03\x04", "a zip archive"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
    (b"Rar!", "a RAR archive"),
    (b"\xfd7zXZ", "xz-compressed data"),
    (b"BZh", "bzip2-compressed data"),
    (b"\x1f\x8b", "gzip-compressed data; open it through MeshFile"),
    (b"\x28\xb5\x2f\xfd", "zstd-compressed data; open it through MeshFile"),
    (b"RBXH", "a Roblox cache entry; open it through MeshFile"),
    (b"version https://git-lfs", "a Git LFS pointer; fetch the real file with `git lfs pull`"),
];

/// Says what a file that holds no mesh is, as far as its first bytes tell.
pub(crate) fn describe(bytes: &[u8]) -> &'static str {
    if bytes.is_empty() {
        return "an empty file";
    }
    let head = text::head(bytes);
    let head = head.trim_ascii_start();
    if let Some((_, name)) = SIGNATURES.iter().find(|(magic, _)| head.starts_with(magic)) {
        return name;
    }
    if bytes.get(257..262) == Some(b"ustar") {
        return "a tar archive";
    }
    if head.iter().any(|b| b.is_ascii_control() && !b.is_ascii_whitespace()) {
        return "not a known mesh format";
    }
    let text = String::from_utf8_lossy(head).to_ascii_lowercase();
    let has_line = |start: &str| text.lines().any(|line| line.starts_with(start));
    match head.first() {
        Some(b'<') if text.contains("html") => "an HTML page, perhaps from a failed download",
        Some(b'<') => "an XML document",
        Some(b'{') if text.contains("error") => "a JSON error message from a failed download",
        Some(b'{' | b'[') => "a JSON document",
        _ if has_line("v ") || has_line("mtllib ") => "a Wavefront OBJ file",
        _ => "a text file",
    }
}
