//! Makes the Python objects of a scene. Their arrays are views onto the Rust scene.

use super::Storage;
use super::parts::{
    Array, Corrective, Image, Level, Material, Mesh, MorphTarget, Node, Pose, Primitive, Sampler,
    Skin, Transform,
};
use crate::view::{self, matrices};
use numpy::Element;
use pyo3::prelude::*;
use pyo3::{PyClass, PyClassInitializer};
use std::collections::BTreeMap;
use zeromesh::scene::{self, AlphaMode, Filter, Topology, Wrap};

/// Every slice that this is given comes from its storage.
pub(super) struct Maker<'b, 'py>(pub &'b Bound<'py, Storage>);

impl Maker<'_, '_> {
    /// Makes an object of each item.
    pub fn each<S, T: PyClass + Into<PyClassInitializer<T>>>(
        &self,
        items: impl IntoIterator<Item = S>,
        make: impl Fn(&Self, S) -> PyResult<T>,
    ) -> PyResult<Vec<Py<T>>> {
        items.into_iter().map(|item| Py::new(self.0.py(), make(self, item)?)).collect()
    }

    fn shaped<T: Element>(&self, numbers: &[T], row: &[usize]) -> PyResult<Array> {
        // SAFETY: the numbers belong to the storage, which is frozen.
        unsafe { view::packed(self.0, numbers, row) }
    }

    fn array<T: Element, const N: usize>(&self, rows: &[[T; N]]) -> PyResult<Array> {
        self.shaped(rows.as_flattened(), &[N])
    }

    fn optional<T: Element, const N: usize>(&self, rows: &[[T; N]]) -> PyResult<Option<Array>> {
        (!rows.is_empty()).then(|| self.array(rows)).transpose()
    }

    pub fn mesh(&self, mesh: &scene::Mesh) -> PyResult<Mesh> {
        Ok(Mesh { name: mesh.name.clone(), levels: self.each(&mesh.levels, Self::level)? })
    }

    fn level(&self, level: &scene::Level) -> PyResult<Level> {
        let mut all_influences = Vec::new();
        for set in &level.all_influences {
            all_influences.push((self.array(&set.joints)?, self.array(&set.weights)?));
        }
        Ok(Level {
            positions: self.array(&level.positions)?,
            normals: self.array(&level.normals)?,
            tangents: self.optional(&level.tangents)?,
            uv_sets: level.uv_sets.iter().map(|uvs| self.array(uvs)).collect::<PyResult<_>>()?,
            colors: self.optional(&level.colors)?,
            joints: self.optional(&level.joints)?,
            weights: self.optional(&level.weights)?,
            all_influences,
            morph_targets: self.each(&level.morph_targets, Self::morph_target)?,
            primitives: self.each(&level.primitives, Self::primitive)?,
        })
    }

    fn morph_target(&self, target: &scene::MorphTarget) -> PyResult<MorphTarget> {
        Ok(MorphTarget {
            name: target.name.clone(),
            vertices: self.shaped(&target.vertices, &[])?,
            positions: self.array(&target.positions)?,
            normals: self.array(&target.normals)?,
        })
    }

    fn primitive(&self, primitive: &scene::Primitive) -> PyResult<Primitive> {
        let (topology, corners) = match primitive.topology {
            Topology::Triangles => ("triangles", 3),
            Topology::Lines => ("lines", 2),
            _ => ("points", 1),
        };
        let indices = self.shaped(&primitive.indices, &[corners])?;
        Ok(Primitive { topology: topology.into(), indices, slot: primitive.slot })
    }

    fn transform(&self, transform: scene::Transform) -> PyResult<Py<Transform>> {
        let scene::Transform { translation, rotation, scale, .. } = transform;
        Py::new(self.0.py(), Transform { translation, rotation, scale })
    }

    fn transforms(
        &self,
        all: &[(usize, scene::Transform)],
    ) -> PyResult<BTreeMap<usize, Py<Transform>>> {
        all.iter().map(|&(node, transform)| Ok((node, self.transform(transform)?))).collect()
    }

    pub fn nodes(&self, scene: &zeromesh::Scene) -> PyResult<Vec<Py<Node>>> {
        let py = self.0.py();
        let world = matrices(py, scene.world_matrices().into_iter())?.into_bound(py);
        self.each(scene.nodes().iter().enumerate(), |_, (index, node)| {
            Ok(Node {
                name: node.name.clone(),
                parent: node.parent,
                transform: self.transform(node.transform)?,
                world_matrix: world.get_item(index)?.unbind(),
                mesh: node.mesh,
                skin: node.skin,
                materials: node.materials.clone(),
                morph_weights: node.morph_weights.clone(),
            })
        })
    }

    pub fn skin(&self, skin: &scene::Skin) -> PyResult<Skin> {
        Ok(Skin {
            root: skin.root,
            joints: skin.joints.clone(),
            parents: skin.parents.clone(),
            inverse_bind_matrices: matrices(
                self.0.py(),
                skin.inverse_bind_matrices.iter().copied(),
            )?,
        })
    }

    pub fn pose(&self, pose: &scene::Pose) -> PyResult<Pose> {
        let transforms = self.transforms(&pose.transforms)?;
        Ok(Pose { name: pose.name.clone(), short_name: pose.short_name().into(), transforms })
    }

    pub fn corrective(&self, corrective: &scene::Corrective) -> PyResult<Corrective> {
        let transforms = self.transforms(&corrective.transforms)?;
        Ok(Corrective { controls: corrective.controls.clone(), transforms })
    }

    pub fn material(&self, material: &scene::Material) -> PyResult<Material> {
        let textures = [
            ("image", material.color_texture),
            ("emission_image", material.emission_texture),
            ("metallic_roughness_image", material.metallic_roughness_texture),
            ("normal_image", material.normal_texture),
            ("occlusion_image", material.occlusion_texture),
        ];
        let mut samplers = BTreeMap::new();
        for (property, texture) in textures {
            if let Some(texture) = texture {
                samplers.insert(property.into(), Py::new(self.0.py(), sampler(texture))?);
            }
        }
        let image = |texture: Option<scene::Texture>| texture.map(|texture| texture.image);
        let alpha_mode = match material.alpha_mode {
            AlphaMode::Mask => "mask",
            AlphaMode::Blend => "blend",
            _ => "opaque",
        };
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
            unlit: material.unlit,
            alpha_mode: alpha_mode.into(),
            alpha_cutoff: material.alpha_cutoff,
            normal_scale: material.normal_scale,
            occlusion_image: image(material.occlusion_texture),
            occlusion_strength: material.occlusion_strength,
            samplers,
        })
    }

    pub fn image(&self, image: &scene::Image) -> PyResult<Image> {
        let pixels = self.shaped(image.pixels.as_flattened(), &[image.width as usize, 4])?;
        Ok(Image { name: image.name.clone(), pixels })
    }
}

fn sampler(texture: scene::Texture) -> Sampler {
    let filter = |filter| if filter == Filter::Nearest { "nearest" } else { "linear" }.into();
    Sampler {
        uv_set: texture.uv_set,
        wrap: texture.wrap.map(|wrap| match wrap {
            Wrap::Mirror => "mirror".into(),
            Wrap::Clamp => "clamp".into(),
            _ => "repeat".into(),
        }),
        mag_filter: texture.mag_filter.map(filter),
        min_filter: texture.min_filter.map(filter),
        mipmap_filter: texture.mipmap_filter.map(filter),
    }
}
