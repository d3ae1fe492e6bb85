//! Turns the inputs into jobs, entering folders. Nothing is opened here but folders.

use super::entry::Name;
use super::folder::Folder;
use super::job::{Job, Jobs, Source};
use super::{Dump, list};
use crate::error::{Error, Result};
use std::fs::{self, File, FileType};
use std::path::{Path, PathBuf};

pub(super) fn jobs(dump: &Dump) -> Jobs {
    let named = dump.inputs.clone().into_iter().map(|path| (Ok(path), true));
    let listed: Box<dyn Iterator<Item = _> + Send> = match (&dump.listed, &dump.list) {
        (Some(listed), _) => Box::new(listed.clone().into_iter()),
        (None, Some(list)) => list::paths(list),
        (None, None) => Box::new(std::iter::empty()),
    };
    let all_known = dump.list.is_none() || dump.listed.is_some();
    Box::new(Walk {
        inputs: Box::new(named.chain(listed.map(|path| (path, false)))),
        list: dump.list.clone().unwrap_or_default(),
        base: if all_known { shared_folder(dump.known_inputs()) } else { PathBuf::new() },
        is_only_input: dump.list.is_none() && dump.inputs.len() == 1,
        excluded: dump.excluded.clone(),
        folders: Vec::new(),
    })
}

/// The deepest folder that holds, or is, every input.
fn shared_folder<'p>(mut inputs: impl Iterator<Item = &'p Path>) -> PathBuf {
    let Some(first) = inputs.next() else { return PathBuf::new() };
    let mut shared = if first.is_dir() { first } else { first.parent().unwrap_or(first) };
    for input in inputs {
        shared = shared
            .ancestors()
            .find(|ancestor| input.starts_with(ancestor))
            .unwrap_or(Path::new(""));
    }
    shared.into()
}

struct Walk {
    /// Each with whether it was named directly.
    inputs: Box<dyn Iterator<Item = (Result<PathBuf>, bool)> + Send>,
    /// What a fault in the list of files is reported under.
    list: PathBuf,
    base: PathBuf,
    is_only_input: bool,
    excluded: Option<PathBuf>,
    /// The folders that are open, innermost last.
    folders: Vec<Folder>,
}

impl Walk {
    fn name(&self, path: &Path, is_named: bool) -> Name {
        let text = |path: &Path| path.to_string_lossy().into_owned();
        Name {
            path: text(path),
            relative: text(path.strip_prefix(&self.base).unwrap_or(path)),
            is_named,
            is_only_input: self.is_only_input,
        }
    }

    /// `None` for a folder, which is entered instead.
    fn input(&mut self, path: &Path) -> Result<Option<Source>> {
        if path == Path::new("-") {
            return Ok(Some(Source::Stream(Box::new(std::io::stdin()))));
        }
        let kind = fs::metadata(path)?.file_type();
        // These are pipes that a shell has already connected, so opening them cannot block.
        if !kind.is_file()
            && !kind.is_dir()
            && ["/dev/stdin", "/dev/fd", "/proc/self/fd"]
                .iter()
                .any(|inherited| path.starts_with(inherited))
        {
            return Ok(Some(Source::Stream(Box::new(File::open(path)?))));
        }
        self.visit(path, kind)
    }

    fn visit(&mut self, path: &Path, mut kind: FileType) -> Result<Option<Source>> {
        if kind.is_symlink() {
            kind = fs::metadata(path)
                .map_err(|error| {
                    Error::unrecognised(format_args!("a link that leads nowhere: {error}"))
                })?
                .file_type();
            if kind.is_dir() {
                return Err(Error::unrecognised(
                    "a link to a folder, which is followed only when named",
                ));
            }
        }
        if kind.is_file() {
            return Ok(Some(Source::File(path.into())));
        }
        if !kind.is_dir() {
            return Err(Error::unrecognised("a pipe, socket or device; `-` reads standard input"));
        }
        if !self.folders.is_empty()
            && self.excluded.is_some()
            && self.excluded == path.canonicalize().ok()
        {
            return Err(Error::unrecognised("the output folder"));
        }
        self.folders.push(Folder::open(path.into())?);
        Ok(None)
    }
}

impl Iterator for Walk {
    type Item = Job;

    fn next(&mut self) -> Option<Job> {
        loop {
            let (outcome, path, is_named) = match self.folders.last_mut() {
                Some(folder) => match folder.next() {
                    Ok(Some((name, kind))) => {
                        let path = folder.path.join(&*name);
                        (self.visit(&path, kind), path, false)
                    }
                    Ok(None) => {
                        self.folders.pop();
                        continue;
                    }
                    Err(error) => (Err(error.into()), folder.path.clone(), false),
                },
                None => match self.inputs.next()? {
                    (Ok(path), is_named) => (self.input(&path), path, is_named),
                    (Err(error), _) => (Err(error), self.list.clone(), false),
                },
            };
            if let Some(source) = outcome.transpose() {
                return Some(Job::new(self.name(&path, is_named), source));
            }
        }
    }
}
