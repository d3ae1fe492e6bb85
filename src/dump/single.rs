//! A dump that is one mesh: a file, a member, or a Roblox model that stands for its union.

use super::descent::{Descent, Step};
use super::entry::Entry;
use super::find::Walk;
use super::find::inputs::Inputs;
use super::job::{Item, Settings};
use super::open::buffers::Buffers;
use super::open::items;
use super::open::job::{Opened, open};
use super::open::members::Container;
use super::select::Selection;
use crate::container::{Kind, model};
use crate::error::{Warning, WarningCode};
use std::sync::Arc;

/// Returns the one entry that the inputs name, or `None` if they are a folder, an archive or more
/// than one path.
pub(super) fn find(
    inputs: &Inputs,
    settings: &Arc<Settings>,
    selection: &Selection,
) -> Option<Entry<'static>> {
    if !inputs.is_one() {
        return None;
    }
    let mut jobs = Descent::new(Box::new(Walk::new(inputs).map(Item::Job)));
    let mut last_named = None;
    let mut named_count = 0;
    // This is the first fault of an archive on the path to the requested member.
    let mut archive_fault = None;
    while let Some(entry) = jobs.next(|item| open_item(item, settings, selection)) {
        if entry.origin.leads_to_member {
            archive_fault.get_or_insert(entry);
        } else if entry.is_named() {
            last_named = Some(entry);
            named_count += 1;
        } else {
            return None;
        }
    }
    let Some(mut entry) = last_named else { return archive_fault };

    let warnings = &mut entry.origin.notes.always;
    if let Some(Err(fault)) = archive_fault.as_ref().map(Entry::bytes) {
        warnings.push(Warning::from(fault));
    }
    if named_count > 1 {
        let message = format_args!("{named_count} members have this name, and this is the last");
        warnings.push(Warning::new(WarningCode::DuplicateName, "archive", message));
    }
    entry.adopt(settings);
    selection.filter(&mut entry);
    Some(entry.into_owned())
}

fn open_item(
    item: Item,
    settings: &Arc<Settings>,
    selection: &Selection,
) -> Step<Item, Entry<'static>> {
    let job = match item {
        Item::Entry(entry) => return Step::Leaf(*entry),
        Item::Job(job) => job,
    };
    let container = match open(job, settings, &mut Buffers::default()) {
        Opened::Entry(entry) => return Step::Leaf(entry),
        Opened::Container(container) => *container,
    };
    let is_named_model =
        container.kind == Kind::Model && container.origin.is_named && container.wanted.is_none();
    if !is_named_model {
        return Step::Branch(String::new(), items(container, settings));
    }
    let Container { volume, origin, size, .. } = container;
    let limits = &settings.limits;
    let bytes = volume.into_store(limits).and_then(|store| model::load(store, limits));
    Step::Leaf(Entry::of_model(origin, size, bytes, settings, |member| {
        member.adopt(settings);
        selection.filter(member);
    }))
}
