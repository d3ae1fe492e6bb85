//! The scene model, as plain objects whose arrays are views onto one Rust scene.

mod from_rust;
pub(crate) mod parts;
mod to_rust;

use crate::error::{codes, raise, texts};
use crate::limits::PyLimits;
use crate::record::{Reduced, reduce};
use crate::view::{matrices, owned};
use from_rust::Maker;
use parts::{Array, Corrective, Image, Material, Mesh, Node, Pose, Skin};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use std::collections::HashMap;
use zeromesh::{Format, Limits, Warning};

#[pyclass(frozen)]
struct Storage(zeromesh::Scene);

/// A file of any format, in glTF's conventions.
#[pyclass(frozen, module = "zeromesh")]
pub(crate) struct Scene {
    #[pyo3(get)]
    format: String,
    #[pyo3(get)]
    warnings: Vec<String>,
    #[pyo3(get)]
    codes: Vec<String>,
    #[pyo3(get)]
    copyright: String,
    #[pyo3(get)]
    missing: Vec<String>,
    #[pyo3(get)]
    front: [f32; 3],
    #[pyo3(get)]
    meshes: Vec<Py<Mesh>>,
    #[pyo3(get)]
    nodes: Vec<Py<Node>>,
    #[pyo3(get)]
    skins: Vec<Py<Skin>>,
    #[pyo3(get)]
    poses: Vec<Py<Pose>>,
    #[pyo3(get)]
    correctives: Vec<Py<Corrective>>,
    #[pyo3(get)]
    materials: Vec<Py<Material>>,
    #[pyo3(get)]
    images: Vec<Py<Image>>,
    limits: Limits,
    /// An unpickled scene has none until a method needs it.
    storage: PyOnceLock<Py<Storage>>,
}

impl Scene {
    /// `more_warnings` are what the file's container says of it.
    pub fn new(
        py: Python<'_>,
        scene: zeromesh::Scene,
        more_warnings: &[Warning],
    ) -> PyResult<Self> {
        let storage = Bound::new(py, Storage(scene))?;
        let (maker, scene) = (Maker(&storage), &storage.get().0);
        let warnings = [scene.warnings(), more_warnings].concat();
        let made = Self {
            format: scene.format().map_or("", Format::as_str).into(),
            warnings: texts(&warnings),
            codes: codes(&warnings),
            copyright: scene.copyright().into(),
            missing: scene.missing().into(),
            front: scene.front(),
            meshes: maker.each(scene.meshes(), Maker::mesh)?,
            nodes: maker.nodes(scene)?,
            skins: maker.each(scene.skins(), Maker::skin)?,
            poses: maker.each(scene.poses(), Maker::pose)?,
            correctives: maker.each(scene.correctives(), Maker::corrective)?,
            materials: maker.each(scene.materials(), Maker::material)?,
            images: maker.each(scene.images(), Maker::image)?,
            limits: *scene.limits(),
            storage: PyOnceLock::new(),
        };
        made.storage.get_or_init(py, || storage.unbind());
        Ok(made)
    }

    fn rust(&self, py: Python<'_>) -> PyResult<&zeromesh::Scene> {
        let rebuild = || Py::new(py, Storage(to_rust::geometry(py, self)?));
        Ok(&self.storage.get_or_try_init(py, rebuild)?.get().0)
    }
}

#[pymethods]
impl Scene {
    /// The corners of every triangle of the first level, where the scene shows them.
    fn triangles(&self, py: Python<'_>) -> PyResult<Array> {
        let scene = self.rust(py)?;
        let triangles = py.detach(|| scene.triangles().map(Vec::from_iter)).map_err(raise)?;
        let count = triangles.len();
        owned(py, triangles.into_flattened().into_flattened(), &[count, 3, 3])
    }

    /// The hash of the first level's shape.
    fn geometry_hash(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let scene = self.rust(py)?;
        py.detach(|| scene.geometry_hash()).map_err(raise)
    }

    /// The matrix from each node's space to the scene's, with these weights of FACS controls.
    #[pyo3(signature = (pose = None))]
    fn world_matrices(
        &self,
        py: Python<'_>,
        pose: Option<HashMap<String, f32>>,
    ) -> PyResult<Array> {
        let scene = self.rust(py)?;
        let Some(pose) = pose else { return matrices(py, scene.world_matrices().into_iter()) };
        let face = scene.face();
        let mut weights = vec![0.0; face.controls().len()];
        for (name, weight) in pose {
            weights[face.control_index(&name).ok_or_else(|| PyKeyError::new_err(name))?] = weight;
        }
        matrices(py, scene.posed_world_matrices(face.pose(&weights)).into_iter())
    }

    fn __repr__(&self) -> String {
        format!("<Scene {}: {} meshes, {} nodes>", self.format, self.meshes.len(), self.nodes.len())
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Reduced<'py>> {
        const PROPERTIES: &str = "format warnings codes copyright missing front meshes nodes skins \
                                  poses correctives materials images";
        let (restore, (fields,)) = reduce(this, &Vec::from_iter(PROPERTIES.split(' ')))?;
        fields.set_item("limits", PyLimits(this.get().limits))?;
        Ok((restore, (fields,)))
    }

    #[staticmethod]
    fn _restore(fields: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self {
            format: fields.get_item("format")?.extract()?,
            warnings: fields.get_item("warnings")?.extract()?,
            codes: fields.get_item("codes")?.extract()?,
            copyright: fields.get_item("copyright")?.extract()?,
            missing: fields.get_item("missing")?.extract()?,
            front: fields.get_item("front")?.extract()?,
            meshes: fields.get_item("meshes")?.extract()?,
            nodes: fields.get_item("nodes")?.extract()?,
            skins: fields.get_item("skins")?.extract()?,
            poses: fields.get_item("poses")?.extract()?,
            correctives: fields.get_item("correctives")?.extract()?,
            materials: fields.get_item("materials")?.extract()?,
            images: fields.get_item("images")?.extract()?,
            limits: fields.get_item("limits")?.cast_into::<PyLimits>()?.get().0,
            storage: PyOnceLock::new(),
        })
    }
}
