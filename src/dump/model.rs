//! A Roblox model or place that is looked at as a whole.

use super::entry::{Bytes, Entry};
use super::job::Settings;
use super::name::Name;
use super::{filter, json};
use crate::asset::format::Format;
use crate::bytes::shared::Shared;
use crate::container::member::Member;
use crate::container::model::{self, Reference};
use crate::error::{Error, Result};
use serde::Serialize;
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
    is_binary: bool,
    members: Vec<Entry<'static>>,
    references: Vec<Reference>,
}

#[derive(Serialize)]
struct Line<'m> {
    bytes: u64,
    format: &'static str,
    version: &'static str,
    warnings: [(); 0],
    meshes: [(); 0],
    members: Vec<serde_json::Value>,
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
        let members = self.members.iter().map(|member| member.record().to_json());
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
            warnings: [],
            meshes: [],
            members: members.filter_map(|line| serde_json::from_str(&line).ok()).collect(),
            references: references.collect(),
        };
        let fault = self.members.last().filter(|last| last.name.is_fault);
        match fault.and_then(|fault| fault.bytes().err()) {
            Some(error) => json::line::<()>(&self.path, Err(&error)),
            None => json::line(&self.path, Ok(line)),
        }
    }

    fn meshes(&self) -> impl Iterator<Item = &Entry<'static>> {
        self.members
            .iter()
            .filter(|member| !member.identity().is_err_and(|error| error.skip().is_some()))
    }

    /// What is lost where one member stands for the model.
    #[cfg(feature = "convert")]
    pub(crate) fn left_out(&self) -> Option<crate::error::Warning> {
        let count = self.meshes().skip(1).count();
        let message =
            format_args!("left out {count} collision shapes; an output folder gets them too");
        (count > 0).then(|| crate::error::Warning::new("model", message))
    }

    /// The member that stands for the model: its only drawn union, or else its only mesh.
    fn chosen(&self, none: Error) -> Result<&Entry<'static>> {
        if let Some(fault) = self.members.iter().find(|member| member.name.is_fault) {
            fault.bytes()?;
        }
        let is_drawn = |member: &&&Entry<'_>| {
            member.bytes().ok().and_then(Format::detect) == Some(Format::RobloxUnion)
        };
        let kept = Vec::from_iter(self.meshes());
        match (&kept[..], &Vec::from_iter(kept.iter().filter(is_drawn))[..]) {
            (&[only], _) | (_, &[&only]) => Ok(only),
            ([], _) => self.members.first().ok_or(none),
            (all, _) => Err(Error::unrecognised(format_args!(
                "a Roblox model or place with {} meshes; `zeromesh info` lists them",
                all.len()
            ))),
        }
    }
}

/// The entry that stands for a model.
pub(super) fn single(name: Name, size: u64, bytes: &Shared, settings: &Settings) -> Entry<'static> {
    let limits = &settings.limits;
    let tree = model::read(bytes, limits);
    let mut members = tree.members(&name.own());
    let references = tree.references().unwrap_or_else(|error| {
        members.push(Err(error));
        Vec::new()
    });
    let entry = |member: Result<Member>| match member {
        Ok(Member { name: own, size, content }) => {
            let bytes = content.and_then(|content| content.into_store()?.into_bytes());
            let mut entry =
                Entry::new(name.member("", &own), size, bytes.map(Bytes::Shared), limits);
            filter::apply(&settings.only, &mut entry);
            entry
        }
        Err(error) => Entry::new(Name { is_fault: true, ..name.clone() }, size, Err(error), limits),
    };
    let model = Model {
        path: name.path.clone(),
        size,
        is_binary: model::is_binary(bytes),
        members: members.into_iter().map(entry).collect(),
        references,
    };
    let is_named = name.is_named;
    let chosen = model.chosen(model::no_geometry(&tree)).cloned();
    let mut entry = chosen.unwrap_or_else(|error| Entry::new(name, size, Err(error), limits));
    entry.name.is_named = is_named;
    entry.model = Some(Arc::new(model));
    entry
}
