//! Stands in for `sizes.rs` in a build without Second Life, whose archives alone give sizes.

use crate::container::Kind;
use crate::container::store::Volume;
use crate::dump::origin::Part;
use crate::limits::Limits;

pub(super) enum Sizes {}

impl Sizes {
    pub fn new(_: Kind, _: &Volume, _: &Limits) -> Option<Self> {
        None
    }

    pub fn part_of(&mut self, _: &[u8]) -> Option<Part> {
        match *self {}
    }
}
