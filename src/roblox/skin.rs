//! Bones, the subsets that give each run of vertices a palette of them, and per-vertex weights.

use super::names::NameTable;
use crate::bytes::{F32, U16, U32};
use std::borrow::Cow;
use std::ops::Range;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// Stands for "no bone" in parents and palettes.
pub(super) const NO_BONE: u16 = 0xFFFF;
/// The number of bones that one subset can name.
pub(super) const PALETTE_SIZE: usize = 26;

/// A vertex's weights as stored. [`Skin::influences`] resolves them to bones.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned,
)]
#[repr(C)]
pub struct SkinWeights {
    pub(super) slots: [u8; 4],
    pub(super) weights: [u8; 4],
}

/// A bone and its rest frame.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned,
)]
#[repr(C)]
pub struct Bone {
    pub(super) name_offset: U32,
    pub(super) parent: U16,
    pub(super) lod_parent: U16,
    pub(super) culling: F32,
    pub(super) rotation: [[F32; 3]; 3],
    pub(super) position: [F32; 3],
}

/// A run of vertices and faces that share a palette of at most 26 bones.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned,
)]
#[repr(C)]
pub struct Subset {
    /// The first and the count.
    pub(super) faces: [U32; 2],
    pub(super) vertices: [U32; 2],
    pub(super) palette_len: U32,
    pub(super) palette: [U16; PALETTE_SIZE],
}

const _: () =
    assert!(size_of::<SkinWeights>() == 8 && size_of::<Bone>() == 60 && size_of::<Subset>() == 72);

impl SkinWeights {
    /// Positions in the palette of the subset that holds the vertex.
    #[inline]
    pub fn slots(&self) -> [u8; 4] {
        self.slots
    }

    /// The weights, out of 255.
    #[inline]
    pub fn weights(&self) -> [u8; 4] {
        self.weights
    }

    /// The records as stored, 8 bytes each: four slots, then four weights.
    pub fn slice_as_bytes(records: &[Self]) -> &[u8] {
        records.as_bytes()
    }
}

fn bone_index(stored: U16) -> Option<usize> {
    (stored.get() != NO_BONE).then(|| stored.index())
}

impl Bone {
    /// The parent's position in [`Skin::bones`].
    pub fn parent(&self) -> Option<usize> {
        bone_index(self.parent)
    }

    /// The bone that stands in for this one at coarse levels of detail.
    pub fn lod_parent(&self) -> Option<usize> {
        bone_index(self.lod_parent)
    }

    /// Roughly the distance to the farthest vertex that the bone moves.
    pub fn culling(&self) -> f32 {
        self.culling.get()
    }

    /// The origin, in mesh space.
    pub fn position(&self) -> [f32; 3] {
        self.position.map(F32::get)
    }

    /// The rest frame in mesh space (not the parent's), as a column-major matrix.
    pub fn bind_matrix(&self) -> [f32; 16] {
        let [[a, b, c], [d, e, f], [g, h, i]] = self.rotation.map(|row| row.map(F32::get));
        let [x, y, z] = self.position();
        [a, d, g, 0.0, b, e, h, 0.0, c, f, i, 0.0, x, y, z, 1.0]
    }
}

fn span([first, count]: [U32; 2]) -> Range<usize> {
    first.index()..first.index().saturating_add(count.index())
}

impl Subset {
    /// Its faces. These may cover level 0 only, so look vertices up by [`vertices`](Self::vertices).
    pub fn faces(&self) -> Range<usize> {
        span(self.faces)
    }

    /// Its vertices.
    pub fn vertices(&self) -> Range<usize> {
        span(self.vertices)
    }

    /// The positions in [`Skin::bones`] that [`SkinWeights::slots`] choose from.
    pub fn palette(&self) -> &[U16] {
        &self.palette[..self.palette_len.index().min(PALETTE_SIZE)]
    }
}

/// The bones that move one vertex. Unused places have bone 0 and weight 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Influences {
    bones: [u16; 4],
    weights: [f32; 4],
}

impl Influences {
    /// Positions in [`Skin::bones`].
    pub fn bones(&self) -> [u16; 4] {
        self.bones
    }

    /// The stored weights over 255. They sum to 1 in real files, though nothing enforces it.
    pub fn weights(&self) -> [f32; 4] {
        self.weights
    }
}

/// A skeleton and the weights that bind the vertices to it.
#[derive(Clone, Copy, Debug)]
pub struct Skin<'a> {
    pub(super) weights: &'a [SkinWeights],
    pub(super) bones: &'a [Bone],
    pub(super) names: NameTable<'a>,
    pub(super) subsets: &'a [Subset],
}

impl<'a> Skin<'a> {
    /// One record for each vertex.
    pub fn weights(&self) -> &'a [SkinWeights] {
        self.weights
    }

    /// The skeleton.
    pub fn bones(&self) -> &'a [Bone] {
        self.bones
    }

    /// The subsets.
    pub fn subsets(&self) -> &'a [Subset] {
        self.subsets
    }

    /// The table of NUL-terminated bone names, as stored.
    pub fn name_bytes(&self) -> &'a [u8] {
        self.names.0
    }

    /// The name of a bone, borrowed unless it is not valid UTF-8.
    pub fn bone_name(&self, bone: usize) -> Option<Cow<'a, str>> {
        self.names.at(self.bones.get(bone)?.name_offset.index())
    }

    /// The bones that move one vertex. This searches the subsets, so for many vertices use
    /// [`all_influences`](Self::all_influences).
    pub fn influences(&self, vertex: usize) -> Option<Influences> {
        let holders = self.subsets.iter().filter(|subset| subset.vertices().contains(&vertex));
        let subset = holders.min_by_key(|subset| subset.vertices().start);
        let stored = self.weights.get(vertex)?;
        Some(subset.map_or_else(Influences::default, |subset| self.resolve(stored, subset)))
    }

    /// The influences of every vertex. A vertex in no subset has none.
    pub fn all_influences(&self) -> Vec<Influences> {
        let mut all = vec![Influences::default(); self.weights.len()];
        for (subset, vertices) in self.runs() {
            for vertex in vertices {
                all[vertex] = self.resolve(&self.weights[vertex], subset);
            }
        }
        all
    }

    /// Each subset with the vertices it governs. Where subsets overlap, the one that starts
    /// first wins, so that no vertex is visited twice.
    pub(super) fn runs(&self) -> impl Iterator<Item = (&'a Subset, Range<usize>)> + use<'a> {
        let (subsets, count) = (self.subsets, self.weights.len());
        let start = |subset: &Subset| subset.vertices().start;
        let mut reordered: Vec<&Subset> = Vec::new();
        if !subsets.is_sorted_by_key(start) {
            reordered.extend(subsets);
            reordered.sort_by_key(|subset| start(subset));
        }
        let mut done = 0;
        subsets.iter().enumerate().map(move |(place, stored)| {
            let subset = reordered.get(place).copied().unwrap_or(stored);
            let first = start(subset).clamp(done, count);
            done = subset.vertices().end.clamp(first, count);
            (subset, first..done)
        })
    }

    /// Each vertex that has weight on a slot past its palette, with that palette's length.
    pub(super) fn strays(&self) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        let weights = self.weights;
        self.runs().flat_map(move |(subset, run)| {
            let palette = subset.palette().len();
            let highest =
                crate::kernels::max_of_leading_bytes(weights[run.clone()].as_bytes().as_chunks().0);
            let suspects = if usize::from(highest) < palette { 0..0 } else { run };
            // A slot without weight may hold anything.
            let is_stray =
                move |(slot, weight): (u8, u8)| weight > 0 && usize::from(slot) >= palette;
            suspects
                .filter(move |&vertex| {
                    weights[vertex].slots.into_iter().zip(weights[vertex].weights).any(is_stray)
                })
                .map(move |vertex| (vertex, palette))
        })
    }

    fn resolve(&self, stored: &SkinWeights, subset: &Subset) -> Influences {
        let mut influences = Influences::default();
        for (place, (slot, weight)) in stored.slots.into_iter().zip(stored.weights).enumerate() {
            let bone = subset.palette().get(usize::from(slot));
            if let Some(bone) = bone.filter(|bone| weight > 0 && bone.index() < self.bones.len()) {
                influences.bones[place] = bone.get();
                influences.weights[place] = f32::from(weight) / 255.0;
            }
        }
        influences
    }
}
