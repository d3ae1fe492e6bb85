//! Weights in the form of real files, and the subsets that give them their palettes.

use crate::bytes::{U16, U32};
use crate::roblox::skin::{NO_BONE, PALETTE_SIZE};
use crate::roblox::{Face, SkinWeights, Subset, Vertex};

/// Shares that sum to 255, largest first. A place without a share has bone 0.
#[derive(Clone, Copy)]
pub(crate) struct Weighted {
    pub bones: [u16; 4],
    pub shares: [u8; 4],
}

impl Weighted {
    /// Where no weight is above 0, `fallback` takes all.
    pub fn new(bones: [u16; 4], weights: [f32; 4], fallback: u16) -> Self {
        let total: f32 = weights.iter().sum();
        if !total.is_normal() {
            return Self { bones: [fallback, 0, 0, 0], shares: [255, 0, 0, 0] };
        }
        // Rounding the running total keeps the sum at 255.
        let mut running = 0.0;
        let mut given = 0u8;
        let mut pairs = [0, 1, 2, 3].map(|place| {
            running += weights[place];
            let before = std::mem::replace(&mut given, (running / total * 255.0).round() as u8);
            let share = given.saturating_sub(before);
            (if share > 0 { bones[place] } else { 0 }, share)
        });
        pairs.sort_by_key(|&(_, share)| std::cmp::Reverse(share));
        Self { bones: pairs.map(|pair| pair.0), shares: pairs.map(|pair| pair.1) }
    }

    pub fn used_bones(&self) -> impl Iterator<Item = u16> {
        self.bones.into_iter().zip(self.shares).filter(|&(_, share)| share > 0).map(|pair| pair.0)
    }
}

#[derive(Default)]
pub(crate) struct Split {
    pub vertices: Vec<Vertex>,
    pub weights: Vec<SkinWeights>,
    pub subsets: Vec<Subset>,
}

impl Split {
    /// Cuts the faces into runs that need at most 26 bones, and renumbers them so that each run
    /// has vertices of its own. No run spans two levels, and none is empty.
    pub fn new(
        vertices: &[Vertex],
        weights: &[Weighted],
        faces: &mut [Face],
        level_ends: &[U32],
    ) -> Self {
        let mut split = Self::default();
        // The latest copy of each vertex, which counts if it is in the current run.
        let mut copies = vec![None::<u32>; vertices.len()];
        let mut next = 0;
        while next < faces.len() {
            let first_face = next;
            let first_vertex = split.vertices.len();
            let level = level_ends.partition_point(|end| end.index() <= first_face);
            let level_end = level_ends.get(level).map_or(faces.len(), |end| end.index());
            let mut palette = Vec::new();
            while next < level_end && extend_palette(&mut palette, faces[next], weights) {
                faces[next] = Face::new(faces[next].indices().map(|old| {
                    let old = old as usize;
                    copies[old].take_if(|copy| (*copy as usize) < first_vertex);
                    *copies[old]
                        .get_or_insert_with(|| split.push(vertices[old], weights[old], &palette))
                }));
                next += 1;
            }
            let span = |first: usize, end: usize| [first, end - first].map(|n| U32::new(n as u32));
            let entry = |slot: usize| U16::new(palette.get(slot).copied().unwrap_or(NO_BONE));
            split.subsets.push(Subset {
                faces: span(first_face, next),
                vertices: span(first_vertex, split.vertices.len()),
                palette_len: U32::new(palette.len() as u32),
                palette: std::array::from_fn(entry),
            });
        }
        split
    }

    fn push(&mut self, vertex: Vertex, weighted: Weighted, palette: &[u16]) -> u32 {
        let mut slots = [0; 4];
        for (slot, bone) in slots.iter_mut().zip(weighted.used_bones()) {
            *slot = palette.iter().position(|&entry| entry == bone).unwrap_or(0) as u8;
        }
        self.weights.push(SkinWeights { slots, weights: weighted.shares });
        self.vertices.push(vertex);
        self.vertices.len() as u32 - 1
    }
}

/// Adds a face's bones to the palette, unless they do not fit.
fn extend_palette(palette: &mut Vec<u16>, face: Face, weights: &[Weighted]) -> bool {
    let before = palette.len();
    for bone in face.indices().iter().flat_map(|&vertex| weights[vertex as usize].used_bones()) {
        if !palette.contains(&bone) {
            palette.push(bone);
        }
    }
    let fits = palette.len() <= PALETTE_SIZE;
    if !fits {
        palette.truncate(before);
    }
    fits
}
