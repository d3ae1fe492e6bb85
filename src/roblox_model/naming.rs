//! Naming blobs and references after the instances that hold them.

use super::family::Family;
use super::paths::LONGEST_PATH;
use super::reference::{self, AssetName, Reference};
use super::tree::{Property, Tree, Value};
use crate::bytes::name::shown;
use crate::error::Result;
use md5::{Digest, Md5};
use std::collections::{BTreeSet, HashMap};

impl Tree {
    /// Whether the instance's path has bytes of an unknown encoding.
    pub fn has_garbled_path(&self, instance: usize) -> bool {
        let above =
            std::iter::successors(Some(instance), |&ancestor| self.instances[ancestor].parent);
        above
            .take(LONGEST_PATH / 4)
            .map(|ancestor| self.text(&self.instances[ancestor].name))
            .any(|name| str::from_utf8(name).is_err() || self.is_garbled && name.contains(&b'%'))
    }

    /// The properties in the order of a walk from the root, as an XML file has them.
    fn in_order(&self) -> Vec<&Property> {
        let mut ranks = vec![usize::MAX; self.instances.len()];
        for (rank, instance) in Family::of(self).walk().enumerate() {
            ranks[instance] = rank;
        }
        let mut properties = Vec::from_iter(&self.properties);
        properties.sort_by_key(|property| (ranks[property.instance], property.instance));
        properties
    }

    /// For each blob that is in use, the first property that holds it. One that names it by its key
    /// is preferred, since a place's dictionary has no names of its own.
    pub fn holders(&self) -> Vec<(usize, &Property)> {
        let properties = self.in_order();
        let mut by_key = HashMap::new();
        for &property in properties.iter().rev() {
            if let Value::Key(key) = property.value {
                by_key.insert(key, property);
            }
        }
        let mut is_taken = vec![false; self.blobs.len()];
        let holder = |property| {
            let &Property { value: Value::Blob(blob), .. } = property else { return None };
            if std::mem::replace(&mut is_taken[blob], true) {
                return None;
            }
            let bytes = self.blobs[blob].as_ref().ok().filter(|_| !by_key.is_empty());
            let keyed = bytes.and_then(|bytes| by_key.get(&<[u8; 16]>::from(Md5::digest(bytes))));
            Some((blob, keyed.copied().unwrap_or(property)))
        };
        properties.into_iter().filter_map(holder).collect()
    }

    /// Each asset that a property names, once.
    pub fn named_assets(&self) -> Vec<String> {
        let mut names = BTreeSet::new();
        for property in &self.properties {
            let Value::Address(address) = &property.value else { continue };
            let address = shown(self.text(address));
            if !reference::is_blank(&address) {
                names.insert(AssetName::of(&address));
            }
        }
        names.into_iter().map(AssetName::into_text).collect()
    }

    pub fn references(&self) -> Result<Vec<Reference>> {
        let mut references = Vec::new();
        let mut budget = self.budget.limits.budget();
        for Property { instance, name, value } in self.in_order() {
            let Value::Address(address) = value else { continue };
            let address = String::from_utf8_lossy(self.text(address)).into_owned();
            let instance = self.path(*instance);
            budget.charge(1, size_of::<Reference>() + instance.len() + address.len(), "model")?;
            let property = self.name(name);
            references.push(Reference {
                instance,
                is_union: property == reference::UNION_PROPERTY,
                property,
                id: reference::id(&address),
                address,
            });
        }
        Ok(references)
    }
}
