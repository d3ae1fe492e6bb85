//! Fills buffers from a Second Life asset.
//!
//! Its blocks are compressed and its vertices quantised, and a rigged mesh stands upright only on
//! its skeleton, so it goes through a scene.

use super::{FillBuffers, Wanted};
use crate::asset::Asset;
use crate::error::Result;
use crate::scene::Buffers;
use crate::second_life::{Container, Mesh};

impl FillBuffers for Mesh<'_> {}

impl FillBuffers for Container<'_> {
    fn fill_buffers(&self, wanted: Wanted<'_>, buffers: &mut Buffers) -> Result<()> {
        wanted.require_mesh(self.meshes().len())?;
        // Only the mesh that is wanted is decoded.
        let asset = &Asset::SecondLife(self.meshes()[wanted.mesh].clone());
        Wanted { asset, mesh: 0, level: wanted.level }.fill_from_scene(buffers)
    }
}
