//! Binary models and places: `.rbxm` and `.rbxl`.

use super::chunks::Chunks;
use super::reference::names_an_asset;
use super::tree::{Property, Text, Tree, Value};
use crate::bytes::Cursor;
use crate::bytes::shared::Shared;
use crate::error::{Error, ErrorKind, Place, Result};
use crate::geometry::hierarchy::find_cycle;
use std::collections::HashMap;
use std::ops::Range;

const STRING: u8 = 0x01;
const INT64: u8 = 0x1B;
const SHARED_STRING: u8 = 0x1C;
const CONTENT: u8 = 0x22;

/// A damaged chunk costs only what it holds, so the rest are read before its fault is returned.
pub(super) fn read(bytes: &Shared, tree: &mut Tree) -> Result<()> {
    let mut chunks = Chunks::new(bytes, &tree.budget.limits)?;
    let mut reader = Reader {
        whole: bytes,
        tree,
        shared: Vec::new(),
        classes: HashMap::new(),
        referents: HashMap::new(),
    };
    let mut outcome = Ok(());
    while let Some(chunk) = chunks.next().map_err(|error| outcome.clone().err().unwrap_or(error))? {
        let read = match &chunk.name {
            b"SSTR" => Reader::shared_strings,
            b"INST" => Reader::instances,
            b"PROP" if may_matter(chunk.start()) => Reader::property,
            b"PRNT" => Reader::parents,
            _ => continue,
        };
        let place = chunk.place;
        let step = chunks.unpack(&chunk).and_then(|content| {
            read(&mut reader, Cursor::new(content), place).map_err(|error| match error.kind() {
                ErrorKind::Limit => error,
                _ => Error::invalid(place, error),
            })
        });
        match step {
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            step => outcome = outcome.and(step),
        }
    }
    outcome
}

/// Given the start of a property's chunk.
fn may_matter(start: &[u8]) -> bool {
    let kind = || {
        let length = u32::from_le_bytes(*start.get(4..)?.first_chunk()?);
        start.get(8..)?.get(length as usize)
    };
    kind().is_none_or(|kind| matches!(*kind, STRING | INT64 | SHARED_STRING | CONTENT))
}

/// Numbers of `N` bytes, stored by byte plane with the most significant first.
fn column<'a, const N: usize>(
    cursor: &mut Cursor<'a>,
    count: usize,
) -> Result<impl Iterator<Item = u64> + use<'a, N>> {
    let planes = cursor.slice::<[u8; N]>(count, "column")?.as_flattened();
    let value =
        move |at| (0..N).fold(0, |sum, plane| sum << 8 | u64::from(planes[plane * count + at]));
    Ok((0..count).map(value))
}

fn unzigzag(value: u64) -> i64 {
    (value >> 1).cast_signed() ^ -(value & 1).cast_signed()
}

fn referents<'a>(
    cursor: &mut Cursor<'a>,
    count: usize,
) -> Result<impl Iterator<Item = i32> + use<'a>> {
    Ok(column::<4>(cursor, count)?.scan(0i32, |sum, step| {
        *sum = sum.wrapping_add(unzigzag(step) as i32);
        Some(*sum)
    }))
}

fn string<'a>(cursor: &mut Cursor<'a>) -> Result<&'a [u8]> {
    cursor.counted_slice("string")
}

struct Reader<'r> {
    whole: &'r Shared,
    tree: &'r mut Tree,
    shared: Vec<Option<Value>>,
    /// The name and the instances of each class.
    classes: HashMap<usize, (Text, Range<usize>)>,
    referents: HashMap<i32, usize>,
}

impl Reader<'_> {
    fn shared_strings(&mut self, mut cursor: Cursor<'_>, place: Place) -> Result<()> {
        cursor.count("version")?;
        for _ in 0..cursor.count("count")? {
            cursor.bytes(16, "digest")?;
            self.tree.budget.charge(1, size_of::<Value>(), place)?;
            self.shared.push(self.tree.value(string(&mut cursor)?, self.whole, place)?);
        }
        Ok(())
    }

    fn instances(&mut self, mut cursor: Cursor<'_>, place: Place) -> Result<()> {
        let id = cursor.count("class")?;
        let class = self.tree.add_text(string(&mut cursor)?, place)?;
        cursor.bytes(1, "flag")?;
        let count = cursor.count("count")?;
        let first = self.tree.instances.len();
        for referent in referents(&mut cursor, count)? {
            self.referents.insert(referent, self.tree.add_instance(class.clone(), place)?);
        }
        self.classes.insert(id, (class, first..first + count));
        Ok(())
    }

    fn property(&mut self, mut cursor: Cursor<'_>, place: Place) -> Result<()> {
        let id = cursor.count("class")?;
        let name = string(&mut cursor)?;
        let Ok(&kind @ (STRING | INT64 | SHARED_STRING | CONTENT)) = cursor.record("type") else {
            return Ok(());
        };
        let unknown = || Error::invalid("", format_args!("there is no class {id}"));
        let (class, instances) = self.classes.get(&id).ok_or_else(unknown)?.clone();
        let count = instances.len();
        let tree = &mut *self.tree;
        let is_address = names_an_asset(tree.text(&class), name);
        let name_text = tree.add_text(name, place)?;
        let add = |tree: &mut Tree, instance, value: Option<Value>| {
            let property = value.map(|value| Property { instance, name: name_text.clone(), value });
            property.map_or(Ok(()), |property| tree.add_property(property, place))
        };
        match kind {
            STRING if name == b"Name" => {
                for instance in instances {
                    tree.instances[instance].name = tree.add_text(string(&mut cursor)?, place)?;
                }
            }
            STRING => {
                for instance in instances {
                    let bytes = string(&mut cursor)?;
                    let value = if is_address {
                        tree.address(bytes, place)?
                    } else {
                        tree.value(bytes, self.whole, place)?
                    };
                    add(tree, instance, value)?;
                }
            }
            SHARED_STRING => {
                for (instance, index) in instances.zip(column::<4>(&mut cursor, count)?) {
                    let missing =
                        || Error::invalid("", format_args!("there is no shared string {index}"));
                    add(
                        tree,
                        instance,
                        self.shared.get(index as usize).ok_or_else(missing)?.clone(),
                    )?;
                }
            }
            INT64 if is_address => {
                for (instance, id) in instances.zip(column::<8>(&mut cursor, count)?) {
                    let value = tree.address(unzigzag(id).to_string().as_bytes(), place)?;
                    add(tree, instance, value)?;
                }
            }
            CONTENT if is_address => {
                const URI: i64 = 1;
                let sources = instances.zip(column::<4>(&mut cursor, count)?);
                cursor.count("count")?;
                for (instance, _) in sources.filter(|&(_, source)| unzigzag(source) == URI) {
                    let value = tree.address(string(&mut cursor)?, place)?;
                    add(tree, instance, value)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn parents(&mut self, mut cursor: Cursor<'_>, _: Place) -> Result<()> {
        cursor.bytes(1, "version")?;
        let count = cursor.count("count")?;
        let pairs = referents(&mut cursor, count)?.zip(referents(&mut cursor, count)?);
        let Tree { instances, placed, .. } = &mut *self.tree;
        if !placed.is_empty() {
            return Err(Error::invalid("", "the instances have been given parents before"));
        }
        for (child, parent) in pairs {
            let Some(&child) = self.referents.get(&child) else { continue };
            instances[child].parent = self.referents.get(&parent).copied();
            placed.push(child);
        }
        let mut is_placed = vec![false; instances.len()];
        placed.retain(|&child| !std::mem::replace(&mut is_placed[child], true));
        match find_cycle(instances.len(), |instance| instances[instance].parent) {
            Some(instance) => {
                instances[instance].parent = None;
                Err(Error::invalid("", format_args!("instance {instance} is its own ancestor")))
            }
            None => Ok(()),
        }
    }
}
