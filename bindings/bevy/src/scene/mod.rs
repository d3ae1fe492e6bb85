//! `Scene0`: the whole asset as entities.

mod face;
mod materials;
mod model;

pub use face::FaceControls;
pub(crate) use model::read;

use crate::{Label, convert};
use bevy_app::{App, PostUpdate};
use bevy_asset::{Asset, AssetApp, Assets, Handle, LoadContext};
use bevy_camera::primitives::{Aabb, MeshAabb};
use bevy_camera::visibility::{
    DynamicSkinnedMeshBounds, InheritedVisibility, NoFrustumCulling, ViewVisibility, Visibility,
    VisibilityClass,
};
use bevy_ecs::prelude::*;
use bevy_math::{Mat4, Quat, Vec3};
use bevy_mesh::morph::{MAX_MORPH_WEIGHTS, MeshMorphWeights, MorphAttributes, MorphWeights};
use bevy_mesh::skinning::SkinnedMesh;
use bevy_mesh::{Mesh, Mesh3d};
use bevy_pbr::{MeshMaterial3d, StandardMaterial};
use bevy_transform::components::{GlobalTransform, Transform, TransformTreeChanged};
use bevy_transform::plugins::TransformSystems;
use bevy_world_serialization::WorldAsset;
use materials::Materials;
use zeromesh::Scene;
use zeromesh::scene::{Level, Primitive};

/// An app without a renderer can spawn the scene too.
pub(crate) fn register(app: &mut App) {
    fn provide<A: Asset>(app: &mut App) {
        if !app.world().contains_resource::<Assets<A>>() {
            app.init_asset::<A>();
        }
    }
    provide::<WorldAsset>(app);
    provide::<StandardMaterial>(app);
    provide::<bevy_image::Image>(app);
    app.register_type::<(Name, ChildOf, Children, Transform, GlobalTransform, TransformTreeChanged)>()
        .register_type::<(Visibility, InheritedVisibility, ViewVisibility, VisibilityClass)>()
        .register_type::<(Aabb, DynamicSkinnedMeshBounds, NoFrustumCulling)>()
        .register_type::<(Mesh3d, MeshMaterial3d<StandardMaterial>, SkinnedMesh)>()
        .register_type::<(MorphWeights, MeshMorphWeights, face::Rig, FaceControls)>()
        .add_systems(PostUpdate, face::pose.before(TransformSystems::Propagate));
}

fn transform(source: zeromesh::scene::Transform) -> Transform {
    Transform {
        translation: source.translation.into(),
        rotation: Quat::from_array(source.rotation),
        scale: source.scale.into(),
    }
}

/// The meshes that the scene draws: the primitives of each mesh's finest level.
pub(crate) struct Drawn<'s> {
    scene: &'s Scene,
    needs_tangents: bool,
    /// For each mesh of the scene, its primitives with their bounds.
    meshes: Vec<Vec<(Handle<Mesh>, Aabb)>>,
}

impl<'s> Drawn<'s> {
    pub fn new(scene: &'s Scene) -> Self {
        Self {
            scene,
            needs_tangents: scene
                .materials()
                .iter()
                .any(|material| material.normal_texture.is_some()),
            meshes: vec![Vec::new(); scene.meshes().len()],
        }
    }

    /// Labels the next primitive of a mesh's finest level, and gives it what Bevy needs to light it
    /// with a normal map and to cull it as it moves.
    pub fn add(
        &mut self,
        mesh: usize,
        primitive: usize,
        mut part: Mesh,
        context: &mut LoadContext<'_>,
    ) {
        let level = &self.scene.meshes()[mesh].levels[0];
        // Both fail only for want of coordinates or of joints, and are then of no use.
        if self.needs_tangents && level.tangents.is_empty() {
            _ = part.generate_tangents();
        }
        _ = part.generate_skinned_mesh_bounds();
        let bounds = part.compute_aabb().unwrap_or_default();
        let mut label = Label::Primitive { mesh, level: 0, primitive }.to_string();
        if primitive == 0 && level.morph_targets.len() > MAX_MORPH_WEIGHTS {
            let path = context.path();
            tracing::warn!("{path}: Bevy takes only the first {MAX_MORPH_WEIGHTS} morph targets");
        }
        // A mesh with morph targets cannot be drawn without weights, so the scene has its own copy.
        if !level.morph_targets.is_empty() {
            context.add_labeled_asset(label, part.clone());
            add_morph_targets(&mut part, level, &level.primitives[primitive]);
            label = format!("{}/Mesh{mesh}/Primitive{primitive}", Label::Scene);
        }
        self.meshes[mesh].push((context.add_labeled_asset(label, part), bounds));
    }
}

fn add_morph_targets(mesh: &mut Mesh, level: &Level, primitive: &Primitive) {
    let targets = &level.morph_targets[..level.morph_targets.len().min(MAX_MORPH_WEIGHTS)];
    let vertices = convert::vertices(primitive);
    let offsets = targets.iter().flat_map(|target| {
        vertices.iter().map(|vertex| match target.vertices.binary_search(vertex) {
            Ok(at) => MorphAttributes::new(
                target.positions[at].into(),
                target.normals[at].into(),
                Vec3::ZERO,
            ),
            Err(_) => MorphAttributes::default(),
        })
    });
    mesh.set_morph_targets(offsets.collect());
    mesh.set_morph_target_names(targets.iter().map(|target| target.name.clone()).collect());
}

/// One entity for each node, and below it one for each primitive.
pub(crate) fn add(scene: &Scene, Drawn { meshes, .. }: &Drawn<'_>, context: &mut LoadContext<'_>) {
    let mut materials = Materials::new(scene);
    let mut world = World::new();
    let root = world.spawn((Transform::default(), Visibility::default())).id();
    let entities = Vec::from_iter(scene.nodes().iter().map(|node| {
        world
            .spawn((Name::new(node.name.clone()), transform(node.transform), Visibility::default()))
            .id()
    }));
    for ((node, &entity), matrix) in scene.nodes().iter().zip(&entities).zip(scene.world_matrices())
    {
        world
            .entity_mut(entity)
            .insert(ChildOf(node.parent.map_or(root, |parent| entities[parent])));
        let Some(mesh) = node.mesh else { continue };
        let is_mirrored = Mat4::from_cols_array(&matrix).determinant() < 0.0;
        let level = &scene.meshes()[mesh].levels[0];
        let weights = (0..level.morph_targets.len())
            .map(|target| *node.morph_weights.get(target).unwrap_or(&0.0));
        let first = meshes[mesh].first().map(|part| part.0.clone());
        let weights = MorphWeights::new(weights.take(MAX_MORPH_WEIGHTS).collect(), first);
        if let Some(weights) = weights.ok().filter(|morph| !morph.weights().is_empty()) {
            world.entity_mut(entity).insert(weights);
        }
        for (primitive, (handle, bounds)) in level.primitives.iter().zip(&meshes[mesh]) {
            let material = materials.get(node.material(primitive.slot), is_mirrored, context);
            let mut part = world.spawn((Mesh3d(handle.clone()), MeshMaterial3d(material), *bounds));
            part.insert((Visibility::default(), ChildOf(entity)));
            if !level.morph_targets.is_empty() {
                part.insert((MeshMorphWeights::Reference(entity), NoFrustumCulling));
            }
            if let Some(skin) = node.skin {
                let skinned = SkinnedMesh {
                    inverse_bindposes: context
                        .get_label_handle(Label::InverseBindposes { mesh }.to_string()),
                    joints: scene.skins()[skin]
                        .joints
                        .iter()
                        .map(|&joint| entities[joint])
                        .collect(),
                };
                part.insert((skinned, DynamicSkinnedMeshBounds));
            }
        }
    }
    if !scene.poses().is_empty() {
        world.entity_mut(root).insert(face::Rig::new(scene.face(), entities));
    }
    context.add_labeled_asset(Label::Scene.to_string(), WorldAsset::new(world));
}
