//! A level of detail or a physics mesh: a list of submeshes with quantised vertices.

use super::llsd::{Map, Value};
use crate::bytes::{U16, whole_records};
use crate::error::{Error, Place, Result, counted};
use crate::geometry::bounds::Bounds;
use crate::kernels;
use crate::limits::Budget;
use zerocopy::{FromBytes, Immutable, Unaligned};

/// The range that the 16-bit values of each of `N` components are spread over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain<const N: usize> {
    min: [f32; N],
    max: [f32; N],
}

impl<const N: usize> Domain<N> {
    /// The meaning of 0.
    pub fn min(&self) -> [f32; N] {
        self.min
    }

    /// The meaning of 65535.
    pub fn max(&self) -> [f32; N] {
        self.max
    }

    /// Turns stored values into floats.
    #[inline]
    pub fn decode(&self, stored: &[U16; N]) -> [f32; N] {
        std::array::from_fn(|i| {
            self.min[i] + f32::from(stored[i].get()) / 65535.0 * (self.max[i] - self.min[i])
        })
    }

    /// Takes `Min` and `Max` from a map, or else `default`.
    pub(super) fn read(map: Option<Value<'_>>, default: [f32; 2]) -> Result<Self> {
        let map = map.and_then(|map| map.as_map()).unwrap_or_default();
        let [min, max] = map.fields(["Min", "Max"]);
        let corner = |value: Option<Value<'_>>, default: f32| {
            value.map_or(Some([default; N]), |value| value.as_floats()).ok_or_else(|| {
                Error::invalid(
                    ("domain", map.offset()),
                    format_args!("expected {N} numbers in Min and in Max"),
                )
            })
        };
        Ok(Self { min: corner(min, default[0])?, max: corner(max, default[1])? })
    }
}

pub(super) const UNIT_CUBE: [f32; 2] = [-0.5, 0.5];

/// A binary value as records; an absent one is empty.
pub(super) fn records<'b, T>(value: Option<Value<'b>>, key: &str, place: Place) -> Result<&'b [T]>
where
    T: FromBytes + Immutable + Unaligned,
{
    match value {
        None | Some(Value::Undefined) => Ok(&[]),
        Some(Value::Binary(bytes)) => Ok(whole_records(bytes)),
        Some(_) => Err(Error::invalid(place, format_args!("expected binary data in {key}"))),
    }
}

/// One level of detail, or the physics mesh. Its indices and lengths have been checked.
#[derive(Clone, Debug, Default)]
pub struct Level<'b> {
    submeshes: Vec<Submesh<'b>>,
}

impl<'b> Level<'b> {
    pub(crate) fn read(block: Value<'b>, budget: &mut Budget) -> Result<Self> {
        let shape = || Error::invalid(("submeshes", 0), "expected an array of one or more maps");
        let list = block.as_array().filter(|list| !list.is_empty()).ok_or_else(shape)?;
        budget.charge(list.len(), size_of::<Submesh<'_>>(), ("submeshes", 0))?;
        let submeshes =
            list.iter().map(|submesh| Submesh::read(submesh.as_map().ok_or_else(shape)?));
        Ok(Self { submeshes: submeshes.collect::<Result<_>>()? })
    }

    /// One for each material slot, in the same order at every level.
    pub fn submeshes(&self) -> &[Submesh<'b>] {
        &self.submeshes
    }

    /// The triangles of all submeshes.
    pub fn triangle_count(&self) -> usize {
        self.submeshes.iter().map(|submesh| submesh.triangles.len()).sum()
    }

    /// The box around each submesh's vertices, from the lowest to the highest that it uses.
    pub fn bounds(&self) -> Option<Bounds> {
        let corners = self.submeshes.iter().filter_map(|submesh| {
            let indices = submesh.triangles.as_flattened().iter().map(|index| index.get());
            let used = &submesh.positions[indices.clone().min()?.into()..=indices.max()?.into()];
            let extreme = |start: u16, pick: fn(u16, u16) -> u16| {
                let stored = used
                    .iter()
                    .fold([start; 3], |so_far, p| [0, 1, 2].map(|i| pick(so_far[i], p[i].get())));
                submesh.position_domain.decode(&stored.map(U16::new))
            };
            Some([extreme(u16::MAX, u16::min), extreme(0, u16::max)])
        });
        Bounds::around(corners.flatten())
    }
}

/// The geometry of one material slot. A `NoGeometry` slot has no vertices and no triangles.
#[derive(Clone, Copy, Debug)]
pub struct Submesh<'b> {
    positions: &'b [[U16; 3]],
    normals: &'b [[U16; 3]],
    uvs: &'b [[U16; 2]],
    triangles: &'b [[U16; 3]],
    weights: &'b [u8],
    position_domain: Domain<3>,
    uv_domain: Domain<2>,
    normalised_scale: Option<[f32; 3]>,
}

impl<'b> Submesh<'b> {
    fn read(map: Map<'b>) -> Result<Self> {
        let place = Place::from(("submesh", map.offset()));
        let mut fields = map.fields([
            "NoGeometry",
            "Position",
            "Normal",
            "TexCoord0",
            "TriangleList",
            "Weights",
            "PositionDomain",
            "TexCoord0Domain",
            "NormalizedScale",
        ]);
        if fields[0].is_some() {
            fields = Default::default();
        }
        let [_, positions, normals, uvs, triangles, weights, position_domain, uv_domain, scale] =
            fields;
        let submesh = Self {
            positions: records(positions, "Position", place)?,
            normals: records(normals, "Normal", place)?,
            uvs: records(uvs, "TexCoord0", place)?,
            triangles: records(triangles, "TriangleList", place)?,
            weights: records(weights, "Weights", place)?,
            position_domain: Domain::read(position_domain, UNIT_CUBE)?,
            uv_domain: Domain::read(uv_domain, [0.0, 1.0])?,
            normalised_scale: scale.and_then(|scale| scale.as_floats()),
        };
        let vertices = submesh.vertex_count();
        for (key, count) in [("Normal", submesh.normals.len()), ("TexCoord0", submesh.uvs.len())] {
            if count != 0 && count != vertices {
                return Err(Error::invalid(
                    place,
                    format_args!(
                        "expected {} in {key}, found {count}",
                        counted(vertices, "entry", "entries")
                    ),
                ));
            }
        }
        let indices = submesh.triangles.as_flattened();
        if let Some(at) = kernels::first_out_of_range(indices, vertices) {
            let message = format!(
                "triangle {} uses vertex {}, but the submesh has {}",
                at / 3,
                indices[at].get(),
                counted(vertices, "vertex", "vertices")
            );
            return Err(Error::invalid(place, message));
        }
        Ok(submesh)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.positions.len()
    }

    /// The triangles, counter-clockwise, as indices into this submesh's vertices.
    pub fn triangles(&self) -> &'b [[U16; 3]] {
        self.triangles
    }

    /// The positions, in the unit cube that the uploader squashed the model into.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = [f32; 3]> + use<'b> {
        let domain = self.position_domain;
        self.positions.iter().map(move |stored| domain.decode(stored))
    }

    /// The normals, in the same squashed space. Empty if there are none.
    pub fn normals(&self) -> impl ExactSizeIterator<Item = [f32; 3]> + use<'b> {
        self.normals.iter().map(|stored| Domain { min: [-1.0; 3], max: [1.0; 3] }.decode(stored))
    }

    /// The texture coordinates, with their origin bottom left. Empty if there are none.
    pub fn uvs(&self) -> impl ExactSizeIterator<Item = [f32; 2]> + use<'b> {
        let domain = self.uv_domain;
        self.uvs.iter().map(move |stored| domain.decode(stored))
    }

    /// The positions as stored, and their range.
    pub fn quantised_positions(&self) -> (&'b [[U16; 3]], Domain<3>) {
        (self.positions, self.position_domain)
    }

    /// The normals as stored, spread over -1 to 1.
    pub fn quantised_normals(&self) -> &'b [[U16; 3]] {
        self.normals
    }

    /// The texture coordinates as stored, and their range.
    pub fn quantised_uvs(&self) -> (&'b [[U16; 2]], Domain<2>) {
        (self.uvs, self.uv_domain)
    }

    /// The model's size at upload, which restores its proportions. Only newer files have it.
    pub fn normalised_scale(&self) -> Option<[f32; 3]> {
        self.normalised_scale
    }

    /// The weight records in vertex order. Their lengths vary, so there is no random access.
    pub fn influences(&self) -> impl Iterator<Item = Influences> + use<'b> {
        const END: u8 = 0xFF;
        let mut rest = self.weights;
        std::iter::from_fn(move || {
            rest.first()?;
            let mut influences = Influences::default();
            for place in 0..4 {
                let Some(&joint) = rest.split_off_first().filter(|&&joint| joint != END) else {
                    break;
                };
                let weight;
                (weight, rest) = rest.split_first_chunk()?;
                influences.joints[place] = joint;
                influences.weights[place] = f32::from(u16::from_le_bytes(*weight)) / 65535.0;
            }
            Some(influences)
        })
    }
}

/// The joints that move one vertex. Unused places have joint 0 and weight 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Influences {
    joints: [u8; 4],
    weights: [f32; 4],
}

impl Influences {
    /// Positions in [`Skin::joint_names`](super::Skin::joint_names). The viewer takes one past
    /// the end as the last joint.
    pub fn joints(&self) -> [u8; 4] {
        self.joints
    }

    /// The stored weights; divide by their sum. If that is 0, the viewer uses joint 0.
    pub fn weights(&self) -> [f32; 4] {
        self.weights
    }
}
