//! An asset's physics shape. That is its hulls, or else its physics mesh, or else its one bounding
//! hull.

use super::{Shape, convex, level};
use crate::bytes::U16;
use crate::error::{Error, Result, WarningCode};
use crate::import::assembly::Assembly;
use crate::import::hulls::Hulls;
use crate::second_life::{self as sl, Block, BlockBuffer, Mesh};
use glam::{DAffine3, Vec3};

pub(super) fn shape(
    mesh: &Mesh<'_>,
    placement: DAffine3,
    buffer: &mut BlockBuffer,
    assembly: &mut Assembly<'_>,
) -> Result<Shape> {
    assembly.require_first_level()?;
    let mut convex_buffer = BlockBuffer::new();
    let convex = mesh.decode(
        Block::PhysicsConvex,
        &mut convex_buffer,
        &mut assembly.budget,
        sl::Hulls::read,
    )?;
    if let Some(convex) = convex.filter(|convex| convex.parts().len() > 0) {
        return of_hulls(convex.parts(), convex.domain(), placement, assembly);
    }
    if let Some(source) =
        mesh.decode(Block::PhysicsMesh, buffer, &mut assembly.budget, sl::Level::read)?
    {
        let levels = vec![level(&source, placement, 0, assembly)?];
        let scale = source.submeshes().iter().find_map(sl::Submesh::normalised_scale);
        return Ok(Shape { levels, materials: Vec::new(), scale });
    }
    match convex.filter(|convex| !convex.bounding().is_empty()) {
        Some(convex) => of_hulls([convex.bounding()], convex.domain(), placement, assembly),
        None => Err(Error::invalid("physics", "this asset holds no physics shape")),
    }
}

/// Makes the faces around each set of points, since the asset stores only the points.
fn of_hulls<'b>(
    point_sets: impl IntoIterator<Item = &'b [[U16; 3]]>,
    domain: sl::Domain<3>,
    placement: DAffine3,
    assembly: &mut Assembly<'_>,
) -> Result<Shape> {
    let extent = Vec3::from(domain.max()) - Vec3::from(domain.min());
    let is_mirrored =
        placement.matrix3.determinant() * f64::from(extent.signum().element_product()) < 0.0;
    let place = |point: [i64; 3]| {
        let point = Vec3::from(domain.decode(&point.map(|x| U16::new(x as u16))));
        placement.transform_point3(point.as_dvec3()).as_vec3().to_array()
    };
    let mut hulls = Hulls::default();
    for points in point_sets {
        // Finding the faces takes quadratic time. It is charged as bytes, which is the tighter
        // limit.
        assembly.charge(points.len(), points.len())?;
        // On an axis without extent, the stored values mean nothing.
        let lattice = |point: &[U16; 3]| {
            [0, 1, 2].map(|axis| if extent[axis] == 0.0 { 0 } else { point[axis].get().into() })
        };
        let faces = convex::faces(points.iter().map(lattice).collect());
        if faces.is_empty() {
            assembly.warn(
                WarningCode::DroppedCollision,
                "physics_convex",
                "left out a hull whose points lie on one line",
            );
        }
        let wound = |[a, b, c]: [[i64; 3]; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
        hulls.add(faces.into_iter().map(|face| wound(face).map(place)), assembly)?;
    }
    let (level, materials) = hulls.finish(assembly);
    Ok(Shape { levels: vec![level], materials, scale: None })
}
