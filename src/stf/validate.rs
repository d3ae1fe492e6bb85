//! Checks the content of the buffers against each other.

use super::{ColorDomain, Document, Indices, Mesh, Skin};
use crate::bytes::offset_in;
use crate::error::{Error, Result, Warning, WarningCode, counted, merge_repeats};
use std::fmt::Display;

impl Document<'_> {
    /// Checks that every index is in range and every array has the length that the others imply.
    /// Returns what is odd but usable.
    pub fn validate(&self) -> Result<Vec<Warning>> {
        let mut warnings = self.version_warnings.clone();
        for mesh in self.meshes() {
            let check = Check { source: self.source, mesh };
            check.geometry()?;
            check.shapes_and_groups()?;
            if let Some(skin) = &mesh.skin {
                check.skin(skin)?;
            }
            let slots = mesh.material_slots.len();
            if let Some(face) = mesh.material_indices.first_out_of_range(slots.max(1)) {
                let message = "faces name a material slot that their mesh lacks, first";
                let place = ("stf.mesh", mesh.offset);
                let warning = Warning::new(WarningCode::MissingMaterial, place, message);
                warnings.push(warning.with_items([format!("face {face} of `{}`", mesh.name)]));
            }
        }
        if self.end < self.source.len() {
            let (place, count) = (("end of file", self.end), self.source.len() - self.end);
            warnings.push(Warning::trailing_bytes(place, count, "the last buffer"));
        }
        merge_repeats(&mut warnings);
        Ok(warnings)
    }
}

struct Check<'c> {
    source: &'c [u8],
    mesh: &'c Mesh<'c>,
}

impl Check<'_> {
    fn fault(&self, key: &'static str, offset: Option<usize>, message: impl Display) -> Error {
        Error::invalid(
            (key, offset.unwrap_or(self.mesh.offset)),
            format_args!("in mesh `{}`, {message}", self.mesh.name),
        )
    }

    fn below(&self, key: &'static str, indices: Indices<'_>, count: usize) -> Result<()> {
        let Some(at) = indices.first_out_of_range(count) else { return Ok(()) };
        let offset =
            offset_in(self.source, indices.as_bytes()).map(|start| start + at * indices.stride());
        Err(self.fault(
            key,
            offset,
            format_args!("expected an index below {count}, found {}", indices.get(at).unwrap_or(0)),
        ))
    }

    fn length(&self, key: &'static str, found: usize, wanted: usize) -> Result<()> {
        if found == wanted {
            Ok(())
        } else {
            Err(self.fault(
                key,
                None,
                format_args!("expected {}, found {found}", counted(wanted, "element", "elements")),
            ))
        }
    }

    fn absent_or_length(&self, key: &'static str, found: usize, wanted: usize) -> Result<()> {
        if found == 0 { Ok(()) } else { self.length(key, found, wanted) }
    }

    /// Checks a list of affected items, and returns how many values must go with it.
    fn sparse(
        &self,
        key: &'static str,
        indices: Option<Indices<'_>>,
        count: usize,
    ) -> Result<usize> {
        indices.map_or(Ok(count), |indices| self.below(key, indices, count).map(|()| indices.len()))
    }

    fn geometry(&self) -> Result<()> {
        let mesh = self.mesh;
        let (vertices, splits, corners) =
            (mesh.vertices.len(), mesh.splits.len(), mesh.corner_count());
        self.below("splits", mesh.splits, vertices)?;
        self.sparse("face_corners", mesh.face_corners, splits)?;
        for (key, indices, group, count) in [
            ("tris", mesh.tris, 3, corners),
            ("lines", mesh.lines, 2, vertices),
            ("sharp_edges", mesh.sharp_edges, 2, vertices),
        ] {
            self.length(key, indices.len(), indices.len().next_multiple_of(group))?;
            self.below(key, indices, count)?;
        }
        if !mesh.faces.is_empty() {
            self.length("tris", mesh.tris.len(), mesh.faces.sum().saturating_mul(3))?;
        }
        self.below("sharp_face_indices", mesh.sharp_faces, mesh.faces.len())?;
        self.absent_or_length("material_indices", mesh.material_indices.len(), mesh.faces.len())?;
        self.absent_or_length("split_normals", mesh.split_normals.len(), splits)?;
        mesh.uv_sets.iter().try_for_each(|set| self.length("uvs", set.uvs.len(), splits))?;
        mesh.colors.iter().try_for_each(|layer| match layer.domain {
            ColorDomain::Split => self.length("split_colors", layer.values.len(), splits),
            ColorDomain::Corner => self.length("split_colors", layer.values.len(), corners),
            ColorDomain::Vertex => self.length("colors", layer.values.len(), vertices),
        })
    }

    fn shapes_and_groups(&self) -> Result<()> {
        let vertices = self.mesh.vertices.len();
        for shape in &self.mesh.blendshapes {
            let moved = self.sparse("blendshape indices", shape.vertices, vertices)?;
            self.length("position_offsets", shape.position_offsets.len(), moved)?;
            self.absent_or_length("normal_offsets", shape.normal_offsets.len(), moved)?;
            let turned = self.sparse("split_indices", shape.splits, self.mesh.splits.len())?;
            self.absent_or_length("blendshape split_normals", shape.split_normals.len(), turned)?;
        }
        self.mesh.vertex_groups.iter().try_for_each(|group| {
            self.length(
                "vertex group weights",
                group.weights.len(),
                self.sparse("vertex group indices", group.vertices, vertices)?,
            )
        })
    }

    fn skin(&self, skin: &Skin<'_>) -> Result<()> {
        let (vertices, palette, total) =
            (self.mesh.vertices.len(), skin.bones.len(), skin.weight_lens.sum());
        self.absent_or_length("weight_lens", skin.weight_lens.len(), vertices)?;
        self.length("bone_indices", skin.bone_indices.len(), total)?;
        self.length("weights", skin.weights.len(), total)?;
        self.below("bone_indices", skin.bone_indices, palette)?;
        if !skin.channels.is_empty()
            && let Some(stray) =
                skin.influences().find(|i| i.vertex >= vertices || i.bone >= palette)
        {
            let message = format!(
                "vertex {} of {vertices} uses bone {} of {palette}",
                stray.vertex, stray.bone
            );
            return Err(self.fault("weights", None, message));
        }
        Ok(())
    }
}
