//! Roblox meshes, as views onto their bytes.

use crate::error::{codes, raise, texts};
use crate::scene::Scene;
use crate::source::Source;
use crate::view::{self, matrices, owned};
use numpy::Element;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use std::collections::HashMap;
use zeromesh::roblox::{BonePose, Face, FaceRig, Mesh, PlainVertex, Vertex, Vertices};
use zeromesh::scene::Options;
use zeromesh::{Asset, Format, Warning, WarningPolicy};

pub(crate) struct Parsed {
    pub mesh: Mesh<'static>,
    pub warnings: Vec<Warning>,
    /// The rules that the file was opened with. They hold for its scene too.
    pub policy: WarningPolicy,
    /// Declared last, so that it outlives the mesh that borrows from it.
    pub _source: Source,
}

/// A validated Roblox mesh. Its arrays are read-only views that keep its bytes alive.
#[pyclass(frozen, module = "zeromesh")]
pub(crate) struct RobloxMesh(pub Parsed);

fn attribute<T: Element>(
    this: &Bound<'_, RobloxMesh>,
    offset: usize,
    components: usize,
) -> PyResult<Py<PyAny>> {
    let all = this.get().0.mesh.vertices();
    // SAFETY: the field lies within each record, and a frozen mesh keeps its vertices.
    unsafe {
        view::strided::<T>(
            this,
            all.as_bytes().as_ptr().wrapping_add(offset),
            all.len(),
            all.stride(),
            &[components],
        )
    }
}

fn faces(
    this: &Bound<'_, RobloxMesh>,
    pick: impl for<'m> Fn(&'m Mesh<'_>) -> &'m [Face],
) -> PyResult<Py<PyAny>> {
    let faces = pick(&this.get().0.mesh);
    // SAFETY: a face is three indices, and a frozen mesh keeps its faces.
    unsafe {
        view::strided::<u32>(this, faces.as_ptr().cast(), faces.len(), size_of::<Face>(), &[3])
    }
}

#[pymethods]
impl RobloxMesh {
    #[getter]
    fn format(&self) -> &'static str {
        Format::Roblox.as_str()
    }

    #[getter]
    fn version(&self) -> &'static str {
        self.0.mesh.version().as_str()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        texts(&self.0.warnings)
    }

    #[getter]
    fn codes(&self) -> Vec<&'static str> {
        codes(&self.0.warnings)
    }

    #[getter]
    fn bounds(&self) -> Option<([f32; 3], [f32; 3])> {
        self.0.mesh.bounds().map(|bounds| (bounds.min(), bounds.max()))
    }

    #[getter]
    fn positions(this: &Bound<'_, Self>) -> PyResult<Py<PyAny>> {
        attribute::<f32>(this, PlainVertex::POSITION_OFFSET, 3)
    }

    #[getter]
    fn normals(this: &Bound<'_, Self>) -> PyResult<Py<PyAny>> {
        attribute::<f32>(this, PlainVertex::NORMAL_OFFSET, 3)
    }

    #[getter]
    fn uvs(this: &Bound<'_, Self>) -> PyResult<Py<PyAny>> {
        attribute::<f32>(this, PlainVertex::UV_OFFSET, 2)
    }

    #[getter]
    fn colors(this: &Bound<'_, Self>) -> PyResult<Option<Py<PyAny>>> {
        matches!(this.get().0.mesh.vertices(), Vertices::Colored(_))
            .then(|| attribute::<u8>(this, Vertex::COLOR_OFFSET, 4))
            .transpose()
    }

    #[getter]
    fn tangents(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        let tangents = self.0.mesh.vertices().iter().map(|vertex| vertex.tangent());
        let count = tangents.len();
        tangents
            .clone()
            .any(|tangent| tangent.is_some())
            .then(|| owned(py, tangents.flat_map(Option::unwrap_or_default).collect(), &[count, 4]))
            .transpose()
    }

    #[getter]
    fn faces(this: &Bound<'_, Self>) -> PyResult<Py<PyAny>> {
        faces(this, |mesh| mesh.faces())
    }

    #[getter]
    fn levels(this: &Bound<'_, Self>) -> PyResult<Vec<Py<PyAny>>> {
        (0..this.get().0.mesh.level_count())
            .map(|level| faces(this, |mesh| mesh.level_faces(level).unwrap_or_default()))
            .collect()
    }

    #[getter]
    fn skin(&self, py: Python<'_>) -> PyResult<Option<RobloxSkin>> {
        let Some(skin) = self.0.mesh.skin() else { return Ok(None) };
        let (bones, influences) = (skin.bones(), skin.all_influences());
        Ok(Some(RobloxSkin {
            names: (0..bones.len())
                .map(|bone| skin.bone_name(bone).unwrap_or_default().into())
                .collect(),
            parents: bones.iter().map(|bone| bone.parent()).collect(),
            bind_matrices: matrices(py, bones.iter().map(|bone| bone.bind_matrix()))?,
            joints: owned(
                py,
                influences.iter().flat_map(|vertex| vertex.bones()).collect(),
                &[influences.len(), 4],
            )?,
            weights: owned(
                py,
                influences.iter().flat_map(|vertex| vertex.weights()).collect(),
                &[influences.len(), 4],
            )?,
        }))
    }

    #[getter]
    fn facs(this: &Bound<'_, Self>) -> Option<Facs> {
        this.get().0.mesh.facs().map(|facs| Facs {
            controls: facs.control_names().map(Into::into).collect(),
            bones: facs.bone_names().map(Into::into).collect(),
            mesh: this.clone().unbind(),
        })
    }

    /// The mesh in the scene model that the other formats come in.
    fn to_scene(&self, py: Python<'_>) -> PyResult<Scene> {
        let asset = Asset::Roblox(self.0.mesh.clone());
        let options = Options::default().with_warning_policy(self.0.policy);
        let scene = py.detach(|| zeromesh::Scene::from_asset_with(&asset, &options));
        Scene::new(py, scene.map_err(raise)?)
    }

    fn __repr__(&self) -> String {
        let mesh = &self.0.mesh;
        format!(
            "<RobloxMesh {}: {} vertices, {} levels>",
            mesh.version(),
            mesh.vertices().len(),
            mesh.level_count()
        )
    }
}

/// A skeleton and each vertex's influences.
#[pyclass(frozen, get_all, module = "zeromesh")]
pub(crate) struct RobloxSkin {
    names: Vec<String>,
    parents: Vec<Option<usize>>,
    bind_matrices: Py<PyAny>,
    joints: Py<PyAny>,
    weights: Py<PyAny>,
}

/// The facial poses of a head.
#[pyclass(frozen, module = "zeromesh")]
pub(crate) struct Facs {
    #[pyo3(get)]
    controls: Vec<String>,
    #[pyo3(get)]
    bones: Vec<String>,
    mesh: Py<RobloxMesh>,
}

impl Facs {
    fn in_order(&self, named: HashMap<String, f32>) -> PyResult<Vec<f32>> {
        let mut weights = vec![0.0; self.controls.len()];
        for (name, weight) in named {
            let control = self.mesh.get().0.mesh.facs().and_then(|facs| facs.control_index(&name));
            weights[control.ok_or_else(|| PyKeyError::new_err(name))?] = weight;
        }
        Ok(weights)
    }
}

#[pymethods]
impl Facs {
    /// The translation, and the rotation in degrees, of each face bone.
    fn evaluate(
        &self,
        py: Python<'_>,
        weights: HashMap<String, f32>,
    ) -> PyResult<(Py<PyAny>, Py<PyAny>)> {
        let (weights, mut poses) =
            (self.in_order(weights)?, vec![BonePose::default(); self.bones.len()]);
        self.mesh.get().0.mesh.facs().inspect(|facs| facs.evaluate(&weights, &mut poses));
        let column = |part: fn(&BonePose) -> [f32; 3]| {
            owned(py, poses.iter().flat_map(part).collect(), &[poses.len(), 3])
        };
        Ok((column(BonePose::translation)?, column(BonePose::rotation)?))
    }

    /// The posed position and normal of each vertex.
    fn pose(
        &self,
        py: Python<'_>,
        weights: HashMap<String, f32>,
    ) -> PyResult<(Py<PyAny>, Py<PyAny>)> {
        let mesh = &self.mesh.get().0.mesh;
        let (mut rig, count) = (FaceRig::new(mesh).map_err(raise)?, mesh.vertices().len());
        rig.weights_mut().copy_from_slice(&self.in_order(weights)?);
        let (mut positions, mut normals) = (vec![[0.0; 3]; count], vec![[0.0; 3]; count]);
        py.detach(|| rig.pose_vertices(&mut positions, &mut normals));
        Ok((
            owned(py, positions.into_flattened(), &[count, 3])?,
            owned(py, normals.into_flattened(), &[count, 3])?,
        ))
    }
}
