//! Assembles a mesh from plain arrays, for meshes that come from another format.

use super::poses::{self, Column};
use super::subsets::{Split, Weighted};
use super::{Plan, Written};
use crate::bytes::{Cursor, F32, U16, U32};
use crate::error::{Error, Result, Warning, WarningCode, counted};
use crate::limits::Limits;
use crate::roblox::levels::Levels;
use crate::roblox::names::{LONGEST_NAME, NameTable};
use crate::roblox::skin::NO_BONE;
use crate::roblox::vertex::Geometry;
use crate::roblox::{Bone, Face, Facs, Mesh, PlainVertex, Skin, Version, Vertex};
use std::collections::HashMap;

#[derive(Default)]
pub(crate) struct Builder {
    vertices: Vec<Vertex>,
    /// One for each vertex, if there are bones.
    weights: Vec<Weighted>,
    faces: Vec<Face>,
    level_ends: Vec<U32>,
    bones: Vec<Bone>,
    names: Vec<String>,
    name_table: Vec<u8>,
    /// For each name, the last number that was added to it.
    taken: HashMap<String, usize>,
    renamed: usize,
    pub controls: Vec<String>,
    pub columns: Vec<Column>,
    /// Whether some vertices may be in no face.
    pub has_unused: bool,
}

impl Builder {
    pub fn vertex_count(&self) -> u32 {
        self.vertices.len() as u32
    }

    pub fn face_count(&self) -> usize {
        self.faces.len()
    }

    /// All bones have been added by now.
    pub fn add_vertex(
        &mut self,
        plain: PlainVertex,
        color: [u8; 4],
        bones: [u16; 4],
        weights: [f32; 4],
    ) {
        self.vertices.push(Vertex { plain, color });
        if self.bones.is_empty() {
            return;
        }
        let weighted = Weighted::new(bones, weights, 0);
        for bone in weighted.used_bones() {
            let bone = &mut self.bones[usize::from(bone)];
            let distance = glam::Vec3::from(bone.position()).distance(plain.position().into());
            bone.culling = F32::new(bone.culling().max(distance).max(1e-3));
        }
        self.weights.push(weighted);
    }

    pub fn add_face(&mut self, indices: [u32; 3]) {
        self.faces.push(Face::new(indices));
    }

    pub fn end_level(&mut self) {
        self.level_ends.push(U32::new(self.faces.len() as u32));
    }

    /// `frame` is column-major, in mesh space. Returns the bone's number.
    pub fn add_bone(&mut self, name: &str, parent: Option<u16>, frame: &[f32; 16]) -> Result<u16> {
        if self.bones.len() == usize::from(NO_BONE) {
            return Err(Error::unsupported("bones", "a Roblox mesh holds at most 65535"));
        }
        let parent = U16::new(parent.unwrap_or(NO_BONE));
        self.bones.push(Bone {
            name_offset: U32::new(self.name_table.len() as u32),
            parent,
            lod_parent: parent,
            culling: F32::new(0.0),
            rotation: [0, 1, 2].map(|row| [0, 4, 8].map(|column| F32::new(frame[column + row]))),
            position: [12, 13, 14].map(|i| F32::new(frame[i])),
        });
        let unique = self.unique(name);
        self.renamed += usize::from(unique != name);
        self.name_table.extend(unique.bytes().chain([0]));
        self.names.push(unique);
        Ok(self.bones.len() as u16 - 1)
    }

    /// The engine finds bones by name.
    fn unique(&mut self, name: &str) -> String {
        let stem = name[..name.floor_char_boundary(LONGEST_NAME - 8)].replace('\0', "");
        let stem = if stem.is_empty() { "Bone".into() } else { stem };
        let mut number = self.taken.get(&stem).copied().unwrap_or(1);
        let mut name = stem.clone();
        while self.taken.contains_key(&name) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        self.taken.insert(stem, number);
        name
    }

    /// Changes the names of controls that a file cannot hold, and returns the warning if there were any.
    fn fit_control_names(&mut self) -> Option<Warning> {
        let mut count = 0;
        for name in &mut self.controls {
            let fitted = name[..name.floor_char_boundary(LONGEST_NAME)].replace('\0', "");
            let fitted = if fitted.is_empty() { "Control".into() } else { fitted };
            count += usize::from(fitted != *name);
            *name = fitted;
        }
        let message = format_args!(
            "changed {} empty or too long",
            counted(count, "name that was", "names that were")
        );
        (count > 0).then(|| {
            Warning::new(WarningCode::ChangedPoses, "FACS poses", message).with_count(count)
        })
    }

    pub fn write(mut self, plan: &Plan, limits: &Limits) -> Result<Written> {
        let has_skin = !self.bones.is_empty() && plan.version >= Version::V4_00;
        let split = if has_skin {
            Split::new(&self.vertices, &self.weights, &mut self.faces, &self.level_ends)
        } else {
            Split::default()
        };
        let offsets = [&[U32::new(0)], &self.level_ends[..]].concat();
        let mut warnings =
            Vec::from_iter(self.fit_control_names().filter(|_| plan.version >= Version::V5_00));
        let facs = if self.controls.is_empty() {
            Vec::new()
        } else {
            limits.budget().charge(self.columns.len(), 48 * self.bones.len(), "FACS poses")?;
            self.columns.sort_by_key(|column| column.controls.len());
            poses::section(&self.controls, &self.columns, |bone| &self.names[usize::from(bone)])
        };
        let mut mesh = Mesh::blank(&[], limits);
        mesh.version = plan.version.max(Version::V2_00);
        mesh.geometry = if has_skin {
            Geometry::colored(&split.vertices[..], &self.faces[..])
        } else if self.has_unused {
            Geometry::colored(&self.vertices[..], &self.faces[..]).without_unused()
        } else {
            Geometry::colored(&self.vertices[..], &self.faces[..])
        };
        mesh.levels = Levels { offsets: &offsets, lod_type: 0, high_quality: 1 };
        mesh.facs = Facs::parse(Cursor::new(&facs))?;
        mesh.skin = (!self.bones.is_empty()).then_some(Skin {
            weights: &split.weights,
            bones: &self.bones,
            names: NameTable(&self.name_table),
            subsets: &split.subsets,
        });
        if has_skin && self.renamed > 0 {
            let names = counted(self.renamed, "that was", "that were");
            let message = format_args!("changed {names} empty, repeated or too long");
            let warning = Warning::new(WarningCode::RenamedBones, "bone names", message);
            warnings.push(warning.with_count(self.renamed));
        }
        mesh.encode(plan, warnings)
    }
}
