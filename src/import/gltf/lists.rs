//! The collections of a glTF. Each marks what has been taken from it, so that the rest can be named.

use super::json::{Json, Parse, SECTION, Text};
use crate::error::{Error, Result};
use std::cell::Cell;
use std::fmt::Display;
use std::ops::Deref;

/// An entry of a top-level list, as a place for faults.
#[derive(Clone, Copy)]
pub(super) struct At {
    list: &'static str,
    pub index: usize,
}

impl At {
    pub const ROOT: Self = Self { list: "", index: 0 };

    pub fn fault(self, message: impl Display) -> Error {
        match self.list {
            "" => Error::invalid(SECTION, message),
            list => Error::invalid(SECTION, format_args!("{list}[{}]: {message}", self.index)),
        }
    }

    pub fn require<T>(self, value: Option<T>, key: &str) -> Result<T> {
        value.ok_or_else(|| self.fault(format_args!("`{key}` is missing")))
    }
}

pub(super) trait Listed {
    const LIST: &'static str;
}

pub(super) struct Item<'d, T> {
    pub at: At,
    pub own: &'d T,
}

impl<T> Deref for Item<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.own
    }
}

#[derive(Default)]
pub(super) struct List<T> {
    items: Vec<T>,
    is_used: Vec<Cell<bool>>,
}

impl<T: Listed> List<T> {
    /// The entry that something at `from` refers to, which is then used.
    pub fn follow(&self, index: usize, from: At) -> Result<Item<'_, T>> {
        let own = self
            .items
            .get(index)
            .ok_or_else(|| from.fault(format_args!("there is no {}[{index}]", T::LIST)))?;
        self.is_used[index].set(true);
        Ok(Item { at: At { list: T::LIST, index }, own })
    }

    pub fn linked(&self, index: Option<usize>, from: At) -> Result<Option<Item<'_, T>>> {
        index.map(|index| self.follow(index, from)).transpose()
    }

    /// Marks nothing.
    pub fn all(&self) -> impl Iterator<Item = Item<'_, T>> {
        self.items
            .iter()
            .enumerate()
            .map(|(index, own)| Item { at: At { list: T::LIST, index }, own })
    }

    pub fn unused(&self) -> impl Iterator<Item = Item<'_, T>> {
        self.all().filter(|item| !self.is_used[item.at.index].get())
    }
}

/// For a look that marks nothing.
impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<'j, T: Parse<'j>> Parse<'j> for List<T> {
    fn parse(json: &mut Json<'j>) -> Result<Self> {
        Vec::parse(json).map(|items| Self { is_used: vec![Cell::new(false); items.len()], items })
    }
}

/// Names such as `POSITION`, each with its accessor. They are sorted.
#[derive(Default)]
pub(super) struct Attributes<'j>(Vec<(Text<'j>, usize, Cell<bool>)>);

impl<'j> Attributes<'j> {
    fn find(&self, name: &str) -> Option<&(Text<'j>, usize, Cell<bool>)> {
        self.0.binary_search_by(|own| (*own.0.0).cmp(name.as_bytes())).ok().map(|at| &self.0[at])
    }

    /// Marks nothing.
    pub fn peek(&self, name: &str) -> Option<usize> {
        self.find(name).map(|own| own.1)
    }

    pub fn take(&self, name: &str) -> Option<usize> {
        self.find(name).inspect(|own| own.2.set(true)).map(|own| own.1)
    }

    /// None if their owner is unused itself.
    pub fn unused(&self, is_owner_used: bool) -> impl Iterator<Item = &Text<'j>> {
        self.0.iter().filter(move |own| is_owner_used && !own.2.get()).map(|own| &own.0)
    }

    pub fn is_used(&self) -> bool {
        self.0.iter().any(|own| own.2.get())
    }
}

impl<'j> Parse<'j> for Attributes<'j> {
    fn parse(json: &mut Json<'j>) -> Result<Self> {
        let mut all = Vec::new();
        json.object(|json, name| {
            let own = (Text(name.to_vec().into()), usize::parse(json)?, Cell::new(false));
            json.budget.charge(name.len(), 1, SECTION)?;
            json.push(&mut all, own)
        })?;
        all.sort_by(|a, b| a.0.0.cmp(&b.0.0));
        all.dedup_by(|a, b| a.0.0 == b.0.0);
        Ok(Self(all))
    }
}

/// For `extras`, which may hold anything.
#[derive(Default)]
pub(super) struct IfItFits<T>(pub T);

impl<'j, T: Parse<'j> + Default> Parse<'j> for IfItFits<T> {
    fn parse(json: &mut Json<'j>) -> Result<Self> {
        json.if_it_fits().map(Self)
    }
}
