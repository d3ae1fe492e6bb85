//! The output folder of a run.

use super::claims::{Claims, OutputName};
use super::delivery::deliver;
use super::guard::Guard;
use super::resume::Trust;
use super::source;
use super::write::{cannot_write, is_stream, make_folder};
use crate::convert::report::Status;
use crate::dump::find::inputs::{Base, Inputs};
use crate::dump::find::paths::{file_of, resolve};
use crate::dump::origin::{Origin, parts};
use crate::dump::{Dump, Entry};
use crate::error::Result;
use crate::export::Exported;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// What is made of the outputs of an earlier run.
enum Earlier {
    Ignored,
    Compared,
    /// But for the keys that several inputs want.
    Dated {
        contested: HashSet<String>,
    },
}

/// Everything that a run writes goes through this.
pub(crate) struct Sink<'s> {
    folder: &'s Path,
    /// Whether the folder is a device such as `/dev/null`, which then gets every output.
    is_stream: bool,
    guard: Guard,
    earlier: Earlier,
    claims: Mutex<Claims>,
}

impl<'s> Sink<'s> {
    /// Makes the folder, and keeps `dump` from entering it. `are_read` says whether the run would
    /// take its own outputs for inputs. `contested` is given if it resumes.
    pub fn open(
        folder: &'s Path,
        dump: &mut Dump,
        are_read: bool,
        contested: Option<impl FnOnce(&Dump) -> HashSet<String>>,
    ) -> Result<Self> {
        let is_stream = is_stream(folder);
        if !is_stream {
            make_folder(folder)?;
        }
        dump.inputs.read_list();
        dump.inputs.excluded = resolve(folder);
        if are_read {
            refuse_overlap(folder, &dump.inputs)?;
        }
        let is_empty = is_stream || folder.read_dir().is_ok_and(|mut files| files.next().is_none());
        let is_same_source = !is_stream && source::enter(folder, is_empty, &dump.inputs);
        let earlier = match contested.filter(|_| !is_empty) {
            None => Earlier::Ignored,
            Some(contested) if is_same_source => Earlier::Dated { contested: contested(dump) },
            Some(_) => Earlier::Compared,
        };
        let guard = Guard::for_run(dump);
        Ok(Self { folder, is_stream, guard, earlier, claims: Mutex::default() })
    }

    pub fn claim(&self, name: &mut OutputName) {
        self.claims.lock().unwrap_or_else(PoisonError::into_inner).claim(name);
    }

    /// Writes what `make` gives for a file name, unless it is there already.
    pub fn deliver(
        &self,
        entry: &Entry<'_>,
        name: &OutputName,
        make: impl FnOnce(&str) -> Result<Exported>,
    ) -> Result<Status> {
        let trust = match &self.earlier {
            Earlier::Ignored => Trust::Nothing,
            Earlier::Compared => Trust::Content,
            Earlier::Dated { contested } if contested.contains(name.key()) => Trust::Nothing,
            // A rival that has since been removed may have had the name.
            Earlier::Dated { .. } if self.folder.join(name.path(2)).exists() => Trust::Nothing,
            Earlier::Dated { .. } => Trust::for_uncontested(entry),
        };
        let output =
            if self.is_stream { self.folder.into() } else { self.folder.join(name.path(1)) };
        deliver(output, &self.guard, trust, make)
    }
}

/// Fails if outputs could land in an input folder that is still to be read. Where each lands beside
/// its own input, that folder has been listed by then.
fn refuse_overlap(folder: &Path, inputs: &Inputs) -> Result<()> {
    let base = inputs.base();
    let (Base::Shared(root) | Base::Given(root)) = &base;
    let Some(output) = inputs
        .excluded
        .as_ref()
        .filter(|output| resolve(&Path::new(".").join(root)).as_ref() != Some(output))
    else {
        return Ok(());
    };
    let inside = inputs
        .known()
        .filter(|input| input.is_dir())
        .filter_map(|input| Some((input, resolve(input).filter(|real| real.starts_with(output))?)));
    for (read, real) in inside {
        let lands_in_it = |input: PathBuf| {
            let origin = Origin::file(&input, &base.relative(&input).unwrap_or_default());
            let below = if input.is_dir() { origin.relative } else { origin.folder() };
            let destination = output.join(PathBuf::from_iter(parts(&below)));
            destination.starts_with(&real) || real.starts_with(&destination)
        };
        if inputs.known().map(file_of).any(lands_in_it) {
            let cause = format_args!(
                "outputs would land in {}, and be read as inputs; name another folder",
                read.display()
            );
            return Err(cannot_write(folder, cause));
        }
    }
    Ok(())
}
