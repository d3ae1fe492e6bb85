//! Roblox models and places: their instances, and the properties that matter.

mod binary;
mod chunks;
mod naming;
pub(crate) mod reference;
pub(crate) mod tree;
mod xml;

use crate::bytes::shared::Shared;
use crate::limits::Limits;
use tree::Tree;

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
