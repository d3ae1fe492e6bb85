//! The UTF container: a tree of named folders and untyped leaves, linked by offsets.

use super::Name;
use crate::bytes::{Cursor, F32, U32, foreign, offset_in, whole_records};
use crate::error::{Error, Result};
use crate::limits::Budget;
use zerocopy::{FromBytes, Immutable, KnownLayout, Unaligned};

#[derive(FromBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Header {
    _magic: [u8; 4],
    version: U32,
    tree: U32,
    tree_size: U32,
    _unused: [U32; 2],
    names: U32,
    _names_allocated: U32,
    names_used: U32,
    data: U32,
    _discarded_and_time: [U32; 4],
}

/// The part of a 44-byte entry that matters.
#[derive(FromBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Entry {
    next: U32,
    name: U32,
    attributes: U32,
    _unused: U32,
    /// A folder's first child, or a leaf's payload.
    content: U32,
    _allocated: U32,
    size: U32,
}

const _: () = assert!(size_of::<Header>() == 56 && size_of::<Entry>() == 28);

impl Entry {
    fn is_folder(&self) -> bool {
        self.attributes.get() & 0x10 != 0
    }
}

/// A container whose links have been checked: no loops, and everything inside the file.
pub(super) struct Utf<'a> {
    file: &'a [u8],
    tree: &'a [u8],
    names: &'a [u8],
    data: &'a [u8],
}

impl<'a> Utf<'a> {
    pub fn parse(file: &'a [u8], budget: &mut Budget) -> Result<Self> {
        if !file.starts_with(b"UTF ") {
            return Err(foreign::refusal(file));
        }
        let header: &Header = Cursor::new(file).record("UTF header")?;
        if header.version.get() != 0x101 {
            let message = format!("expected version 0x101, found {:#x}", header.version.get());
            return Err(Error::unsupported(("UTF header", 4), message));
        }
        let block = |offset: U32, size: usize, section| {
            let mut cursor = Cursor::new(file);
            cursor.bytes(offset.index(), section)?;
            cursor.bytes(size, section)
        };
        let utf = Self {
            file,
            tree: block(header.tree, header.tree_size.index(), "UTF tree")?,
            names: block(header.names, header.names_used.index(), "UTF names")?,
            data: block(header.data, file.len().saturating_sub(header.data.index()), "UTF data")?,
        };
        utf.check_links(budget)?;
        Ok(utf)
    }

    #[inline]
    fn entry(&self, offset: usize) -> Option<&'a Entry> {
        Entry::ref_from_prefix(self.tree.get(offset..)?).ok().map(|(entry, _)| entry)
    }

    /// Visits every entry once. Leaves may share a payload, so each pays for what it covers.
    fn check_links(&self, budget: &mut Budget) -> Result<()> {
        /// About the most that one entry turns into.
        const VIEW_SIZE: usize = 256;
        let start = offset_in(self.file, self.tree).unwrap_or(0);
        let mut seen = vec![0u64; self.tree.len().div_ceil(64)];
        // The entry to visit, its depth, and the entry that links to it.
        let (mut at, mut depth, mut from) = (0, 1, 0);
        let mut resume = Vec::new();
        loop {
            let (link, place) = (("UTF tree", start + from), ("UTF tree", start + at));
            let entry = self.entry(at).ok_or_else(|| {
                Error::invalid(
                    link,
                    format_args!(
                        "a link leads to {at}, outside the tree of {} bytes",
                        self.tree.len()
                    ),
                )
            })?;
            if seen[at / 64] >> (at % 64) & 1 == 1 {
                return Err(Error::invalid(
                    link,
                    format_args!("the entry at {at} is reached twice: the links loop or merge"),
                ));
            }
            seen[at / 64] |= 1 << (at % 64);
            if depth > budget.limits.max_depth() {
                return Err(budget.limits.too_deep(place));
            }
            if entry.name.index() >= self.names.len() {
                let message = format!(
                    "a name starts at {} in a block of {} bytes",
                    entry.name.get(),
                    self.names.len()
                );
                return Err(Error::invalid(place, message));
            }
            let size = if entry.is_folder() { 0 } else { entry.size.index() };
            let left = self.data.len().saturating_sub(entry.content.index());
            if size > left {
                let name = Node { utf: self, entry }.name();
                return Err(Error::truncated(
                    place,
                    format_args!("expected {size} bytes of `{name}`, found {left}"),
                ));
            }
            budget.charge(1, size + VIEW_SIZE, place)?;

            let next =
                (at != 0 && entry.next.get() != 0).then_some((entry.next.index(), depth, at));
            (at, depth, from) = if entry.is_folder() && entry.content.get() != 0 {
                resume.extend(next);
                (entry.content.index(), depth + 1, at)
            } else {
                let Some(next) = next.or_else(|| resume.pop()) else { return Ok(()) };
                next
            };
        }
    }

    pub fn root(&self) -> Option<Node<'_, 'a>> {
        Some(Node { utf: self, entry: self.entry(0)? })
    }
}

/// A folder or a leaf. A leaf has no children and a folder no bytes, so neither needs telling apart.
#[derive(Clone, Copy)]
pub(super) struct Node<'u, 'a> {
    utf: &'u Utf<'a>,
    entry: &'a Entry,
}

impl<'u, 'a> Node<'u, 'a> {
    #[inline]
    fn name_onwards(self) -> &'a [u8] {
        &self.utf.names[self.entry.name.index()..]
    }

    pub fn name(self) -> Name<'a> {
        Name::new(self.name_onwards())
    }

    #[inline]
    pub fn starts_with(self, prefix: &str) -> bool {
        let start = self.name_onwards().get(..prefix.len());
        start.is_some_and(|start| {
            start == prefix.as_bytes() || start.eq_ignore_ascii_case(prefix.as_bytes())
        })
    }

    #[inline]
    pub fn is(self, name: &str) -> bool {
        self.name_onwards().get(name.len()).is_none_or(|&end| end == 0) && self.starts_with(name)
    }

    pub fn is_folder(self) -> bool {
        self.entry.is_folder()
    }

    pub fn offset(self) -> usize {
        std::ptr::from_ref(self.entry).addr() - self.utf.file.as_ptr().addr()
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let follow = move |link: U32| self.utf.entry(link.index()).filter(|_| link.get() != 0);
        let first = self.is_folder().then(|| follow(self.entry.content)).flatten();
        std::iter::successors(first, move |entry| follow(entry.next))
            .map(move |entry| Self { entry, ..self })
    }

    #[inline]
    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.is(name))
    }

    /// The children of the child called `name`, if there is one.
    pub fn inside(self, name: &str) -> impl Iterator<Item = Self> + Clone + use<'u, 'a> {
        self.child(name).into_iter().flat_map(Self::children)
    }

    #[inline]
    pub fn bytes(self) -> &'a [u8] {
        let payload = self.utf.data.get(self.entry.content.index()..).filter(|_| !self.is_folder());
        payload.and_then(|payload| payload.get(..self.entry.size.index())).unwrap_or_default()
    }

    /// The records of the leaf called `name`; none if it is absent.
    #[inline]
    pub fn array<T: FromBytes + Immutable + Unaligned>(self, name: &str) -> &'a [T] {
        self.child(name).map_or(&[], |leaf| whole_records(leaf.bytes()))
    }

    /// The floats at the front of the leaf called `name`.
    #[inline]
    pub fn floats<const N: usize>(self, name: &str) -> Option<[f32; N]> {
        self.array::<[F32; N]>(name).first().map(|floats| floats.map(F32::get))
    }

    #[inline]
    pub fn integer(self, name: &str) -> Option<u32> {
        self.array::<U32>(name).first().map(|integer| integer.get())
    }

    #[inline]
    pub fn text(self, name: &str) -> Option<Name<'a>> {
        self.child(name).map(|leaf| Name::new(leaf.bytes()))
    }
}
