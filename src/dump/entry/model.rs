//! A Roblox model or place that is looked at as a whole.

use super::{Entry, Model};
use crate::asset::format::Format;
use crate::bytes::shared::Shared;
use crate::container::member::{Content, Member};
use crate::container::model;
use crate::dump::json::json_line;
use crate::dump::origin::Origin;
use crate::dump::outcome::{Outcome, is_skip};
use crate::error::{Error, Remedy, Result, Warning, WarningCode, counted};
use crate::limits::Limits;
use crate::roblox_model::{self, reference::Reference};
use serde::Serialize;
use std::io::{self, Write};
use std::sync::Arc;

#[derive(Serialize)]
struct Line<'m> {
    bytes: u64,
    format: &'static str,
    version: &'static str,
    meshes: [(); 0],
    references: Vec<Named<'m>>,
}

#[derive(Serialize)]
struct Named<'m> {
    kind: &'static str,
    id: Option<u64>,
    address: &'m str,
    instance: &'m str,
    property: &'m str,
}

impl Model {
    /// The file's own path.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Each distinct blob of union data, and last any fault of the file.
    pub fn members(&self) -> &[Entry<'static>] {
        &self.members
    }

    /// The meshes and unions that are named and are not in the file.
    pub fn references(&self) -> &[Reference] {
        &self.references
    }

    /// The line that `zeromesh info --json` prints, without its line break.
    pub fn to_json(&self) -> String {
        let mut line = Vec::new();
        self.write_json(&mut line).expect("writing to memory cannot fail");
        String::from_utf8(line).expect("JSON is UTF-8")
    }

    /// Writes that line one member at a time. Returns whether the file and all of them are sound.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<bool> {
        if let Some(fault) = self.members.last().filter(|last| last.origin.is_fault) {
            return out.write_all(fault.record().to_json().as_bytes()).map(|()| false);
        }
        let references = self.references.iter().map(|reference| Named {
            kind: if reference.is_union { "union" } else { "mesh" },
            id: reference.id,
            address: &reference.address,
            instance: &reference.instance,
            property: &reference.property,
        });
        let line = Line {
            bytes: self.size,
            format: "roblox-model",
            version: if self.is_binary { "binary" } else { "XML" },
            meshes: [],
            references: references.collect(),
        };
        let line = json_line(&self.path, Outcome::Done(&line), &[], |line| line);
        write!(out, "{},\"members\":[", &line[..line.len() - 1])?;
        let mut are_sound = true;
        for (index, record) in self.members.iter().map(Entry::record).enumerate() {
            write!(out, "{}{}", if index > 0 { "," } else { "" }, record.to_json())?;
            are_sound &= !record.outcome().is_failed();
        }
        out.write_all(b"]}").map(|()| are_sound)
    }

    /// The member that stands for the model: its only drawn union, or else its only mesh.
    fn chosen(&self, none: Error) -> Result<Entry<'static>> {
        for member in &self.members {
            if !member.is_skipped() {
                member.bytes()?;
            }
        }
        let is_drawn = |member: &&&Entry<'_>| {
            member.bytes().ok().and_then(Format::detect) == Some(Format::RobloxUnion)
        };
        // A clone is asked, so that no member keeps what it has decoded.
        let is_mesh = |member: &&Entry<'_>| !is_skip(&(*member).clone().identity());
        let meshes = Vec::from_iter(self.members.iter().filter(is_mesh));
        let mut entry = match (&meshes[..], &Vec::from_iter(meshes.iter().filter(is_drawn))[..]) {
            (&[only], _) | (_, &[&only]) => only.clone(),
            ([], _) => return self.members.first().cloned().ok_or(none),
            (all, _) => {
                let what = format_args!("a Roblox model or place with {} meshes", all.len());
                return Err(Error::unrecognised(what).with_remedy(Remedy::Scene));
            }
        };
        if meshes.len() > 1 {
            let shapes = counted(meshes.len() - 1, "collision shape", "collision shapes");
            let warning =
                Warning::new(WarningCode::DroppedCollision, "model", format!("left out {shapes}"));
            entry.origin.notes.always.push(warning.with_remedy(Remedy::OutputFolder));
        }
        Ok(entry)
    }
}

impl Entry<'_> {
    /// The Roblox model or place that this stands for, if it came from
    /// [`Dump::into_single`](crate::dump::Dump::into_single).
    pub fn model(&self) -> Option<&Model> {
        self.model.as_deref()
    }

    /// The entry that stands for a model. `filter` may skip members.
    pub(crate) fn of_model(
        origin: Origin,
        size: u64,
        bytes: Result<Shared>,
        limits: &Limits,
        filter: impl Fn(&mut Entry<'_>),
    ) -> Self {
        let Ok(bytes) = bytes else { return Self::new(origin, size, bytes, limits) };
        let tree = roblox_model::read(&bytes, roblox_model::look::Purpose::Blobs, limits);
        let mut members = model::of_tree(&tree, origin.own_name());
        let references = tree.references().unwrap_or_else(|error| {
            members.push(Err(error));
            Vec::new()
        });
        let none = model::no_geometry(&tree);
        let of_whole = model::notes_on_whole(&tree);
        drop(tree);
        let entry = |member: Result<Member>| match member {
            Ok(Member { name, size, content, notes }) => {
                let own = Origin { notes, ..origin.member("", &name) };
                let mut entry =
                    Entry::new(own, size, content.and_then(Content::into_bytes), limits);
                filter(&mut entry);
                entry.into_owned()
            }
            Err(error) => {
                Entry::new(Origin { is_fault: true, ..origin.clone() }, size, Err(error), limits)
            }
        };
        let model = Model {
            path: origin.path.shown().into(),
            size,
            is_binary: roblox_model::is_binary(&bytes),
            members: members.into_iter().map(entry).collect(),
            references,
        };
        let mut entry =
            model.chosen(none).unwrap_or_else(|error| Entry::new(origin, size, Err(error), limits));
        entry.origin.is_named = true;
        entry.origin.notes.add(of_whole);
        entry.model = Some(Arc::new(model));
        entry
    }
}
