//! Finds resources and buffers by the references that name them.

use super::json::Json;
use crate::error::{Error, Place, Result, Warning, WarningCode};
use crate::limits::Budget;
use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;

/// Real IDs are UUIDs. One stored ID can be looked up any number of times, and each costs a hash.
const LONGEST_ID: usize = 1024;

/// The resource types that are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Mesh,
    Material,
    Armature,
    Bone,
    Node,
    MeshInstance,
    ArmatureInstance,
    Prefab,
    Image,
}

const TYPE_NAMES: [&str; 9] = [
    "stf.mesh",
    "stf.material",
    "stf.armature",
    "stf.bone",
    "stf.node",
    "stf.instance.mesh",
    "stf.instance.armature",
    "stf.prefab",
    "stf.image",
];

#[derive(Clone, Copy)]
pub(super) struct Resource<'t> {
    pub id: &'t str,
    pub json: Json<'t>,
    /// Where it starts in the file.
    pub offset: usize,
}

/// The resources of a file, sorted by type.
pub(super) struct Resources<'t, 'a> {
    lists: [Vec<Resource<'t>>; TYPE_NAMES.len()],
    /// For each ID, its list and its place there; `None` for a type that is not read.
    by_id: HashMap<&'t str, Option<(usize, usize)>>,
    buffer_entries: HashMap<&'t str, Json<'t>>,
    buffers: &'t [&'a [u8]],
    /// How many resources there are of each type that is not read.
    pub unread: BTreeMap<&'t str, usize>,
}

impl<'t, 'a> Resources<'t, 'a> {
    /// `locate` gives the file offset of a piece of the JSON text.
    pub fn index(root: Json<'t>, buffers: &'t [&'a [u8]], locate: impl Fn(&str) -> usize) -> Self {
        let (resources, entries) = (root.get("resources"), root.get("buffers"));
        let mut lists: [Vec<_>; TYPE_NAMES.len()] = Default::default();
        let mut by_id = HashMap::with_capacity(resources.entries().count());
        let mut unread = BTreeMap::new();
        for (id, json) in resources.entries() {
            let name = json.get("type").text().unwrap_or_default();
            let kind = TYPE_NAMES.iter().position(|&known| known == name);
            if kind.is_none() {
                *unread.entry(name).or_default() += 1;
            }
            by_id.entry(id).or_insert_with(|| {
                lists[kind?].push(Resource { id, json, offset: locate(id) });
                Some((kind?, lists[kind?].len() - 1))
            });
        }
        let mut buffer_entries = HashMap::with_capacity(entries.entries().count());
        buffer_entries.extend(entries.entries());
        Self { lists, by_id, buffer_entries, buffers, unread }
    }

    /// One for each type of which a resource has a version. Any but -1 marks a breaking change.
    pub fn version_warnings(&self) -> impl Iterator<Item = Warning> {
        self.lists.iter().zip(TYPE_NAMES).filter_map(|(list, name)| {
            let (offset, version) = list.iter().find_map(|resource| {
                let version = resource.json.get("version");
                let number = version.float();
                let text = || number.map_or_else(|| version.string(), |number| number.to_string());
                (!version.is_null() && number != Some(-1.0)).then(|| (resource.offset, text()))
            })?;
            let message =
                format_args!("version {version} is unknown, and was read as if it had none");
            Some(Warning::new(WarningCode::UnknownData, (name, offset), message))
        })
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.lists[kind as usize].len()
    }

    /// The position of the resource of this ID among those of its kind, if it is of that kind.
    pub fn position(&self, id: &str, kind: Kind) -> Option<usize> {
        (*self.by_id.get(Some(id).filter(|id| id.len() <= LONGEST_ID)?)?)
            .filter(|&(list, _)| list == kind as usize)
            .map(|(_, index)| index)
    }

    pub fn scope(&self, kind: Kind, index: usize) -> Scope<'_, 't, 'a> {
        let resource = self.lists[kind as usize][index];
        let list = |key| resource.json.get(key).items().collect();
        Scope {
            all: self,
            kind,
            resource,
            resource_ids: list("referenced_resources"),
            buffer_ids: list("referenced_buffers"),
        }
    }

    pub fn scopes(&self, kind: Kind) -> impl Iterator<Item = Scope<'_, 't, 'a>> {
        (0..self.count(kind)).map(move |index| self.scope(kind, index))
    }
}

/// One resource, with the lists that its integer references point into.
pub(super) struct Scope<'r, 't, 'a> {
    pub all: &'r Resources<'t, 'a>,
    kind: Kind,
    pub resource: Resource<'t>,
    resource_ids: Vec<Json<'t>>,
    buffer_ids: Vec<Json<'t>>,
}

impl<'t, 'a> Scope<'_, 't, 'a> {
    pub fn get(&self, key: &str) -> Json<'t> {
        self.resource.json.get(key)
    }

    pub fn place(&self) -> Place {
        (TYPE_NAMES[self.kind as usize], self.resource.offset).into()
    }

    pub fn invalid(&self, message: impl Display) -> Error {
        Error::invalid(self.place(), message)
    }

    /// The ID that a string or integer reference stands for; `None` for `null`.
    fn id(&self, reference: Json<'t>, list: &[Json<'t>], key: &str) -> Result<Option<&'t str>> {
        if reference.is_null() {
            return Ok(None);
        }
        match reference.text().or_else(|| list.get(reference.index()?)?.text()) {
            Some(id) if id.len() <= LONGEST_ID => Ok(Some(id)),
            Some(_) => {
                Err(self
                    .invalid(format_args!("the ID in `{key}` is longer than {LONGEST_ID} bytes")))
            }
            None => Err(self.invalid(format_args!(
                "expected an ID or one of {} list positions in `{key}`",
                list.len()
            ))),
        }
    }

    /// Follows a reference that may be `null` or lead to a type other than `kind`.
    pub fn find(&self, reference: Json<'t>, kind: Kind, key: &str) -> Result<Option<usize>> {
        let Some(id) = self.id(reference, &self.resource_ids, key)? else { return Ok(None) };
        match self.all.by_id.get(id) {
            Some(found) => {
                Ok(found.filter(|&(list, _)| list == kind as usize).map(|(_, index)| index))
            }
            None => Err(self.invalid(format_args!(
                "`{key}` refers to `{id}`, which is not among the resources"
            ))),
        }
    }

    /// Follows a reference that must lead to a resource of `kind`.
    pub fn require(&self, reference: Json<'t>, kind: Kind, key: &str) -> Result<usize> {
        let found = self.find(reference, kind, key)?;
        found.ok_or_else(|| {
            self.invalid(format_args!("expected an {} in `{key}`", TYPE_NAMES[kind as usize]))
        })
    }

    /// Follows a list of references as [`find`](Self::find) does.
    pub fn find_all(&self, key: &str, kind: Kind) -> Result<Vec<Option<usize>>> {
        self.get(key).items().map(|reference| self.find(reference, kind, key)).collect()
    }

    /// Follows a reference to a buffer. Each use is paid for, as each will be read.
    pub fn buffer(
        &self,
        reference: Json<'t>,
        key: &str,
        budget: &mut Budget,
    ) -> Result<Option<&'a [u8]>> {
        let Some(id) = self.id(reference, &self.buffer_ids, key)? else { return Ok(None) };
        let missing = || {
            self.invalid(format_args!("`{key}` refers to `{id}`, which is not among the buffers"))
        };
        let entry = *self.all.buffer_entries.get(id).ok_or_else(missing)?;
        budget.charge(entry.0.len(), 1, self.place())?;
        if let Some(other) = entry.get("type").text().filter(|&kind| kind != "stf.buffer.included")
        {
            return Err(Error::unsupported(
                self.place(),
                format_args!("`{key}` is in a buffer of type `{other}`"),
            ));
        }
        let bytes = *entry
            .get("index")
            .index()
            .and_then(|index| self.all.buffers.get(index))
            .ok_or_else(missing)?;
        budget.charge(bytes.len(), 1, self.place())?;
        Ok(Some(bytes))
    }
}
