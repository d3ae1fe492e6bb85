//! Fetches the members of an archive in any order, for assets and for the files that a glTF or an
//! OBJ names.
//!
//! A zip or a plain tar gives any member at once. A solid archive, which is a compressed tar or a
//! 7z, has to be unpacked from its start, so fetching its members one by one would take quadratic
//! time. Three things keep the time linear:
//!
//! 1. The pass that lists the archive keeps as many members in memory as fit.
//! 2. The first few requests for other members each get a pass. One model needs no more.
//! 3. The next pass unpacks the rest into a temporary file, which serves all later requests.

use super::kind::{Kind, Location};
use super::member::{Content, Member, Members, Rules};
use super::spill::Spill;
use super::store::{Store, Volume};
use crate::bytes::shared::Shared;
use crate::error::Result;
use crate::file::home::{not_found, too_large};
use crate::limits::{Budget, Limits};
use std::collections::{BTreeSet, HashMap};
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// So many passes are made before the disk is used. A model asks in rounds, since an asset can
/// name another, and this is enough for all of them.
const PASSES_BEFORE_SPILLING: usize = 4;
/// If the temporary file cannot hold everything, requests are refused after so many passes.
const MOST_PASSES: usize = 32;
/// Real archives of meshes and images unpack to less than this many times their size. The
/// temporary file takes no more, plus the largest file that is read, so a bomb cannot fill a disk.
const SPILL_RATIO: u64 = 32;

/// The room for unpacked members. All archives of one index share it.
pub(crate) struct Storage {
    pub memory: Budget,
    spill: Arc<Spill>,
}

impl Storage {
    pub fn new(limits: &Limits) -> Self {
        Self { memory: limits.budget(), spill: Arc::default() }
    }
}

/// Starts a pass through the archive.
type StartPass = Arc<dyn Fn() -> Members + Send + Sync + RefUnwindSafe>;

pub(crate) struct Fetcher {
    start_pass: StartPass,
    limits: Limits,
    members: Vec<Listed>,
    /// How many passes have followed the listing. It is locked during each of them.
    passes: Mutex<usize>,
    spill: Arc<Spill>,
    /// The most bytes that this archive may put into the temporary file.
    spill_room: u64,
    /// The members in the temporary file, by their numbers.
    spilled: OnceLock<HashMap<usize, Result<Content>>>,
}

struct Listed {
    size: u64,
    /// This is `None` for a member of a solid archive that did not fit in memory.
    content: Option<Result<Content>>,
}

impl Fetcher {
    /// Lists an archive. `on_member` is given the number and name of each member, and each fault.
    pub fn new(
        kind: Kind,
        store: Store,
        storage: &mut Storage,
        on_member: impl FnMut(Result<(usize, &[u8])>),
    ) -> Self {
        let limits = storage.memory.limits;
        let spill_room =
            store.len().saturating_mul(SPILL_RATIO).saturating_add(limits.largest_read() as u64);
        let rules = Rules { limits, sieve: |_, _| Ok(()) };
        let start_pass =
            move || kind.members(Volume::Store(store.clone()), Location::default(), rules);
        Self::list(Arc::new(start_pass), kind.is_solid(), spill_room, storage, on_member)
    }

    fn list(
        start_pass: StartPass,
        is_solid: bool,
        spill_room: u64,
        storage: &mut Storage,
        mut on_member: impl FnMut(Result<(usize, &[u8])>),
    ) -> Self {
        let mut members = Vec::new();
        for member in start_pass() {
            let Member { name, size, content, .. } = match member {
                Ok(member) => member,
                Err(fault) => {
                    on_member(Err(fault));
                    continue;
                }
            };
            on_member(Ok((members.len(), &name)));
            let bytes = usize::try_from(size).unwrap_or(usize::MAX);
            let is_kept =
                !is_solid || content.is_err() || storage.memory.charge(bytes, 1, "").is_ok();
            members.push(Listed { size, content: is_kept.then_some(content) });
        }
        Self {
            start_pass,
            limits: storage.memory.limits,
            members,
            passes: Mutex::new(0),
            spill: storage.spill.clone(),
            spill_room,
            spilled: OnceLock::new(),
        }
    }

    /// Returns a member if that takes no pass through the archive.
    pub fn get_at_once(&self, number: usize) -> Option<Result<Shared>> {
        let Listed { size, content } = &self.members[number];
        let largest = self.limits.largest_read() as u64;
        if *size > largest {
            return Some(Err(too_large(*size, largest)));
        }
        let content = content.as_ref().or_else(|| self.spilled.get()?.get(&number))?;
        Some(content.clone().and_then(Content::into_bytes))
    }

    /// Returns one member, whatever that takes.
    pub fn get(&self, number: usize) -> Result<Shared> {
        if let Some(bytes) = self.get_at_once(number) {
            return bytes;
        }
        let mut found = Err(not_found(0));
        self.get_many([number].into(), |_, bytes| found = bytes);
        found
    }

    /// Calls `on_member` once for each of these members, and makes as few passes as it can.
    pub fn get_many(
        &self,
        numbers: BTreeSet<usize>,
        mut on_member: impl FnMut(usize, Result<Shared>),
    ) {
        let mut passes = self.passes.lock().unwrap_or_else(PoisonError::into_inner);
        if *passes == PASSES_BEFORE_SPILLING {
            *passes += 1;
            self.spilled.get_or_init(|| self.spill_all());
        }
        let mut pass = None;
        for number in numbers {
            if let Some(bytes) = self.get_at_once(number) {
                on_member(number, bytes);
                continue;
            }
            if pass.is_none() && *passes < MOST_PASSES {
                *passes += 1;
                pass = Some(self.numbered_pass());
            }
            let bytes = match &mut pass {
                Some(pass) => match pass.find(|(found, _)| *found == number) {
                    Some((_, member)) => member.content.and_then(Content::into_bytes),
                    None => Err(not_found(0)),
                },
                None => Err(self.too_many_passes()),
            };
            on_member(number, bytes);
        }
    }

    /// The listing has reported the archive's faults, so they are passed over here.
    fn numbered_pass(&self) -> impl Iterator<Item = (usize, Member)> + use<> {
        (self.start_pass)().flatten().enumerate()
    }

    /// Unpacks the members that are not in memory into the temporary file, as far as it has room.
    fn spill_all(&self) -> HashMap<usize, Result<Content>> {
        let mut spilled = HashMap::new();
        let mut room = self.spill_room;
        for ((number, member), listed) in self.numbered_pass().zip(&self.members) {
            if listed.content.is_some() || listed.size > room {
                continue;
            }
            room -= listed.size;
            let content = match member.content.and_then(Content::into_bytes) {
                Ok(bytes) => match self.spill.store(&bytes) {
                    Ok(store) => Ok(Content::Stored(store)),
                    // The disk is full, or there is none.
                    Err(_) => break,
                },
                Err(fault) => Err(fault),
            };
            spilled.insert(number, content);
        }
        spilled
    }

    fn too_many_passes(&self) -> crate::error::Error {
        let whole = self.members.iter().fold(0, |sum: u64, member| sum.saturating_add(member.size));
        let cause = "the temporary folder has no room for its archive, and holding that in memory";
        self.limits.needs_at_least("", cause, whole)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;
    use proptest::prelude::*;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    fn content_of(number: usize) -> Vec<u8> {
        format!("member {number}").repeat(number % 7).into()
    }

    /// A solid archive, with the count of the members that have been unpacked from it.
    fn archive(count: usize, memory: usize, spill_room: u64) -> (Fetcher, Arc<AtomicUsize>) {
        let unpacked = Arc::new(AtomicUsize::new(0));
        let counter = unpacked.clone();
        let start_pass = move || -> Members {
            let counter = counter.clone();
            Box::new((0..count).map(move |number| {
                counter.fetch_add(1, Relaxed);
                Ok(Member::of_bytes(Vec::new(), Ok(content_of(number).into())))
            }))
        };
        let storage = &mut Storage::new(&Limits::default().with_max_decoded_bytes(memory));
        (Fetcher::list(Arc::new(start_pass), true, spill_room, storage, |_| {}), unpacked)
    }

    proptest! {
        #![proptest_config(crate::kernels::seeded(40))]
        #[test]
        fn work_is_linear_in_any_order(
            count in 1..2000usize,
            memory in 0..5000usize,
            requests in prop::collection::vec(any::<prop::sample::Index>(), 0..500),
            has_disk: bool,
        ) {
            let (fetcher, unpacked) = archive(count, memory, if has_disk { u64::MAX } else { 0 });
            for request in requests {
                let number = request.index(count);
                match fetcher.get(number) {
                    Ok(bytes) => prop_assert_eq!(bytes.to_vec(), content_of(number)),
                    Err(error) => prop_assert!(!has_disk && error.kind() == ErrorKind::Limit),
                }
            }
            let most_passes = if has_disk { 6 } else { 33 };
            prop_assert!(unpacked.load(Relaxed) <= most_passes * count);
        }
    }

    #[test]
    fn one_request_for_many_members_takes_one_pass_and_no_disk() {
        let (fetcher, unpacked) = archive(100, 0, u64::MAX);
        let mut found = Vec::new();
        fetcher.get_many([48, 3, 20].into(), |_, bytes| found.push(bytes.unwrap().to_vec()));
        assert_eq!(found, [3, 20, 48].map(content_of));
        assert_eq!(unpacked.load(Relaxed), 100 + 49);
        assert!(fetcher.spilled.get().is_none());
    }
}
