//! Meshes, levels, and their data as streams.

use crate::asset::{Content, zm_asset};
use crate::boundary::{Outcome, answer, no_such, present, zm_status};
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;
use zeromesh::roblox::{self, Face, PlainVertex, Vertex, Vertices};
use zeromesh::scene::{self, Topology};

const _: () =
    assert!(cfg!(target_endian = "little"), "streams hand out a file's little-endian numbers");

/// Something that each vertex may have.
#[repr(u32)]
#[derive(Clone, Copy)]
pub enum zm_attribute {
    /// 3 components.
    ZM_POSITION = 0,
    /// 3 components.
    ZM_NORMAL = 1,
    /// 4 components: a direction and the sign of the bitangent.
    ZM_TANGENT = 2,
    /// 2 components.
    ZM_UV0 = 3,
    /// 2 components.
    ZM_UV1 = 4,
    /// 4 components: RGBA. A Roblox mesh's are sRGB, as stored; all others are linear.
    ZM_COLOR = 5,
    /// 4 components: bones of the mesh.
    ZM_JOINTS = 6,
    /// 4 components: the weights of those bones.
    ZM_WEIGHTS = 7,
    /// 2 components. ZM_UV_SETS + n is UV set n, of as many as zm_get_uv_set_count gives.
    ZM_UV_SETS = 65536,
}

/// An attribute, as the library takes it from the number that C has passed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Attribute {
    Position,
    Normal,
    Tangent,
    Uv(usize),
    Color,
    Joints,
    Weights,
}

impl Attribute {
    /// C may pass any number, so functions take one and come through here.
    pub(crate) fn from_number(number: u32) -> Outcome<Self> {
        use zm_attribute::*;
        const NAMED: [(zm_attribute, Attribute); 8] = [
            (ZM_POSITION, Attribute::Position),
            (ZM_NORMAL, Attribute::Normal),
            (ZM_TANGENT, Attribute::Tangent),
            (ZM_UV0, Attribute::Uv(0)),
            (ZM_UV1, Attribute::Uv(1)),
            (ZM_COLOR, Attribute::Color),
            (ZM_JOINTS, Attribute::Joints),
            (ZM_WEIGHTS, Attribute::Weights),
        ];
        let first_set = ZM_UV_SETS as u32;
        if (first_set..2 * first_set).contains(&number) {
            return Ok(Self::Uv((number - first_set) as usize));
        }
        let named = NAMED.iter().find(|(name, _)| *name as u32 == number);
        named.map(|&(_, attribute)| attribute).ok_or_else(|| no_such("attribute", number as usize))
    }

    pub(crate) fn components(self) -> u32 {
        match self {
            Self::Uv(_) => 2,
            Self::Position | Self::Normal => 3,
            _ => 4,
        }
    }
}

/// How one component is stored.
#[repr(u32)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum zm_component_type {
    ZM_FLOAT32 = 0,
    ZM_UINT32 = 1,
    ZM_UINT16 = 2,
    /// A byte that means `byte / 255`.
    ZM_UNORM8 = 3,
    /// A byte that means `byte / 127 - 1`, as in Roblox tangents. A vertex whose four bytes are all
    /// 0, or whose first three are 127, has no tangent.
    ZM_BIASED8 = 4,
}

/// `count` elements, `stride` bytes apart. `data` may have any alignment. For an attribute that the
/// level lacks, it is null and `count` is 0.
#[repr(C)]
pub struct zm_stream {
    pub data: *const c_void,
    pub count: usize,
    pub stride: usize,
    pub component_type: zm_component_type,
    pub components: u32,
}

impl zm_stream {
    fn new(
        data: *const u8,
        count: usize,
        stride: usize,
        component_type: zm_component_type,
        components: u32,
    ) -> Self {
        Self {
            data: if count == 0 { std::ptr::null() } else { data.cast() },
            count,
            stride,
            component_type,
            components,
        }
    }

    pub(crate) fn packed<T, const N: usize>(
        elements: &[[T; N]],
        component_type: zm_component_type,
    ) -> Self {
        Self::new(
            elements.as_ptr().cast(),
            elements.len(),
            size_of::<[T; N]>(),
            component_type,
            N as u32,
        )
    }
}

/// How a primitive's indices are grouped.
#[repr(u32)]
pub enum zm_topology {
    ZM_TRIANGLES = 0,
    ZM_LINES = 1,
    ZM_POINTS = 2,
}

/// One draw call.
#[repr(C)]
pub struct zm_primitive {
    /// Packed ZM_UINT32 positions in the level's streams.
    pub indices: zm_stream,
    pub topology: zm_topology,
    /// Equal for primitives of one mesh that share a material.
    pub material_slot: usize,
}

/// One level of one mesh.
pub(crate) enum Level<'a> {
    Roblox(&'a zm_asset, &'a roblox::Mesh<'a>, &'a [Face]),
    Scene(&'a scene::Level),
}

impl<'a> Level<'a> {
    pub(crate) fn find(asset: Option<&'a zm_asset>, mesh: usize, level: usize) -> Outcome<Self> {
        let asset = present(asset, "asset")?;
        let found = match &asset.content {
            _ if mesh >= asset.mesh_count() => return Err(no_such("mesh", mesh)),
            Content::Roblox(view) => {
                view.level_faces(level).map(|faces| Self::Roblox(asset, view, faces))
            }
            Content::Scene(scene) => scene.meshes()[mesh].levels.get(level).map(Self::Scene),
        };
        found.ok_or_else(|| no_such("level", level))
    }

    pub(crate) fn stream(&self, attribute: Attribute) -> zm_stream {
        use zm_component_type::*;
        let floats = |elements: &[[f32; 4]]| zm_stream::packed(elements, ZM_FLOAT32);
        match *self {
            Self::Roblox(asset, mesh, _) => {
                let all = mesh.vertices();
                let field = |offset, kind, count| {
                    zm_stream::new(
                        all.as_bytes().as_ptr().wrapping_add(offset),
                        count,
                        all.stride(),
                        kind,
                        attribute.components(),
                    )
                };
                match attribute {
                    Attribute::Position => {
                        field(PlainVertex::POSITION_OFFSET, ZM_FLOAT32, all.len())
                    }
                    Attribute::Normal => field(PlainVertex::NORMAL_OFFSET, ZM_FLOAT32, all.len()),
                    Attribute::Tangent => field(PlainVertex::TANGENT_OFFSET, ZM_BIASED8, all.len()),
                    Attribute::Uv(0) => field(PlainVertex::UV_OFFSET, ZM_FLOAT32, all.len()),
                    Attribute::Uv(_) => field(0, ZM_FLOAT32, 0),
                    Attribute::Color => field(
                        Vertex::COLOR_OFFSET,
                        ZM_UNORM8,
                        if matches!(all, Vertices::Colored(_)) { all.len() } else { 0 },
                    ),
                    Attribute::Joints => zm_stream::packed(&asset.rigs().joints, ZM_UINT16),
                    Attribute::Weights => floats(&asset.rigs().weights),
                }
            }
            Self::Scene(level) => match attribute {
                Attribute::Position => zm_stream::packed(&level.positions, ZM_FLOAT32),
                Attribute::Normal => zm_stream::packed(&level.normals, ZM_FLOAT32),
                Attribute::Tangent => floats(&level.tangents),
                Attribute::Uv(set) => {
                    zm_stream::packed(level.uv_sets.get(set).map_or(&[], Vec::as_slice), ZM_FLOAT32)
                }
                Attribute::Color => floats(&level.colors),
                Attribute::Joints => zm_stream::packed(&level.joints, ZM_UINT16),
                Attribute::Weights => floats(&level.weights),
            },
        }
    }

    pub(crate) fn primitive(&self, index: usize) -> Option<zm_primitive> {
        let indices = |data, count| {
            zm_stream::new(data, count, size_of::<u32>(), zm_component_type::ZM_UINT32, 1)
        };
        match *self {
            Self::Roblox(_, _, faces) => (index == 0).then(|| zm_primitive {
                indices: indices(faces.as_ptr().cast(), 3 * faces.len()),
                topology: zm_topology::ZM_TRIANGLES,
                material_slot: 0,
            }),
            Self::Scene(level) => level.primitives.get(index).map(|primitive| zm_primitive {
                indices: indices(primitive.indices.as_ptr().cast(), primitive.indices.len()),
                topology: match primitive.topology {
                    Topology::Triangles => zm_topology::ZM_TRIANGLES,
                    Topology::Lines => zm_topology::ZM_LINES,
                    _ => zm_topology::ZM_POINTS,
                },
                material_slot: primitive.slot,
            }),
        }
    }

    pub(crate) fn primitives(&self) -> impl Iterator<Item = zm_primitive> {
        (0..).map_while(|index| self.primitive(index))
    }

    pub(crate) fn info(&self) -> zm_level_info {
        zm_level_info {
            vertex_count: self.stream(Attribute::Position).count,
            index_count: self.primitives().map(|primitive| primitive.indices.count).sum(),
            primitive_count: self.primitives().count(),
        }
    }
}

/// What a mesh holds.
#[repr(C)]
pub struct zm_mesh_info {
    /// May be empty.
    pub name: *const c_char,
    /// At least 1. Level 0 is the finest.
    pub level_count: usize,
    pub bone_count: usize,
}

/// What a level of detail holds.
#[repr(C)]
pub struct zm_level_info {
    /// The levels of a Roblox mesh share one array, so this may include vertices of the others.
    pub vertex_count: usize,
    /// Of all primitives.
    pub index_count: usize,
    pub primitive_count: usize,
}

/// Describes one mesh.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_mesh_info(
    asset: Option<&zm_asset>,
    mesh: usize,
    out: Option<&mut MaybeUninit<zm_mesh_info>>,
) -> zm_status {
    answer(out, || {
        let asset = present(asset, "asset")?;
        let (name, bones) = asset.rigs().mesh(mesh)?;
        let level_count = match &asset.content {
            Content::Roblox(view) => view.level_count(),
            Content::Scene(scene) => scene.meshes()[mesh].levels.len(),
        };
        Ok(zm_mesh_info { name: name.as_ptr(), level_count, bone_count: bones.len() })
    })
}

/// Describes one level of a mesh.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_level_info(
    asset: Option<&zm_asset>,
    mesh: usize,
    level: usize,
    out: Option<&mut MaybeUninit<zm_level_info>>,
) -> zm_status {
    answer(out, || Ok(Level::find(asset, mesh, level)?.info()))
}

/// One zm_attribute of every vertex of a level.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_stream(
    asset: Option<&zm_asset>,
    mesh: usize,
    level: usize,
    attribute: u32,
    out: Option<&mut MaybeUninit<zm_stream>>,
) -> zm_status {
    answer(out, || Ok(Level::find(asset, mesh, level)?.stream(Attribute::from_number(attribute)?)))
}

/// How many UV sets a level has.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_uv_set_count(
    asset: Option<&zm_asset>,
    mesh: usize,
    level: usize,
    out: Option<&mut MaybeUninit<usize>>,
) -> zm_status {
    answer(out, || match Level::find(asset, mesh, level)? {
        Level::Roblox(..) => Ok(1),
        Level::Scene(level) => Ok(level.uv_sets.len()),
    })
}

/// One primitive of a level.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_primitive(
    asset: Option<&zm_asset>,
    mesh: usize,
    level: usize,
    primitive: usize,
    out: Option<&mut MaybeUninit<zm_primitive>>,
) -> zm_status {
    answer(out, || {
        Level::find(asset, mesh, level)?
            .primitive(primitive)
            .ok_or_else(|| no_such("primitive", primitive))
    })
}
