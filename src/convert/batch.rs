//! Converts a whole dump. Names are given out in input order, so that every run gives each input
//! the same output; the thread that makes an output then writes it.

use super::conversion::Conversion;
use super::guard::Guard;
use super::names::{Claims, OutputName, folder_key};
use super::output::make_folder;
use super::report::Converted;
use super::resume::Trust;
use crate::dump::work::Work;
use crate::dump::{Dump, Entry};
use crate::error::Result;
use std::collections::HashSet;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

impl Conversion {
    /// Converts every mesh of a dump into `folder`, in parallel and keeping relative paths, and
    /// reports each input in order until `report` breaks. Some later outputs may exist by then.
    ///
    /// Inputs that would share an output get `~2`, `~3` and so on. This fails only if `folder`
    /// cannot be made.
    pub fn to_folder<B>(
        &self,
        dump: &Dump,
        folder: &Path,
        mut report: impl FnMut(Converted) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>> {
        make_folder(folder)?;
        let dump = dump.writing_to(folder);
        let has_outputs = || folder.read_dir().map_or(true, |mut files| files.next().is_some());
        let earlier = if !self.resume || !has_outputs() {
            Earlier::Ignored
        } else if dump.has_pipe() {
            Earlier::Compared
        } else {
            Earlier::Dated { contested: self.contested(&dump) }
        };
        let guard = Guard::for_dump(&dump);
        let batch = Batch { conversion: self, folder, guard, earlier, claims: Mutex::default() };
        let dump = if self.target().is_some() { dump.with_part_sizes() } else { dump };
        Ok(dump.run(batch, &mut report))
    }

    /// `None` for what is skipped. A mesh that fails still takes its name, so that mending it
    /// renames no other.
    fn wanted_name(&self, entry: &Entry<'_>) -> Option<OutputName> {
        let own = match entry.identity() {
            Ok(identity) => identity.extension,
            Err(error) if error.skip().is_some() || entry.name.is_fault => return None,
            Err(_) => "mesh",
        };
        let extension = self.target().map_or(own, super::Target::extension);
        Some(OutputName::new(entry.relative_path(), extension))
    }

    /// The families of names that several inputs want. A new input can take the name that a later
    /// one had, so all are looked at before any output is trusted.
    fn contested(&self, dump: &Dump) -> HashSet<String> {
        let mut wanted = HashSet::new();
        let mut contested = HashSet::new();
        let family = |entry: Entry<'_>| self.wanted_name(&entry).map(|name| name.family());
        let _ = dump.for_each(family, |family| {
            contested.extend(family.and_then(|family| wanted.replace(family)));
            ControlFlow::<()>::Continue(())
        });
        contested
    }
}

/// What is made of the outputs of an earlier run.
enum Earlier {
    Ignored,
    Compared,
    Dated { contested: HashSet<String> },
}

struct Batch<'b> {
    conversion: &'b Conversion,
    folder: &'b Path,
    guard: Guard,
    earlier: Earlier,
    claims: Mutex<Claims>,
}

impl Batch<'_> {
    fn trust(&self, entry: &Entry<'_>, name: &OutputName) -> Trust {
        match &self.earlier {
            Earlier::Ignored => Trust::Nothing,
            Earlier::Compared => Trust::Content,
            Earlier::Dated { contested } if contested.contains(&name.family()) => Trust::Nothing,
            // A rival that has since been removed may have had the name.
            Earlier::Dated { .. } if self.folder.join(name.numbered(2)).exists() => Trust::Nothing,
            Earlier::Dated { .. } => Trust::for_uncontested(entry),
        }
    }
}

impl Work for Batch<'_> {
    type Draft = Option<OutputName>;
    type Output = Converted;

    fn has_keys(&self) -> bool {
        true
    }

    fn region(&self, folder: &str) -> String {
        folder_key(folder)
    }

    fn draft(&self, entry: &Entry<'_>) -> Self::Draft {
        self.conversion.wanted_name(entry)
    }

    fn key(name: &Self::Draft) -> Option<&str> {
        name.as_ref().map(OutputName::key)
    }

    fn admit(&self, entry: &mut Entry<'_>, name: &mut Self::Draft) {
        name.take_if(|_| entry.bytes().is_err_and(|error| error.skip().is_some()));
        if let Some(name) = name {
            self.claims.lock().unwrap_or_else(PoisonError::into_inner).claim(name);
        }
    }

    fn finish(&self, entry: Entry<'_>, name: Self::Draft) -> Converted {
        let outcome = match name {
            Some(name) => {
                let output = self.folder.join(name.path());
                self.conversion.write(&entry, output, &self.guard, self.trust(&entry, &name), true)
            }
            None => Err(entry.identity().err().expect("only an entry in error has no name")),
        };
        Converted::new(&entry, outcome)
    }
}
