//! The members of a Roblox model or place: the distinct blobs of union data that it holds.

use super::member::{Member, Members, Notes};
use super::store::Store;
use crate::bytes::name::{shown, unknown_encoding};
use crate::bytes::shared::Shared;
use crate::bytes::signature::Blob;
use crate::error::{Error, Remedy, Result, Skip, Warning, WarningCode, counted};
use crate::limits::Limits;
use crate::roblox_model::tree::{Property, Tree, Value};
use crate::roblox_model::{self, ELSEWHERE, look::Purpose, reference};
use std::collections::{BTreeSet, HashMap};

const SECTION: &str = "model";

pub(super) fn recognises(head: &[u8]) -> bool {
    roblox_model::recognises(head)
}

/// Whether a model may follow the comment that fills `head`.
pub(crate) fn may_start_later(head: &[u8]) -> bool {
    crate::bytes::xml::ends_in_prolog(head)
}

pub(crate) fn load(store: Store, limits: &Limits) -> Result<Shared> {
    match store {
        Store::File(..) if store.len() > limits.largest_read() as u64 => {
            Err(limits.needs_at_least((SECTION, 0), "its size", store.len()))
        }
        store => store.into_bytes(),
    }
}

pub(super) fn members(store: Store, file_stem: &str, limits: &Limits) -> Result<Members> {
    let tree = roblox_model::read(&load(store, limits)?, Purpose::Blobs, limits);
    let mut members = of_tree(&tree, file_stem);
    match members.first_mut() {
        Some(Ok(first)) => first.notes.add(notes_on_whole(&tree)),
        Some(Err(_)) => {}
        None => members.push(Err(no_geometry(&tree))),
    }
    Ok(Box::new(members.into_iter()))
}

pub(crate) fn no_geometry(tree: &Tree) -> Error {
    if let Some(trailing) = &tree.trailing_bytes {
        let message = format_args!("a Roblox model or place that holds no meshes; {trailing}");
        return Error::skipped(Skip::OutOfReach, message);
    }
    match tree.reference_count() {
        _ if tree.has_values_elsewhere => {
            Error::skipped(Skip::OutOfReach, format_args!("a Roblox model or place; {ELSEWHERE}"))
        }
        0 if let Some(content) = tree.content_without_parts() => Error::unrecognised(content),
        0 => Error::unrecognised("a Roblox model or place that holds no meshes")
            .with_remedy(Remedy::Scene),
        count => Error::unrecognised(format_args!(
            "a Roblox model or place that has {} but holds none",
            counted(count, "reference to a mesh", "references to meshes")
        ))
        .with_remedy(Remedy::Scene),
    }
}

/// What is said once of a model that has members.
pub(crate) fn notes_on_whole(tree: &Tree) -> Notes {
    let is_partial = tree.has_values_elsewhere && !tree.blobs.is_empty();
    let elsewhere = is_partial.then(|| Warning::new(WarningCode::ExternalData, SECTION, ELSEWHERE));
    Notes {
        always: elsewhere.into_iter().chain(tree.trailing_bytes.clone()).collect(),
        if_drawn: Vec::from_iter(Usage::of(tree).absent_without_hulls()),
    }
}

/// Lists the members of a model, and last its fault if it has one. A union asset has no path in
/// its file, and so is named after `file_stem`.
pub(crate) fn of_tree(tree: &Tree, file_stem: &str) -> Vec<Result<Member>> {
    let mut members = Vec::new();
    let mut budget = tree.budget.limits.budget();
    // This holds each name that is taken, with the highest number that has been added to it.
    let mut numbers = HashMap::<String, usize>::new();
    let usage = Usage::of(tree);
    for (blob, property) in tree.holders() {
        let is_asset = tree.text(&tree.instances[property.instance].class) == b"PartOperationAsset";
        let path = if is_asset { file_stem.into() } else { tree.path(property.instance) };
        let suffix = tree.name(&property.name);
        let plain = format!("{path}.{suffix}");
        let mut name = plain.clone();
        while numbers.contains_key(&name) {
            let number =
                numbers.entry(plain.clone()).and_modify(|number| *number += 1).or_default();
            name = format!("{path}~{number}.{suffix}");
        }
        if let Err(error) = budget.charge(2, name.len(), SECTION) {
            members.push(Err(error));
            break;
        }
        numbers.insert(name.clone(), 1);
        let mut member = Member::of_bytes(name.into(), tree.blobs[blob].clone());
        if !is_asset {
            if path.contains('%') && tree.has_garbled_path(property.instance) {
                member.notes.always.push(unknown_encoding());
            }
            member.notes.if_drawn.extend(usage.losses(blob, property.instance));
        }
        members.push(Ok(member));
    }
    members.extend(tree.fault.clone().map(Err));
    members
}

/// Which instances use each blob, and what else they say.
struct Usage<'t> {
    tree: &'t Tree,
    /// Each pair is a blob and an instance that holds it. The pairs are sorted.
    users: Vec<(usize, usize)>,
}

impl<'t> Usage<'t> {
    fn of(tree: &'t Tree) -> Self {
        let user = |property: &Property| match property.value {
            Value::Blob(blob) => Some((blob, property.instance)),
            _ => None,
        };
        let mut users = Vec::from_iter(tree.properties.iter().filter_map(user));
        users.sort_unstable();
        users.dedup();
        Self { tree, users }
    }

    fn users(&self, blob: usize) -> impl Iterator<Item = usize> {
        let first = self.users.partition_point(|user| user.0 < blob);
        self.users[first..].iter().take_while(move |user| user.0 == blob).map(|user| user.1)
    }

    fn is_hulls(&self, blob: usize) -> bool {
        self.tree.blobs[blob].as_ref().is_ok_and(|bytes| Blob::of(bytes) == Some(Blob::Physics))
    }

    /// Warns that the assets which `properties` name are not in the file, if they name any.
    fn absent(
        &self,
        properties: impl Iterator<Item = &'t Property>,
        text: &str,
    ) -> Option<Warning> {
        let mut names = BTreeSet::new();
        for property in properties {
            if let Value::Address(address) = &property.value {
                let address = shown(self.tree.text(address));
                names.insert(reference::id(&address).map_or(address.into(), |id| id.to_string()));
            }
        }
        if names.is_empty() {
            return None;
        }
        let warning = Warning::new(WarningCode::MissingAsset, SECTION, text);
        Some(warning.with_items(names).with_remedy(Remedy::Assets))
    }

    /// What is lost where a blob is converted as it is stored. It is named after `holder`.
    fn losses(&self, blob: usize, holder: usize) -> Option<Warning> {
        if self.is_hulls(blob) {
            let properties = self.users(blob).flat_map(|user| self.tree.properties_of(user));
            let text = "this is only the collision shape; what is drawn is not in the file";
            return self.absent(properties, text);
        }
        let look = self.tree.look(holder);
        let is_resized = look.initial_size.is_some_and(|initial| initial != look.size);
        let others = self.users(blob).skip(1).count();
        let mut lost = Vec::new();
        if is_resized {
            lost.push("its size".to_owned());
        }
        if look.uses_part_color {
            lost.push("its part's colour".to_owned());
        }
        if others > 0 {
            lost.push(format!("its {}", counted(others, "further instance", "further instances")));
        }
        if lost.is_empty() {
            return None;
        }
        let message = format!("the union is as it is stored, without {}", lost.join(" and "));
        let warning = Warning::new(WarningCode::DroppedTransforms, SECTION, message);
        Some(warning.with_remedy(Remedy::Scene))
    }

    /// Warns of the missing assets that no member's warning names.
    fn absent_without_hulls(&self) -> Option<Warning> {
        let holds_hulls = |property: &Property| match property.value {
            Value::Blob(blob) => self.is_hulls(blob),
            _ => false,
        };
        let instances = self.tree.properties.chunk_by(|a, b| a.instance == b.instance);
        let without_hulls = instances.filter(|properties| !properties.iter().any(holds_hulls));
        self.absent(without_hulls.flatten(), "it also names meshes that are not in the file")
    }
}
