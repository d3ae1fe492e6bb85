//! Scaling, turning and moving a mesh without losing what only Roblox's format holds.

use super::{Plan, Written};
use crate::bytes::{F32, offset_in};
use crate::error::Result;
use crate::roblox::vertex::Geometry;
use crate::roblox::{Bone, Facs, MatrixValues, Mesh, PlainVertex, Skin, Vertex};
use glam::{DAffine3, Vec3};
use zerocopy::FromBytes;

impl Mesh<'_> {
    /// Writes the mesh with every length times `scale`, and then moved by `rigid`.
    pub(crate) fn write_moved(&self, scale: f32, rigid: DAffine3, plan: &Plan) -> Result<Written> {
        let warnings = self.lasting_warnings()?;
        let widen = |vector: [f32; 3]| Vec3::from(vector).as_dvec3();
        let place =
            |point| rigid.transform_point3(widen(point) * f64::from(scale)).as_vec3().to_array();
        let turn = |vector| rigid.transform_vector3(widen(vector)).as_vec3().to_array();
        let vertices = self.vertices().iter().map(|vertex| {
            let plain =
                PlainVertex::new(place(vertex.position()), turn(vertex.normal()), vertex.uv());
            let plain = match vertex.tangent() {
                Some([x, y, z, sign]) => {
                    plain.with_tangent(Vec3::from(turn([x, y, z])).extend(sign).into())
                }
                None => PlainVertex { tangent: vertex.tangent, ..plain },
            };
            Vertex { plain, ..vertex }
        });
        let bones = self.skin.iter().flat_map(|skin| skin.bones).map(|bone| {
            let axes = [0, 1, 2].map(|column| turn(bone.rotation.map(|row| row[column].get())));
            Bone {
                culling: F32::new(bone.culling() * scale),
                rotation: [0, 1, 2].map(|row| axes.map(|axis| F32::new(axis[row]))),
                position: place(bone.position()).map(F32::new),
                ..*bone
            }
        });
        let bones = Vec::from_iter(bones);
        let facs = self.facs.map(|facs| scaled(&facs, scale)).unwrap_or_default();
        let moved = Mesh {
            geometry: Geometry::colored(Vec::from_iter(vertices), self.faces()),
            skin: self.skin.map(|skin| Skin { bones: &bones, ..skin }),
            facs: self.facs.map(|original| original.with_bytes(&facs)),
            ..self.clone()
        };
        moved.rewrite(plan, warnings)
    }
}

/// The section with its three matrices of translations scaled. Poses are in their bones' own
/// frames, so a turn leaves them alone.
fn scaled(facs: &Facs<'_>, scale: f32) -> Vec<u8> {
    let mut bytes = facs.bytes.to_vec();
    for matrix in &facs.matrices()[..3] {
        let (start, floats) = match matrix.values() {
            MatrixValues::Raw(values) => (offset_in(facs.bytes, values), values.len()),
            // The two ends of the range come just before the values.
            MatrixValues::Quantised { values, .. } => {
                (offset_in(facs.bytes, values).map(|at| at - 8), 2)
            }
        };
        let rest = &mut bytes[start.expect("a matrix lies in its section")..];
        if let Ok((floats, _)) = <[F32]>::mut_from_prefix_with_elems(rest, floats) {
            for float in floats {
                *float = F32::new(float.get() * scale);
            }
        }
    }
    bytes
}
