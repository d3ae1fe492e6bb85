//! What matters of a model, whichever way it is stored: names, parents, looks, blobs and addresses.

use super::look::{Class, Look, Purpose};
use crate::bytes::shared::Shared;
use crate::bytes::signature::Blob;
use crate::error::{Error, Place, Result, Warning};
use crate::limits::{Budget, Limits};
use std::collections::HashMap;
use std::ops::Range;

/// A range of [`Tree::text`].
pub(crate) type Text = Range<usize>;

pub(crate) struct Instance {
    pub class: Text,
    pub kind: Class,
    /// One of [`Tree::looks`], if its class has any that is asked for.
    look: Option<u32>,
    pub name: Text,
    pub parent: Option<usize>,
}

#[derive(Clone)]
pub(crate) enum Value {
    /// One of [`Tree::blobs`].
    Blob(usize),
    /// The MD5 of a blob, from a CSGK.
    Key([u8; 16]),
    Address(Text),
    /// An image or a mesh itself, as the oldest models embed it in place of an address.
    File(Shared),
}

pub(crate) struct Property {
    pub instance: usize,
    pub name: Text,
    pub value: Value,
}

pub(crate) struct Tree {
    pub(super) purpose: Purpose,
    text: Vec<u8>,
    looks: Vec<Look>,
    pub(crate) instances: Vec<Instance>,
    /// The instances that have been given a place, with siblings in their order.
    pub(crate) placed: Vec<usize>,
    /// Sorted by instance, once all are read.
    pub(crate) properties: Vec<Property>,
    /// No two are equal.
    pub(crate) blobs: Vec<Result<Shared>>,
    numbers: HashMap<Shared, usize>,
    pub(crate) budget: Budget,
    pub(crate) fault: Option<Error>,
    /// Whether some values are kept outside the file, as in Roblox's `.rbx` archives.
    pub(crate) has_values_elsewhere: bool,
    /// Whether the text of an XML file had bytes that could not be decoded.
    pub(crate) is_garbled: bool,
    /// The warning for bytes after the end of a binary model that are no further model.
    pub(crate) trailing_bytes: Option<Warning>,
}

/// The bytes that a blob takes in the list and in the table of blobs, besides its content.
const BLOB_ENTRY_SIZE: usize = 256;

fn key(value: &[u8]) -> Option<[u8; 16]> {
    let digits = std::str::from_utf8(value.strip_prefix(b"CSGK")?).ok()?;
    Some(u128::from_str_radix(digits, 16).ok()?.to_be_bytes())
}

impl Tree {
    pub(crate) fn new(purpose: Purpose, limits: &Limits) -> Self {
        Self {
            purpose,
            text: Vec::new(),
            looks: Vec::new(),
            instances: Vec::new(),
            placed: Vec::new(),
            properties: Vec::new(),
            blobs: Vec::new(),
            numbers: HashMap::new(),
            budget: limits.budget(),
            fault: None,
            has_values_elsewhere: false,
            is_garbled: false,
            trailing_bytes: None,
        }
    }

    pub(crate) fn text(&self, text: &Text) -> &[u8] {
        &self.text[text.clone()]
    }

    pub(crate) fn add_text(&mut self, text: &[u8], place: Place) -> Result<Text> {
        self.budget.charge(text.len(), 1, place)?;
        self.text.extend_from_slice(text);
        Ok(self.text.len() - text.len()..self.text.len())
    }

    pub(crate) fn add_instance(&mut self, class: Text, kind: Class, place: Place) -> Result<usize> {
        // Naming takes as much again.
        self.budget.charge(2, size_of::<Instance>(), place)?;
        let look = self.purpose.has_look(kind).then_some(self.looks.len() as u32);
        if look.is_some() {
            self.budget.charge(1, size_of::<Look>(), place)?;
            self.looks.push(Look::DEFAULT);
        }
        self.instances.push(Instance { class, kind, look, name: 0..0, parent: None });
        Ok(self.instances.len() - 1)
    }

    pub(crate) fn look(&self, instance: usize) -> &Look {
        self.instances[instance].look.map_or(&Look::DEFAULT, |look| &self.looks[look as usize])
    }

    /// Of a run of instances of one class.
    pub(super) fn looks_mut(&mut self, instances: Range<usize>) -> &mut [Look] {
        match self.instances[instances.clone()].first().and_then(|first| first.look) {
            Some(first) => &mut self.looks[first as usize..][..instances.len()],
            None => &mut [],
        }
    }

    pub(crate) fn properties_of(&self, instance: usize) -> &[Property] {
        let rest = &self.properties
            [self.properties.partition_point(|property| property.instance < instance)..];
        &rest[..rest.iter().take_while(|property| property.instance == instance).count()]
    }

    pub(crate) fn values(
        &self,
        instance: usize,
        role: super::look::Role,
    ) -> impl Iterator<Item = &Value> {
        let has_role = move |property: &&Property| {
            super::look::Role::of(self.text(&property.name)) == Some(role)
        };
        self.properties_of(instance).iter().filter(has_role).map(|property| &property.value)
    }

    pub(crate) fn add_property(&mut self, property: Property, place: Place) -> Result<()> {
        self.budget.charge(1, size_of::<Property>(), place)?;
        self.properties.push(property);
        Ok(())
    }

    /// What `bytes` are, if union data. `whole` is the file, which is shared if they lie in it.
    pub(crate) fn value(
        &mut self,
        bytes: &[u8],
        whole: &Shared,
        place: Place,
    ) -> Result<Option<Value>> {
        if Blob::of(bytes).is_none() {
            return Ok(key(bytes).map(Value::Key));
        }
        if let Some(&number) = self.numbers.get(bytes) {
            return Ok(Some(Value::Blob(number)));
        }
        let is_stored = whole.as_ptr_range().contains(&bytes.as_ptr());
        self.budget.charge(1, BLOB_ENTRY_SIZE + if is_stored { 0 } else { bytes.len() }, place)?;
        let blob = if is_stored { whole.part(bytes) } else { bytes.to_vec().into() };
        self.numbers.insert(blob.clone(), self.blobs.len());
        self.blobs.push(Ok(blob));
        Ok(Some(Value::Blob(self.blobs.len() - 1)))
    }

    /// For union data that cannot be got at.
    pub(crate) fn broken_value(&mut self, error: Error, place: Place) -> Result<Value> {
        self.budget.charge(1, BLOB_ENTRY_SIZE, place)?;
        self.blobs.push(Err(error));
        Ok(Value::Blob(self.blobs.len() - 1))
    }

    /// `None` for an address that is empty.
    pub(crate) fn address(&mut self, address: &[u8], place: Place) -> Result<Option<Value>> {
        match address.trim_ascii() {
            b"" | b"0" => Ok(None),
            address => Ok(Some(Value::Address(self.add_text(address, place)?))),
        }
    }

    /// Says what the model is, if it has no parts and its classes tell.
    pub(crate) fn content_without_parts(&self) -> Option<&'static str> {
        if self.instances.iter().any(|instance| instance.kind.is_part()) {
            return None;
        }
        self.instances.iter().find_map(|instance| match self.text(&instance.class) {
            b"KeyframeSequence" | b"CurveAnimation" | b"Animation" => {
                Some("a Roblox animation, which moves a character but holds no geometry")
            }
            _ => None,
        })
    }

    pub(crate) fn reference_count(&self) -> usize {
        self.properties
            .iter()
            .filter(|property| matches!(property.value, Value::Address(_)))
            .count()
    }
}
