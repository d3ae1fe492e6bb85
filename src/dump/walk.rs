//! Turns the inputs into jobs, entering folders. Nothing is opened here but folders.

use super::folder::Folder;
use super::job::{Job, Source};
use super::name::Name;
use super::paths::{below, resolve, shared_folder};
use super::wanted::{Wanted, file_of, split};
use super::{Dump, list};
use crate::error::{Error, ErrorKind, Result};
use std::fs::{self, File, FileType};
use std::iter::Peekable;
use std::path::{Path, PathBuf};

/// Member paths in a row are gathered, up to this many, so that their archive is read once.
const MOST_WANTED: usize = 1 << 18;

struct Input {
    path: Result<PathBuf>,
    is_named: bool,
}

enum Base {
    /// What all inputs start with, as they were typed.
    Shared(PathBuf),
    Given(PathBuf),
}

pub(super) struct Walk {
    inputs: Peekable<Box<dyn Iterator<Item = Input> + Send>>,
    /// What a fault in the list of files is reported under.
    list: PathBuf,
    base: Base,
    is_only_input: bool,
    excluded: Option<PathBuf>,
    /// The folders that are open, innermost last, each with its relative path.
    folders: Vec<(Folder, PathBuf)>,
}

/// Whether a path stands for a pipe that a shell has already connected, so that opening it cannot
/// block, and reading it uses it up.
pub(super) fn is_inherited(path: &Path) -> bool {
    path == Path::new("-")
        || (["/dev/stdin", "/dev/fd", "/proc/self/fd"].iter().any(|start| path.starts_with(start))
            && fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir()))
}

impl Walk {
    pub fn new(dump: &Dump) -> Self {
        let named =
            dump.inputs.clone().into_iter().map(|path| Input { path: Ok(path), is_named: true });
        let listed: Box<dyn Iterator<Item = _> + Send> = match (&dump.listed, &dump.list) {
            (Some(listed), _) => Box::new(listed.clone().into_iter()),
            (None, Some(list)) => list::paths(list),
            (None, None) => Box::new(std::iter::empty()),
        };
        let inputs: Box<dyn Iterator<Item = _> + Send> =
            Box::new(named.chain(listed.map(|path| Input { path, is_named: false })));
        let all_known = dump.list.is_none() || dump.listed.is_some();
        let base = match &dump.base {
            Some(base) => Base::Given(base.clone()),
            None if all_known => Base::Shared(shared_folder(dump.known_inputs().map(file_of))),
            None => Base::Shared(PathBuf::new()),
        };
        Self {
            inputs: inputs.peekable(),
            list: dump.list.clone().unwrap_or_default(),
            is_only_input: dump.base.is_none() && dump.list.is_none() && dump.inputs.len() == 1,
            base,
            excluded: dump.excluded.clone(),
            folders: Vec::new(),
        }
    }

    fn relative(&self, path: &Path) -> Result<PathBuf> {
        match &self.base {
            Base::Shared(base) => Ok(path.strip_prefix(base).unwrap_or(path).into()),
            Base::Given(_) if is_inherited(path) => Ok(path.into()),
            Base::Given(base) => below(path, base).ok_or_else(|| {
                let cause = format_args!("it does not lie below the base, {}", base.display());
                Error::new(ErrorKind::Io, "", cause)
            }),
        }
    }

    /// `None` for a folder, which is entered instead.
    fn input(&mut self, Input { path, is_named }: Input) -> Option<Job> {
        let mut path = match path {
            Ok(path) => path,
            Err(error) => return Some(job(&self.list, &self.list, Err(error))),
        };
        let mut wanted = None;
        if let Some((file, member)) = split(&path) {
            wanted = Some(self.gather(&file, member, is_named));
            path = file;
        }
        let relative = self.relative(&path);
        let source = relative.clone().and_then(|relative| {
            if path == Path::new("-") {
                Ok(Some(Source::Pipe(Box::new(std::io::stdin()))))
            } else if is_inherited(&path) {
                Ok(Some(Source::Pipe(Box::new(File::open(&path)?))))
            } else {
                self.visit(&path, &relative, fs::metadata(&path)?.file_type())
            }
        });
        let mut job = job(&path, relative.as_ref().unwrap_or(&path), source.transpose()?);
        job.name.is_named = is_named;
        job.name.is_only_input = self.is_only_input;
        job.wanted = wanted;
        Some(job)
    }

    /// `first`, and the members of the same file that the next inputs name.
    fn gather(&mut self, file: &Path, first: String, is_named: bool) -> Wanted {
        let more = std::iter::from_fn(|| {
            let next = self.inputs.peek().filter(|next| next.is_named == is_named)?;
            let (_, member) = split(next.path.as_ref().ok()?).filter(|(other, _)| other == file)?;
            self.inputs.next().map(|_| member)
        });
        Wanted::new(std::iter::once(first).chain(more.take(MOST_WANTED)), is_named)
    }

    fn visit(
        &mut self,
        path: &Path,
        relative: &Path,
        mut kind: FileType,
    ) -> Result<Option<Source>> {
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
        if !self.folders.is_empty() && self.excluded.is_some() && self.excluded == resolve(path) {
            return Err(Error::unrecognised("the output folder"));
        }
        self.folders.push((Folder::open(path.into())?, relative.into()));
        Ok(None)
    }
}

fn job(path: &Path, relative: &Path, source: Result<Source>) -> Job {
    let text = |path: &Path| path.to_string_lossy().into_owned();
    Job::new(Name { path: text(path), relative: text(relative), ..Name::default() }, source)
}

impl Iterator for Walk {
    type Item = Job;

    fn next(&mut self) -> Option<Job> {
        loop {
            let Some((folder, relative)) = self.folders.last_mut() else {
                let input = self.inputs.next()?;
                match self.input(input) {
                    Some(job) => return Some(job),
                    None => continue,
                }
            };
            match folder.next() {
                Ok(Some((name, kind))) => {
                    let path = folder.path.join(&*name);
                    let relative = relative.join(&*name);
                    if let Some(source) = self.visit(&path, &relative, kind).transpose() {
                        let mut job = job(&path, &relative, source);
                        job.name.may_vanish = name.len() == 32
                            && name.as_encoded_bytes().iter().all(u8::is_ascii_hexdigit);
                        return Some(job);
                    }
                }
                Ok(None) => drop(self.folders.pop()),
                Err(error) => return Some(job(&folder.path, relative, Err(error.into()))),
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let has_ended = self.folders.is_empty() && self.inputs.size_hint().1 == Some(0);
        (0, has_ended.then_some(0))
    }
}
