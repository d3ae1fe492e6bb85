//! The collections of a glTF. Each marks what has been taken from it, so that the rest can be
//! named.

use super::json::{Json, Parse, SECTION, Text};
use crate::error::{Error, Result};
use std::cell::Cell;
use std::fmt::Display;
use std::ops::Deref;

/// Names an entry of a top-level list, such as `nodes[3]`, in errors.
#[derive(Clone, Copy)]
pub(super) struct Location {
    list: &'static str,
    pub index: usize,
}

impl Location {
    /// The document itself.
    pub const ROOT: Self = Self { list: "", index: 0 };

    pub fn error(self, message: impl Display) -> Error {
        match self.list {
            "" => Error::invalid(SECTION, message),
            _ => Error::invalid(SECTION, format_args!("{self}: {message}")),
        }
    }

    /// Returns the `value` of a `key` that this entry must have.
    pub fn require<T>(self, value: Option<T>, key: &str) -> Result<T> {
        value.ok_or_else(|| self.error(format_args!("`{key}` is missing")))
    }
}

impl Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}[{}]", self.list, self.index)
    }
}

/// An object that is kept in a top-level list.
pub(super) trait Listed {
    /// The key of that list.
    const LIST: &'static str;
}

/// An entry of a top-level list, with its location.
pub(super) struct Item<'d, T> {
    pub at: Location,
    pub value: &'d T,
}

impl<T> Deref for Item<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value
    }
}

/// A top-level list. It dereferences to a slice, for reading without marking anything as used.
#[derive(Default)]
pub(super) struct List<T> {
    items: Vec<T>,
    is_used: Vec<Cell<bool>>,
}

impl<T: Listed> List<T> {
    /// Returns the entry that the object at `from` refers to, and marks it as used.
    pub fn follow(&self, index: usize, from: Location) -> Result<Item<'_, T>> {
        let at = Location { list: T::LIST, index };
        let Some(value) = self.items.get(index) else {
            return Err(from.error(format_args!("there is no {at}")));
        };
        self.is_used[index].set(true);
        Ok(Item { at, value })
    }

    /// Like [`follow`](Self::follow), for a reference that may be absent.
    pub fn follow_optional(
        &self,
        index: Option<usize>,
        from: Location,
    ) -> Result<Option<Item<'_, T>>> {
        index.map(|index| self.follow(index, from)).transpose()
    }

    /// Returns every entry, and marks none as used.
    pub fn all(&self) -> impl Iterator<Item = Item<'_, T>> {
        let item = |(index, value)| Item { at: Location { list: T::LIST, index }, value };
        self.items.iter().enumerate().map(item)
    }

    pub fn unused(&self) -> impl Iterator<Item = Item<'_, T>> {
        self.all().filter(|item| !self.is_used[item.at.index].get())
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<'j, T: Parse<'j>> Parse<'j> for List<T> {
    fn parse(json: &mut Json<'j>) -> Result<Self> {
        let items = Vec::parse(json)?;
        Ok(Self { is_used: vec![Cell::new(false); items.len()], items })
    }
}

struct Attribute<'j> {
    name: Text<'j>,
    accessor: usize,
    is_used: Cell<bool>,
}

/// Names such as `POSITION`, each with its accessor. They are sorted by name.
#[derive(Default)]
pub(super) struct Attributes<'j>(Vec<Attribute<'j>>);

impl<'j> Attributes<'j> {
    fn find(&self, name: &str) -> Option<&Attribute<'j>> {
        let found = self.0.binary_search_by(|attribute| (*attribute.name.0).cmp(name.as_bytes()));
        Some(&self.0[found.ok()?])
    }

    /// Returns an attribute's accessor without marking it as used.
    pub fn peek(&self, name: &str) -> Option<usize> {
        Some(self.find(name)?.accessor)
    }

    /// Returns an attribute's accessor, and marks it as used.
    pub fn take(&self, name: &str) -> Option<usize> {
        let attribute = self.find(name)?;
        attribute.is_used.set(true);
        Some(attribute.accessor)
    }

    /// The names of the attributes that have not been taken.
    pub fn unused(&self) -> impl Iterator<Item = &Text<'j>> {
        self.0.iter().filter(|attribute| !attribute.is_used.get()).map(|attribute| &attribute.name)
    }

    pub fn is_any_used(&self) -> bool {
        self.0.iter().any(|attribute| attribute.is_used.get())
    }
}

impl<'j> Parse<'j> for Attributes<'j> {
    fn parse(json: &mut Json<'j>) -> Result<Self> {
        let mut all = Vec::new();
        json.object(|json, name| {
            let accessor = usize::parse(json)?;
            json.budget.charge(name.len(), 1, SECTION)?;
            let name = Text(name.to_vec().into());
            json.push(&mut all, Attribute { name, accessor, is_used: Cell::new(false) })
        })?;
        all.sort_by(|a, b| a.name.0.cmp(&b.name.0));
        all.dedup_by(|a, b| a.name.0 == b.name.0);
        Ok(Self(all))
    }
}
