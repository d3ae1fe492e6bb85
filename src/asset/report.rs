//! The same few facts about an asset of any format.

use super::{Asset, Format};
use crate::error::{Result, Warning};
use crate::geometry::bounds::Bounds;

/// A summary of a valid asset.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The format.
    pub format: Format,
    /// The format's version: `4.01` for Roblox, `0.001` for Second Life, `0.1` for STF, and the
    /// container's `1.1` for Freelancer. Unions have several families, as in `CSGMDL 5`.
    pub version: String,
    /// What is odd but usable.
    pub warnings: Vec<Warning>,
    /// Exactly one, except in STF files and `.slm` containers.
    pub meshes: Vec<MeshReport>,
}

/// A summary of one mesh.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshReport {
    /// The name, which only STF has.
    pub name: Option<String>,
    /// The stored vertices: of all levels where they share one array (Roblox), else of level 0.
    pub vertices: usize,
    /// The triangles of each level of detail, finest first.
    pub triangles: Vec<usize>,
    /// The size of the bone table, joint list or palette.
    pub bones: usize,
    /// The box around level 0, in the file's own space.
    pub bounds: Option<Bounds>,
    /// For collision data, the convex hulls that the vertices and triangles are summed over.
    pub hulls: Option<usize>,
}

impl Asset<'_> {
    /// As [`Report::version`].
    pub(crate) fn version(&self) -> String {
        #[cfg(feature = "second-life")]
        let second_life = |mesh: Option<&crate::second_life::Mesh<'_>>| {
            format!("0.{:03}", mesh.map_or(0, |mesh| mesh.version().max(0)))
        };
        match self {
            Self::Roblox(mesh) => mesh.version().as_str().into(),
            #[cfg(feature = "second-life")]
            Self::SecondLife(mesh) => second_life(Some(mesh)),
            #[cfg(feature = "second-life")]
            Self::SecondLifeContainer(container) => second_life(container.meshes().first()),
            #[cfg(feature = "stf")]
            Self::Stf(document) => {
                let [major, minor] = document.info().version;
                format!("{major}.{minor}")
            }
            // Parsing accepts only container version 0x101.
            #[cfg(feature = "freelancer")]
            Self::Freelancer(_) => "1.1".into(),
            #[cfg(feature = "roblox-csg")]
            Self::RobloxUnion(union) => union.version().into(),
            #[cfg(feature = "roblox-csg")]
            Self::RobloxCollision(collision) => collision.version().into(),
        }
    }

    /// Validates the asset and sums it up.
    pub fn report(&self) -> Result<Report> {
        let (warnings, meshes) = match self {
            Self::Roblox(mesh) => {
                let warnings = mesh.validate()?;
                let report = MeshReport {
                    name: None,
                    vertices: mesh.vertices().len(),
                    triangles: (0..mesh.level_count())
                        .map(|level| mesh.level_faces(level).map_or(0, <[_]>::len))
                        .collect(),
                    bones: mesh.skin().map_or(0, |skin| skin.bones().len()),
                    bounds: mesh.bounds(),
                    hulls: None,
                };
                (warnings, vec![report])
            }
            #[cfg(feature = "second-life")]
            Self::SecondLife(mesh) => second_life(std::slice::from_ref(mesh), &mesh.limits)?,
            #[cfg(feature = "second-life")]
            Self::SecondLifeContainer(container) => {
                second_life(container.meshes(), &container.limits)?
            }
            #[cfg(feature = "stf")]
            Self::Stf(document) => {
                let reports = document.meshes().iter().map(|mesh| MeshReport {
                    name: Some(mesh.name.clone()),
                    vertices: mesh.vertices.len(),
                    triangles: vec![mesh.triangles().len()],
                    bones: mesh.skin.as_ref().map_or(0, |skin| skin.bones.len()),
                    bounds: mesh.bounds(),
                    hulls: None,
                });
                (document.validate()?, reports.collect())
            }
            #[cfg(feature = "freelancer")]
            Self::Freelancer(mesh) => {
                let warnings = mesh.validate()?;
                let report = MeshReport {
                    name: None,
                    vertices: mesh.levels()[0].vertex_count(),
                    triangles: mesh.levels().iter().map(|level| level.triangle_count()).collect(),
                    bones: mesh.bones().len(),
                    bounds: mesh.bounds(),
                    hulls: None,
                };
                (warnings, vec![report])
            }
            #[cfg(feature = "roblox-csg")]
            Self::RobloxUnion(union) => {
                let warnings = union.validate()?;
                let levels = (0..union.level_count()).filter_map(|level| union.level_range(level));
                let report = MeshReport {
                    name: None,
                    vertices: union.vertex_count(),
                    triangles: levels.map(|indices| indices.len() / 3).collect(),
                    bones: 0,
                    bounds: union.bounds(),
                    hulls: None,
                };
                (warnings, vec![report])
            }
            #[cfg(feature = "roblox-csg")]
            Self::RobloxCollision(collision) => {
                let warnings = collision.validate()?;
                let report = MeshReport {
                    name: None,
                    vertices: collision.hulls().map(|hull| hull.positions().len()).sum(),
                    triangles: vec![collision.hulls().map(|hull| hull.triangles().len()).sum()],
                    bones: 0,
                    bounds: collision.bounds(),
                    hulls: Some(collision.hulls().len()),
                };
                (warnings, vec![report])
            }
        };
        Ok(Report { format: self.format(), version: self.version(), warnings, meshes })
    }
}

#[cfg(feature = "second-life")]
fn second_life(
    meshes: &[crate::second_life::Mesh<'_>],
    limits: &crate::limits::Limits,
) -> Result<(Vec<Warning>, Vec<MeshReport>)> {
    let (surveys, warnings) = crate::second_life::Mesh::survey_all(meshes, limits)?;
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
