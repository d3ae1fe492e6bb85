//! `stf.node` and the instances that nodes hold.

use super::armature::BonePlaces;
use super::json::{Json, Token};
use super::resources::{Kind, Resources, Scope};
use crate::error::Result;
use crate::geometry::hierarchy;
use crate::limits::Budget;

/// A translation, rotation and scale, applied to a point in the reverse of that order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transform {
    /// The translation.
    pub translation: [f32; 3],
    /// The rotation as `[x, y, z, w]`.
    pub rotation: [f32; 4],
    /// The scale, which may be negative.
    pub scale: [f32; 3],
}

impl Transform {
    fn read(trs: Json<'_>) -> Self {
        let part = |index| trs.items().nth(index).unwrap_or_default();
        Self {
            translation: part(0).floats([0.0; 3]),
            rotation: part(1).floats([0.0, 0.0, 0.0, 1.0]),
            scale: part(2).floats([1.0; 3]),
        }
    }
}

/// An object in the scene.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node {
    /// The name, which may be empty.
    pub name: String,
    /// The node that lists this one as a child.
    pub parent: Option<usize>,
    /// Relative to the parent, or to the posed bone of [`parent_bone`](Self::parent_bone).
    pub transform: Transform,
    /// Whether the node is shown.
    pub enabled: bool,
    /// What the node holds, if that is a mesh or an armature.
    pub instance: Option<Instance>,
    /// A node that holds an armature, and the bone of it that this node follows.
    pub parent_bone: Option<(usize, usize)>,
}

/// What a node holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Instance {
    /// `stf.instance.mesh`.
    Mesh(MeshInstance),
    /// `stf.instance.armature`.
    Armature(ArmatureInstance),
}

/// One use of a mesh.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshInstance {
    /// The mesh.
    pub mesh: usize,
    /// The node whose armature moves it.
    pub armature_node: Option<usize>,
    /// Materials by slot; `None` keeps the mesh's own.
    pub materials: Vec<Option<usize>>,
    /// Values by blendshape; `None` keeps the mesh's own.
    pub blendshape_values: Vec<Option<f32>>,
}

/// One use of an armature.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ArmatureInstance {
    /// The armature.
    pub armature: usize,
    /// Bones with their whole transform relative to their parent. Other bones are at rest.
    pub pose: Vec<(usize, Transform)>,
}

pub(super) fn read_all(
    resources: &Resources<'_, '_>,
    bones: &BonePlaces,
    budget: &mut Budget,
) -> Result<Vec<Node>> {
    let count = resources.count(Kind::Node);
    budget.charge(count, size_of::<Node>(), "stf.node")?;
    let (mut nodes, mut parents, mut bindings) =
        (Vec::with_capacity(count), vec![None; count], Vec::new());
    for (index, scope) in resources.scopes(Kind::Node).enumerate() {
        for child in scope.find_all("children", Kind::Node)?.into_iter().flatten() {
            if parents[child].replace(index).is_some() {
                return Err(scope.invalid(
                    "a child is listed twice, here or by another node, but nodes must form a tree",
                ));
            }
        }
        let mut binding = scope.get("parent_binding").items();
        if let (Some(node), Some(bone)) = (binding.next(), binding.nth(1)) {
            let (node, bone) = (
                scope.find(node, Kind::Node, "parent_binding")?,
                scope.find(bone, Kind::Bone, "parent_binding")?,
            );
            bindings.extend(node.zip(bone).map(|target| (index, target)));
        }
        nodes.push(Node {
            name: scope.get("name").string(),
            parent: None,
            transform: Transform::read(scope.get("trs")),
            enabled: scope.get("enabled").boolean().unwrap_or(true),
            instance: read_instance(&scope, bones, budget)?,
            parent_bone: None,
        });
    }
    for (index, (holder, bone)) in bindings {
        if let Some(Instance::Armature(instance)) = &nodes[holder].instance {
            nodes[index].parent_bone =
                bones.within(instance.armature, bone).map(|bone| (holder, bone));
        }
    }
    for (node, parent) in nodes.iter_mut().zip(&parents) {
        node.parent = *parent;
    }
    let by_binding =
        |node: usize| nodes[node].parent_bone.map(|(holder, _)| holder).or(parents[node]);
    match hierarchy::find_cycle(count, |node| parents[node])
        .or_else(|| hierarchy::find_cycle(count, by_binding))
    {
        Some(node) => {
            Err(resources.scope(Kind::Node, node).invalid("the node is its own ancestor"))
        }
        None => Ok(nodes),
    }
}

fn read_instance(
    node: &Scope<'_, '_, '_>,
    bones: &BonePlaces,
    budget: &mut Budget,
) -> Result<Option<Instance>> {
    let reference = node.get("instance");
    // Many nodes may name one instance, and each gets a copy.
    let mut open = |kind| -> Result<Option<Scope<'_, '_, '_>>> {
        let Some(index) = node.find(reference, kind, "instance")? else { return Ok(None) };
        let scope = node.all.scope(kind, index);
        budget.charge(scope.resource.json.0.len(), size_of::<Token<'_>>(), node.place())?;
        Ok(Some(scope))
    };
    if let Some(scope) = open(Kind::MeshInstance)? {
        return Ok(Some(Instance::Mesh(MeshInstance {
            mesh: scope.require(scope.get("mesh"), Kind::Mesh, "mesh")?,
            armature_node: scope.find(
                scope.get("armature_instance"),
                Kind::Node,
                "armature_instance",
            )?,
            materials: scope.find_all("materials", Kind::Material)?,
            blendshape_values: scope.get("blendshape_values").items().map(Json::float).collect(),
        })));
    }
    let Some(scope) = open(Kind::ArmatureInstance)? else { return Ok(None) };
    let armature = scope.require(scope.get("armature"), Kind::Armature, "armature")?;
    let pose = scope.get("pose").entries().filter_map(|(id, trs)| {
        Some((bones.within(armature, scope.all.position(id, Kind::Bone)?)?, Transform::read(trs)))
    });
    Ok(Some(Instance::Armature(ArmatureInstance { armature, pose: pose.collect() })))
}
