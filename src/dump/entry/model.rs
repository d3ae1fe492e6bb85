//! A Roblox model or place that is looked at as a whole.

use super::Entry;
use crate::asset::format::Format;
use crate::asset::identity::Identity;
use crate::asset::report::Report;
use crate::bytes::shared::Shared;
use crate::container::member::{Content, Member};
use crate::container::model;
use crate::dump::job::Settings;
use crate::dump::json::json_line;
use crate::dump::origin::Origin;
use crate::dump::outcome::{Outcome, is_skip};
use crate::error::{Error, Remedy, Result, Warning, WarningCode, counted};
use crate::roblox_model::look::Purpose;
use crate::roblox_model::tree::Tree;
use crate::roblox_model::{self, ELSEWHERE, reference::Reference};
use serde::Serialize;
use std::io::{self, Write};
use std::sync::Arc;

/// What a Roblox model or place holds, and what it only names: see [`Entry::model`].
///
/// ```
/// let entry = zeromesh::dump::Dump::new(["corpus/roblox-unions/yard.rbxm"]).into_single().unwrap();
/// let model = entry.model().unwrap();
/// assert!(model.members()[0].path().ends_with("!Yard/Steps.MeshData2"));
/// assert_eq!(model.references()[0].id, Some(1001));
/// ```
#[derive(Debug)]
pub struct Model {
    path: String,
    size: u64,
    bytes: Shared,
    members: Vec<Entry<'static>>,
    references: Vec<Reference>,
    /// The warnings about the file as a whole, or the error if the policy denies one.
    warnings: Result<Vec<Warning>>,
}

/// The keys of a model's line of JSON, but for its members.
#[derive(Serialize)]
struct Line<'m> {
    bytes: u64,
    format: &'static str,
    version: &'static str,
    meshes: [(); 0],
    references: Vec<ReferenceFields<'m>>,
}

#[derive(Serialize)]
struct ReferenceFields<'m> {
    kind: &'static str,
    id: Option<u64>,
    address: &'m str,
    instance: &'m str,
    property: &'m str,
}

impl Model {
    /// The path of the model's file.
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

    /// What is odd about the file as a whole, such as bytes after its end. This fails if the dump's
    /// [policy](crate::dump::Dump::with_warning_policy) denies one of the warnings.
    pub fn warnings(&self) -> Result<&[Warning]> {
        self.warnings.as_deref().map_err(Error::clone)
    }

    /// The line that `zeromesh info --json` prints, without its line break.
    pub fn to_json(&self) -> String {
        let mut line = Vec::new();
        self.write_json(&mut line).expect("writing to memory cannot fail");
        String::from_utf8(line).expect("JSON is UTF-8")
    }

    /// Writes that line one member at a time. Returns whether the file and all of them are sound.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<bool> {
        if let Some(fault) = self.members.last().filter(|last| last.origin.is_container_fault) {
            return out.write_all(fault.record().to_json().as_bytes()).map(|()| false);
        }
        let warnings = match &self.warnings {
            Ok(warnings) => warnings,
            Err(denial) => {
                let outcome = Outcome::<()>::Failed(denial);
                let line = json_line(&self.path, outcome, denial.denied_warnings(), |()| ());
                return out.write_all(line.as_bytes()).map(|()| false);
            }
        };
        let references = self.references.iter().map(|reference| ReferenceFields {
            kind: if reference.is_union { "union" } else { "mesh" },
            id: reference.id,
            address: &reference.address,
            instance: &reference.instance,
            property: &reference.property,
        });
        let line = Line {
            bytes: self.size,
            format: "roblox-model",
            version: Identity::version_of_imported(Format::RobloxModel, &self.bytes),
            meshes: [],
            references: references.collect(),
        };
        let line = json_line(&self.path, Outcome::Done(&line), warnings, |line| line);
        // The members go in before the closing brace.
        write!(out, "{},\"members\":[", &line[..line.len() - 1])?;
        let mut are_sound = true;
        for (index, record) in self.members.iter().map(Entry::record).enumerate() {
            write!(out, "{}{}", if index > 0 { "," } else { "" }, record.to_json())?;
            are_sound &= !record.outcome().is_failed();
        }
        out.write_all(b"]}").map(|()| are_sound)
    }

    /// Chooses the member that stands for the model: its only mesh, or else its only drawn union.
    /// `if_empty` is the error for a model without members.
    fn main_member(&self, if_empty: Error) -> Result<Entry<'static>> {
        let mut meshes = Vec::new();
        let mut unions = Vec::new();
        for member in &self.members {
            if member.is_skipped() {
                continue;
            }
            let bytes = member.bytes()?;
            // A clone is asked, so that no member keeps what it has decoded.
            if !is_skip(&member.clone().identity()) {
                meshes.push(member);
                if Format::detect(bytes) == Some(Format::RobloxUnion) {
                    unions.push(member);
                }
            }
        }
        let mut entry = match (&meshes[..], &unions[..]) {
            (&[only], _) | (_, &[only]) => only.clone(),
            ([], _) => return self.members.first().cloned().ok_or(if_empty),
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

    /// Whether this stands for a model that has several meshes, none of which is the main one.
    pub(crate) fn holds_several(&self) -> bool {
        let Some(model) = self.model.as_ref().filter(|_| self.is_skipped()) else { return false };
        model.members.iter().filter(|member| !is_skip(&member.asset())).nth(1).is_some()
    }

    /// Reads the addresses in a whole model, and none of its geometry.
    fn read_addresses(&self, bytes: &Shared) -> Result<Tree> {
        let tree = roblox_model::read(bytes, Purpose::Addresses, &self.limits);
        tree.fault.clone().map_or(Ok(tree), Err)
    }

    /// The report of a whole model that is not drawn, and so has no meshes.
    pub(super) fn report_of_listed_model(&self) -> Result<Report> {
        let tree = self.read_addresses(self.shared_bytes()?)?;
        let mut warnings = Vec::from_iter(tree.trailing_bytes);
        if tree.has_values_elsewhere {
            warnings.push(Warning::new(WarningCode::ExternalData, "model", ELSEWHERE));
        }
        let version = self.identity()?.version.unwrap_or_default();
        Ok(Report { format: Format::RobloxModel, version, warnings, meshes: Vec::new() })
    }

    /// The ids and addresses that the entry names, if it is a whole model.
    pub(crate) fn named_assets(&self) -> Result<Vec<String>> {
        if let Some(model) = &self.model {
            return Ok(self.read_addresses(&model.bytes)?.named_assets());
        }
        if self.identity()?.format != Format::RobloxModel {
            return Ok(Vec::new());
        }
        Ok(self.read_addresses(self.shared_bytes()?)?.named_assets())
    }

    /// The entry that stands for a model. `filter` may skip members.
    pub(crate) fn of_model(
        origin: Origin,
        size: u64,
        bytes: Result<Shared>,
        settings: &Settings,
        filter: impl Fn(&mut Entry<'_>),
    ) -> Self {
        let limits = &settings.limits;
        let Ok(bytes) = bytes else { return Self::new(origin, size, bytes, limits) };
        let tree = roblox_model::read(&bytes, Purpose::Blobs, limits);
        let mut members = model::of_tree(&tree, origin.file_stem());
        let references = tree.references().unwrap_or_else(|error| {
            members.push(Err(error));
            Vec::new()
        });
        let if_empty = model::no_geometry(&tree);
        let notes_on_whole = model::notes_on_whole(&tree);
        drop(tree);
        let to_entry = |member: Result<Member>| match member {
            Ok(Member { name, size, content, notes }) => {
                let member_origin = Origin { notes, ..origin.member("", &name) };
                let mut entry =
                    Entry::new(member_origin, size, content.and_then(Content::into_bytes), limits);
                filter(&mut entry);
                entry.into_owned()
            }
            Err(error) => Entry::new(
                Origin { is_container_fault: true, ..origin.clone() },
                size,
                Err(error),
                limits,
            ),
        };
        let model = Model {
            path: origin.path.shown().into(),
            size,
            bytes,
            members: members.into_iter().map(to_entry).collect(),
            references,
            warnings: settings.policy.apply(notes_on_whole.always.clone()),
        };
        let mut entry = model
            .main_member(if_empty)
            .unwrap_or_else(|error| Entry::new(origin, size, Err(error), limits));
        entry.origin.is_named = true;
        entry.origin.notes.add(notes_on_whole);
        entry.model = Some(Arc::new(model));
        entry
    }
}
