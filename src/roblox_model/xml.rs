//! XML models and places: `.rbxmx` and `.rbxlx`.

use super::look::{Class, Datum, Field, Purpose};
use super::tree::{Property, Text, Tree, Value};
use crate::bytes::shared::Shared;
use crate::bytes::xml::{self, Step, Xml};
use crate::error::{Error, Result};
use std::collections::HashMap;

/// How union data starts in base64: CSGMDL, CSGPHS and CSGK, SolidMesh.
const BLOB_STARTS: [&str; 3] = ["FX0pFXVs", "Q1NH", "Aw"];

/// The bytes that a shared string takes in its table, besides its key.
const SHARED_ENTRY_SIZE: usize = 64;

pub(super) fn read(bytes: &Shared, tree: &mut Tree) -> Result<()> {
    let xml::Text { text, is_garbled } = xml::text(bytes);
    tree.is_garbled = is_garbled;
    let mut reader = Reader {
        xml: Xml::new(&text, "model", &tree.budget.limits),
        whole: bytes,
        tree,
        items: Vec::new(),
        label: String::new(),
        uses: Vec::new(),
        shared: HashMap::new(),
        numbers: None,
        mismatch: None,
    };
    let outcome = reader.all();
    let Reader { xml, tree, uses, shared, mismatch, .. } = reader;
    let mut missing = None;
    for Use { instance, name, key } in uses {
        match shared.get(&key) {
            Some(Some(value)) => {
                tree.add_property(Property { instance, name, value: value.clone() }, xml.place())?
            }
            None if holds_union_data(tree.text(&name)) => missing = missing.or(Some(key)),
            _ => {}
        }
    }
    mismatch.map_or(outcome, Err)?;
    missing.map_or(Ok(()), |key| {
        Err(Error::invalid(xml.place(), format_args!("there is no shared string `{key}`")))
    })
}

/// Where an element such as `X` or `R01` goes among a property's numbers.
fn place_of(part: &str) -> Option<usize> {
    match *part.as_bytes() {
        [b'X' | b'R'] => Some(0),
        [b'Y' | b'G'] => Some(1),
        [b'Z' | b'B'] => Some(2),
        [b'R', row @ b'0'..=b'2', column @ b'0'..=b'2'] => {
            Some(usize::from(3 + 3 * (row - b'0') + (column - b'0')))
        }
        _ => None,
    }
}

fn datum(tag: &str, text: &str, numbers: Option<[f32; 12]>) -> Option<Datum> {
    let text = text.trim();
    Some(match (tag, numbers) {
        ("CoordinateFrame" | "CFrame", _) => Datum::Frame(numbers?),
        ("Color3uint8", Some([r, g, b, ..])) => {
            Datum::Bytes([r, g, b].map(|channel| channel as u8))
        }
        (_, Some([x, y, z, ..])) => Datum::Vector([x, y, z]),
        ("Color3" | "Color3uint8", _) => {
            let [.., r, g, b] = text.parse::<i64>().ok()?.to_be_bytes();
            Datum::Bytes([r, g, b])
        }
        ("bool", _) => Datum::Flag(text.eq_ignore_ascii_case("true")),
        ("int" | "token" | "BrickColor", _) => Datum::Whole(text.parse().ok()?),
        ("float" | "double", _) => Datum::Number(text.parse().ok()?),
        _ => Datum::Length(text.len()),
    })
}

/// A value that is missing cannot be told by its content.
fn holds_union_data(property: &[u8]) -> bool {
    matches!(property, b"MeshData2" | b"SolidMeshHolder" | b"PhysicalConfigData")
}

/// A property whose value is among the shared strings, which come last.
struct Use {
    instance: usize,
    name: Text,
    key: String,
}

struct Reader<'r> {
    xml: Xml<'r>,
    whole: &'r Shared,
    tree: &'r mut Tree,
    /// The instances that are open.
    items: Vec<usize>,
    /// The name of the property, or the key of the shared string, that is open.
    label: String,
    uses: Vec<Use>,
    shared: HashMap<String, Option<Value>>,
    /// The parts of the property that is open, if it has any, in the order of a frame's.
    numbers: Option<[f32; 12]>,
    /// The first tag without its partner that may have cost an instance or a property.
    mismatch: Option<Error>,
}

impl Reader<'_> {
    fn all(&mut self) -> Result<()> {
        while let Some(step) = self.xml.next()? {
            let place = self.xml.place();
            let path = self.xml.path();
            let above = |steps| path.iter().rev().nth(steps).map_or("", String::as_str);
            let is_text = |name: &String| matches!(&**name, "ProtectedString" | "string");
            let is_in_script = match step {
                Step::Stray | Step::Open(_) => path.iter().any(is_text),
                Step::Abandon => path.iter().rev().skip(1).any(is_text),
                _ => false,
            };
            match (step, [above(2), above(1), above(0)]) {
                (Step::Open(tag), _) if !is_in_script && tag.contains('<') => {
                    self.note_mismatch("a tag does not end")
                }
                (Step::Open(tag), [.., "Item"]) => {
                    let class = xml::attribute(&tag, "class");
                    let kind = Class::of(class.as_bytes());
                    let class = self.tree.add_text(class.as_bytes(), place)?;
                    let instance = self.tree.add_instance(class, kind, place)?;
                    self.tree.instances[instance].parent = self.items.last().copied();
                    self.tree.placed.push(instance);
                    self.items.push(instance);
                }
                (Step::Close, [.., "Item"]) => _ = self.items.pop(),
                // Old files have scripts that hold tags as they are.
                (Step::Stray | Step::Abandon, _) if is_in_script => {}
                (Step::Stray, _) => self.note_mismatch("an end tag closes no element"),
                (Step::Abandon, [.., name]) => {
                    if name == "Item" {
                        self.items.pop();
                    }
                    self.note_mismatch("an element has no end tag");
                }
                (Step::Close, ["Properties", _, part]) if let Some(place) = place_of(part) => {
                    self.numbers.get_or_insert(super::look::Look::DEFAULT.frame)[place] =
                        self.xml.text().trim().parse().unwrap_or(f32::NAN);
                }
                (Step::Open(tag), [_, "Properties", _]) => {
                    self.label = xml::attribute(&tag, "name");
                    self.numbers = None;
                }
                (Step::Open(tag), [_, "SharedStrings", _]) => {
                    self.label = xml::attribute(&tag, "md5")
                }
                (Step::Close, [_, "SharedStrings", _]) => {
                    let value = self.blob()?;
                    self.tree.budget.charge(1, SHARED_ENTRY_SIZE + self.label.len(), place)?;
                    self.shared.insert(self.label.trim().into(), value);
                }
                (
                    Step::Close,
                    [_, "Properties", _] | ["Properties", _, "url" | "uri" | "hash" | "binary"],
                ) => self.property()?,
                _ => {}
            }
        }
        Ok(())
    }

    fn note_mismatch(&mut self, what: &str) {
        self.mismatch.get_or_insert_with(|| Error::invalid(self.xml.place(), what));
    }

    fn blob(&mut self) -> Result<Option<Value>> {
        let text = self.xml.text().trim_start();
        let Some(start) = BLOB_STARTS.iter().find(|start| text.starts_with(**start)) else {
            // A tag that ends too soon leaves its rest in front of the data.
            let is_blob = |rest: &str| BLOB_STARTS.iter().any(|start| rest.starts_with(start));
            let is_hidden =
                text.split_once('>').is_some_and(|(_, rest)| is_blob(rest.trim_start()));
            if is_hidden || text.contains("[CDATA[") {
                self.note_mismatch("expected base64");
            }
            return Ok(None);
        };
        match self.xml.base64() {
            Ok(bytes) => self.tree.value(&bytes, self.whole, self.xml.place()),
            // Two digits are too few to say that it was union data.
            Err(_) if start.len() == 2 => Ok(None),
            Err(error) => self.tree.broken_value(error, self.xml.place()).map(Some),
        }
    }

    fn property(&mut self) -> Result<()> {
        let Some(&instance) = self.items.last() else { return Ok(()) };
        let place = self.xml.place();
        let text = self.xml.text();
        let class = self.tree.instances[instance].kind;
        let field = self.tree.purpose.field(class, self.label.as_bytes());
        let may_be_blob = self.tree.purpose.wants_blob(class, self.label.as_bytes());
        let value = match self.xml.path().last().map_or("", String::as_str) {
            "string" if self.label == "Name" => {
                self.tree.instances[instance].name = self.tree.add_text(text.as_bytes(), place)?;
                None
            }
            "SharedString" | "NetAssetRef" if may_be_blob && !text.trim().is_empty() => {
                self.tree.budget.charge(1, size_of::<Use>() + text.len(), place)?;
                let name = self.tree.add_text(self.label.as_bytes(), place)?;
                self.uses.push(Use { instance, name, key: text.trim().into() });
                None
            }
            "BinaryString" if may_be_blob => self.blob()?,
            "binary" if field == Some(Field::Address) => {
                self.tree.budget.charge(text.len(), 1, place)?;
                Some(self.xml.base64()?)
                    .filter(|file| !file.is_empty())
                    .map(|file| Value::File(file.into()))
            }
            // The oldest models name a file that they embed elsewhere by a hash, which is no address.
            "hash" if self.tree.purpose == Purpose::Addresses => None,
            _ if field == Some(Field::Address) => self.tree.address(text.as_bytes(), place)?,
            tag if let Some((field, datum)) = field.zip(datum(tag, text, self.numbers)) => {
                self.tree.looks_mut(instance..instance + 1)[0].set(field, datum);
                None
            }
            _ => None,
        };
        let Some(value) = value else { return Ok(()) };
        let name = self.tree.add_text(self.label.as_bytes(), place)?;
        self.tree.add_property(Property { instance, name, value }, place)
    }
}
