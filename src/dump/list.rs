//! A list of paths, as people and programs save one.

use crate::bytes::text::Encoding;
use crate::error::{Error, Result};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

const SECTION: &str = "list of files";
const LONGEST_LINE: usize = 1 << 15;

/// Yields the paths as it reads them. After a failure to read, it ends.
pub(super) fn paths(list: &Path) -> Box<dyn Iterator<Item = Result<PathBuf>> + Send> {
    match open(list) {
        Ok(paths) => Box::new(paths),
        Err(error) => Box::new(std::iter::once(Err(error))),
    }
}

fn open(list: &Path) -> Result<impl Iterator<Item = Result<PathBuf>> + Send + use<>> {
    let mut source: Box<dyn Read + Send> =
        if list == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(list)?) };
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    let encoding = Encoding::of(&start);
    if encoding.is_wide() {
        source.read_to_end(&mut start)?;
    }
    let mut reader =
        Some(BufReader::new(Cursor::new(encoding.decode(&start).into_owned()).chain(source)));
    let lines = std::iter::from_fn(move || {
        let line = next_line(reader.as_mut()?).transpose();
        reader.take_if(|_| !matches!(line, Some(Ok(_))));
        line
    });
    Ok(lines
        .filter(|line| !line.as_ref().is_ok_and(|line| trimmed(line).is_empty()))
        .map(|line| to_path(&line?)))
}

fn next_line(reader: &mut impl BufRead) -> Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    for byte in reader.bytes() {
        match byte? {
            // The last is the end-of-file mark of DOS.
            b'\n' | b'\r' | 0 | 0x1A => return Ok(Some(line)),
            _ if line.len() == LONGEST_LINE => {
                return Err(Error::invalid(SECTION, "a line is too long to be a path"));
            }
            byte => line.push(byte),
        }
    }
    Ok((!line.is_empty()).then_some(line))
}

/// Without surrounding spaces and the quotes that file managers add.
fn trimmed(line: &[u8]) -> &[u8] {
    match line.trim_ascii() {
        [b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] => inner,
        line => line,
    }
}

/// A line is taken as it stands if such a file exists, and tidied otherwise.
fn to_path(line: &[u8]) -> Result<PathBuf> {
    let tidy = str::from_utf8(trimmed(line));
    #[cfg(unix)]
    if tidy.is_err() || trimmed(line).len() < line.len() {
        let literal =
            Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(line));
        if literal.exists() {
            return Ok(literal.into());
        }
    }
    tidy.map(PathBuf::from).map_err(|_| {
        let line = String::from_utf8_lossy(line);
        Error::invalid(SECTION, format_args!("`{line}` is not UTF-8 and names no file; save the list as UTF-8, not in a legacy code page"))
    })
}
