//! Tells the files that this library has written from those of anyone else.
//!
//! Each format has one place for the mark. A file that mentions the library anywhere else, such as
//! in a comment, is not ours. OBJ files and Roblox meshes have no mark.

use super::resume::starts_with;
use crate::convert::Target;
use serde::Deserialize;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

/// A glTF's `asset.generator` and a PNG's `Software` text start so, and go on with the version.
const GENERATOR: &str = "zeromesh ";
/// Our material libraries start with the material of the faces that have none.
const LIBRARY_START: &[u8] = b"newmtl none\nKd 0.8 0.8 0.8\n";

const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// The header of a GLB and that of its first chunk, which holds the JSON.
const GLB_HEADERS: usize = 20;

pub(super) fn is_ours(path: &Path) -> bool {
    has_mark(path).unwrap_or(false)
}

/// Whether this is a glTF or an OBJ that another program has written. An OBJ has no mark, so that is
/// known only if it starts as none of ours does.
pub(super) fn is_foreign_model(path: &Path) -> bool {
    const OBJ_STARTS: [&[u8]; 3] = [b"o ", b"mtllib ", b"# Copyright: "];
    match Target::of_path(path) {
        Some(Target::Glb) => starts_with(path, b"glTF") && !is_ours(path),
        Some(Target::Gltf) => !is_empty(path) && !is_ours(path),
        Some(Target::Obj) => {
            !is_empty(path) && !OBJ_STARTS.iter().any(|start| starts_with(path, start))
        }
        _ => false,
    }
}

fn is_empty(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.len() == 0)
}

fn has_mark(path: &Path) -> Option<bool> {
    let mut file = BufReader::new(File::open(path).ok()?);
    let start = file.fill_buf().ok()?;
    if start.starts_with(PNG_SIGNATURE) {
        // The text comes before the pixels, and so within the first buffer.
        png_has_mark(&start[PNG_SIGNATURE.len()..])
    } else if start.starts_with(b"glTF") {
        file.read_exact(&mut [0; GLB_HEADERS]).ok()?;
        gltf_has_mark(file)
    } else if start.starts_with(b"{") {
        gltf_has_mark(file)
    } else {
        Some(start.starts_with(LIBRARY_START))
    }
}

fn is_generator(name: &[u8]) -> bool {
    match name.strip_prefix(GENERATOR.as_bytes()) {
        Some(version) => version.first().is_some_and(u8::is_ascii_digit),
        None => false,
    }
}

fn png_has_mark(mut chunks: &[u8]) -> Option<bool> {
    const CHECKSUM: usize = 4;
    loop {
        let (length, rest) = chunks.split_first_chunk()?;
        let (kind, rest) = rest.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        if kind == b"tEXt"
            && let Some(software) = data.strip_prefix(b"Software\0")
        {
            return Some(is_generator(software));
        }
        chunks = rest.get(CHECKSUM..)?;
    }
}

fn gltf_has_mark(json: impl Read) -> Option<bool> {
    #[derive(Deserialize)]
    struct Document {
        asset: About,
    }
    #[derive(Deserialize)]
    struct About {
        generator: String,
    }
    let document = Document::deserialize(&mut serde_json::Deserializer::from_reader(json)).ok()?;
    Some(is_generator(document.asset.generator.as_bytes()))
}
