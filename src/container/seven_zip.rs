//! The members of a 7z archive.
//!
//! `sevenz-rust2` pushes members into a callback, so it runs on a thread of its own, which stays
//! at most one member ahead of whoever asks for them.

use super::link::{LONGEST_PATH, is_symbolic};
use super::member::{Content, Member, Members, Rules, Waste};
use super::store::{Rewindable, Store};
use crate::error::{Error, Place, Result, Skip};
use crate::limits::Limits;
use sevenz_rust2::{Archive, ArchiveEntry, BlockDecoder, Password};
use std::io::{self, Read};
use std::sync::mpsc::{SyncSender, sync_channel};

const SECTION: &str = "7z archive";

pub(super) fn members(store: Store, rules: Rules) -> Result<Members> {
    let waste = Waste::new(store.len(), &rules.limits);
    require_directory(&store)?;
    let mut source = store.into_reader();
    let archive = Archive::read_with_memory_limit(&mut source, &Password::empty(), kib(&rules))
        .map_err(|error| explain(error, &rules.limits))?;
    let (sender, receiver) = sync_channel(0);
    let mut unpacker = Unpacker { sender, rules, waste };
    let thread = std::thread::Builder::new().spawn(move || unpacker.all(&archive, source))?;
    let mut thread = Some(thread);
    Ok(Box::new(std::iter::from_fn(move || {
        receiver.recv().ok().or_else(|| {
            let crashed = thread.take()?.join().is_err();
            crashed.then(|| Err(Error::invalid(SECTION, "the decoder gave up on this archive")))
        })
    })))
}

/// The directory comes last, so a cut archive has lost all of it.
fn require_directory(store: &Store) -> Result<()> {
    const HEADER: u64 = 32;
    let fields = store.require(12, HEADER - 12, SECTION)?.into_bytes()?;
    let [offset, size] = [0, 1].map(|field| u64::from_le_bytes(fields.as_chunks().0[field]));
    store.require(offset.saturating_add(HEADER), size, SECTION).map(drop)
}

fn kib(rules: &Rules) -> usize {
    rules.limits.largest_window() >> 10
}

fn explain(error: sevenz_rust2::Error, limits: &Limits) -> Error {
    use sevenz_rust2::Error::*;
    match error {
        MaxMemLimited { .. } => limits.too_large(SECTION),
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

struct Unpacker {
    sender: SyncSender<Result<Member>>,
    rules: Rules,
    waste: Waste,
}

impl Unpacker {
    /// Returns whether anybody is still listening.
    fn send(&self, entry: &ArchiveEntry, content: Result<Content>) -> bool {
        let member = Member { name: entry.name.clone(), size: entry.size, content };
        entry.is_directory || entry.is_anti_item || self.sender.send(Ok(member)).is_ok()
    }

    fn all(&mut self, archive: &Archive, mut source: Box<dyn Rewindable>) -> Option<()> {
        let password = Password::empty();
        let mut next = 0;
        while let Some(entry) = archive.files.get(next) {
            let Some(block) = archive.stream_map.file_block_index[next] else {
                self.send(entry, Ok(Content::bytes(Vec::new()))).then_some(())?;
                next += 1;
                continue;
            };
            let limit = kib(&self.rules);
            let decoder = BlockDecoder::new_with_memory_limit(
                1,
                limit,
                block,
                archive,
                &password,
                &mut source,
            );
            let entries = archive.files.get(next..next + decoder.entry_count().max(1))?;
            self.block(decoder, entries)?;
            next += entries.len();
        }
        Some(())
    }

    /// The members of a block are one stream, so a fault costs all that follow it there.
    fn block(
        &mut self,
        decoder: BlockDecoder<'_, Box<dyn Rewindable>>,
        entries: &[ArchiveEntry],
    ) -> Option<()> {
        let mut sent = 0;
        let mut fault = None;
        let ended = decoder.for_each_entries(&mut |entry, reader| match self.load(entry, reader) {
            Ok(content) => {
                sent += 1;
                Ok(self.send(entry, content))
            }
            Err(error) => {
                fault = Some(error);
                Ok(false)
            }
        });
        let fault = match (ended, fault) {
            (_, Some(fault)) => fault,
            (Err(error), None) => explain(error, &self.rules.limits),
            (Ok(is_wanted), None) => return is_wanted.then_some(()),
        };
        if sent == entries.len() {
            return self.sender.send(Err(fault)).ok();
        }
        entries[sent..].iter().all(|entry| self.send(entry, Err(fault.clone()))).then_some(())
    }

    fn load(&mut self, entry: &ArchiveEntry, reader: &mut dyn Read) -> Result<Result<Content>> {
        let place = Place::from(SECTION);
        let damaged = |error: Error| Error::invalid(place, error);
        self.waste.pay_for_member(entry.size, place)?;
        let largest = self.rules.limits.max_decoded_bytes();
        let loaded = self.rules.load(reader, entry.size, largest, place).map_err(damaged)?;
        // The checksum is compared once the end has been reached.
        io::copy(reader, &mut io::sink()).map_err(|error| damaged(error.into()))?;
        Ok(loaded.and_then(|bytes| {
            if is_symbolic(entry.windows_attributes) && bytes.len() <= LONGEST_PATH {
                let target = String::from_utf8_lossy(&bytes);
                let why = format_args!("a link to `{target}`, which is not followed in a 7z");
                return Err(Error::skipped(Skip::Unopened, why));
            }
            Ok(Content::bytes(bytes))
        }))
    }
}
