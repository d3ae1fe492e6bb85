//! What goes into one output file.

use super::resume::reads_as;
use crate::export::StreamedObjects;
use std::fs::{File, Metadata};
use std::io::{self, Write};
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
        path.metadata().is_ok_and(|found| self.open_if_equal(path, &found).is_some())
    }

    /// Opens the file at `path`, which `found` describes, if it holds exactly this.
    pub fn open_if_equal(self, path: &Path, found: &Metadata) -> Option<File> {
        // The size of a stream is not known before it has been written.
        let may_be_equal = self.streamed.is_some() || found.len() == self.bytes.len() as u64;
        if !found.is_file() || !may_be_equal {
            return None;
        }
        let mut comparison = Comparison { file: File::open(path).ok()?, compared: 0 };
        self.write_to(&mut comparison).ok()?;
        (comparison.compared == found.len()).then_some(comparison.file)
    }
}

/// A writer that fails as soon as it is given other bytes than those that come next in a file.
struct Comparison {
    file: File,
    compared: u64,
}

impl Write for Comparison {
    fn write(&mut self, expected: &[u8]) -> io::Result<usize> {
        if !reads_as(&self.file, expected) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.compared += expected.len() as u64;
        Ok(expected.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
