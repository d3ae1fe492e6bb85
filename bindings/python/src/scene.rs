//! The scene model, as plain objects whose arrays are views onto one Rust scene.

use crate::error::{codes, texts};
use crate::view::{self, matrices};
use numpy::Element;
use pyo3::prelude::*;
use pyo3::{PyClass, PyClassInitializer};
use std::collections::BTreeMap;
use zeromesh::scene::{self, AlphaMode, Filter, Topology, Wrap};

#[pyclass(frozen)]
struct Storage(zeromesh::Scene);

/// A file of any format, in glTF's conventions.
#[pyclass(frozen, get_all, module = "zeromesh")]
pub(crate) struct Scene {
    format: &'static str,
    warnings: Vec<String>,
    codes: Vec<&'static str>,
    copyright: String,
    missing: Vec<String>,
    meshes: Vec<Py<Mesh>>,
    nodes: Vec<Py<Node>>,
    skins: Vec<Py<Skin>>,
    materials: Vec<Py<Material>>,
    images: Vec<Py<Image>>,
}

/// A mesh in one or more levels of detail.
#[pyclass(frozen, get_all, module = "zeromesh")]
pub(crate) struct Mesh {
    name: String,
    levels: Vec<Py<Level>>,
}

/// One level of detail.
#[pyclass(frozen, get_all, module = "zeromesh")]
pub(crate) struct Level {
    positions: Py<PyAny>,
    normals: Py<PyAny>,
    tangents: Option<Py<PyAny>>,
    uv_sets: Vec<Py<PyAny>>,
    colors: Option<Py<PyAny>>,
    joints: Option<Py<PyAny>>,
    weights: Option<Py<PyAny>>,
    all_influences: Vec<(Py<PyAny>, Py<PyAny>)>,
    morph_targets: Vec<Py<MorphTarget>>,
    primitives: Vec<Py<Primitive>>,
}

/// One draw call.
#[pyclass(frozen, get_all, module = "zeromesh")]
pub(crate) struct Primitive {
    topology: &'static str,
    indices: Py<PyAny>,
    slot: usize,
}

/// Offsets for the vertices that a shape moves.
#[pyclass(frozen, get_all, module = "zeromesh")]
pub(crate) struct MorphTarget {
    name: String,
    vertices: Py<PyAny>,
    positions: Py<PyAny>,
    normals: Py<PyAny>,
}

/// An object or a bone.
#[pyclass(frozen, get_all, module = "zeromesh")]
pub(crate) struct Node {
    name: String,
    parent: Option<usize>,
    world_matrix: Py<PyAny>,
    mesh: Option<usize>,
    skin: Option<usize>,
    materials: Vec<Option<usize>>,
    morph_weights: Vec<f32>,
}

/// A skeleton.
#[pyclass(frozen, get_all, module = "zeromesh")]
pub(crate) struct Skin {
    joints: Vec<usize>,
    inverse_bind_matrices: Py<PyAny>,
}

/// A surface.
#[pyclass(frozen, get_all, module = "zeromesh")]
pub(crate) struct Material {
    name: String,
    color: [f32; 4],
    image: Option<usize>,
    metallic: f32,
    roughness: f32,
    metallic_roughness_image: Option<usize>,
    normal_image: Option<usize>,
    emission: [f32; 3],
    emission_image: Option<usize>,
    double_sided: bool,
    alpha_mode: &'static str,
    alpha_cutoff: f32,
    normal_scale: f32,
    occlusion_image: Option<usize>,
    occlusion_strength: f32,
    samplers: BTreeMap<&'static str, Sampler>,
}

/// How a material reads one of its images.
#[pyclass(frozen, get_all, module = "zeromesh")]
#[derive(Clone)]
pub(crate) struct Sampler {
    uv_set: usize,
    wrap: [&'static str; 2],
    mag_filter: Option<&'static str>,
    min_filter: Option<&'static str>,
    mipmap_filter: Option<&'static str>,
}

fn samplers(material: &scene::Material) -> BTreeMap<&'static str, Sampler> {
    let filter = |filter: Option<Filter>| {
        filter.map(|filter| if filter == Filter::Nearest { "nearest" } else { "linear" })
    };
    let sampler = |texture: scene::Texture| Sampler {
        uv_set: texture.uv_set,
        wrap: texture.wrap.map(|wrap| match wrap {
            Wrap::Mirror => "mirror",
            Wrap::Clamp => "clamp",
            _ => "repeat",
        }),
        mag_filter: filter(texture.mag_filter),
        min_filter: filter(texture.min_filter),
        mipmap_filter: filter(texture.mipmap_filter),
    };
    let textures = [
        ("image", material.color_texture),
        ("emission_image", material.emission_texture),
        ("metallic_roughness_image", material.metallic_roughness_texture),
        ("normal_image", material.normal_texture),
        ("occlusion_image", material.occlusion_texture),
    ];
    textures.into_iter().filter_map(|(name, texture)| Some((name, sampler(texture?)))).collect()
}

/// A decoded texture.
#[pyclass(frozen, get_all, module = "zeromesh")]
pub(crate) struct Image {
    name: String,
    pixels: Py<PyAny>,
}

/// Makes the objects. Every slice that it is given comes from the storage.
struct Maker<'b, 'py>(&'b Bound<'py, Storage>);

impl Maker<'_, '_> {
    fn each<S, T: PyClass + Into<PyClassInitializer<T>>>(
        &self,
        items: impl IntoIterator<Item = S>,
        make: impl Fn(S) -> PyResult<T>,
    ) -> PyResult<Vec<Py<T>>> {
        items.into_iter().map(|item| Py::new(self.0.py(), make(item)?)).collect()
    }

    fn shaped<T: Element>(&self, numbers: &[T], row: &[usize]) -> PyResult<Py<PyAny>> {
        // SAFETY: the numbers belong to the storage, which is frozen.
        unsafe { view::packed(self.0, numbers, row) }
    }

    fn array<T: Element, const N: usize>(&self, rows: &[[T; N]]) -> PyResult<Py<PyAny>> {
        self.shaped(rows.as_flattened(), &[N])
    }

    fn optional<T: Element, const N: usize>(&self, rows: &[[T; N]]) -> PyResult<Option<Py<PyAny>>> {
        (!rows.is_empty()).then(|| self.array(rows)).transpose()
    }

    fn level(&self, level: &scene::Level) -> PyResult<Level> {
        Ok(Level {
            positions: self.array(&level.positions)?,
            normals: self.array(&level.normals)?,
            tangents: self.optional(&level.tangents)?,
            uv_sets: level.uv_sets.iter().map(|uvs| self.array(uvs)).collect::<PyResult<_>>()?,
            colors: self.optional(&level.colors)?,
            joints: self.optional(&level.joints)?,
            weights: self.optional(&level.weights)?,
            all_influences: level
                .all_influences
                .iter()
                .map(|set| Ok((self.array(&set.joints)?, self.array(&set.weights)?)))
                .collect::<PyResult<_>>()?,
            morph_targets: self.each(&level.morph_targets, |target| {
                let (positions, normals) =
                    (self.array(&target.positions)?, self.array(&target.normals)?);
                Ok(MorphTarget {
                    name: target.name.clone(),
                    vertices: self.shaped(&target.vertices, &[])?,
                    positions,
                    normals,
                })
            })?,
            primitives: self.each(&level.primitives, |primitive| {
                let (topology, corners) = match primitive.topology {
                    Topology::Triangles => ("triangles", 3),
                    Topology::Lines => ("lines", 2),
                    _ => ("points", 1),
                };
                Ok(Primitive {
                    topology,
                    indices: self.shaped(&primitive.indices, &[corners])?,
                    slot: primitive.slot,
                })
            })?,
        })
    }
}

impl Scene {
    pub fn new(py: Python<'_>, scene: zeromesh::Scene) -> PyResult<Self> {
        let storage = Bound::new(py, Storage(scene))?;
        let (maker, scene) = (Maker(&storage), &storage.get().0);
        let world = matrices(py, scene.world_matrices().into_iter())?.into_bound(py);
        Ok(Self {
            format: scene.format().map_or("", zeromesh::Format::as_str),
            copyright: scene.copyright().into(),
            missing: scene.missing().into(),
            warnings: texts(scene.warnings()),
            codes: codes(scene.warnings()),
            meshes: maker.each(scene.meshes(), |mesh| {
                Ok(Mesh {
                    name: mesh.name.clone(),
                    levels: maker.each(&mesh.levels, |level| maker.level(level))?,
                })
            })?,
            nodes: maker.each(scene.nodes().iter().cloned().enumerate(), |(index, node)| {
                let scene::Node { name, parent, mesh, skin, materials, morph_weights, .. } = node;
                Ok(Node {
                    name,
                    parent,
                    world_matrix: world.get_item(index)?.unbind(),
                    mesh,
                    skin,
                    materials,
                    morph_weights,
                })
            })?,
            skins: maker.each(scene.skins(), |skin| {
                Ok(Skin {
                    joints: skin.joints.clone(),
                    inverse_bind_matrices: matrices(
                        py,
                        skin.inverse_bind_matrices.iter().copied(),
                    )?,
                })
            })?,
            materials: maker.each(scene.materials(), |material| {
                let image = |texture: Option<scene::Texture>| texture.map(|texture| texture.image);
                Ok(Material {
                    name: material.name.clone(),
                    color: material.color,
                    image: image(material.color_texture),
                    metallic: material.metallic,
                    roughness: material.roughness,
                    metallic_roughness_image: image(material.metallic_roughness_texture),
                    normal_image: image(material.normal_texture),
                    emission: material.emission,
                    emission_image: image(material.emission_texture),
                    double_sided: material.double_sided,
                    alpha_mode: match material.alpha_mode {
                        AlphaMode::Mask => "mask",
                        AlphaMode::Blend => "blend",
                        _ => "opaque",
                    },
                    alpha_cutoff: material.alpha_cutoff,
                    normal_scale: material.normal_scale,
                    occlusion_image: image(material.occlusion_texture),
                    occlusion_strength: material.occlusion_strength,
                    samplers: samplers(material),
                })
            })?,
            images: maker.each(scene.images(), |image| {
                Ok(Image {
                    name: image.name.clone(),
                    pixels: maker
                        .shaped(image.pixels.as_flattened(), &[image.width as usize, 4])?,
                })
            })?,
        })
    }
}
