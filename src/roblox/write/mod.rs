//! Writing a mesh in any version.

mod binary;
mod text;

use super::levels::Levels;
use super::vertex::{Geometry, VertexStore};
use super::{Face, Mesh, Version, Vertices};
use crate::error::{Error, Result, Warning};

/// A mesh written in some version, and what that version could not hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The file.
    pub bytes: Vec<u8>,
    /// One entry for each kind of data that was dropped or rounded.
    pub warnings: Vec<Warning>,
}

impl Mesh<'_> {
    /// Validates the mesh and writes it in `version`.
    ///
    /// A binary mesh written in its own version keeps its exact bytes, which also spares Draco
    /// normals a second rounding. A version without levels of detail gets level 0.
    ///
    /// ```
    /// use zeromesh::roblox::{Mesh, Version};
    ///
    /// let bytes = std::fs::read("corpus/roblox/head-5.00.mesh")?;
    /// let old = Mesh::parse(&bytes)?.write(Version::V2_00)?;
    /// assert!(old.bytes.starts_with(b"version 2.00\n"));
    /// assert!(old.warnings.iter().any(|warning| warning.section() == "skin"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write(&self, version: Version) -> Result<Written> {
        self.validate()?;
        if version == self.version && !version.is_text() {
            return Ok(Written { bytes: self.source.to_vec(), warnings: Vec::new() });
        }
        self.encode(version)
    }

    /// Like [`write`](Self::write), keeping only one level of detail. From version 4 on, the skin
    /// is kept, and with it every vertex.
    pub fn write_level(&self, level: usize, version: Version) -> Result<Written> {
        self.validate()?;
        let range = self
            .levels
            .range(level, self.faces().len())
            .ok_or_else(|| Error::no_level(level, self.level_count()))?;
        let mut single = Mesh {
            levels: Levels { offsets: &[], high_quality: 1, ..self.levels },
            visibility: None,
            ..self.clone()
        };
        single.geometry.faces = self.faces()[range.clone()].into();
        let mut subsets = Vec::new();
        if let Some(skin) = &mut single.skin {
            subsets.extend(skin.subsets.iter().map(|subset| subset.within(&range)));
            skin.subsets = &subsets;
        }
        if (self.skin.is_none() || version < Version::V4_00) && self.level_count() > 1 {
            single.geometry = single.used_geometry();
        }
        let mut written = single.encode(version)?;
        written.warnings.extend(
            self.visibility.map(|_| Warning::new("HSRAVIS bits", "dropped with the other levels")),
        );
        Ok(written)
    }

    fn encode(&self, version: Version) -> Result<Written> {
        let mut warnings = self.losses(version);
        let has_other_faces =
            self.level_faces(0).is_some_and(|finest| finest.len() < self.faces().len());
        let reduced = (version < Version::V3_00 && has_other_faces)
            .then(|| Self { geometry: self.used_geometry(), ..Self::blank(&[], &self.limits) });
        let mesh = reduced.as_ref().unwrap_or(self);
        let mut bytes = format!("version {version}\n").into_bytes();
        match version {
            Version::V1_00 | Version::V1_01 => {
                text::write(mesh, version, &mut bytes, &mut warnings)?
            }
            Version::V6_00 | Version::V7_00 => binary::write_chunks(mesh, version, &mut bytes)?,
            _ => binary::write_fixed(mesh, version, &mut bytes)?,
        }
        Ok(Written { bytes, warnings })
    }

    fn losses(&self, version: Version) -> Vec<Warning> {
        let any_vertex = |test: fn(super::Vertex) -> bool| self.vertices().iter().any(test);
        let before = |first: Version| version < first;
        let dropped = [
            ("tangents", version.is_text() && any_vertex(|v| v.has_tangent())),
            ("vertex colours", version.is_text() && any_vertex(|v| v.color() != [255; 4])),
            ("coarser levels of detail", before(Version::V3_00) && self.level_count() > 1),
            ("skin", before(Version::V4_00) && self.skin.is_some()),
            ("FACS poses", before(Version::V5_00) && self.facs.is_some()),
            ("HSRAVIS bits", before(Version::V6_00) && self.visibility.is_some()),
            (
                "unknown chunks",
                before(Version::V6_00) && self.chunks().any(|chunk| !chunk.is_known()),
            ),
            ("FACS data of an unknown format", self.unknown_facs.is_some()),
        ];
        let warn = |section| {
            Warning::new(section, format_args!("dropped; version {version} cannot hold this"))
        };
        let mut warnings: Vec<_> =
            dropped.into_iter().filter(|row| row.1).map(|row| warn(row.0)).collect();
        if version == Version::V7_00 {
            warnings.push(Warning::new(
                "normals",
                "rounded to 11 bits, as Roblox does in version 7.00",
            ));
        }
        warnings
    }

    /// Level 0 alone, with only the vertices it uses.
    fn used_geometry(&self) -> Geometry<'static> {
        let (faces, all) = (self.level_faces(0).unwrap_or_default(), self.vertices());
        let mut indices: Vec<u32> = faces.iter().flat_map(Face::indices).collect();
        let kept = crate::compact::compact(&mut [&mut indices], all.len());
        let vertices = match all {
            Vertices::Plain(all) => VertexStore::Plain(kept.iter().map(|&v| all[v]).collect()),
            Vertices::Colored(all) => VertexStore::Colored(kept.iter().map(|&v| all[v]).collect()),
        };
        let faces = indices.as_chunks().0.iter().copied().map(Face::new).collect();
        Geometry { vertices, faces }
    }
}
