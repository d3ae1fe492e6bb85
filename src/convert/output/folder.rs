//! The output folder of a run.

use super::claims::{Claims, OutputName};
use super::delivery::Output;
use super::guard::Guard;
use super::provenance;
use super::resume::Trust;
use super::write::{cannot_write, is_stream, make_folder};
use crate::dump::find::inputs::Inputs;
use crate::dump::find::paths::file_of;
use crate::dump::origin::Origin;
use crate::dump::{Dump, Entry};
use crate::error::Result;
use crate::file::naming::parts;
use crate::file::paths::resolve;
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// A thread that replaces a file may wait while the disk frees the old one. This many more threads
/// keep the cores busy meanwhile.
const THREADS_FOR_REPLACING: usize = 2;

/// How the run treats the outputs that it finds in the folder.
enum Resume {
    /// Every output is written again.
    Off,
    /// An output is kept if converting its input again gives the same bytes.
    ByContent,
    /// An output newer than its input is kept, unless several inputs map to its name. `contested`
    /// has the keys of those names.
    ByDate { contested: HashSet<String> },
}

/// Gives each input of a run its place in the output folder.
pub(crate) struct Sink<'s> {
    folder: &'s Path,
    /// Whether the "folder" is a device such as `/dev/null`, which then gets every output.
    is_stream: bool,
    was_empty: bool,
    /// Whether what the folder holds came from the inputs of this run.
    has_same_inputs: bool,
    guard: Guard,
    resume: Resume,
    claims: Mutex<Claims>,
}

impl<'s> Sink<'s> {
    /// Makes the folder, and keeps `dump` from entering it. `outputs_are_readable` says whether the
    /// run would take files like its outputs for inputs.
    pub fn open(folder: &'s Path, dump: &mut Dump, outputs_are_readable: bool) -> Result<Self> {
        let is_stream = is_stream(folder);
        if !is_stream {
            make_folder(folder)?;
        }
        dump.inputs.read_list();
        dump.inputs.excluded = resolve(folder);
        if outputs_are_readable {
            refuse_overlap(folder, &dump.inputs)?;
        }
        let was_empty = is_stream || folder.read_dir().is_ok_and(|mut all| all.next().is_none());
        if !was_empty {
            dump.add_waiting_threads(THREADS_FOR_REPLACING);
        }
        Ok(Self {
            folder,
            is_stream,
            was_empty,
            has_same_inputs: !is_stream && provenance::tag_folder(folder, was_empty, &dump.inputs),
            guard: Guard::for_dump(dump),
            resume: Resume::Off,
            claims: Mutex::default(),
        })
    }

    /// Keeps the outputs that are done. `find_contested` returns the keys of the names that several
    /// inputs want. It goes through all inputs, and so is called only if dates can be trusted.
    pub fn resume(&mut self, find_contested: impl FnOnce() -> HashSet<String>) {
        self.resume = if self.was_empty {
            Resume::Off
        } else if self.has_same_inputs {
            Resume::ByDate { contested: find_contested() }
        } else {
            Resume::ByContent
        };
    }

    /// Changes `name`, if it has to, into one that no earlier input has been given.
    pub fn claim(&self, name: &mut OutputName) {
        self.claims.lock().unwrap_or_else(PoisonError::into_inner).claim(name);
    }

    /// The output for an entry that has claimed `name`.
    pub fn output(&self, entry: &Entry<'_>, name: &OutputName) -> Output<'_> {
        let path = if self.is_stream { self.folder.into() } else { self.folder.join(name.path(1)) };
        Output {
            path,
            is_stream: self.is_stream,
            guard: &self.guard,
            read_log: None,
            trust: self.trust(entry, name),
        }
    }

    fn trust(&self, entry: &Entry<'_>, name: &OutputName) -> Trust {
        let contested = match &self.resume {
            Resume::Off => return Trust::Nothing,
            Resume::ByContent => return Trust::Content,
            Resume::ByDate { contested } => contested,
        };
        // A file numbered `~2` shows that another input, since removed, also wanted this name.
        if contested.contains(name.key()) || self.folder.join(name.path(2)).exists() {
            return Trust::Nothing;
        }
        // A folder on the way may have been the output folder of another run.
        let mut folder = self.folder.to_owned();
        for below in name.folders() {
            folder.push(below);
            if provenance::is_tagged(&folder) {
                return Trust::Content;
            }
        }
        Trust::by_date_of(entry)
    }
}

/// Fails if outputs could land in an input folder that is still to be read.
fn refuse_overlap(folder: &Path, inputs: &Inputs) -> Result<()> {
    let Some(output_folder) = &inputs.excluded else { return Ok(()) };
    let base = inputs.base();
    // If each output lands beside its own input, that folder has been listed by then.
    if base.resolved().as_ref() == Some(output_folder) {
        return Ok(());
    }
    // This is the folder in or below which the outputs of one input land.
    let destination_of = |input: &Path| {
        let file = file_of(input);
        let origin = Origin::file(&file, &base.relative(&file).unwrap_or_default());
        let relative = if file.is_dir() { origin.relative } else { origin.folder() };
        output_folder.join(PathBuf::from_iter(parts(&relative)))
    };
    // Only the input folders that lie in the output folder are at risk.
    let mut exposed = Vec::new();
    for input in inputs.known().filter(|input| input.is_dir()) {
        if let Some(resolved) = resolve(input)
            && resolved.starts_with(output_folder)
        {
            exposed.push((input, resolved));
        }
    }
    if exposed.is_empty() {
        return Ok(());
    }
    let destinations: BTreeSet<PathBuf> = inputs.known().map(destination_of).collect();
    for (input, resolved) in exposed {
        // Whatever lies in a folder is sorted right after it.
        let next = destinations.range::<PathBuf, _>(&resolved..).next();
        let holds_a_destination = next.is_some_and(|next| next.starts_with(&resolved));
        if holds_a_destination || resolved.ancestors().any(|above| destinations.contains(above)) {
            let cause = format_args!(
                "outputs would land in {}, and be read as inputs; name another folder",
                input.display()
            );
            return Err(cannot_write(folder, cause));
        }
    }
    Ok(())
}
