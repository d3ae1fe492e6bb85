//! One part: its shape, its size and its place.

use super::paint::Paint;
use super::shapes::Shape;
use super::{Builder, Omission};
use crate::asset::format::Format;
use crate::error::Result;
use crate::roblox_model::look::{Class, Look};
use crate::scene::{Node, Transform};
use glam::{DAffine3, Mat3, Vec3, Vec3Swizzles};

/// This stands for a size of 0, so that no matrix is singular.
const THINNEST: f32 = 0.001;

/// The values of a Part's `Shape`.
mod part_shape {
    pub const BALL: u32 = 0;
    pub const CYLINDER: u32 = 2;
    pub const WEDGE: u32 = 3;
    pub const CORNER_WEDGE: u32 = 4;
}

/// The values of a SpecialMesh's `MeshType`.
mod mesh_type {
    pub const HEAD: u32 = 0;
    pub const TORSO: u32 = 1;
    pub const WEDGE: u32 = 2;
    pub const SPHERE: u32 = 3;
    pub const CYLINDER: u32 = 4;
    pub const FILE: u32 = 5;
    pub const CORNER_WEDGE: u32 = 11;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum BodyKind {
    /// A built-in shape, on which a decal covers one side.
    Shape,
    /// A head, a mesh or a union, on which a decal covers all that faces its way.
    Mesh,
    /// Hulls or a box in place of a mesh that cannot be had. It shows no image.
    StandIn,
}

/// The geometry that is drawn for a part, with its scale and offset in the part's frame.
pub(super) struct Body {
    pub geometry: usize,
    pub scale: Vec3,
    offset: Vec3,
    pub kind: BodyKind,
    /// The instance that names the part's images.
    image_holder: Option<usize>,
}

fn without_zeros(size: Vec3) -> Vec3 {
    size.map(|side| if side.abs() < 1e-9 { THINNEST } else { side })
}

/// Makes a size round across some `axes`, by giving all of them the least of their lengths.
fn round(mut size: Vec3, axes: &[usize]) -> Vec3 {
    let diameter = axes.iter().map(|&axis| size[axis].abs()).fold(f32::INFINITY, f32::min);
    for &axis in axes {
        size[axis] = diameter * size[axis].signum();
    }
    size
}

const ALL_AXES: &[usize] = &[0, 1, 2];
const AROUND_X: &[usize] = &[1, 2];
const AROUND_Y: &[usize] = &[0, 2];

/// The shape and the size of a part that has no mesh.
fn shape_of_part(class: Class, look: &Look) -> (Shape, Vec3) {
    use part_shape::*;
    let size = without_zeros(look.size.into());
    match (class, look.variant) {
        (Class::Truss, _) => (Shape::truss(size), size),
        (Class::Wedge, _) | (Class::Part, Some(WEDGE)) => (Shape::Wedge, size),
        (Class::CornerWedge, _) | (Class::Part, Some(CORNER_WEDGE)) => (Shape::CornerWedge, size),
        (Class::Part, Some(BALL)) => (Shape::Ball, round(size, ALL_AXES)),
        (Class::Part, Some(CYLINDER)) => (Shape::Cylinder, round(size, AROUND_X)),
        _ => (Shape::Block, size),
    }
}

/// The shape and the size that a mesh instance gives its part, or `None` if it takes a file's mesh.
fn shape_of_mesh(class: Class, look: &Look, size: Vec3) -> Option<(Shape, Vec3)> {
    use mesh_type::*;
    Some(match (class, look.variant.unwrap_or(HEAD)) {
        (Class::FileMesh, _) | (Class::SpecialMesh, FILE) => return None,
        (Class::CylinderMesh, _) => (Shape::Column, round(size, AROUND_Y)),
        (Class::SpecialMesh, HEAD) => (Shape::Head, round(size, AROUND_Y)),
        (Class::SpecialMesh, TORSO) => (Shape::torso(size), size),
        (Class::SpecialMesh, WEDGE) => (Shape::Wedge, size),
        (Class::SpecialMesh, SPHERE) => (Shape::Ball, size),
        (Class::SpecialMesh, CYLINDER) => (Shape::Cylinder, round(size, AROUND_X)),
        (Class::SpecialMesh, CORNER_WEDGE) => (Shape::CornerWedge, size),
        _ => (Shape::Block, size),
    })
}

impl Builder<'_, '_> {
    pub(super) fn draw_part(&mut self, part: usize) -> Result<()> {
        let look = self.tree.look(part);
        let is_visible = look.opacity() > 0.0;
        let has_decals = self.decals_of(part).next().is_some();
        if !is_visible {
            self.leave_out(Omission::InvisiblePart);
        }
        if !(is_visible || has_decals) {
            return Ok(());
        }
        let Some(body) = self.body(part)? else {
            self.leave_out(Omission::PartWithoutMesh);
            return Ok(());
        };
        let Some(transform) = self.transform(look, &body) else {
            self.leave_out(Omission::PartNotFinite);
            return Ok(());
        };
        let decals = self.decals(part, &body)?;
        if !is_visible && decals.is_empty() {
            return Ok(());
        }
        let mut node = Node { parent: self.group_above(part)?, transform, ..Node::default() };
        if is_visible {
            let paint = self.paint(part, &body)?;
            node.materials = vec![Some(self.material(paint)?)];
            node.mesh = Some(self.mesh(body.geometry)?);
        }
        let parent = Some(self.add_node(part, node)?);
        for (decal, node) in decals {
            self.add_node(decal, Node { parent, ..node })?;
        }
        Ok(())
    }

    /// The transform of a part's node, or `None` if its frame or size is not finite.
    fn transform(&mut self, look: &Look, body: &Body) -> Option<Transform> {
        let rotation = Mat3::from_cols_slice(&look.frame[3..]).transpose();
        let position = Vec3::from_slice(&look.frame) + rotation * body.offset;
        if !rotation.is_finite() || !Vec3::from(look.size).is_finite() {
            return None;
        }
        let turn = Transform::from_frame(DAffine3::from_mat3(rotation.as_dmat3()));
        let turn = self.assembly.or_identity(turn);
        // Of the frame's scale only a mirroring is kept.
        let scale = body.scale * Vec3::from(turn.scale).signum();
        Transform::new(position.into(), turn.rotation, scale.into())
    }

    fn shape_body(&mut self, (shape, scale): (Shape, Vec3), offset: Vec3) -> Result<Body> {
        let kind = if shape == Shape::Head { BodyKind::Mesh } else { BodyKind::Shape };
        Ok(Body { geometry: self.shape(shape)?, scale, offset, kind, image_holder: None })
    }

    fn stand_in_box(&mut self, size: Vec3, image_holder: Option<usize>) -> Result<Body> {
        let block = self.shape_body((Shape::Block, size), Vec3::ZERO)?;
        Ok(Body { kind: BodyKind::StandIn, image_holder, ..block })
    }

    /// The last child of a part whose class passes a test. Of several, Roblox uses the last.
    fn last_child(&self, part: usize, is_wanted: impl Fn(Class) -> bool) -> Option<usize> {
        let children = self.family.children(Some(part));
        children.filter(|&child| is_wanted(self.tree.instances[child].kind)).last()
    }

    /// Returns `None` if the part takes a file's mesh and names no file. Roblox draws nothing then.
    fn body(&mut self, part: usize) -> Result<Option<Body>> {
        let class = self.tree.instances[part].kind;
        let look = self.tree.look(part);
        let size = without_zeros(look.size.into());
        if matches!(class, Class::MeshPart | Class::Union) {
            return self.stretched_body(part, size).map(Some);
        }
        let Some(mesh) = self.last_child(part, Class::is_mesh).filter(|_| class != Class::Truss)
        else {
            return self.shape_body(shape_of_part(class, look), Vec3::ZERO).map(Some);
        };
        let mesh_look = self.tree.look(mesh);
        let scale = without_zeros(mesh_look.scale.into());
        let offset = mesh_look.offset.into();
        if let Some(shape) = shape_of_mesh(self.tree.instances[mesh].kind, mesh_look, size * scale)
        {
            return self.shape_body(shape, offset).map(Some);
        }
        let image_holder = Some(mesh);
        match self.file_mesh(mesh)? {
            Some(geometry) => {
                Ok(Some(Body { geometry, scale, offset, kind: BodyKind::Mesh, image_holder }))
            }
            None if self.has_mesh(mesh) => self.stand_in_box(size, image_holder).map(Some),
            None => Ok(None),
        }
    }

    /// The body of a MeshPart or a union, which is stretched to the part's `size`. Its hulls or
    /// else its box stand in for a mesh that cannot be had.
    fn stretched_body(&mut self, part: usize, size: Vec3) -> Result<Body> {
        let look = self.tree.look(part);
        let is_union = self.tree.instances[part].kind == Class::Union;
        let surface = self.last_child(part, |class| class == Class::Surface);
        let image_holder = (!is_union).then_some(surface.unwrap_or(part));
        let found = if is_union { self.union(part)? } else { self.file_mesh(part)? };
        // A mesh that is named or held, and cannot be had, has a warning of its own.
        if found.is_none() && !self.has_mesh(part) && self.blob(part, Format::RobloxUnion).is_none()
        {
            self.meshless_parts += 1;
        }
        let (geometry, kind) = match found {
            Some(union) if is_union && look.uses_part_color => {
                (self.without_colors(union)?, BodyKind::Mesh)
            }
            Some(geometry) => (geometry, BodyKind::Mesh),
            None => match self.hulls(part)? {
                Some(hulls) => (hulls, BodyKind::StandIn),
                None => return self.stand_in_box(size, image_holder),
            },
        };
        // A FileMesh is fitted by its bounds. Unions and hulls are stored at the part's first size.
        let stored = &self.geometries.all[geometry];
        let is_file_mesh = kind == BodyKind::Mesh && !is_union;
        let stored_size =
            look.initial_size.filter(|_| !is_file_mesh).map_or(stored.extent, Vec3::from);
        // An axis along which the geometry is flat cannot be stretched.
        let longest_other = stored_size.yzx().abs().max(stored_size.zxy().abs());
        let is_flat = stored_size.abs().cmple(1e-6 * longest_other);
        let scale = Vec3::select(is_flat, Vec3::ONE, size / stored_size);
        let offset = if is_file_mesh { -stored.centre * scale } else { Vec3::ZERO };
        Ok(Body { geometry, scale, offset, kind, image_holder })
    }

    fn paint(&mut self, part: usize, body: &Body) -> Result<Paint> {
        let look = self.tree.look(part);
        let plain = Paint::of_part(look);
        let has_vertex_colors =
            self.tree.instances[part].kind == Class::Union && !look.uses_part_color;
        match (body.image_holder, body.kind) {
            (Some(image_holder), BodyKind::StandIn) => {
                self.look_for_images(image_holder)?;
                Ok(plain)
            }
            (Some(image_holder), _) => self.with_images(image_holder, plain),
            (None, BodyKind::Mesh) if has_vertex_colors => Ok(Paint { color: [255; 3], ..plain }),
            (None, _) => Ok(plain),
        }
    }
}
