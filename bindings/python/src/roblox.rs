//! Roblox meshes, as views onto their bytes.

use crate::error::{codes, raise, texts};
use crate::limits::PyLimits;
use crate::open::Loaded;
use crate::options::{NumberOrWord, Shaping, policy};
use crate::record::{Reduced, records, reduce};
use crate::scene::Scene;
use crate::source::Source;
use crate::view::{self, matrices, owned};
use numpy::Element;
use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use zeromesh::roblox::{BonePose, Face, FaceRig, Mesh, PlainVertex, Vertex, Vertices};
use zeromesh::{Asset, Format, Limits, Warning, WarningCode, WarningPolicy};

pub(crate) struct Parsed {
    mesh: Mesh<'static>,
    warnings: Vec<String>,
    codes: Vec<String>,
    /// The rules that the file was opened with. They hold for its scene too.
    limits: Limits,
    policy: WarningPolicy,
    /// Declared last, so that it outlives the mesh that borrows from it.
    source: Source,
}

impl Parsed {
    /// `mesh` borrows from `source`.
    pub fn new(
        mesh: Mesh<'static>,
        warnings: &[Warning],
        limits: Limits,
        policy: WarningPolicy,
        source: Source,
    ) -> Self {
        let mut parsed =
            Self { mesh, warnings: Vec::new(), codes: Vec::new(), limits, policy, source };
        parsed.add_warnings(warnings);
        parsed
    }

    pub fn add_warnings(&mut self, warnings: &[Warning]) {
        self.warnings.extend(texts(warnings));
        self.codes.extend(codes(warnings));
    }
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
        self.0.warnings.clone()
    }

    #[getter]
    fn codes(&self) -> Vec<String> {
        self.0.codes.clone()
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
        if !self.0.mesh.has_tangents() {
            return Ok(None);
        }
        let vertices = self.0.mesh.vertices();
        let tangents = vertices.iter().flat_map(|vertex| vertex.tangent().unwrap_or_default());
        owned(py, tangents.collect(), &[vertices.len(), 4]).map(Some)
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
    #[pyo3(signature = (*, lod = None, pose = None, scale = 1.0, turn = 0.0, center = false, texture = None))]
    fn to_scene(
        &self,
        py: Python<'_>,
        lod: Option<NumberOrWord>,
        pose: Option<BTreeMap<String, f32>>,
        scale: f32,
        turn: f32,
        center: bool,
        texture: Option<PathBuf>,
    ) -> PyResult<Scene> {
        let shaping = Shaping { lod, pose, collision: false, scale, turn, center, texture };
        let options = shaping.options()?.with_warning_policy(self.0.policy);
        let asset = Asset::Roblox(self.0.mesh.clone());
        let scene = py.detach(|| zeromesh::Scene::from_asset_with(&asset, &options));
        Scene::new(py, scene.map_err(raise)?, &[])
    }

    /// The hash of level 0's shape.
    fn geometry_hash(&self, py: Python<'_>) -> PyResult<Option<String>> {
        py.detach(|| Asset::Roblox(self.0.mesh.clone()).geometry_hash()).map_err(raise)
    }

    /// A mesh is pickled as its file, with the rules that it was opened with.
    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Reduced<'py>> {
        let Parsed { limits, policy, source, .. } = &this.get().0;
        let names = |is_ruled: fn(&WarningPolicy, WarningCode) -> bool| {
            let ruled = WarningCode::ALL.iter().filter(|&&code| is_ruled(policy, code));
            Vec::from_iter(ruled.map(|code| code.as_str()))
        };
        let (restore, (fields,)) = reduce(this, &["warnings", "codes"])?;
        // SAFETY: the bytes are copied at once.
        fields.set_item("bytes", PyBytes::new(this.py(), unsafe { source.bytes() }))?;
        fields.set_item("limits", PyLimits(*limits))?;
        fields.set_item("deny", names(WarningPolicy::denies))?;
        fields.set_item("allow", names(WarningPolicy::allows))?;
        Ok((restore, (fields,)))
    }

    #[staticmethod]
    fn _restore(fields: &Bound<'_, PyAny>) -> PyResult<Self> {
        let source = Source::of_buffer(&fields.get_item("bytes")?)?;
        let limits = fields.get_item("limits")?.cast_into::<PyLimits>()?.get().0;
        let policy =
            policy(&fields.get_item("deny")?.extract()?, &fields.get_item("allow")?.extract()?)?;
        let loaded = Loaded::of_source(source, &limits, policy).map_err(raise)?;
        let Loaded::Roblox(mut parsed) = loaded else {
            return Err(PyValueError::new_err("the pickle holds no Roblox mesh"));
        };
        parsed.warnings = fields.get_item("warnings")?.extract()?;
        parsed.codes = fields.get_item("codes")?.extract()?;
        Ok(Self(parsed))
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

records! {
    /// A skeleton and each vertex's influences.
    struct RobloxSkin {
        names: Vec<String>,
        parents: Vec<Option<usize>>,
        bind_matrices: Py<PyAny>,
        joints: Py<PyAny>,
        weights: Py<PyAny>,
    }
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
    /// The poses are pickled as the property of their mesh.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.import("builtins")?.getattr("getattr")?, (&self.mesh, "facs")).into_pyobject(py)
    }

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
