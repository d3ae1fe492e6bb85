//! Names, bones and weights in the form that C takes them.

use crate::boundary::{Outcome, c_string, no_such};
use std::ffi::{CStr, CString};
use zeromesh::{Scene, roblox};

pub(crate) struct Bone {
    pub name: CString,
    pub parent: Option<usize>,
    pub inverse_bind: [f32; 16],
}

/// What C cannot take from a view as it is. It is made on first use.
#[derive(Default)]
pub(crate) struct Rigs {
    /// Each mesh's name and skeleton.
    pub meshes: Vec<(CString, Option<usize>)>,
    pub skeletons: Vec<Vec<Bone>>,
    pub joints: Vec<[u16; 4]>,
    pub weights: Vec<[f32; 4]>,
}

impl Rigs {
    pub fn of_roblox(mesh: &roblox::Mesh<'_>) -> Self {
        let mut rigs =
            Self { meshes: vec![(CString::default(), mesh.skin().map(|_| 0))], ..Self::default() };
        if let Some(skin) = mesh.skin() {
            let bones = skin.bones().iter().enumerate().map(|(index, bone)| Bone {
                name: c_string(&skin.bone_name(index).unwrap_or_default()),
                parent: bone.parent(),
                inverse_bind: glam::Mat4::from_cols_array(&bone.bind_matrix())
                    .try_inverse()
                    .unwrap_or_default()
                    .to_cols_array(),
            });
            rigs.skeletons.push(bones.collect());
            (rigs.joints, rigs.weights) = skin
                .all_influences()
                .iter()
                .map(|vertex| (vertex.bones(), vertex.weights()))
                .unzip();
        }
        rigs
    }

    pub fn of_scene(scene: &Scene) -> Self {
        let mut meshes: Vec<_> =
            scene.meshes().iter().map(|mesh| (c_string(&mesh.name), None)).collect();
        scene
            .nodes()
            .iter()
            .rev()
            .filter_map(|node| Some((node.mesh?, node.skin)))
            .for_each(|(mesh, skin)| meshes[mesh].1 = skin);
        let skeletons = scene.skins().iter().map(|skin| {
            let joints = skin.joints.iter().zip(&skin.parents).zip(&skin.inverse_bind_matrices);
            joints
                .map(|((&node, &parent), &inverse_bind)| Bone {
                    name: c_string(&scene.nodes()[node].name),
                    parent,
                    inverse_bind,
                })
                .collect()
        });
        Self { meshes, skeletons: skeletons.collect(), ..Self::default() }
    }

    pub(crate) fn mesh(&self, mesh: usize) -> Outcome<(&CStr, &[Bone])> {
        let (name, skeleton) = self.meshes.get(mesh).ok_or_else(|| no_such("mesh", mesh))?;
        Ok((name, skeleton.map_or(&[], |skeleton| &self.skeletons[skeleton])))
    }
}

/// The scene's names, as C strings.
#[derive(Default)]
pub(crate) struct Names {
    pub materials: Vec<CString>,
    pub images: Vec<CString>,
    pub copyright: CString,
    pub missing: Vec<CString>,
    /// By mesh.
    pub morph_targets: Vec<Vec<CString>>,
}

impl Names {
    pub(crate) fn of(scene: &Scene) -> Self {
        let targets = scene.meshes().iter().map(|mesh| &mesh.levels[0].morph_targets);
        Self {
            materials: scene.materials().iter().map(|material| c_string(&material.name)).collect(),
            images: scene.images().iter().map(|image| c_string(&image.name)).collect(),
            copyright: c_string(scene.copyright()),
            missing: scene.missing().iter().map(|name| c_string(name)).collect(),
            morph_targets: targets
                .map(|all| all.iter().map(|target| c_string(&target.name)).collect())
                .collect(),
        }
    }
}
