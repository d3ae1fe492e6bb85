//! How an input of a run has ended.

use crate::error::{Error, Result, Skip};

/// How one input has ended. The command-line tool counts and prints exactly this.
///
/// ```
/// use zeromesh::dump::{Dump, Outcome};
///
/// for entry in Dump::new(["corpus/roblox"]) {
///     let record = entry.record();
///     match record.outcome() {
///         Outcome::Done(report) => println!("{}: {}", record.path, report.format),
///         Outcome::Failed(cause) => panic!("{}: {cause}", record.path),
///         _ => {}
///     }
/// }
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Outcome<'a, T> {
    /// The input was read or converted.
    Done(&'a T),
    /// The input was passed over, and [`Error::skip`] says why. A filter has left it out, or it
    /// was found in a folder, an archive or a list and holds no mesh.
    Skipped(&'a Error),
    /// The caller has named this very file, and it holds no mesh. Nothing is wrong with the file, so
    /// it is reported and counted as skipped. But the request was not met, so the run fails.
    NoMesh(&'a Error),
    /// The input is damaged, or was refused.
    Failed(&'a Error),
}

impl<'a, T> Outcome<'a, T> {
    /// Judges the result of any work on an entry, given its [`is_named`](super::Entry::is_named).
    pub fn of(result: &'a Result<T>, is_named: bool) -> Self {
        match result {
            Ok(value) => Self::Done(value),
            Err(error) => match error.skip() {
                Some(Skip::Filtered) => Self::Skipped(error),
                Some(_) if is_named => Self::NoMesh(error),
                Some(_) => Self::Skipped(error),
                None => Self::Failed(error),
            },
        }
    }

    /// Whether this fails the run, as [`Failed`](Self::Failed) and [`NoMesh`](Self::NoMesh) do.
    pub fn is_failed(&self) -> bool {
        matches!(self, Self::Failed(_) | Self::NoMesh(_))
    }
}

impl<T> Clone for Outcome<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Outcome<'_, T> {}

/// Whether a result says that its input holds no mesh, or none that is wanted.
pub(crate) fn is_skip<T>(result: &Result<T>) -> bool {
    matches!(result, Err(error) if error.skip().is_some())
}
