//! Binary models and places: `.rbxm` and `.rbxl`.

use super::chunks::Chunks;
use super::columns::{
    self, CONTENT, ELSEWHERE, INT64, SHARED_STRING, STRING, column, referents, string, unzigzag,
};
use super::look::{Class, Field};
use super::tree::{Property, Tree, Value};
use crate::bytes::Cursor;
use crate::bytes::shared::Shared;
use crate::error::{Error, ErrorKind, Place, Result};
use crate::geometry::hierarchy::find_cycle;
use std::collections::HashMap;
use std::ops::Range;

/// Reads a file of one model, or of several that were joined.
pub(super) fn read(bytes: &Shared, tree: &mut Tree) -> Result<()> {
    let mut chunks = Chunks::new(bytes, &tree.budget.limits)?;
    read_model(bytes, &mut chunks, tree)?;
    while chunks.next_model()? {
        read_model(bytes, &mut chunks, tree)?;
    }
    tree.trailing_bytes = chunks.trailing_bytes();
    Ok(())
}

/// A damaged chunk costs only what it holds, so the rest are read before its fault is returned.
fn read_model(bytes: &Shared, chunks: &mut Chunks<'_>, tree: &mut Tree) -> Result<()> {
    let mut reader = Reader {
        first_instance: tree.instances.len(),
        has_parents: false,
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
            b"PROP" if reader.may_matter(chunk.start()) => Reader::property,
            b"PRNT" => Reader::parents,
            b"PROP" | b"META" | b"SIGN" => continue,
            // A name that is one byte off is damage, and no new kind of chunk.
            name if [b"SSTR", b"INST", b"PROP", b"PRNT"]
                .iter()
                .any(|known| differences(known, name) == 1) =>
            {
                outcome = outcome.and(Err(Error::invalid(chunk.place, "its name is damaged")));
                continue;
            }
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
    outcome?;
    let found = reader.tree.instances.len() - reader.first_instance;
    if found < chunks.instance_count {
        let message = format_args!("expected {} instances, found {found}", chunks.instance_count);
        return Err(Error::invalid(("model header", 20), message));
    }
    Ok(())
}

fn differences(a: &[u8; 4], b: &[u8; 4]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a != b).count()
}

/// Where the length of a property's name is wrong, the name takes in the type or the type is a
/// letter.
fn is_misread(name: &[u8], kind: u8) -> bool {
    kind.is_ascii_alphabetic() || name.iter().any(u8::is_ascii_control)
}

struct Reader<'r> {
    whole: &'r Shared,
    tree: &'r mut Tree,
    /// The instances before this one belong to earlier models in the same file.
    first_instance: usize,
    has_parents: bool,
    shared: Vec<Option<Value>>,
    /// The kind and the instances of each class.
    classes: HashMap<usize, (Class, Range<usize>)>,
    referents: HashMap<i32, usize>,
}

impl Reader<'_> {
    /// Given the start of a property's chunk.
    fn may_matter(&self, start: &[u8]) -> bool {
        let mut cursor = Cursor::new(start);
        let mut header = || {
            let class = self.classes.get(&cursor.count("class").ok()?)?.0;
            Some((class, string(&mut cursor).ok()?, *cursor.record::<u8>("type").ok()?))
        };
        let purpose = self.tree.purpose;
        header().is_none_or(|(class, name, kind)| {
            name == b"Name"
                || kind == ELSEWHERE
                || matches!(kind, STRING | SHARED_STRING) && purpose.wants_blob(class, name)
                || purpose.field(class, name).is_some()
                || is_misread(name, kind)
        })
    }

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
        let name = string(&mut cursor)?;
        let class = self.tree.add_text(name, place)?;
        let kind = Class::of(name);
        cursor.bytes(1, "flag")?;
        let count = cursor.count("count")?;
        let first = self.tree.instances.len();
        for referent in referents(&mut cursor, count)? {
            self.referents.insert(referent, self.tree.add_instance(class.clone(), kind, place)?);
        }
        self.classes.insert(id, (kind, first..first + count));
        Ok(())
    }

    fn property(&mut self, mut cursor: Cursor<'_>, place: Place) -> Result<()> {
        let id = cursor.count("class")?;
        let name = string(&mut cursor)?;
        if is_misread(name, cursor.rest().first().copied().unwrap_or(0)) {
            return Err(Error::invalid("", "a property's name is damaged"));
        }
        let Ok(&kind) = cursor.record::<u8>("type") else { return Ok(()) };
        let unknown = || Error::invalid("", format_args!("there is no class {id}"));
        let (class, instances) = self.classes.get(&id).ok_or_else(unknown)?.clone();
        let count = instances.len();
        let tree = &mut *self.tree;
        let field = tree.purpose.field(class, name);
        let is_address = field == Some(Field::Address);
        let may_be_blob = tree.purpose.wants_blob(class, name);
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
            STRING if is_address || may_be_blob => {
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
            SHARED_STRING if may_be_blob => {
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
            ELSEWHERE => tree.has_values_elsewhere = true,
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
            _ if let Some(field) = field => {
                let mut looks = tree.looks_mut(instances).iter_mut();
                columns::each(kind, &mut cursor, count, |datum| {
                    if let Some(look) = looks.next() {
                        look.set(field, datum);
                    }
                })?;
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
        if self.has_parents {
            return Err(Error::invalid("", "the instances have been given parents before"));
        }
        let first = self.first_instance;
        let mut is_placed = vec![false; instances.len() - first];
        for (child, parent) in pairs {
            let Some(&child) = self.referents.get(&child) else { continue };
            instances[child].parent = self.referents.get(&parent).copied();
            if !is_placed[child - first] {
                is_placed[child - first] = true;
                placed.push(child);
            }
            self.has_parents = true;
        }
        let parent = |index: usize| Some(instances[first + index].parent? - first);
        match find_cycle(is_placed.len(), parent).map(|index| first + index) {
            Some(instance) => {
                instances[instance].parent = None;
                Err(Error::invalid("", format_args!("instance {instance} is its own ancestor")))
            }
            None => Ok(()),
        }
    }
}
