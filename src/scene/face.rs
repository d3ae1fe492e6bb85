//! Blending a head's controls.

use super::angles::{from_euler, to_euler};
use super::{Pose, Scene, Transform};
use crate::roblox::controls::short_name;
use glam::{EulerRot, Quat, Vec3};
use std::collections::BTreeMap;

/// What is added to a face while two or three controls are set at once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Corrective {
    /// Positions in [`Scene::poses`]. Its weight is the product of theirs.
    pub controls: Vec<usize>,
    /// Nodes, each with the transform that this alone would give it at weight 1.
    pub transforms: Vec<(usize, Transform)>,
}

impl Corrective {
    /// What is added where these two or three controls meet. The transforms are given as a
    /// [pose's](Pose::new) are.
    pub fn new(controls: Vec<usize>, transforms: Vec<(usize, Transform)>) -> Self {
        Self { controls, transforms }
    }
}

/// A scene's controls and correctives, apart from the scene. It blends them as Roblox does: steps
/// are added up, and so are the angles about X, Y and Z.
///
/// ```
/// use zeromesh::{Asset, MeshFile, Scene};
///
/// let file = MeshFile::read("corpus/roblox/head-5.00.mesh")?;
/// let scene = Scene::from_asset(&Asset::parse(file.bytes())?)?;
/// let face = scene.face();
/// let mut weights = vec![0.0; scene.poses().len()];
/// weights[face.control_index("JawDrop").unwrap()] = 0.5;
/// assert!(face.pose(&weights).any(|(node, posed)| posed != scene.nodes()[node].transform));
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Face {
    names: Vec<String>,
    /// For each control and then each corrective, the controls whose weights multiply to its own.
    factors: Vec<Vec<usize>>,
    /// For each node that moves, its transform at rest and its moves.
    moves: BTreeMap<usize, (Transform, Vec<Move>)>,
}

/// What one control or corrective does to one node at full weight.
#[derive(Clone, Debug)]
struct Move {
    /// The control or corrective, as a position in [`Face::factors`].
    cause: usize,
    step: Vec3,
    angles: Vec3,
}

impl Scene {
    /// What is added where several of the [`poses`](Self::poses) meet.
    pub fn correctives(&self) -> &[Corrective] {
        &self.correctives
    }

    /// For posing the nodes after the scene has been made.
    pub fn face(&self) -> Face {
        let mut face = Face {
            names: self.poses.iter().map(|pose| pose.name.clone()).collect(),
            ..Face::default()
        };
        for (cause, (controls, transforms)) in self.expressions().enumerate() {
            face.factors.push(controls);
            for &(node, posed) in transforms {
                let rest = self.nodes[node].transform;
                let turn =
                    Quat::from_array(rest.rotation).conjugate() * Quat::from_array(posed.rotation);
                let step = Vec3::from(posed.translation) - Vec3::from(rest.translation);
                let (_, moves) = face.moves.entry(node).or_insert((rest, Vec::new()));
                moves.push(Move { cause, step, angles: to_euler(EulerRot::XYZ, turn).into() });
            }
        }
        face
    }

    /// The poses and then the correctives, each with the controls that weigh it.
    pub(crate) fn expressions(&self) -> impl Iterator<Item = (Vec<usize>, &[(usize, Transform)])> {
        let poses = self.poses.iter().enumerate();
        let poses = poses.map(|(control, pose)| (vec![control], &pose.transforms[..]));
        let correctives = self.correctives.iter();
        poses.chain(correctives.map(|mix| (mix.controls.clone(), &mix.transforms[..])))
    }
}

impl Pose {
    /// The name that Roblox files have for this control, such as `c_JD` for `JawDrop`. A control
    /// that Roblox does not know has only its one name.
    pub fn short_name(&self) -> &str {
        short_name(&self.name).unwrap_or(&self.name)
    }
}

impl Face {
    /// The names of the controls, in the order of their weights.
    pub fn controls(&self) -> &[String] {
        &self.names
    }

    /// Finds a control by its short or full name, ignoring case.
    pub fn control_index(&self, name: &str) -> Option<usize> {
        let is_wanted = |candidate: &str| candidate.eq_ignore_ascii_case(name);
        self.names.iter().position(|full_name| {
            is_wanted(full_name) || short_name(full_name).is_some_and(is_wanted)
        })
    }

    /// Each node that any control moves, with its transform at these weights. Missing ones count as
    /// 0.
    pub fn pose<'f>(&'f self, weights: &'f [f32]) -> impl Iterator<Item = (usize, Transform)> + 'f {
        self.moves.iter().map(move |(&node, (rest, moves))| {
            let mut translation = Vec3::from(rest.translation);
            let mut angles = Vec3::ZERO;
            for Move { cause, step, angles: turn } in moves {
                let weight: f32 = self.factors[*cause]
                    .iter()
                    .map(|&control| weights.get(control).unwrap_or(&0.0))
                    .product();
                translation += *step * weight;
                angles += *turn * weight;
            }
            let rotation =
                Quat::from_array(rest.rotation) * from_euler(EulerRot::XYZ, angles.into());
            (node, Transform::new(translation.into(), rotation.into(), rest.scale).unwrap_or(*rest))
        })
    }
}
