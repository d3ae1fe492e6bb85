//! A dump that is one mesh: a file, a member, or a model that stands for its union.

use super::descent::{Descent, Step};
use super::entry::Entry;
use super::find::Walk;
use super::find::inputs::Inputs;
use super::job::{Item, Settings};
use super::open::buffers::Buffers;
use super::open::items;
use super::open::job::{Opened, open};
use super::select::Selection;
use crate::error::{Warning, WarningCode};
use std::sync::Arc;

pub(super) fn find(
    inputs: &Inputs,
    settings: &Arc<Settings>,
    selection: &Selection,
) -> Option<Entry<'static>> {
    inputs.is_one().then_some(())?;
    let mut jobs = Descent::new(Box::new(Walk::new(inputs).map(Item::Job)));
    let step = |item| match item {
        Item::Entry(entry) => Step::Leaf(*entry),
        Item::Job(job) => match open(job, settings, &mut Buffers::default()) {
            Opened::Entry(entry) => Step::Leaf(entry),
            #[cfg(feature = "roblox-models")]
            Opened::Container(model)
                if model.kind == crate::container::Kind::Model
                    && model.origin.is_named
                    && model.wanted.is_none() =>
            {
                let bytes = model
                    .volume
                    .into_store(&settings.limits)
                    .and_then(|store| crate::container::model::load(store, &settings.limits));
                Step::Leaf(Entry::of_model(
                    model.origin,
                    model.size,
                    bytes,
                    &settings.limits,
                    |entry| {
                        entry.set_policy(settings.policy);
                        selection.filter(entry);
                    },
                ))
            }
            Opened::Container(container) => {
                Step::Branch(String::new(), items(*container, settings))
            }
        },
    };
    let mut last = None;
    let mut copies = 0;
    let mut obstacle = None;
    while let Some(entry) = jobs.next(step) {
        if entry.origin.is_on_the_way {
            obstacle.get_or_insert(entry);
        } else if entry.is_named() {
            last = Some(entry);
            copies += 1;
        } else {
            return None;
        }
    }
    let Some(mut entry) = last else { return obstacle };
    let notes = &mut entry.origin.notes.always;
    notes.extend(obstacle.and_then(|obstacle| obstacle.bytes().err()).map(Warning::from));
    if copies > 1 {
        notes.push(Warning::new(
            WarningCode::DuplicateName,
            "archive",
            format_args!("{copies} members have this name, and this is the last"),
        ));
    }
    entry.set_policy(settings.policy);
    selection.filter(&mut entry);
    Some(entry.into_owned())
}
