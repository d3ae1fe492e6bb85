//! The bytes of a glTF: the chunks of a GLB, and what a URI names.

use super::json::{Object, SECTION};
use crate::bytes::{Cursor, U32};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Budget;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The JSON and the binary chunk. Unlike a validator, this lets padding be missing or extra.
pub(super) fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    if !bytes.starts_with(b"glTF") {
        return Ok((bytes, None));
    }
    let mut cursor = Cursor::new(bytes);
    let [_, version, length] = cursor.record::<[U32; 3]>("GLB header")?.map(U32::index);
    if version != 2 {
        return Err(Error::unsupported(
            ("GLB header", 4),
            format_args!("expected version 2, found {version}"),
        ));
    }
    let mut next = |section| {
        let size = cursor.count(section)?;
        Ok::<_, Error>((cursor.bytes(4, section)?, cursor.bytes(size, section)?))
    };
    let (b"JSON", json) = next("GLB JSON chunk")? else {
        return Err(Error::invalid(("GLB JSON chunk", 16), "the first chunk is of another kind"));
    };
    let binary = (length > 20 + json.len() + 3).then(|| next("GLB binary chunk")).transpose()?;
    Ok((json, binary.filter(|(kind, _)| kind == b"BIN\0").map(|(_, content)| content)))
}

fn percent_decoded(uri: &str) -> String {
    let mut bytes = Vec::new();
    let mut rest = uri.as_bytes();
    while let Some(&byte) = rest.split_off_first() {
        let digit = |at: usize| char::from(*rest.get(at)?).to_digit(16);
        match (byte, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) => {
                bytes.push((high * 16 + low) as u8);
                rest = &rest[2..];
            }
            _ => bytes.push(byte),
        }
    }
    String::from_utf8_lossy(&bytes).into()
}

/// The file that a URI names, if that is in `folder` or below it. Otherwise says why not.
fn confine(uri: &str, folder: Option<&Path>) -> Result<PathBuf, &'static str> {
    match uri.as_bytes() {
        [b'/' | b'\\', ..] | [_, b':', ..] => return Err("it is an absolute path"),
        _ if uri.contains(':') => return Err("it is a URL"),
        _ => {}
    }
    let mut parts = Vec::new();
    for part in uri.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")) {
        if part == ".." {
            parts.pop().ok_or("it leads out of the file's folder")?;
        } else {
            parts.push(part);
        }
    }
    let folder = folder.ok_or("the glTF is in an archive or a stream, and has no folder")?;
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let mut path = folder.to_owned();
    for part in parts {
        path.push(part);
        let is_inside = || matches!([&*path, folder].map(Path::canonicalize), [Ok(file), Ok(home)] if file.starts_with(&home));
        if path.is_symlink() && !is_inside() {
            return Err("a link leads out of the file's folder");
        }
    }
    if path.exists() && !path.is_file() { Err("it is not a plain file") } else { Ok(path) }
}

/// What the `uri` of a buffer or an image holds, up to `most` bytes of a file.
pub(super) fn load(
    owner: Object<'_>,
    folder: Option<&Path>,
    most: usize,
    budget: &mut Budget,
) -> Result<Vec<u8>> {
    let uri = owner.text("uri");
    if uri.starts_with("data:") {
        budget.charge(uri.len() / 4, 3, SECTION)?;
        return draco_gltf::decode_data_uri(uri, None).map_err(|error| owner.fault(error));
    }
    let [decoded, plain] = [&percent_decoded(uri), uri].map(|uri| confine(uri, folder));
    let path = decoded.map_err(|why| owner.fault(format_args!("`{uri}` is not read: {why}")))?;
    // Some writers do not escape a `%` in a name.
    let path = plain.ok().filter(|plain| !path.exists() && plain.exists()).unwrap_or(path);
    let failed = |error| {
        Error::new(ErrorKind::Io, "", owner.fault(format_args!("cannot read `{uri}`: {error}")))
    };
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len().min(most as u64);
    budget.charge(size as usize, 1, SECTION)?;
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(size).read_to_end(&mut bytes).map_err(failed)?;
    Ok(bytes)
}
