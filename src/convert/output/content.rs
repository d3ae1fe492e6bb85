//! What goes into one output file.

use super::resume::has_content;
use crate::export::StreamedObjects;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

/// Bytes in memory and, for a large OBJ, the objects that are written after them.
#[derive(Clone, Copy)]
pub(super) struct Content<'c> {
    pub bytes: &'c [u8],
    pub streamed: Option<&'c StreamedObjects>,
}

impl<'c> Content<'c> {
    pub fn of_bytes(bytes: &'c [u8]) -> Self {
        Self { bytes, streamed: None }
    }

    pub fn write_to(self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(self.bytes)?;
        self.streamed.map_or(Ok(()), |objects| objects.write_to(out))
    }

    /// Whether `path` is a file that holds exactly this.
    pub fn is_in(self, path: &Path) -> bool {
        if self.streamed.is_none() {
            return has_content(path, self.bytes);
        }
        let compare = || {
            let mut comparison = Comparison(File::open(path)?);
            self.write_to(&mut comparison)?;
            let left_over = comparison.0.read(&mut [0])?;
            io::Result::Ok(left_over == 0)
        };
        path.is_file() && compare().unwrap_or(false)
    }
}

/// A writer that fails as soon as it is given other bytes than those that come next in a file.
struct Comparison(File);

impl Write for Comparison {
    fn write(&mut self, expected: &[u8]) -> io::Result<usize> {
        let mut found = vec![0; expected.len()];
        self.0.read_exact(&mut found)?;
        if found == expected { Ok(expected.len()) } else { Err(io::ErrorKind::InvalidData.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
