//! Reads the assets of one model from an index, each file once.

use super::index::{File, Index};
use crate::bytes::shared::Shared;
use crate::error::Result;
use crate::file::read_log::ReadLog;
use crate::file::unwrap::Unwrapper;
use crate::import::request::Request;
use crate::limits::{Budget, Limits};
use std::collections::{BTreeMap, HashMap, HashSet};

const SECTION: &str = "assets";

pub(super) struct Reader<'i> {
    index: &'i Index,
    limits: Limits,
    unwrapper: Unwrapper,
    read_log: &'i ReadLog,
    /// The unwrapped files by their numbers, since many addresses can lead to one file.
    kept: HashMap<usize, Result<Shared>>,
    /// What is left of the memory for `kept`.
    room: Budget,
    /// The files that have been read, and for which there was no room.
    not_kept: HashSet<usize>,
    /// How many more bytes of those may be read a second time.
    rereads: Budget,
    /// The members that take a pass through a solid archive. They are gathered by archive and by
    /// member, so that one pass fetches them all.
    postponed: BTreeMap<usize, BTreeMap<usize, &'i File>>,
    /// What is left of the memory for those members, which are always kept.
    fetched: Budget,
}

impl<'i> Reader<'i> {
    pub fn new(index: &'i Index, limits: &Limits, read_log: &'i ReadLog) -> Self {
        Self {
            index,
            limits: *limits,
            unwrapper: Unwrapper::new(limits),
            read_log,
            kept: HashMap::new(),
            room: limits.budget(),
            not_kept: HashSet::new(),
            rereads: limits.budget(),
            postponed: BTreeMap::new(),
            fetched: limits.budget(),
        }
    }

    /// Returns the best file that is of the kind asked for. If there is none, it returns the best
    /// file of all, or its error, so that the importer can say what is wrong with it.
    pub fn find(&mut self, request: &Request) -> Result<Option<Shared>> {
        let mut best_unfit = None;
        for file in self.index.candidates(request) {
            match self.read(file) {
                Some(Ok(bytes)) if request.accepts(&bytes) => return Ok(Some(bytes)),
                Some(unfit) if best_unfit.is_none() => best_unfit = Some(unfit),
                _ => {}
            }
        }
        best_unfit.transpose()
    }

    /// Returns `None` if the file has been postponed.
    fn read(&mut self, file: &'i File) -> Option<Result<Shared>> {
        if let Some(kept) = self.kept.get(&file.number()) {
            return Some(kept.clone());
        }
        let Some(read) = self.index.read_at_once(file, &self.limits, self.read_log) else {
            self.postponed.entry(file.holder()).or_default().insert(file.member(), file);
            return None;
        };
        let mut read = read.and_then(|bytes| self.unwrapper.unwrap(bytes));
        if let Ok(bytes) = &read
            && self.room.charge(bytes.len(), 1, SECTION).is_err()
        {
            if self.not_kept.insert(file.number()) {
                return Some(read);
            }
            match self.rereads.charge(bytes.len(), 1, SECTION) {
                Ok(()) => return Some(read),
                Err(refusal) => read = Err(refusal),
            }
        }
        self.kept.insert(file.number(), read.clone());
        Some(read)
    }

    /// Fetches what has been postponed, and returns whether there was any.
    pub fn fetch_postponed(&mut self) -> bool {
        let postponed = std::mem::take(&mut self.postponed);
        if postponed.is_empty() {
            return false;
        }
        // The model will be drawn again, and that asks for each file once more.
        self.not_kept.clear();
        for (holder, files) in postponed {
            let Some(archive) = self.index.archive(holder) else { continue };
            archive.get_many(files.keys().copied().collect(), |member, bytes| {
                let bytes = bytes.and_then(|bytes| {
                    let bytes = self.unwrapper.unwrap(bytes)?;
                    self.fetched.charge(bytes.len(), 1, SECTION)?;
                    Ok(bytes)
                });
                self.kept.insert(files[&member].number(), bytes);
            });
        }
        true
    }
}
