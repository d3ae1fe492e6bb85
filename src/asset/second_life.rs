//! A Second Life mesh, or a container of them, as an asset.

use super::view::View;
use super::{Asset, Format, MeshReport};
use crate::error::{ErrorKind, Result, Warning};
use crate::geometry::compact::count_unused;
use crate::limits::Limits;
pub(super) use crate::second_life::recognises;
use crate::second_life::{BlockBuffer, Container, Mesh};

/// A mesh and a container start alike, so the container is tried when the bytes are no mesh.
pub(super) fn parse<'a>(bytes: &'a [u8], limits: &Limits) -> Result<Asset<'a>> {
    match Mesh::parse_with(bytes, limits) {
        Err(error) if error.kind() == ErrorKind::Unrecognised => {
            Container::parse_with(bytes, limits).map(Asset::SecondLifeContainer)
        }
        outcome => outcome.map(Asset::SecondLife),
    }
}

fn version_name(version: i32) -> String {
    format!("0.{:03}", version.max(0))
}

fn survey(meshes: &[Mesh<'_>], limits: &Limits) -> Result<(Vec<Warning>, Vec<MeshReport>)> {
    let (surveys, warnings) = Mesh::survey_all(meshes, limits)?;
    let reports = surveys.into_iter().map(|survey| MeshReport {
        name: None,
        vertices: survey.vertices,
        triangles: survey.triangles,
        bones: survey.joints,
        bounds: survey.bounds,
        hulls: None,
    });
    Ok((warnings, reports.collect()))
}

fn unused_vertices(meshes: &[Mesh<'_>]) -> Result<usize> {
    let mut buffer = BlockBuffer::new();
    let mut unused = 0;
    for mesh in meshes {
        for submesh in mesh.level(0, &mut buffer)?.submeshes() {
            let corners = submesh.triangles().as_flattened().iter().map(|index| index.index());
            unused += count_unused(submesh.vertex_count(), corners);
        }
    }
    Ok(unused)
}

impl View for Mesh<'_> {
    fn format(&self) -> Format {
        Format::SecondLife
    }

    fn version_name(&self) -> String {
        version_name(self.version())
    }

    fn limits(&self) -> &Limits {
        &self.limits
    }

    fn survey(&self) -> Result<(Vec<Warning>, Vec<MeshReport>)> {
        survey(std::slice::from_ref(self), &self.limits)
    }

    fn unused_vertices(&self) -> Result<usize> {
        unused_vertices(std::slice::from_ref(self))
    }
}

impl View for Container<'_> {
    fn format(&self) -> Format {
        Format::SecondLife
    }

    fn version_name(&self) -> String {
        version_name(self.meshes().first().map_or(0, Mesh::version))
    }

    fn limits(&self) -> &Limits {
        &self.limits
    }

    fn survey(&self) -> Result<(Vec<Warning>, Vec<MeshReport>)> {
        survey(self.meshes(), &self.limits)
    }

    fn unused_vertices(&self) -> Result<usize> {
        unused_vertices(self.meshes())
    }

    fn is_container(&self) -> bool {
        true
    }
}
