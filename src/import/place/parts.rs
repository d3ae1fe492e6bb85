//! One part: its shape, its size and its place.

use super::Stage;
use super::paint::Paint;
use super::shapes::Shape;
use crate::error::Result;
use crate::import::request::Wanted;
use crate::roblox_model::look::{Class, Look, Role};
use crate::scene::{Node, Transform};
use glam::{DAffine3, Mat3, Vec3, Vec3Swizzles};

/// Stands for a size of 0, so that no matrix is singular.
const THINNEST: f32 = 0.001;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Shape,
    /// A head, a mesh or a union, whose decals cover all that faces their way.
    Free,
    StandIn,
}

/// A geometry in a part's frame.
pub(super) struct Body {
    pub geometry: usize,
    pub scale: Vec3,
    offset: Vec3,
    pub kind: Kind,
    /// The instance that names its images.
    dresser: Option<usize>,
}

fn thickened(size: Vec3) -> Vec3 {
    size.map(|own| if own.abs() < 1e-9 { THINNEST } else { own })
}

/// Gives the axes that `across` has a 1 for the least of their sizes.
fn round(size: Vec3, across: Vec3) -> Vec3 {
    let is_across = across.cmpgt(Vec3::ZERO);
    Vec3::select(
        is_across,
        Vec3::select(is_across, size.abs(), Vec3::INFINITY).min_element() * size.signum(),
        size,
    )
}

fn shape_of_part(class: Class, look: &Look) -> (Shape, Vec3) {
    let size = thickened(look.size.into());
    match (class, look.variant) {
        (Class::Truss, _) => (Shape::truss(size), size),
        (Class::Wedge, _) | (Class::Part, Some(3)) => (Shape::Wedge, size),
        (Class::CornerWedge, _) | (Class::Part, Some(4)) => (Shape::CornerWedge, size),
        (Class::Part, Some(0)) => (Shape::Ball, round(size, Vec3::ONE)),
        (Class::Part, Some(2)) => (Shape::Cylinder, round(size, 1.0 - Vec3::X)),
        _ => (Shape::Block, size),
    }
}

/// `None` for a file's mesh.
fn shape_of_mesh(class: Class, look: &Look, size: Vec3) -> Option<(Shape, Vec3)> {
    Some(match (class, look.variant.unwrap_or(0)) {
        (Class::FileMesh, _) | (Class::SpecialMesh, 5) => return None,
        (Class::CylinderMesh, _) => (Shape::Column, round(size, 1.0 - Vec3::Y)),
        (Class::SpecialMesh, 0) => (Shape::Head, round(size, 1.0 - Vec3::Y)),
        (Class::SpecialMesh, 1) => (Shape::torso(size), size),
        (Class::SpecialMesh, 2) => (Shape::Wedge, size),
        (Class::SpecialMesh, 3) => (Shape::Ball, size),
        (Class::SpecialMesh, 4) => (Shape::Cylinder, round(size, 1.0 - Vec3::X)),
        (Class::SpecialMesh, 11) => (Shape::CornerWedge, size),
        _ => (Shape::Block, size),
    })
}

impl Stage<'_, '_> {
    pub(super) fn draw_part(&mut self, part: usize) -> Result<()> {
        let look = self.tree.look(part);
        let is_visible = look.opacity() > 0.0;
        let has_decals = self.decals_of(part).next().is_some();
        if !is_visible {
            self.leave_out("invisible parts");
        }
        if !(is_visible || has_decals) {
            return Ok(());
        }
        let Some(body) = self.body(part)? else { return Ok(()) };
        let Some(transform) = self.transform(look, &body) else {
            self.leave_out("parts whose frame or size is not finite");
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
        decals
            .into_iter()
            .try_for_each(|(decal, node)| self.add_node(decal, Node { parent, ..node }).map(drop))
    }

    fn transform(&mut self, look: &Look, body: &Body) -> Option<Transform> {
        let rotation = Mat3::from_cols_slice(&look.frame[3..]).transpose();
        let position = Vec3::from_slice(&look.frame) + rotation * body.offset;
        (rotation.is_finite() && Vec3::from(look.size).is_finite()).then_some(())?;
        let turn = self
            .assembly
            .or_identity(Transform::from_frame(DAffine3::from_mat3(rotation.as_dmat3())));
        Transform::new(
            position.into(),
            turn.rotation,
            (body.scale * Vec3::from(turn.scale).signum()).into(),
        )
    }

    fn shaped(&mut self, (shape, scale): (Shape, Vec3), offset: Vec3) -> Result<Body> {
        let kind = if shape == Shape::Head { Kind::Free } else { Kind::Shape };
        Ok(Body { geometry: self.shape(shape)?, scale, offset, kind, dresser: None })
    }

    /// `None` if the part has a file's mesh and names no file.
    fn body(&mut self, part: usize) -> Result<Option<Body>> {
        let class = self.tree.instances[part].kind;
        let look = self.tree.look(part);
        let size = thickened(look.size.into());
        if matches!(class, Class::MeshPart | Class::Union) {
            return self.fitted(part, size).map(Some);
        }
        let meshes = self
            .family
            .children(Some(part))
            .filter(|&child| self.tree.instances[child].kind.is_mesh());
        let Some(mesh) = meshes.last().filter(|_| class != Class::Truss) else {
            return self.shaped(shape_of_part(class, look), Vec3::ZERO).map(Some);
        };
        let own = self.tree.look(mesh);
        let scale = thickened(own.scale.into());
        if let Some(shape) = shape_of_mesh(self.tree.instances[mesh].kind, own, size * scale) {
            return self.shaped(shape, own.offset.into()).map(Some);
        }
        let Some(request) = self.request(mesh, Role::Mesh, Wanted::Mesh) else { return Ok(None) };
        let dresser = Some(mesh);
        Ok(Some(match self.mesh_asset(&request)? {
            Some(geometry) => {
                Body { geometry, scale, offset: own.offset.into(), kind: Kind::Free, dresser }
            }
            None => Body {
                kind: Kind::StandIn,
                dresser,
                ..self.shaped((Shape::Block, size), Vec3::ZERO)?
            },
        }))
    }

    /// A MeshPart or a union, or else its hulls, or else its box.
    fn fitted(&mut self, part: usize, size: Vec3) -> Result<Body> {
        let look = self.tree.look(part);
        let is_union = self.tree.instances[part].kind == Class::Union;
        let surfaces = self
            .family
            .children(Some(part))
            .filter(|&child| self.tree.instances[child].kind == Class::Surface);
        let dresser = (!is_union).then(|| surfaces.last().unwrap_or(part));
        let found = match self.request(part, Role::Mesh, Wanted::Mesh) {
            _ if is_union => self.union(part)?,
            Some(request) => self.mesh_asset(&request)?,
            None => None,
        };
        let (geometry, kind) = match found {
            Some(union) if is_union && look.uses_part_color => {
                (self.without_colors(union)?, Kind::Free)
            }
            Some(geometry) => (geometry, Kind::Free),
            None => match self.hulls(part)? {
                Some(hulls) => (hulls, Kind::StandIn),
                None => {
                    return Ok(Body {
                        kind: Kind::StandIn,
                        dresser,
                        ..self.shaped((Shape::Block, size), Vec3::ZERO)?
                    });
                }
            },
        };
        let own = &self.geometries.all[geometry];
        let is_mesh = kind == Kind::Free && !is_union;
        let full = look.initial_size.filter(|_| !is_mesh).map_or(own.extent, Vec3::from);
        let is_flat = full.abs().cmple(Vec3::splat(1e-6) * full.yzx().abs().max(full.zxy().abs()));
        let scale = Vec3::select(is_flat, Vec3::ONE, size / full);
        Ok(Body {
            geometry,
            scale,
            offset: if is_mesh { -own.centre * scale } else { Vec3::ZERO },
            kind,
            dresser,
        })
    }

    fn paint(&mut self, part: usize, body: &Body) -> Result<Paint> {
        let look = self.tree.look(part);
        let plain = Paint::of_part(look);
        match (body.dresser, body.kind) {
            (Some(dresser), Kind::StandIn) => self.look_for_images(dresser).map(|()| plain),
            (Some(dresser), _) => self.dressed(dresser, plain),
            (None, Kind::Free)
                if self.tree.instances[part].kind == Class::Union && !look.uses_part_color =>
            {
                Ok(Paint { color: [255; 3], ..plain })
            }
            (None, _) => Ok(plain),
        }
    }
}
