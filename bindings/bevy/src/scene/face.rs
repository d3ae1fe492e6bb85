//! Posing a head.

use bevy_ecs::prelude::*;
use bevy_reflect::Reflect;
use bevy_transform::components::Transform;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use zeromesh::scene::Face;

/// The FACS controls of the heads below this entity, blended with their correctives. Put it beside
/// the `WorldAssetRoot`, before or after the scene has loaded.
///
/// ```
/// let mut smile = zeromesh_bevy::FaceControls::default().with("LeftLipCornerPuller", 1.0);
/// smile.set("JawDrop", 0.4);
/// assert_eq!(smile.get("JawDrop"), 0.4);
/// ```
#[derive(Component, Reflect, Clone, Debug, Default)]
#[reflect(Component, no_auto_register)]
pub struct FaceControls {
    weights: BTreeMap<String, f32>,
}

impl FaceControls {
    /// Sets a control, by its short or full name in any case. A name that a head lacks is logged.
    pub fn set(&mut self, name: impl Into<String>, weight: f32) {
        self.weights.insert(name.into(), weight);
    }

    /// As [`set`](Self::set).
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, weight: f32) -> Self {
        self.set(name, weight);
        self
    }

    /// What was set under this name, or 0.
    pub fn get(&self, name: &str) -> f32 {
        self.weights.get(name).copied().unwrap_or(0.0)
    }
}

#[derive(Reflect, Clone)]
#[reflect(opaque, no_auto_register)]
struct Shared(Arc<Face>);

#[derive(Component, Reflect)]
#[reflect(Component, no_auto_register)]
pub(super) struct Rig {
    face: Shared,
    #[entities]
    nodes: Vec<Entity>,
}

impl Rig {
    pub fn new(face: Face, nodes: Vec<Entity>) -> Self {
        Self { face: Shared(Arc::new(face)), nodes }
    }
}

pub(super) fn pose(
    rigs: Query<(Entity, Ref<Rig>)>,
    controls: Query<Ref<FaceControls>>,
    parents: Query<&ChildOf>,
    mut transforms: Query<&mut Transform>,
    mut logged: Local<BTreeSet<String>>,
) {
    for (entity, rig) in &rigs {
        let nearest = parents.iter_ancestors(entity).find_map(|above| controls.get(above).ok());
        let Some(set) = nearest.filter(|set| set.is_changed() || rig.is_added()) else { continue };
        let face = &rig.face.0;
        let mut weights = vec![0.0; face.controls().len()];
        for (name, &weight) in &set.weights {
            match face.control_index(name) {
                Some(control) => weights[control] = weight,
                None if logged.insert(name.clone()) => {
                    tracing::warn!("a head has no control {name:?}")
                }
                None => {}
            }
        }
        for (node, posed) in face.pose(&weights) {
            if let Ok(mut transform) = transforms.get_mut(rig.nodes[node]) {
                *transform = super::transform(posed);
            }
        }
    }
}
