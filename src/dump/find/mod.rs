//! Turns the inputs into jobs, entering folders. Nothing is read here but folders and lists.

#[cfg(feature = "roblox-cache")]
pub(super) mod client;
mod folder;
pub(crate) mod inputs;
mod list;
pub(crate) mod paths;

use super::job::{Job, Source};
use super::origin::Origin;
use super::wanted::Wanted;
use crate::bytes::shared::Shared;
use crate::container::member::Content;
use crate::error::{Error, Result, Skip};
use crate::file::TEMPORARY;
use crate::file::paths::resolve;
use crate::file::pipe::open_pipe;
use folder::Folder;
use inputs::{Base, Inputs};
use paths::{is_stream, split};
use std::collections::{HashMap, VecDeque};
use std::fs::{self, FileType};
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::path::{Path, PathBuf};

/// When an input is a member, so many further inputs are searched for other members of its archive,
/// so that the archive is read once for them all.
const LOOKAHEAD: usize = 1 << 18;

/// One path that was given or listed, with the members that are wanted of it, if any.
struct Input {
    file: Result<PathBuf>,
    members: Vec<Vec<u8>>,
    is_named: bool,
}

impl Input {
    fn new(path: Result<PathBuf>, is_named: bool) -> Self {
        match path.map(|path| split(&path)) {
            Ok((file, member)) => {
                Self { file: Ok(file), members: member.into_iter().collect(), is_named }
            }
            Err(error) => Self { file: Err(error), members: Vec::new(), is_named },
        }
    }
}

/// Yields a job for each file in and below the inputs.
pub(super) struct Walk {
    unread: Box<dyn Iterator<Item = Input> + Send>,
    /// Inputs whose members have been gathered.
    ahead: VecDeque<Input>,
    /// What a fault in the list of files is reported under.
    list: PathBuf,
    base: Base,
    is_only_input: bool,
    /// The bytes of the first input, if that is in memory.
    content: Option<Shared>,
    excluded: Option<PathBuf>,
    /// The folders that are open, innermost last, each with its relative path.
    folders: Vec<(Folder, PathBuf)>,
}

impl Walk {
    pub fn new(inputs: &Inputs) -> Self {
        let named = inputs.named.clone().into_iter().map(|path| Input::new(Ok(path), true));
        Self {
            unread: Box::new(named.chain(inputs.listed().map(|path| Input::new(path, false)))),
            ahead: VecDeque::new(),
            list: inputs.list.clone().unwrap_or_default(),
            base: inputs.base(),
            is_only_input: inputs.base.is_none() && inputs.is_one(),
            content: inputs.content.clone(),
            excluded: inputs.excluded.clone(),
            folders: Vec::new(),
        }
    }

    fn next_input(&mut self) -> Option<Input> {
        if self.ahead.is_empty() {
            let first = self.unread.next()?;
            if first.members.is_empty() {
                return Some(first);
            }
            self.gather_members(first);
        }
        self.ahead.pop_front()
    }

    /// Reads inputs ahead. All members of one archive become one input, in the place of the first.
    fn gather_members(&mut self, first: Input) {
        let mut places: HashMap<(PathBuf, bool), usize> = HashMap::new();
        for input in std::iter::once(first).chain(self.unread.by_ref().take(LOOKAHEAD)) {
            if let Ok(archive) = &input.file
                && !input.members.is_empty()
            {
                let key = (archive.clone(), input.is_named);
                if let Some(&place) = places.get(&key) {
                    self.ahead[place].members.extend(input.members);
                    continue;
                }
                places.insert(key, self.ahead.len());
            }
            self.ahead.push_back(input);
        }
    }

    /// Makes the job for an input. A folder has none, and is entered instead.
    fn enter(&mut self, Input { file, members, is_named }: Input) -> Option<Job> {
        let path = match file {
            Ok(path) => path,
            Err(error) => return Some(Job::new(Origin::file(&self.list, &self.list), Err(error))),
        };
        let size = self.content.as_ref().map_or(0, |bytes| bytes.len() as u64);
        let relative = self.base.relative(&path);
        let source = relative.clone().and_then(|relative| self.source_of(&path, &relative));
        let origin = Origin {
            is_named,
            is_only_input: self.is_only_input,
            ..Origin::file(&path, relative.as_ref().unwrap_or(&path))
        };
        let wanted = (!members.is_empty()).then(|| Wanted::new(members, is_named));
        Some(Job { wanted, size, ..Job::new(origin, source.transpose()?) })
    }

    /// Finds where an input's bytes come from. Unlike a file in a folder, an input may be a pipe.
    fn source_of(&mut self, path: &Path, relative: &Path) -> Result<Option<Source>> {
        if let Some(bytes) = self.content.take() {
            return Ok(Some(Source::Member(Content::bytes(bytes), None)));
        }
        if path == Path::new("-") {
            return Ok(Some(Source::Pipe(Box::new(std::io::stdin()))));
        }
        let kind = fs::metadata(path)?.file_type();
        if is_stream(path, kind) {
            return Ok(Some(Source::Pipe(Box::new(open_pipe(path)?))));
        }
        self.visit(path, relative, kind)
    }

    /// Returns the source of a file. A folder is entered, and has none.
    fn visit(&mut self, path: &Path, relative: &Path, kind: FileType) -> Result<Option<Source>> {
        let kind = if kind.is_symlink() { target_kind(path)? } else { kind };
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

/// Skips our temporary files. They are half written or about to go, whichever run has made them.
fn refuse_temporary(name: &[u8]) -> Result<()> {
    if name.starts_with(TEMPORARY.0.as_bytes()) && name.ends_with(TEMPORARY.1.as_bytes()) {
        return Err(Error::unrecognised("a temporary file of zeromesh"));
    }
    Ok(())
}

/// The Roblox client names the entries of its cache by an MD5 hash, in hexadecimal.
fn is_cache_entry(name: &[u8]) -> bool {
    const MD5_DIGITS: usize = 32;
    name.len() == MD5_DIGITS && name.iter().all(u8::is_ascii_hexdigit)
}

/// Finds out what a link in a folder leads to. One that leads to a folder or nowhere is skipped.
fn target_kind(link: &Path) -> Result<FileType> {
    // A loop has no kind of error that can be matched yet.
    let is_loop = |error: &std::io::Error| format!("{:?}", error.kind()) == "FilesystemLoop";
    match fs::metadata(link) {
        Ok(target) if target.is_dir() => {
            Err(Error::unrecognised("a link to a folder, which is followed only when named"))
        }
        Ok(target) => Ok(target.file_type()),
        Err(error) if matches!(error.kind(), NotFound | NotADirectory) || is_loop(&error) => {
            Err(Error::skipped(Skip::OutOfReach, "a link that leads nowhere"))
        }
        Err(error) => Err(error.into()),
    }
}

impl Iterator for Walk {
    type Item = Job;

    fn next(&mut self) -> Option<Job> {
        loop {
            let Some((folder, relative)) = self.folders.last_mut() else {
                let input = self.next_input()?;
                match self.enter(input) {
                    Some(job) => return Some(job),
                    None => continue,
                }
            };
            match folder.next() {
                Ok(Some((name, kind))) => {
                    let path = folder.path.join(&*name);
                    let relative = relative.join(&*name);
                    let name = name.as_encoded_bytes();
                    let source =
                        refuse_temporary(name).and_then(|()| self.visit(&path, &relative, kind));
                    if let Some(source) = source.transpose() {
                        let may_vanish = is_cache_entry(name);
                        return Some(Job::new(
                            Origin { may_vanish, ..Origin::file(&path, &relative) },
                            source,
                        ));
                    }
                }
                Ok(None) => {
                    self.folders.pop();
                }
                Err(error) => {
                    return Some(Job::new(Origin::file(&folder.path, relative), Err(error.into())));
                }
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let has_ended = self.folders.is_empty()
            && self.ahead.is_empty()
            && self.unread.size_hint().1 == Some(0);
        (0, has_ended.then_some(0))
    }
}
