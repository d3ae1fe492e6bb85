//! Converts a whole dump. Threads convert; names are given out and files written in input order,
//! so that every run gives each input the same output.

use super::names::{Claims, file_name, preferred};
use super::{Converter, Guard};
use crate::dump::{Dump, Entry};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::export::Exported;
use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// What became of one input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    /// As [`Entry::path`].
    pub path: String,
    /// As [`Entry::size`].
    pub bytes: u64,
    /// As [`Entry::is_named`].
    pub is_named: bool,
    /// An error of the kind `Unrecognised` means that the input was skipped.
    pub outcome: Result<Status>,
}

/// A conversion that did not fail.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Status {
    /// The main output.
    pub output: PathBuf,
    /// Whether it was there already, and was left alone.
    pub resumed: bool,
    /// What was odd, repaired or dropped.
    pub warnings: Vec<Warning>,
}

struct Draft {
    entry: Entry<'static>,
    wanted: PathBuf,
    /// `None` if the wanted output exists and need not be made.
    exported: Result<Option<Exported>>,
}

impl Converter {
    /// Converts every mesh of a dump into `folder`, in parallel and keeping relative paths, and
    /// reports each input in order until `report` breaks.
    ///
    /// Inputs that would share an output get `~2`, `~3` and so on. This fails only if `folder`
    /// cannot be made.
    pub fn convert_dump<B>(
        &self,
        dump: &Dump,
        folder: &Path,
        mut report: impl FnMut(Converted) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>> {
        make_folder(folder)?;
        let dump = dump.writing_to(folder.canonicalize()?);
        let (guard, mut claims) = (Guard::new(dump.known_inputs()), Claims::default());
        let draft = |entry: Entry<'_>| {
            let wanted = preferred(entry.relative_path(), self.target);
            let exported = entry.asset().and_then(|asset| {
                match self.resume && folder.join(&wanted).is_file() {
                    true => Ok(None),
                    false => self.export(&asset, &file_name(&wanted)).map(Some),
                }
            });
            // The bytes are needed again only if the output turns out to have another name.
            let may_be_redone = exported
                .as_ref()
                .is_ok_and(|made| made.as_ref().is_none_or(|made| !made.companions.is_empty()));
            Draft {
                entry: if may_be_redone { entry.into_owned() } else { entry.without_bytes() },
                wanted,
                exported,
            }
        };
        Ok(dump.for_each(draft, |draft| {
            let (path, bytes, is_named) =
                (draft.entry.path().to_owned(), draft.entry.size(), draft.entry.is_named());
            report(Converted {
                path,
                bytes,
                is_named,
                outcome: self.finish(draft, folder, &mut claims, &guard),
            })
        }))
    }

    fn finish(
        &self,
        Draft { entry, wanted, exported }: Draft,
        folder: &Path,
        claims: &mut Claims,
        guard: &Guard,
    ) -> Result<Status> {
        // A mesh that fails still takes its name, so that mending it renames no other.
        if let Err(error) = &exported
            && error.kind() == ErrorKind::Unrecognised
        {
            return Err(error.clone());
        }
        let claimed = claims.claim(&wanted, self.target);
        let (exported, output) = (exported?, folder.join(&claimed));
        if self.resume && output.is_file() {
            return Ok(Status { output, resumed: true, warnings: Vec::new() });
        }
        let exported =
            match exported.filter(|exported| claimed == wanted || exported.companions.is_empty()) {
                Some(exported) => exported,
                None => self.export(&entry.asset()?, &file_name(&claimed))?,
            };
        // The input may be a link to a file outside the folders that the guard knows.
        if output.exists() {
            Guard::new([entry.path()]).check(&output)?;
        }
        make_folder(output.parent().unwrap_or(folder))?;
        let warnings = guard.save(&output, exported)?;
        Ok(Status { output, resumed: false, warnings })
    }
}

fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| {
        Error::new(
            ErrorKind::Io,
            "",
            format_args!("cannot make the folder {}: {error}", folder.display()),
        )
    })
}
