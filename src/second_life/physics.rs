//! The `physics_convex` block: point sets whose convex hulls are the collision shape.

use super::geometry::{Domain, UNIT_CUBE, records};
use super::llsd::Value;
use crate::bytes::U16;
use crate::error::{Error, Place, Result};
use crate::limits::Budget;

/// Convex hulls, each given by its points alone. Decode them with [`domain`](Self::domain).
#[derive(Clone, Copy, Debug)]
pub struct Hulls<'b> {
    domain: Domain<3>,
    bounding: &'b [[U16; 3]],
    sizes: &'b [u8],
    points: &'b [[U16; 3]],
}

fn point_count(size: u8) -> usize {
    if size == 0 { 256 } else { size.into() }
}

impl<'b> Hulls<'b> {
    pub(crate) fn read(block: Value<'b>, _: &mut Budget) -> Result<Self> {
        let place = Place::from(("hulls", 0));
        let map = match block {
            Value::Map(map) => map,
            // What the viewer writes for a split-off part that has no hull.
            Value::Undefined => Default::default(),
            _ => return Err(Error::invalid(place, "expected a map")),
        };
        let [bounding, sizes, points] = map.fields(["BoundingVerts", "HullList", "Positions"]);
        let hulls = Self {
            domain: Domain::read(Some(block), UNIT_CUBE)?,
            bounding: records(bounding, "BoundingVerts", place)?,
            sizes: records(sizes, "HullList", place)?,
            points: records(points, "Positions", place)?,
        };
        let wanted: u64 = hulls.sizes.iter().map(|&size| point_count(size) as u64).sum();
        if wanted != hulls.points.len() as u64 {
            let message =
                format!("expected {wanted} points in Positions, found {}", hulls.points.len());
            return Err(Error::invalid(place, message));
        }
        Ok(hulls)
    }

    /// The range of all points.
    pub fn domain(&self) -> Domain<3> {
        self.domain
    }

    /// One hull around the whole model. May be empty.
    pub fn bounding(&self) -> &'b [[U16; 3]] {
        self.bounding
    }

    /// The hulls that the model is decomposed into. May be none.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = &'b [[U16; 3]]> + use<'b> {
        let mut rest = self.points;
        self.sizes.iter().map(move |&size| rest.split_off(..point_count(size)).unwrap_or_default())
    }
}
