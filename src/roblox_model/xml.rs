//! XML models and places: `.rbxmx` and `.rbxlx`.

use super::reference::names_an_asset;
use super::tree::{Property, Text, Tree, Value, shapes_a_union};
use crate::bytes::shared::Shared;
use crate::bytes::xml::{self, Step, Xml};
use crate::error::{Error, Result};
use std::collections::HashMap;

/// How union data starts in base64: CSGMDL, CSGPHS and CSGK, SolidMesh.
const BLOB_STARTS: [&str; 3] = ["FX0pFXVs", "Q1NH", "Aw"];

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
        vector: [0.0; 3],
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
    vector: [f32; 3],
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
                    let class = self.tree.add_text(class.as_bytes(), place)?;
                    let instance = self.tree.add_instance(class, place)?;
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
                (Step::Close, ["Properties", "Vector3", axis @ ("X" | "Y" | "Z")]) => {
                    self.vector[usize::from(axis.as_bytes()[0] - b'X')] =
                        self.xml.text().trim().parse().unwrap_or(f32::NAN);
                }
                (Step::Open(tag), [_, "Properties", _]) => {
                    self.label = xml::attribute(&tag, "name")
                }
                (Step::Open(tag), [_, "SharedStrings", _]) => {
                    self.label = xml::attribute(&tag, "md5")
                }
                (Step::Close, [_, "SharedStrings", _]) => {
                    let value = self.blob()?;
                    self.tree.budget.charge(1, 64 + self.label.len(), place)?;
                    self.shared.insert(self.label.trim().into(), value);
                }
                (Step::Close, [_, "Properties", _] | ["Properties", _, "url" | "uri"]) => {
                    self.property()?
                }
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
            if text.contains("[CDATA[") {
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
        let class = self.tree.text(&self.tree.instances[instance].class);
        let is_shaping = shapes_a_union(class, self.label.as_bytes());
        let value = match self.xml.path().last().map_or("", String::as_str) {
            "string" if self.label == "Name" => {
                self.tree.instances[instance].name = self.tree.add_text(text.as_bytes(), place)?;
                None
            }
            "SharedString" | "NetAssetRef" if !text.trim().is_empty() => {
                self.tree.budget.charge(1, size_of::<Use>() + text.len(), place)?;
                let name = self.tree.add_text(self.label.as_bytes(), place)?;
                self.uses.push(Use { instance, name, key: text.trim().into() });
                None
            }
            "BinaryString" => self.blob()?,
            "Vector3" if is_shaping => Some(Value::Vector(self.vector)),
            "bool" if is_shaping => Some(Value::Flag(text.trim() == "true")),
            _ if names_an_asset(class, self.label.as_bytes()) => {
                self.tree.address(text.as_bytes(), place)?
            }
            _ => None,
        };
        let Some(value) = value else { return Ok(()) };
        let name = self.tree.add_text(self.label.as_bytes(), place)?;
        self.tree.add_property(Property { instance, name, value }, place)
    }
}
