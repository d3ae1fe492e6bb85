//! What a scan finds out about a file only on request.

#[cfg_attr(not(feature = "scene"), path = "no_geometry.rs")]
pub(super) mod geometry;

use super::{Dump, Entry};
use crate::error::{Error, Result};
use serde::Serialize;
use sha2::{Digest, Sha256};
use std::fmt::Write;

/// One of the [`Details`]. It parses from its name in lower case, which is also its key in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// [`Details::hash`].
    Hash,
    /// [`Details::geometry`]. It needs the `scene` feature.
    Geometry,
    /// [`Details::quality`]. It needs the `scene` feature.
    Quality,
    /// [`Details::references`].
    References,
}

impl std::str::FromStr for Detail {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match &*name.trim().to_ascii_lowercase() {
            "hash" => Ok(Self::Hash),
            "geometry" => Ok(Self::Geometry),
            "quality" => Ok(Self::Quality),
            "references" => Ok(Self::References),
            _ => {
                let expected = "expected hash, geometry, quality or references";
                Err(Error::unsupported("with", format_args!("{expected}, found `{name}`")))
            }
        }
    }
}

/// The details that are asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct DetailSet {
    hash: bool,
    geometry: bool,
    quality: bool,
    pub references: bool,
}

impl DetailSet {
    fn add(&mut self, detail: Detail) {
        match detail {
            Detail::Hash => self.hash = true,
            Detail::Geometry => self.geometry = true,
            Detail::Quality => self.quality = true,
            Detail::References => self.references = true,
        }
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }
}

/// What has been found out about a file on request. What was not asked for is `None`.
///
/// ```
/// use zeromesh::dump::{Detail, Dump};
///
/// let shape_of = |path| {
///     let entry = Dump::new([path]).into_single().unwrap();
///     entry.details([Detail::Geometry]).unwrap().geometry
/// };
/// assert_eq!(shape_of("corpus/roblox/head-5.00.mesh"), shape_of("corpus/roblox/head-7.00.mesh"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Details {
    /// The SHA-256 of the unwrapped bytes, in hex.
    pub hash: Option<String>,
    /// A hash of the triangles of level 0, in hex. It does not depend on the format, the order of
    /// vertices and triangles, or anything but positions. A file without triangles has none.
    pub geometry: Option<String>,
    /// What is wrong with the geometry. A Roblox model that is not drawn has none.
    pub quality: Option<Quality>,
    /// Each asset that a Roblox model names, once: the ids in ascending order, and then the
    /// addresses that have no id. Other files name none.
    pub references: Option<Vec<String>>,
    asked: DetailSet,
}

/// Counts of what is wrong with a mesh, though it can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Quality {
    /// The triangles of level 0 that have no area.
    pub degenerate_faces: usize,
    /// The edges of level 0 that only one triangle has. Vertices at one position count as one, so a
    /// closed mesh has none, whatever its seams.
    pub open_edges: usize,
    /// The stored positions that no face uses. It is not known for a glTF, an OBJ or a whole model.
    pub unused_vertices: Option<usize>,
    /// The numbers in positions, normals and UVs that are not finite.
    pub bad_numbers: usize,
}

/// The keys of JSON. One that was asked for is there even if its value is `null`.
#[derive(Serialize)]
pub(super) struct DetailFields<'d> {
    #[serde(skip_serializing_if = "Option::is_none")]
    hash: Option<&'d str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    geometry: Option<Option<&'d str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    quality: Option<Option<Quality>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    references: Option<&'d [String]>,
}

impl Details {
    pub(super) fn fields(&self) -> DetailFields<'_> {
        DetailFields {
            hash: self.hash.as_deref(),
            geometry: self.asked.geometry.then_some(self.geometry.as_deref()),
            quality: self.asked.quality.then_some(self.quality),
            references: self.references.as_deref(),
        }
    }
}

impl Dump {
    /// Adds a detail to each [record](Entry::record). With [`Detail::References`], each Roblox model
    /// is an entry of its own, after its unions.
    ///
    /// ```
    /// use zeromesh::dump::{Detail, Dump};
    ///
    /// for entry in Dump::new(["corpus/roblox"]).with_detail(Detail::Quality) {
    ///     let quality = entry.record().details.and_then(|details| details.quality).unwrap();
    ///     println!("{}: {} open edges", entry.path(), quality.open_edges);
    /// }
    /// ```
    #[must_use]
    pub fn with_detail(mut self, detail: Detail) -> Self {
        self.settings.details.add(detail);
        self
    }
}

impl Entry<'_> {
    /// Finds out these details of the entry.
    pub fn details(&self, wanted: impl IntoIterator<Item = Detail>) -> Result<Details> {
        let mut asked = DetailSet::default();
        for detail in wanted {
            asked.add(detail);
        }
        self.find_details(asked)
    }

    pub(super) fn find_details(&self, asked: DetailSet) -> Result<Details> {
        let mut details = Details { asked, ..Details::default() };
        if asked.hash {
            details.hash = Some(hex(&Sha256::digest(self.bytes()?)));
        }
        if (asked.geometry || asked.quality)
            && let Some(geometry) = geometry::Geometry::of_entry(self)?
        {
            if asked.geometry {
                details.geometry = geometry.hash().map(|hash| hex(&hash));
            }
            if asked.quality {
                details.quality = Some(geometry.quality(self)?);
            }
        }
        if asked.references {
            details.references = Some(self.named_assets()?);
        }
        Ok(details)
    }
}

fn hex(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(2 * bytes.len());
    for byte in bytes {
        write!(text, "{byte:02x}").expect("writing to memory cannot fail");
    }
    text
}
