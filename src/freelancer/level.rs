//! One level of detail. Faces name vertices, and a vertex pairs a point with a UV entry.

use super::Name;
use super::utf::Node;
use crate::bytes::{F32, U16, U32};
use crate::error::{Error, Result};
use crate::geometry::bounds::Bounds;

/// The arrays of one level of detail. Absent ones are empty.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Level<'a> {
    /// Positions in model space, in the bind pose.
    pub points: &'a [[F32; 3]],
    /// The normal of each **point**.
    pub normals: &'a [[F32; 3]],
    /// The point of each vertex.
    pub point_indices: &'a [U32],
    /// `UV0` and `UV1`, where present.
    pub uv_sets: [Option<UvSet<'a>>; 2],
    /// Where each point's run starts in the two chains.
    pub bone_first: &'a [U32],
    /// The length of each point's run.
    pub bone_count: &'a [U32],
    /// The chain of bones.
    pub bone_ids: &'a [U32],
    /// The chain of weights.
    pub bone_weights: &'a [F32],
    /// The faces, by material.
    pub groups: Vec<FaceGroup<'a>>,
    /// The bones that move the eyes by sliding their texture.
    pub uv_bones: Vec<UvBone<'a>>,
    pub(super) declared_groups: Option<u32>,
    pub(super) offset: usize,
}

/// Texture coordinates, with their origin bottom left.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct UvSet<'a> {
    /// The distinct coordinates.
    pub entries: &'a [[F32; 2]],
    /// The entry of each vertex.
    pub indices: &'a [U32],
}

impl UvSet<'_> {
    /// The coordinate of a vertex.
    pub fn get(&self, vertex: usize) -> Option<[f32; 2]> {
        Some(self.entries.get(self.indices.get(vertex)?.index())?.map(F32::get))
    }
}

/// The faces of one material.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FaceGroup<'a> {
    /// The name of the material.
    pub material: Name<'a>,
    /// One triangle strip of vertices.
    pub strip: &'a [U16],
    /// A list of triangles, which counts only if the strip is empty.
    pub list: &'a [[U16; 3]],
    /// Pairs of **points**. Not needed for drawing.
    pub edges: &'a [[U16; 2]],
    /// The angle at each of those edges, in radians.
    pub edge_angles: &'a [F32],
}

impl<'a> FaceGroup<'a> {
    /// The triangles, counter-clockwise, without the degenerate ones that stitch a strip together.
    pub fn triangles(&self) -> impl Iterator<Item = [u16; 3]> + use<'a> {
        let strip = self.strip.windows(3).enumerate().filter_map(|(place, window)| {
            let [a, b, c] = [0, 1, 2].map(|i| window[i].get());
            (a != b && b != c && a != c).then_some(if place % 2 == 0 {
                [a, b, c]
            } else {
                [b, a, c]
            })
        });
        strip.chain(self.used_list().iter().map(|face| face.map(U16::get)))
    }

    pub(super) fn used_list(&self) -> &'a [[U16; 3]] {
        if self.strip.is_empty() { self.list } else { &[] }
    }
}

/// A bone whose turning slides the texture of the eyes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct UvBone<'a> {
    /// The bone.
    pub bone: usize,
    /// A factor on both scales.
    pub plane_distance: f32,
    /// From the bone's X and Y to U and V.
    pub scale: [f32; 2],
    /// The lowest offset in U and V.
    pub min: [f32; 2],
    /// The highest offset in U and V.
    pub max: [f32; 2],
    /// The entries of `UV0` (not vertices) that slide.
    pub entries: &'a [U32],
    /// Their coordinates at rest.
    pub defaults: &'a [[F32; 2]],
}

impl<'a> UvBone<'a> {
    fn read_all(geometry: Node<'_, 'a>) -> Vec<Self> {
        let bones: &[U32] = geometry.array("UV_bone_id");
        if bones.is_empty() {
            return Vec::new();
        }
        let columns = [
            "UV_plane_distance",
            "Bone_X_to_U_scale",
            "Bone_Y_to_V_scale",
            "Min_du",
            "Min_dv",
            "Max_du",
            "Max_dv",
        ];
        let columns = columns.map(|name| geometry.array::<F32>(name));
        let (mut entries, mut defaults) =
            (geometry.array("UV_vertex_id"), geometry.array("UV_default_list"));
        // The shortest column bounds the count, so each bone is backed by bytes of its own.
        let rows = bones.iter().zip(geometry.array::<U32>("UV_vertex_count")).enumerate();
        rows.map_while(|(row, (bone, count))| {
            let [plane_distance, u, v, min_u, min_v, max_u, max_v] =
                columns.map(|column| column.get(row).map(|x| x.get()));
            Some(Self {
                bone: bone.index(),
                plane_distance: plane_distance?,
                scale: [u?, v?],
                min: [min_u?, min_v?],
                max: [max_u?, max_v?],
                entries: entries.split_off(..count.index()).unwrap_or_default(),
                defaults: defaults.split_off(..count.index()).unwrap_or_default(),
            })
        })
        .collect()
    }

    /// What to add to the stored UVs, given the bone's Z axis in its parent's frame.
    pub fn offset(&self, z_axis: [f32; 3]) -> [f32; 2] {
        [0, 1].map(|i| {
            (z_axis[i] * self.plane_distance * self.scale[i]).max(self.min[i]).min(self.max[i])
        })
    }
}

impl<'a> Level<'a> {
    pub(super) fn read(folder: Node<'_, 'a>) -> Result<Self> {
        let (Some(geometry), Some(groups)) =
            (folder.child("Geometry"), folder.child("Face_groups"))
        else {
            let message = format!("expected Geometry and Face_groups in `{}`", folder.name());
            return Err(Error::invalid(("MultiLevel", folder.offset()), message));
        };
        let uv_set = |entries, indices| {
            let set = UvSet { entries: geometry.array(entries), indices: geometry.array(indices) };
            (!set.entries.is_empty() || !set.indices.is_empty()).then_some(set)
        };
        let group = |group: Node<'_, 'a>| FaceGroup {
            material: group.text("Material_name").unwrap_or_default(),
            strip: group.array("Tristrip_indices"),
            list: group.array("Face_indices"),
            edges: group.array("Edge_indices"),
            edge_angles: group.array("Edge_angles"),
        };
        Ok(Self {
            points: geometry.array("Points"),
            normals: geometry.array("Vertex_normals"),
            point_indices: geometry.array("Point_indices"),
            uv_sets: [uv_set("UV0", "UV0_indices"), uv_set("UV1", "UV1_indices")],
            bone_first: geometry.array("Point_bone_first"),
            bone_count: geometry.array("Point_bone_count"),
            bone_ids: geometry.array("Bone_id_chain"),
            bone_weights: geometry.array("Bone_weight_chain"),
            groups: groups
                .children()
                .filter(|child| child.starts_with("Group"))
                .map(group)
                .collect(),
            uv_bones: UvBone::read_all(geometry),
            declared_groups: groups.integer("Count"),
            offset: folder.offset(),
        })
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.point_indices.len()
    }

    /// The triangles of all groups.
    pub fn triangle_count(&self) -> usize {
        self.groups.iter().map(|group| group.triangles().count()).sum()
    }

    /// The position of a vertex.
    pub fn position(&self, vertex: usize) -> Option<[f32; 3]> {
        Some(self.points.get(self.point_indices.get(vertex)?.index())?.map(F32::get))
    }

    /// The normal of a vertex.
    pub fn normal(&self, vertex: usize) -> Option<[f32; 3]> {
        Some(self.normals.get(self.point_indices.get(vertex)?.index())?.map(F32::get))
    }

    /// The bones that move a vertex, with their weights, in no particular order.
    pub fn influences(
        &self,
        vertex: usize,
    ) -> impl ExactSizeIterator<Item = (usize, f32)> + use<'a> {
        let run = || {
            let point = self.point_indices.get(vertex)?.index();
            let first = self.bone_first.get(point)?.index();
            let run = first..first.checked_add(self.bone_count.get(point)?.index())?;
            self.bone_ids.get(run.clone()).zip(self.bone_weights.get(run))
        };
        let (bones, weights) = run().unwrap_or_default();
        bones.iter().zip(weights).map(|(bone, weight)| (bone.index(), weight.get()))
    }

    /// The box around the vertices from the lowest to the highest that a triangle uses.
    pub fn bounds(&self) -> Option<Bounds> {
        let used = self.groups.iter().flat_map(FaceGroup::triangles).flatten();
        let (low, high) =
            used.fold((u16::MAX, 0), |(low, high), vertex| (low.min(vertex), high.max(vertex)));
        Bounds::around((low..=high).filter_map(|vertex| self.position(vertex.into())))
    }
}
