//! An STF file as an asset.

use super::view::View;
use super::{Asset, Format, MeshReport};
use crate::error::{Result, Warning};
use crate::geometry::compact::count_unused;
use crate::limits::Limits;
use crate::stf::Document;

pub(super) fn parse<'a>(bytes: &'a [u8], limits: &Limits) -> Result<Asset<'a>> {
    Document::parse_with(bytes, limits).map(Asset::Stf)
}

impl View for Document<'_> {
    fn format(&self) -> Format {
        Format::Stf
    }

    fn version_name(&self) -> String {
        let [major, minor] = self.info().version;
        format!("{major}.{minor}")
    }

    fn limits(&self) -> &Limits {
        &self.limits
    }

    fn survey(&self) -> Result<(Vec<Warning>, Vec<MeshReport>)> {
        let warnings = self.validate()?;
        let reports = self.meshes().iter().map(|mesh| MeshReport {
            name: Some(mesh.name.clone()),
            vertices: mesh.vertices.len(),
            triangles: vec![mesh.triangles().len()],
            bones: mesh.skin.as_ref().map_or(0, |skin| skin.bones.len()),
            bounds: mesh.bounds(),
            hulls: None,
        });
        Ok((warnings, reports.collect()))
    }

    fn unused_vertices(&self) -> Result<usize> {
        let mut unused = 0;
        for mesh in self.meshes() {
            let corners = mesh.triangles().flatten();
            let used = corners.filter_map(|corner| mesh.splits.get(mesh.split_of(corner)?));
            unused += count_unused(mesh.vertices.len(), used);
        }
        Ok(unused)
    }

    fn has_control(&self, name: &str) -> bool {
        let mut shapes = self.meshes().iter().flat_map(|mesh| &mesh.blendshapes);
        shapes.any(|shape| shape.name.eq_ignore_ascii_case(name))
    }
}
