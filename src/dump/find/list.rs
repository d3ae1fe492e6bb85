//! A list of paths, as people and programs save one.

use super::paths::{file_of, of_bytes};
use crate::asset::format::Format;
use crate::bytes::foreign;
use crate::bytes::text::Encoding;
use crate::container::Kind;
use crate::error::{Error, ErrorKind, Result};
use crate::file::pipe::open_pipe;
use crate::file::wrapper::Wrapper;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

const SECTION: &str = "list of files";
/// No system has longer paths than this.
const LONGEST_LINE: usize = 1 << 15;
/// A list that uses NULs has one within this many bytes.
const LONGEST_PATH: u64 = 4096;
/// The bytes that end a line. The last is the end-of-file mark of DOS.
const LINE_ENDS: &[u8] = b"\n\r\0\x1a";

/// Yields the paths as it reads them. After a failure to read, it ends.
pub(crate) fn paths(list: &Path) -> Box<dyn Iterator<Item = Result<PathBuf>> + Send> {
    match open(list) {
        Ok(paths) => Box::new(paths),
        Err(error) => Box::new(std::iter::once(Err(error))),
    }
}

fn open(list: &Path) -> Result<impl Iterator<Item = Result<PathBuf>> + Send + use<>> {
    let mut source: Box<dyn Read + Send> = if list == Path::new("-") {
        Box::new(io::stdin())
    } else if super::paths::is_pipe(list) {
        // A list that cannot be read is a failure, though such a pipe among the inputs is skipped.
        Box::new(open_pipe(list).map_err(|error| Error::new(ErrorKind::Io, "", error))?)
    } else {
        Box::new(File::open(list)?)
    };
    let mut start = Vec::new();
    source.by_ref().take(LONGEST_PATH).read_to_end(&mut start)?;
    let encoding = Encoding::of(&start);
    require_list(&start, encoding)?;
    if !encoding.is_wide() {
        start = encoding.decode(&start).into_owned();
    } else if !is_short_names(&start, encoding) {
        // UTF-16 and UTF-32 are decoded whole, since a piece could end inside a character.
        source.read_to_end(&mut start)?;
        start = encoding.decode(&start).into_owned();
    }
    let ends: &[u8] = if start.contains(&0) { &[0] } else { LINE_ENDS };
    let mut reader = Some(BufReader::new(Cursor::new(start).chain(source)));
    let items = std::iter::from_fn(move || {
        let item = next_item(reader.as_mut()?, ends).transpose();
        if !matches!(item, Some(Ok(_))) {
            reader = None;
        }
        item
    });
    Ok(items.flat_map(|item| match item {
        Ok(item) => item_paths(&item),
        Err(error) => vec![Err(error)],
    }))
}

/// Refuses a file that is no list. Any binary file looks like a list with NULs, and one of its
/// items could be `/`, which would start a walk of the whole disk.
fn require_list(start: &[u8], encoding: Encoding) -> Result<()> {
    let text = encoding.decode(start);
    let items = text.split(|byte| LINE_ENDS.contains(byte));
    let has_control_bytes =
        |item: &[u8]| item.iter().any(|&byte| byte < b' ' && byte != b'\t') && !exists(item);
    // A list may start with a name that happens to look like a signature.
    let starts_with_a_path = || items.clone().next().is_some_and(exists);
    let is_known_binary = text.contains(&0) && foreign::is_known(start);
    let what = match start {
        _ if Kind::of(start).is_some() => "an archive",
        _ if Format::detect(start).is_some() && !starts_with_a_path() => "a mesh",
        _ if Wrapper::of(start).is_some() && !starts_with_a_path() => "compressed or wrapped data",
        _ if is_known_binary && !starts_with_a_path() => "binary data",
        _ if items.clone().any(has_control_bytes) => "binary data",
        _ => return Ok(()),
    };
    let message = format_args!("it is {what}, and no list; to read it, pass it as a path");
    Err(Error::invalid(SECTION, message))
}

/// Names of one character, each ended by a NUL, look like UTF-16 without its mark.
fn is_short_names(start: &[u8], encoding: Encoding) -> bool {
    if !start[0].is_ascii() || start[0] == 0 {
        return false;
    }
    let text = encoding.decode(start);
    let is_text = start.as_chunks().0.iter().any(|unit| matches!(unit, [b'\n' | b'\r', 0]));
    let names_exist = start.split(|&byte| byte == 0).take(2).all(exists);
    !is_text && (names_exist || !exists(&text))
}

/// Reads up to the next of the bytes in `ends`. Returns `None` at the end of the list.
fn next_item(reader: &mut impl BufRead, ends: &[u8]) -> Result<Option<Vec<u8>>> {
    let mut item = Vec::new();
    for byte in reader.bytes() {
        match byte? {
            byte if ends.contains(&byte) => return Ok(Some(item)),
            _ if item.len() == LONGEST_LINE => {
                return Err(Error::invalid(SECTION, "a line is too long to be a path"));
            }
            byte => item.push(byte),
        }
    }
    Ok((!item.is_empty()).then_some(item))
}

/// Turns one item into paths. In a list with NULs a line end is part of a name, unless no file has
/// that name.
fn item_paths(item: &[u8]) -> Vec<Result<PathBuf>> {
    let is_line_end = |byte: &u8| LINE_ENDS.contains(byte);
    if item.iter().any(is_line_end) && exists(item) {
        return vec![to_path(item)];
    }
    item.split(is_line_end).filter(|line| !trimmed(line).is_empty()).map(to_path).collect()
}

fn exists(bytes: &[u8]) -> bool {
    of_bytes(bytes).is_some_and(|path| file_of(path).exists())
}

/// Takes off surrounding spaces, and the quotes that file managers add.
fn trimmed(line: &[u8]) -> &[u8] {
    match line.trim_ascii() {
        [b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] => inner,
        line => line,
    }
}

/// A line is taken as it stands if such a file exists, and tidied otherwise.
fn to_path(line: &[u8]) -> Result<PathBuf> {
    let tidy = str::from_utf8(trimmed(line));
    let needs_tidying = tidy.is_err() || trimmed(line).len() < line.len();
    if needs_tidying && let Some(literal) = of_bytes(line).filter(|path| file_of(path).exists()) {
        return Ok(literal.into());
    }
    tidy.map(PathBuf::from).map_err(|_| {
        let line = String::from_utf8_lossy(line);
        let advice = "save the list as UTF-8, not in a legacy code page";
        Error::invalid(SECTION, format_args!("`{line}` is not UTF-8 and names no file; {advice}"))
    })
}
