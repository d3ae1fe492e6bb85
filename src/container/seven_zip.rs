//! The members of a 7z archive.
//!
//! `sevenz-rust2` pushes members into a callback, so it runs on a separate thread, which stays
//! at most one member ahead of whoever asks for them. A link comes right after its target, which is
//! at hand only then.

use super::effort::{Effort, Speed};
use super::link::{Index, LONGEST_PATH, Node, is_path, is_symbolic};
use super::member::{Content, Member, Members, Rules};
use super::store::{Rewindable, Store};
use crate::bytes::shared::Shared;
use crate::error::{Error, Place, Result, Warning, WarningCode, counted};
use crate::limits::Limits;
use sevenz_rust2::{Archive, ArchiveEntry, BlockDecoder, EncoderMethod, Password};
use std::collections::HashMap;
use std::io::{self, Read};
use std::ops::{ControlFlow, Range};
use std::sync::mpsc::{SyncSender, sync_channel};

const SECTION: &str = "7z archive";
const SIGNATURE: &[u8] = b"7z\xbc\xaf\x27\x1c";
const HEADER: usize = 32;
/// The header's checksum lies here. It covers the fields after it, which locate the directory.
const CHECKSUM: Range<usize> = 8..12;
/// An archive is looked for this far into a program. Real self-extractors are a tenth as long.
const LONGEST_STUB: usize = 4 << 20;
/// What a decoder holds besides its dictionary.
const OVERHEAD: usize = 1 << 20;

pub(super) fn recognises(head: &[u8]) -> bool {
    head.starts_with(SIGNATURE)
}

/// Finds where an archive starts that follows the program which unpacks it.
pub(super) fn start_after_program(store: &Store) -> Option<u64> {
    let head = store.head(LONGEST_STUB).ok()?;
    // The program holds the signature too, but not with a header's checksum.
    let is_header = |header: &[u8]| {
        let mut crc = flate2::Crc::new();
        crc.update(&header[CHECKSUM.end..]);
        header[CHECKSUM] == crc.sum().to_le_bytes()
    };
    let mut signatures = memchr::memmem::find_iter(&head, SIGNATURE);
    signatures.find(|&at| head.get(at..at + HEADER).is_some_and(is_header)).map(|at| at as u64)
}

pub(super) fn members(store: Store, rules: Rules) -> Result<Members> {
    let is_bare = recognises(&store.head(SIGNATURE.len())?);
    let start = if is_bare { 0 } else { start_after_program(&store).unwrap_or(0) };
    let store = store.require(start, store.len() - start, SECTION)?;
    let effort = Effort::new(Some(&store), Speed::LZMA, SECTION, &rules.limits);
    Ok(Box::new(Joined { current: None, rest: Some(store), trailing: None, rules, effort }))
}

/// The members of all the archives in one file. There are several if they were joined with `cat`.
struct Joined {
    current: Option<Members>,
    /// The bytes from the start of the next archive on, if there is one.
    rest: Option<Store>,
    /// The warning about other bytes after the last archive. Its first member carries it.
    trailing: Option<Warning>,
    rules: Rules,
    effort: Effort,
}

impl Joined {
    fn open_next(&mut self, store: Store) -> Result<()> {
        let length = archive_length(&store)?;
        let rest = store.require(length, store.len() - length, SECTION)?;
        if recognises(&rest.head(SIGNATURE.len())?) {
            self.rest = Some(rest);
        } else if rest.len() > 0 {
            let count = usize::try_from(rest.len()).unwrap_or(usize::MAX);
            let bytes = counted(count, "byte after its end was", "bytes after its end were");
            let warning =
                Warning::new(WarningCode::TrailingBytes, SECTION, format!("{bytes} not read"));
            self.trailing = Some(warning.with_count(count));
        }
        let archive = store.require(0, length, SECTION)?;
        self.current = Some(members_of_one(archive, self.rules, self.effort.clone())?);
        Ok(())
    }
}

impl Iterator for Joined {
    type Item = Result<Member>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(mut member) = self.current.as_mut().and_then(Iterator::next) {
                if let Ok(member) = &mut member {
                    member.notes.always.extend(self.trailing.take());
                }
                return Some(member);
            }
            self.current = None;
            let next = self.rest.take()?;
            if let Err(fault) = self.open_next(next) {
                return Some(Err(fault));
            }
        }
    }
}

fn members_of_one(store: Store, rules: Rules, effort: Effort) -> Result<Members> {
    let mut source = store.into_reader();
    let archive = Archive::read_with_memory_limit(
        &mut source,
        &Password::empty(),
        memory_limit(&rules.limits),
    )
    .map_err(|error| explain(error, &rules.limits))?;
    let (sender, receiver) = sync_channel(0);
    let unpack = move || Unpacker { archive: &archive, source, rules, effort }.send_all(&sender);
    let mut thread = Some(std::thread::Builder::new().spawn(unpack)?);
    Ok(Box::new(std::iter::from_fn(move || {
        receiver.recv().ok().or_else(|| {
            let crashed = thread.take()?.join().is_err();
            crashed.then(|| Err(Error::invalid(SECTION, "the decoder gave up on this archive")))
        })
    })))
}

/// Finds the end of the first archive in `store`, which is that of its directory. It fails for a
/// cut archive, which has lost its directory and so all its members.
fn archive_length(store: &Store) -> Result<u64> {
    let fields = store
        .require(CHECKSUM.end as u64, (HEADER - CHECKSUM.end) as u64, SECTION)?
        .into_bytes()?;
    let [offset, size] = [0, 1].map(|field| u64::from_le_bytes(fields.as_chunks().0[field]));
    store.require(offset.saturating_add(HEADER as u64), size, SECTION)?;
    Ok(HEADER as u64 + offset + size)
}

/// The memory that a decoder may take, in KiB.
fn memory_limit(limits: &Limits) -> usize {
    limits.largest_window().saturating_add(OVERHEAD) >> 10
}

fn explain(error: sevenz_rust2::Error, limits: &Limits) -> Error {
    use sevenz_rust2::Error::*;
    match error {
        MaxMemLimited { actaul_kb: kib, .. } => {
            let cause = format_args!("its dictionary of {} MiB", kib >> 10);
            limits.too_small_for(SECTION, cause, Some((kib as u64) << 10))
        }
        UnsupportedCompressionMethod(method) if !method.contains("AES") => {
            Error::unsupported(SECTION, format_args!("compression method {method}"))
        }
        UnsupportedCompressionMethod(_) | PasswordRequired => {
            Error::unsupported(SECTION, "it is encrypted")
        }
        ChecksumVerificationFailed | NextHeaderCrcMismatch => {
            Error::invalid(SECTION, "the checksum does not match")
        }
        Io(error, _) if error.raw_os_error().is_some() => error.into(),
        Io(error, _) => Error::invalid(SECTION, error),
        error => Error::invalid(SECTION, error),
    }
}

fn may_be_link(entry: &ArchiveEntry) -> bool {
    is_symbolic(entry.windows_attributes) && (1..=LONGEST_PATH as u64).contains(&entry.size)
}

struct Unpacker<'a> {
    archive: &'a Archive,
    source: Box<dyn Rewindable>,
    rules: Rules,
    effort: Effort,
}

/// A function that is given each file's number and content. A fault that has cost no file comes
/// without a number.
type Visit<'v> = &'v mut dyn FnMut(Option<usize>, Result<Shared>) -> ControlFlow<()>;

impl Unpacker<'_> {
    fn send_all(&mut self, sender: &SyncSender<Result<Member>>) -> ControlFlow<()> {
        let files = &self.archive.files;
        let links = self.links();
        let mut aliases = HashMap::<usize, Vec<usize>>::new();
        for link in 0..files.len() {
            let Some(&Ok(target)) = links.get(&link) else { continue };
            aliases.entry(target).or_default().push(link);
        }
        let send = |item| sender.send(item).map_or(ControlFlow::Break(()), ControlFlow::Continue);
        self.unpack(|_| true, &mut |file, content| {
            let Some(file) = file else {
                return match content {
                    Ok(_) => ControlFlow::Continue(()),
                    Err(fault) => send(Err(fault)),
                };
            };
            let content = match links.get(&file) {
                _ if files[file].is_directory || files[file].is_anti_item => {
                    return ControlFlow::Continue(());
                }
                Some(Ok(_)) => return ControlFlow::Continue(()),
                Some(Err(error)) => Err(error.clone()),
                None => content.map(Content::bytes),
            };
            for &named in std::iter::once(&file).chain(aliases.get(&file).into_iter().flatten()) {
                let name = files[named].name.clone().into();
                send(Ok(Member::new(name, files[file].size, content.clone())))?;
            }
            ControlFlow::Continue(())
        })
    }

    /// The file that each link leads to. Only the blocks that hold links are unpacked for this.
    fn links(&mut self) -> HashMap<usize, Result<usize>> {
        let files = &self.archive.files;
        let mut targets = HashMap::new();
        let _ = self.unpack(|entries| entries.iter().any(may_be_link), &mut |file, content| {
            if let (Some(file), Ok(target)) = (file, content)
                && may_be_link(&files[file])
                && is_path(&target)
            {
                targets.insert(file, target.to_vec());
            }
            ControlFlow::Continue(())
        });
        if targets.is_empty() {
            return HashMap::new();
        }
        let mut index = Index::new();
        for (file, entry) in files.iter().enumerate() {
            let node = match targets.get(&file) {
                Some(target) => Node::Symbolic(target.clone()),
                None if entry.is_directory || entry.is_anti_item => Node::Other,
                None => Node::File(file),
            };
            index.add(entry.name.as_bytes(), node);
        }
        let mut links = HashMap::new();
        for (link, target) in targets {
            links.insert(link, index.follow(files[link].name.as_bytes(), &target).copied());
        }
        links
    }

    /// Goes through the blocks that are wanted, and the files that are in none.
    fn unpack(
        &mut self,
        is_wanted: fn(&[ArchiveEntry]) -> bool,
        visit: Visit<'_>,
    ) -> ControlFlow<()> {
        let Archive { files, stream_map, .. } = self.archive;
        let mut next = 0;
        while next < files.len() {
            let block = stream_map.file_block_index[next];
            let count = stream_map.file_block_index[next..]
                .iter()
                .take_while(|other| **other == block)
                .count();
            let run = next..next + count;
            next = run.end;
            match block {
                _ if !is_wanted(&files[run.clone()]) => {}
                Some(block) => self.block(block, run, visit)?,
                None => {
                    for file in run {
                        visit(Some(file), Ok(Vec::new().into()))?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// The members of a block are one stream, so a fault costs all that follow it there.
    fn block(
        &mut self,
        block: usize,
        mut files: Range<usize>,
        visit: Visit<'_>,
    ) -> ControlFlow<()> {
        let Self { archive, source, rules, effort } = self;
        let password = Password::empty();
        // A dictionary grows with the output, so a small block fills little of a large one.
        let layout = &archive.blocks[block];
        let is_small = layout.coders.iter().all(|coder| {
            coder.encoder_method_id() != EncoderMethod::ID_PPMD
                && layout.get_unpack_size_for_coder(coder) <= rules.limits.largest_window() as u64
        });
        let kib = if is_small { usize::MAX } else { memory_limit(&rules.limits) };
        let decoder =
            BlockDecoder::new_with_memory_limit(1, kib, block, archive, &password, source);
        let mut flow = ControlFlow::Continue(());
        let mut fault = None;
        let ended = decoder.for_each_entries(&mut |entry, reader| {
            match load(entry, reader, rules, effort) {
                Ok(content) => flow = visit(files.next(), content),
                Err(error) => fault = Some(error),
            }
            Ok(flow.is_continue() && fault.is_none())
        });
        flow?;
        let fault = fault.or_else(|| ended.err().map(|error| explain(error, &rules.limits)));
        if let Some(fault) = &fault
            && files.is_empty()
        {
            return visit(None, Err(fault.clone()));
        }
        // These are the files that the decoder has not reached.
        for file in files {
            let content = match &fault {
                Some(fault) => Err(fault.clone()),
                None if archive.files[file].size == 0 => Ok(Vec::new().into()),
                None => Err(Error::invalid(SECTION, "its block ends before it")),
            };
            visit(Some(file), content)?;
        }
        ControlFlow::Continue(())
    }
}

/// The outer error ends the block; the inner one concerns this member alone.
fn load(
    entry: &ArchiveEntry,
    reader: &mut dyn Read,
    rules: &Rules,
    effort: &Effort,
) -> Result<Result<Shared>> {
    let place = Place::from(SECTION);
    let damaged = |error: Error| Error::invalid(place, error);
    effort.spend(entry.size)?;
    let loaded =
        rules.load(reader, entry.size, rules.limits.max_decoded_bytes(), place).map_err(damaged)?;
    // The checksum is compared once the end has been reached.
    io::copy(reader, &mut io::sink()).map_err(|error| damaged(error.into()))?;
    Ok(loaded.map(Into::into))
}
