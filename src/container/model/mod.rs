//! Roblox models and places. Their members are the distinct blobs of union data that they hold.

mod binary;
mod chunks;
mod naming;
mod reference;
mod tree;
mod xml;

pub use reference::Reference;
pub(crate) use tree::Tree;

use super::member::{Members, Rules};
use super::store::{Store, Volume};
use crate::bytes::shared::Shared;
use crate::error::{Error, Result};
use crate::limits::Limits;

pub(crate) fn is_binary(head: &[u8]) -> bool {
    head.starts_with(b"<roblox!")
}

pub(crate) fn recognises(head: &[u8]) -> bool {
    is_binary(head) || crate::bytes::xml::has_root(head, "roblox")
}

/// What came before a fault is kept.
pub(crate) fn read(bytes: &Shared, limits: &Limits) -> Tree {
    let mut tree = Tree::new(limits);
    let outcome =
        if is_binary(bytes) { binary::read(bytes, &mut tree) } else { xml::read(bytes, &mut tree) };
    tree.fault = outcome.err();
    tree
}

pub(crate) fn load(volume: Volume, rules: &Rules) -> Result<Shared> {
    match volume.into_store(rules)? {
        store @ Store::File(..) if store.len() > rules.limits.largest_read() as u64 => {
            Err(rules.limits.too_large(("model", 0)))
        }
        store => store.into_bytes(),
    }
}

pub(super) fn members(volume: Volume, own_name: &str, rules: Rules) -> Result<Members> {
    let tree = read(&load(volume, &rules)?, &rules.limits);
    let mut members = tree.members(own_name);
    if members.is_empty() {
        members.push(Err(no_geometry(&tree)));
    }
    Ok(Box::new(members.into_iter()))
}

pub(crate) fn no_geometry(tree: &Tree) -> Error {
    match tree.reference_count() {
        0 => Error::unrecognised("a Roblox model or place that holds no meshes"),
        count => Error::unrecognised(format_args!(
            "a Roblox model or place that refers to meshes ({count} times) but holds none; \
             `zeromesh info` lists their ids"
        )),
    }
}
