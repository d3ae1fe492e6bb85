//! Assembles a mesh from plain arrays, for meshes that come from another format.

use super::levels::Levels;
use super::names::{LONGEST_NAME, NameTable};
use super::skin::{NO_BONE, PALETTE_SIZE};
use super::vertex::Geometry;
use super::{Bone, Face, Mesh, PlainVertex, Skin, SkinWeights, Subset, Version, Vertex, Written};
use crate::Limits;
use crate::bytes::{F32, U16, U32};
use crate::error::{Error, Result};
use std::collections::HashMap;

#[derive(Default)]
pub(crate) struct Builder {
    vertices: Vec<Vertex>,
    /// For each vertex, four bones and their weights out of 255.
    influences: Vec<([u16; 4], [u8; 4])>,
    faces: Vec<Face>,
    level_ends: Vec<U32>,
    bones: Vec<Bone>,
    names: Vec<u8>,
}

impl Builder {
    pub fn vertex_count(&self) -> u32 {
        self.vertices.len() as u32
    }

    /// `weights` sum to 1, or are all 0.
    pub fn add_vertex(
        &mut self,
        plain: PlainVertex,
        tangent: Option<[f32; 4]>,
        color: [u8; 4],
        bones: [u16; 4],
        weights: [f32; 4],
    ) {
        let tangent =
            tangent.map_or([0; 4], |tangent| tangent.map(|x| ((x + 1.0) * 127.0).round() as u8));
        self.vertices.push(Vertex { plain: PlainVertex { tangent, ..plain }, color });
        // Rounding the running total keeps the sum at 255.
        let (mut total, mut given) = (0.0, 0u8);
        let weights = weights.map(|weight| {
            total += weight;
            let before = std::mem::replace(&mut given, (total * 255.0).round() as u8);
            given.saturating_sub(before)
        });
        self.influences.push((bones, weights));
    }

    pub fn add_face(&mut self, indices: [u32; 3]) {
        self.faces.push(Face::new(indices));
    }

    pub fn end_level(&mut self) {
        self.level_ends.push(U32::new(self.faces.len() as u32));
    }

    /// `frame` is column-major, in mesh space.
    pub fn add_bone(&mut self, name: &str, parent: Option<u16>, frame: &[f32; 16]) -> Result<()> {
        if self.bones.len() == usize::from(NO_BONE) {
            return Err(Error::unsupported("bones", "a Roblox mesh holds at most 65535"));
        }
        let parent = U16::new(parent.unwrap_or(NO_BONE));
        self.bones.push(Bone {
            name_offset: U32::new(self.names.len() as u32),
            parent,
            lod_parent: parent,
            culling: F32::new(0.0),
            rotation: [0, 1, 2].map(|row| [0, 4, 8].map(|column| F32::new(frame[column + row]))),
            position: [12, 13, 14].map(|i| F32::new(frame[i])),
        });
        self.names.extend(
            name[..name.floor_char_boundary(LONGEST_NAME)].bytes().filter(|&b| b != 0).chain([0]),
        );
        Ok(())
    }

    pub fn write(mut self, version: Version, limits: &Limits) -> Result<Written> {
        let (weights, subsets) =
            if self.bones.is_empty() { Default::default() } else { self.split_into_subsets() };
        let offsets = [&[U32::new(0)], &self.level_ends[..]].concat();
        let skin = Skin {
            weights: &weights,
            bones: &self.bones,
            names: NameTable(&self.names),
            subsets: &subsets,
        };
        // A blank mesh has a text version, so `write` never takes it for a file to copy.
        let mut mesh = Mesh::blank(&[], limits);
        mesh.geometry = Geometry::colored(&self.vertices[..], &self.faces[..]);
        mesh.levels = Levels { offsets: &offsets, lod_type: 0, high_quality: 1 };
        mesh.skin = (!self.bones.is_empty()).then_some(skin);
        mesh.write(version)
    }

    /// Cuts the faces into runs that need at most 26 bones, and gives each run its own vertices.
    fn split_into_subsets(&mut self) -> (Vec<SkinWeights>, Vec<Subset>) {
        let source = std::mem::take(&mut self.vertices);
        let (mut weights, mut subsets) = (Vec::new(), Vec::new());
        let mut next_face = 0;
        while next_face < self.faces.len() {
            let (first_face, first_vertex) = (next_face, self.vertices.len());
            let (mut palette, mut copies) = (Vec::new(), HashMap::new());
            // No subset spans two levels, so that each level keeps a run of vertices to itself.
            let level = self.level_ends.partition_point(|end| end.index() <= first_face);
            let level_end = self.level_ends.get(level).map_or(self.faces.len(), |end| end.index());
            while next_face < level_end && self.extend_palette(&mut palette, self.faces[next_face])
            {
                self.faces[next_face] = Face::new(self.faces[next_face].indices().map(|old| {
                    *copies.entry(old).or_insert_with(|| {
                        let (vertex, (bones, shares)) =
                            (source[old as usize], self.influences[old as usize]);
                        let slots = bones
                            .map(|bone| palette.iter().position(|&b| b == bone).unwrap_or(0) as u8);
                        widen_culling(&mut self.bones, bones, shares, vertex.position());
                        weights.push(SkinWeights { slots, weights: shares });
                        self.vertices.push(vertex);
                        self.vertices.len() as u32 - 1
                    })
                }));
                next_face += 1;
            }
            let span = |first: usize, end: usize| [first, end - first].map(|n| U32::new(n as u32));
            subsets.push(Subset {
                faces: span(first_face, next_face),
                vertices: span(first_vertex, self.vertices.len()),
                palette_len: U32::new(palette.len() as u32),
                palette: std::array::from_fn(|slot| {
                    U16::new(palette.get(slot).copied().unwrap_or(NO_BONE))
                }),
            });
        }
        (weights, subsets)
    }

    /// Adds a face's bones to the palette, unless they do not fit.
    fn extend_palette(&self, palette: &mut Vec<u16>, face: Face) -> bool {
        let before = palette.len();
        for (bones, weights) in face.indices().map(|vertex| self.influences[vertex as usize]) {
            for (bone, weight) in bones.into_iter().zip(weights) {
                if weight > 0 && !palette.contains(&bone) {
                    palette.push(bone);
                }
            }
        }
        let fits = palette.len() <= PALETTE_SIZE;
        if !fits {
            palette.truncate(before);
        }
        fits
    }
}

fn widen_culling(skeleton: &mut [Bone], bones: [u16; 4], weights: [u8; 4], position: [f32; 3]) {
    for (bone, _) in bones.into_iter().zip(weights).filter(|&(_, weight)| weight > 0) {
        let bone = &mut skeleton[usize::from(bone)];
        let distance = glam::Vec3::from(bone.position()).distance(position.into());
        bone.culling = F32::new(bone.culling().max(distance));
    }
}
