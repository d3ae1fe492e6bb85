//! `stf.armature` and `stf.bone`.

use super::resources::{Kind, Resources};
use crate::error::Result;
use crate::limits::Budget;

/// A skeleton.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Armature {
    /// The name, which may be empty.
    pub name: String,
    /// The bones, depth first, so that each follows its parent.
    pub bones: Vec<Bone>,
}

/// A bone at rest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bone {
    /// The name, which may be empty.
    pub name: String,
    /// The parent's position in [`Armature::bones`].
    pub parent: Option<usize>,
    /// The origin, relative to the armature and not to the parent.
    pub translation: [f32; 3],
    /// The rotation as `[x, y, z, w]`, relative to the armature.
    pub rotation: [f32; 4],
    /// How far the bone reaches along its own +Y.
    pub length: f32,
    /// Whether it starts at its parent's tail.
    pub connected: bool,
    /// Whether it is meant to move vertices.
    pub deforms: bool,
}

/// For each `stf.bone` resource, its armature and its position there.
pub(super) struct BonePlaces(Vec<Option<(usize, usize)>>);

impl BonePlaces {
    /// The position of a bone resource in `armature`, if it belongs to it.
    pub fn within(&self, armature: usize, bone: usize) -> Option<usize> {
        self.0[bone].filter(|place| place.0 == armature).map(|place| place.1)
    }
}

pub(super) fn read_all(
    resources: &Resources<'_, '_>,
    budget: &mut Budget,
) -> Result<(Vec<Armature>, BonePlaces)> {
    budget.charge(resources.count(Kind::Bone), size_of::<Bone>(), "stf.bone")?;
    let mut places = vec![None; resources.count(Kind::Bone)];
    let mut armatures = Vec::new();
    for armature in resources.scopes(Kind::Armature) {
        let roots = armature.find_all("root_bones", Kind::Bone)?;
        let mut pending: Vec<_> =
            roots.into_iter().flatten().rev().map(|bone| (bone, None)).collect();
        let mut bones = Vec::new();
        while let Some((bone, parent)) = pending.pop() {
            let scope = resources.scope(Kind::Bone, bone);
            if places[bone].replace((armatures.len(), bones.len())).is_some() {
                return Err(scope.invalid(format_args!(
                    "bone `{}` is reached twice, but bones must form a tree",
                    scope.resource.id
                )));
            }
            let children = scope.find_all("children", Kind::Bone)?;
            pending.extend(
                children.into_iter().flatten().rev().map(|child| (child, Some(bones.len()))),
            );
            bones.push(Bone {
                name: scope.get("name").string(),
                parent,
                translation: scope.get("translation").floats([0.0; 3]),
                rotation: scope.get("rotation").floats([0.0, 0.0, 0.0, 1.0]),
                length: scope.get("length").float().unwrap_or(0.0),
                connected: scope.get("connected").boolean().unwrap_or(false),
                deforms: scope.get("deform").boolean().unwrap_or(true),
            });
        }
        armatures.push(Armature { name: armature.get("name").string(), bones });
    }
    Ok((armatures, BonePlaces(places)))
}
