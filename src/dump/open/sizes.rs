//! Finding the parts of an `.oar` or `.iar`, which may come after the meshes that they size.

use crate::container::member::{Content, Rules};
use crate::container::store::{Store, Volume};
use crate::container::{Kind, Location};
use crate::dump::origin::Part;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::second_life::parts::{Parts, holds_objects, mesh_id};

/// Reads the archive a second time, but only once a mesh asset has turned up in it.
pub(super) struct Sizes {
    kind: Kind,
    store: Store,
    limits: Limits,
    parts: Option<Parts>,
}

fn only_xml(head: &[u8], _: bool) -> Result<()> {
    let is_xml = crate::bytes::text::head(head).trim_ascii_start().starts_with(b"<");
    if is_xml { Ok(()) } else { Err(Error::unrecognised("no XML")) }
}

impl Sizes {
    /// Returns `None` for a pipe, which cannot be read twice.
    pub fn new(kind: Kind, volume: &Volume, limits: &Limits) -> Option<Self> {
        Some(Self { kind, store: volume.store()?.clone(), limits: *limits, parts: None })
    }

    /// Finds the first part that uses the mesh in this member, if the member is a mesh.
    pub fn part_of(&mut self, member: &[u8]) -> Option<Part> {
        let id = mesh_id(str::from_utf8(member).ok()?)?;
        if self.parts.is_none() {
            self.parts = Some(self.read_parts());
        }
        let part = self.parts.as_ref()?.get(id)?;
        let [x, y, z] = part.size;
        Some(Part { name: part.name.clone(), size: [if part.is_mirrored { -x } else { x }, y, z] })
    }

    /// Faults are passed over here, because the run's main pass through the archive reports them.
    fn read_parts(&self) -> Parts {
        let rules = Rules { limits: self.limits, sieve: only_xml };
        let members = self
            .kind
            .members(Volume::Store(self.store.clone()), Location::default(), rules)
            .flatten();
        let mut parts = Parts::default();
        for member in members {
            if !holds_objects(&String::from_utf8_lossy(&member.name)) {
                continue;
            }
            if member.size <= self.limits.largest_read() as u64
                && let Ok(file) = member.content.and_then(Content::into_bytes)
            {
                parts.add(&file, &self.limits);
            }
        }
        parts
    }
}
