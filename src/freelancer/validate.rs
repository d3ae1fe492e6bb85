//! Checks the arrays of each level against each other and against the bone table.

use super::{Level, Mesh};
use crate::bytes::offset_in;
use crate::error::{Error, Place, Result, Warning, WarningCode, counted, merge_repeats};
use crate::geometry::hierarchy;
use crate::kernels;
use std::collections::HashSet;
use zerocopy::{Immutable, IntoBytes};

impl Mesh<'_> {
    /// Checks every index, array length and weight run, and that the joints form no cycle.
    /// Returns what is odd but usable.
    pub fn validate(&self) -> Result<Vec<Warning>> {
        let mut warnings = Vec::new();
        for level in self.levels() {
            self.check_level(level)?;
            if let Some(count) =
                level.declared_groups.filter(|&count| count as usize != level.groups.len())
            {
                let message = format!(
                    "Count is {count}, but {} stored; all are read",
                    counted(level.groups.len(), "group is", "groups are")
                );
                warnings.push(Warning::new(
                    WarningCode::CountMismatch,
                    ("Face_groups", level.offset),
                    message,
                ));
            }
        }
        let (fractions, levels) = (self.fractions().len(), self.level_count());
        if fractions != levels {
            warnings.push(Warning::new(
                WarningCode::CountMismatch,
                "Fractions",
                format_args!(
                    "{} for {}; all levels are read",
                    counted(fractions, "value", "values"),
                    counted(levels, "level", "levels")
                ),
            ));
        }

        let bones = self.bones();
        if let Some(bone) = hierarchy::find_cycle(bones.len(), |bone| bones[bone].parent) {
            return Err(Error::invalid(
                ("joints", bones[bone].offset),
                format_args!("bone `{}` is its own ancestor", bones[bone].name),
            ));
        }
        let unused = |joint: &&super::Joint<'_>| {
            joint.bones().is_none_or(|[parent, child]| bones[child].parent != Some(parent))
        };
        if let Some(joint) = self.joints().iter().find(unused) {
            let [parent, child] = joint.names();
            let message = format!(
                "ignored the joint from `{parent}` to `{child}`: a part is missing, or the child has a parent"
            );
            warnings.push(Warning::new(
                WarningCode::DroppedJoints,
                self.place("joints", joint.record),
                message,
            ));
        }
        let known: HashSet<_> = self.materials().iter().map(|material| material.name).collect();
        if let Some(group) =
            self.levels()[0].groups.iter().find(|group| !known.contains(&group.material))
        {
            warnings.push(Warning::new(
                WarningCode::MissingMaterial,
                "Material library",
                format_args!("`{}` is not in this file", group.material),
            ));
        }
        merge_repeats(&mut warnings);
        Ok(warnings)
    }

    fn place<T: IntoBytes + Immutable + ?Sized>(&self, leaf: &'static str, part: &T) -> Place {
        offset_in(self.source, part).map_or(leaf.into(), |offset| (leaf, offset).into())
    }

    fn below<T: kernels::Index + IntoBytes + Immutable>(
        &self,
        leaf: &'static str,
        indices: &[T],
        count: usize,
    ) -> Result<()> {
        let Some(at) = kernels::first_out_of_range(indices, count) else { return Ok(()) };
        let message =
            format!("expected an index below {count}, found {}", indices[at].native().into());
        Err(Error::invalid(self.place(leaf, &indices[at]), message))
    }

    fn check_level(&self, level: &Level<'_>) -> Result<()> {
        let (points, vertices, chain) =
            (level.points.len(), level.vertex_count(), level.bone_ids.len());
        let length = |leaf: &'static str, found: usize, wanted: usize| match found == wanted {
            true => Ok(()),
            false => Err(Error::invalid(
                (leaf, level.offset),
                format_args!("expected {}, found {found}", counted(wanted, "element", "elements")),
            )),
        };
        self.below("Point_indices", level.point_indices, points)?;
        if !level.normals.is_empty() {
            length("Vertex_normals", level.normals.len(), points)?;
        }
        for (set, leaf) in level.uv_sets.iter().zip(["UV0_indices", "UV1_indices"]) {
            let Some(set) = set else { continue };
            length(leaf, set.indices.len(), vertices)?;
            self.below(leaf, set.indices, set.entries.len())?;
        }
        for group in &level.groups {
            self.below("Tristrip_indices", group.strip, vertices)?;
            self.below("Face_indices", group.used_list().as_flattened(), vertices)?;
            self.below("Edge_indices", group.edges.as_flattened(), points)?;
        }
        for uv_bone in &level.uv_bones {
            self.below(
                "UV_vertex_id",
                uv_bone.entries,
                level.uv_sets[0].map_or(0, |set| set.entries.len()),
            )?;
            if uv_bone.bone >= self.bones().len() {
                let message = format!(
                    "expected an index below {}, found {}",
                    self.bones().len(),
                    uv_bone.bone
                );
                return Err(Error::invalid(("UV_bone_id", level.offset), message));
            }
        }

        if chain > 0 || !level.bone_count.is_empty() {
            length("Point_bone_count", level.bone_count.len(), points)?;
            length("Point_bone_first", level.bone_first.len(), points)?;
        }
        length("Bone_weight_chain", level.bone_weights.len(), chain)?;
        self.below("Bone_id_chain", level.bone_ids, self.bones().len())?;
        let Some(point) = kernels::first_run_past(level.bone_first, level.bone_count, chain) else {
            return Ok(());
        };
        let (first, count) = (&level.bone_first[point], level.bone_count[point].get());
        let message = format!(
            "point {point} takes {count} weights from {}, but the chain has {chain}",
            first.get()
        );
        Err(Error::invalid(self.place("Point_bone_first", first), message))
    }
}
