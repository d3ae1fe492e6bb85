//! Writing a mesh in any version.

mod binary;
#[cfg(feature = "export")]
pub(crate) mod build;
#[cfg(feature = "convert")]
mod movement;
pub(crate) mod poses;
mod subsets;
mod text;

use super::levels::Levels;
use super::vertex::Geometry;
use super::{Face, Mesh, Skin, SkinWeights, Version, Vertex};
use crate::error::{Error, Result, Warning, WarningCode};
use crate::geometry::tangents::Slopes;
use subsets::{Split, Weighted};

/// What to write.
pub(crate) struct Plan {
    pub version: Version,
    /// `None` for all.
    pub level: Option<usize>,
    /// Whether version 2.00 gets 40-byte vertices. By default it does unless all are white.
    pub has_colors: Option<bool>,
}

impl Plan {
    pub fn new(version: Version) -> Self {
        Self { version, level: None, has_colors: None }
    }
}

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
    /// normals a second rounding. A version without levels of detail gets level 0. Version 2.00
    /// gets 36-byte vertices if all are white, and a text mesh gains tangents in a binary version.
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
        self.write_by(&Plan::new(version))
    }

    /// Like [`write`](Self::write), keeping only one level of detail and the vertices that it uses.
    pub fn write_level(&self, level: usize, version: Version) -> Result<Written> {
        self.write_by(&Plan { level: Some(level), ..Plan::new(version) })
    }

    pub(crate) fn write_by(&self, plan: &Plan) -> Result<Written> {
        let warnings = self.lasting_warnings()?;
        let is_copy = plan.version == self.version
            && !self.version.is_text()
            && plan.level.is_none()
            && plan.has_colors.is_none()
            && self.skin.is_none_or(|skin| skin.strays().next().is_none());
        if is_copy {
            return Ok(Written { bytes: self.source.to_vec(), warnings: Vec::new() });
        }
        self.rewrite(plan, warnings)
    }

    /// Validates the mesh. Unknown chunks and poses are left to `losses`, which names them only if
    /// the output cannot carry them.
    fn lasting_warnings(&self) -> Result<Vec<Warning>> {
        let mut warnings = self.validate()?;
        warnings.retain(|warning| warning.code() != WarningCode::UnknownData);
        Ok(warnings)
    }

    /// The mesh is valid.
    fn rewrite(&self, plan: &Plan, mut warnings: Vec<Warning>) -> Result<Written> {
        let mut mesh = self.clone();
        let mended = self.skin.and_then(|skin| without_strays(&skin));
        if let (Some(skin), Some(weights)) = (&mut mesh.skin, &mended) {
            skin.weights = weights;
        }
        if self.version.is_text() && !plan.version.is_text() {
            mesh.geometry = Geometry::colored(self.vertices_with_tangents(), self.faces());
        }
        let Some(level) = plan.level else { return mesh.encode(plan, warnings) };

        let faces =
            self.level_faces(level).ok_or_else(|| Error::no_level(level, self.level_count()))?;
        mesh.levels = Levels { offsets: &[], high_quality: 1, ..self.levels };
        if faces.len() == self.faces().len() {
            return mesh.encode(plan, warnings);
        }
        if mesh.visibility.take().is_some() {
            let message = "dropped with the other levels";
            warnings.push(Warning::new(WarningCode::DroppedVisibility, "HSRAVIS bits", message));
        }
        mesh.geometry.faces = faces.into();
        let Some(skin) = mesh.skin.filter(|_| plan.version >= Version::V4_00) else {
            mesh.geometry = mesh.geometry.without_unused();
            return mesh.encode(plan, warnings);
        };
        // A coarse level can use the vertices of several subsets, and be covered by none.
        let root = skin.bones.iter().position(|bone| bone.parent().is_none()).unwrap_or(0) as u16;
        let influences = skin.all_influences().into_iter();
        let weights = Vec::from_iter(
            influences.map(|vertex| Weighted::new(vertex.bones(), vertex.weights(), root)),
        );
        let mut faces = faces.to_vec();
        let split = Split::new(&Vec::from_iter(self.vertices().iter()), &weights, &mut faces, &[]);
        mesh.geometry = Geometry::colored(&split.vertices[..], faces);
        mesh.skin = Some(Skin { weights: &split.weights, subsets: &split.subsets, ..skin });
        mesh.encode(plan, warnings)
    }

    fn vertices_with_tangents(&self) -> Vec<Vertex> {
        let mut vertices = Vec::from_iter(self.vertices().iter());
        let triangles = self.faces().iter().map(Face::indices);
        let slopes = Slopes::new(vertices.len(), triangles, |at| {
            (vertices[at].position(), vertices[at].uv())
        });
        for (at, vertex) in vertices.iter_mut().enumerate() {
            vertex.plain = vertex.with_tangent(slopes.tangent(at, vertex.normal()));
        }
        vertices
    }

    fn encode(&self, plan: &Plan, mut warnings: Vec<Warning>) -> Result<Written> {
        let version = plan.version;
        let finest = self.level_faces(0).unwrap_or_default();
        let reduced = (version < Version::V3_00 && finest.len() < self.faces().len()).then(|| {
            let geometry =
                Geometry { vertices: self.geometry.vertices.clone(), faces: finest.into() };
            Self { geometry: geometry.without_unused(), ..Self::blank(&[], &self.limits) }
        });
        let mesh = reduced.as_ref().unwrap_or(self);
        warnings.extend(self.losses(plan));
        let mut bytes = format!("version {version}\n").into_bytes();
        match version {
            Version::V1_00 | Version::V1_01 => {
                text::write(mesh, version, &mut bytes, &mut warnings)?
            }
            Version::V2_00 => {
                let has_colors = plan.has_colors.unwrap_or_else(|| mesh.has_colors());
                binary::write_version_2(mesh, has_colors, &mut bytes)?;
            }
            Version::V6_00 | Version::V7_00 => binary::write_chunks(mesh, version, &mut bytes)?,
            _ => binary::write_fixed(mesh, version, &mut bytes)?,
        }
        Ok(Written { bytes, warnings })
    }

    fn has_colors(&self) -> bool {
        self.vertices().iter().any(|vertex| vertex.color() != [255; 4])
    }

    fn losses(&self, plan: &Plan) -> Vec<Warning> {
        let version = plan.version;
        let has_tangents = || self.vertices().iter().any(|vertex| vertex.has_tangent());
        let before = |first: Version| version < first;
        let dropped = [
            (WarningCode::DroppedTangents, "tangents", version.is_text() && has_tangents()),
            (WarningCode::DroppedColors, "vertex colours", version.is_text() && self.has_colors()),
            (
                WarningCode::DroppedLevels,
                "coarser levels of detail",
                before(Version::V3_00) && self.level_count() > 1,
            ),
            (WarningCode::DroppedSkin, "skin", before(Version::V4_00) && self.skin.is_some()),
            (
                WarningCode::DroppedPoses,
                "FACS poses",
                before(Version::V5_00) && self.facs.is_some(),
            ),
            (
                WarningCode::DroppedVisibility,
                "HSRAVIS bits",
                before(Version::V6_00) && self.visibility.is_some(),
            ),
            (
                WarningCode::DroppedData,
                "unknown chunks",
                before(Version::V6_00) && self.chunks().any(|chunk| !chunk.is_known()),
            ),
            (
                WarningCode::DroppedPoses,
                "FACS data of an unknown format",
                self.unknown_facs.is_some(),
            ),
        ];
        let mut warnings = Vec::new();
        for (code, section, is_dropped) in dropped {
            if is_dropped {
                let message = format_args!("dropped; version {version} cannot hold this");
                warnings.push(Warning::new(code, section, message));
            }
        }
        if version == Version::V2_00 && plan.has_colors == Some(false) && self.has_colors() {
            warnings.push(Warning::new(
                WarningCode::DroppedColors,
                "vertex colours",
                "dropped; 36-byte vertices have none",
            ));
        }
        if version == Version::V7_00 {
            warnings.push(Warning::new(
                WarningCode::RoundedNormals,
                "normals",
                "rounded to 11 bits, as Roblox does in version 7.00",
            ));
        }
        warnings
    }
}

/// The weights without those on slots past their palettes; `None` if there are none such.
fn without_strays(skin: &Skin<'_>) -> Option<Vec<SkinWeights>> {
    let mut mended = None;
    for (vertex, palette) in skin.strays() {
        let record = &mut mended.get_or_insert_with(|| skin.weights.to_vec())[vertex];
        let weight = |place: usize| {
            if usize::from(record.slots[place]) < palette {
                record.weights[place].into()
            } else {
                0.0
            }
        };
        let kept = Weighted::new(record.slots.map(u16::from), [0, 1, 2, 3].map(weight), 0);
        let weights = if palette == 0 { [0; 4] } else { kept.shares };
        *record = SkinWeights { slots: kept.bones.map(|slot| slot as u8), weights };
    }
    mended
}
