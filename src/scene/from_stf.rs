//! Fills a scene from an STF file: its nodes, armatures and instances.

use super::assembly::{Assembly, Joint, OBJECT_SIZE};
use super::{Material, Node, Scene, Transform, from_stf_mesh};
use crate::error::{Error, Result};
use crate::stf::{self, Document, Instance};

pub(super) fn convert(document: &Document<'_>, mut assembly: Assembly<'_>) -> Result<Scene> {
    assembly.scene.warnings = document.validate()?;
    assembly.levels(1)?;
    check_pose(document, &assembly)?;
    assembly.charge(document.materials().len(), OBJECT_SIZE)?;
    assembly.scene.materials.extend(document.materials().iter().map(material));
    for mesh in document.meshes() {
        let level = from_stf_mesh::level(mesh, &mut assembly)?;
        let joints =
            mesh.skin.as_ref().map_or(0, |skin| document.armatures()[skin.armature].bones.len());
        assembly.add_mesh(mesh.name.clone(), vec![level], joints);
    }

    // The file's nodes come first and keep their numbers.
    for node in document.nodes() {
        let transform = transform(&node.transform, &mut assembly);
        assembly.add_node(Node {
            name: node.name.clone(),
            parent: node.parent,
            transform,
            ..Node::default()
        })?;
    }
    let mut rigs = vec![None; document.nodes().len()];
    for (index, node) in document.nodes().iter().enumerate() {
        if let Some(Instance::Armature(instance)) = &node.instance {
            rigs[index] = add_rig(
                &document.armatures()[instance.armature],
                index,
                &instance.pose,
                &mut assembly,
            )?
            .map(|skin| (instance.armature, skin));
        }
    }
    bind_to_bones(document, &rigs, &mut assembly);

    let mut used = vec![false; document.meshes().len()];
    for (index, node) in document.nodes().iter().enumerate() {
        if let Some(Instance::Mesh(instance)) = &node.instance {
            used[instance.mesh] = true;
            let rig = instance.armature_node.and_then(|node| rigs[node]);
            place_mesh(document, index, instance.mesh, Some(instance), rig, &mut assembly)?;
        }
    }
    for mesh in (0..used.len()).filter(|&mesh| !used[mesh]) {
        let node = assembly
            .add_node(Node { name: document.meshes()[mesh].name.clone(), ..Node::default() })?;
        place_mesh(document, node, mesh, None, None, &mut assembly)?;
    }
    Ok(assembly.finish())
}

fn check_pose(document: &Document<'_>, assembly: &Assembly<'_>) -> Result<()> {
    let shapes = || {
        document.meshes().iter().flat_map(|mesh| &mesh.blendshapes).map(|shape| shape.name.as_str())
    };
    let Some((name, _)) = assembly
        .pose()?
        .iter()
        .find(|(name, _)| !shapes().any(|shape| shape.eq_ignore_ascii_case(name)))
    else {
        return Ok(());
    };
    if shapes().next().is_none() {
        return assembly.refuse_pose();
    }
    let known: Vec<_> = shapes().take(100).collect();
    Err(Error::invalid(
        "pose",
        format_args!("no blendshape is named `{name}`; there are {}", known.join(", ")),
    ))
}

fn material(source: &stf::Material) -> Material {
    let plain = Material::default();
    Material {
        name: source.name.clone(),
        color: source.color.unwrap_or(plain.color),
        metallic: source.metallic.unwrap_or(plain.metallic),
        roughness: source.roughness.unwrap_or(plain.roughness),
        ..plain
    }
}

fn transform(source: &stf::Transform, assembly: &mut Assembly<'_>) -> Transform {
    Transform::new(source.translation, source.rotation, source.scale).unwrap_or_else(|| {
        assembly.repairs.matrices += 1;
        Transform::default()
    })
}

/// Adds an armature's bones below `root` and returns their skin, unless there are no bones.
fn add_rig(
    armature: &stf::Armature,
    root: usize,
    pose: &[(usize, stf::Transform)],
    assembly: &mut Assembly<'_>,
) -> Result<Option<usize>> {
    if armature.bones.is_empty() {
        return Ok(None);
    }
    let joints = armature.bones.iter().map(|bone| Joint {
        name: bone.name.clone(),
        parent: bone.parent,
        frame: Transform::new(bone.translation, bone.rotation, [1.0; 3])
            .map_or(glam::DAffine3::NAN, |rest| rest.frame()),
    });
    let skin = assembly.add_skin(root, joints)?;
    for (bone, posed) in pose {
        let node = assembly.scene.skins[skin].joints[*bone];
        assembly.scene.nodes[node].transform = transform(posed, assembly);
    }
    Ok(Some(skin))
}

/// Moves the nodes that follow a bone below it. `rigs` has each node's armature and skin.
fn bind_to_bones(
    document: &Document<'_>,
    rigs: &[Option<(usize, usize)>],
    assembly: &mut Assembly<'_>,
) {
    let info = document.info();
    let patch =
        info.generator_version.strip_prefix("0.0.").and_then(|patch| patch.parse::<u32>().ok());
    let is_unreliable = info.generator == "stf_blender" && patch.is_some_and(|patch| patch < 9);
    let mut bound = false;
    for (index, node) in document.nodes().iter().enumerate() {
        if let Some((holder, bone)) = node.parent_bone
            && let Some((_, skin)) = rigs[holder]
        {
            assembly.scene.nodes[index].parent = Some(assembly.scene.skins[skin].joints[bone]);
            bound = true;
        }
    }
    if bound && is_unreliable {
        assembly.warn("stf.node", "exporters before 0.0.9 misplace nodes that follow a bone");
    }
}

fn place_mesh(
    document: &Document<'_>,
    node: usize,
    index: usize,
    instance: Option<&stf::MeshInstance>,
    rig: Option<(usize, usize)>,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let mesh = &document.meshes()[index];
    let skin = match (mesh.skin.as_ref().filter(|skin| !skin.bones.is_empty()), rig) {
        (None, _) => None,
        (Some(skin), Some((armature, added))) if skin.armature == armature => Some(added),
        // With no fitting armature in the scene, the mesh gets its own, at rest.
        (Some(skin), _) => {
            let armature = &document.armatures()[skin.armature];
            let Node { parent, transform, .. } = assembly.scene.nodes[node];
            let root = assembly.add_node(Node {
                name: armature.name.clone(),
                parent,
                transform,
                ..Node::default()
            })?;
            add_rig(armature, root, &[], assembly)?
        }
    };
    let materials = mesh.material_slots.iter().enumerate();
    let materials = materials
        .map(|(slot, own)| instance.and_then(|instance| *instance.materials.get(slot)?).or(*own));
    let pose = assembly.pose()?;
    let weights = mesh.blendshapes.iter().enumerate().map(|(place, shape)| {
        let posed = pose
            .iter()
            .rfind(|(name, _)| shape.name.eq_ignore_ascii_case(name))
            .map(|(_, weight)| *weight);
        let weight = posed
            .or(instance.and_then(|instance| *instance.blendshape_values.get(place)?))
            .unwrap_or(shape.default_value);
        if weight.is_finite() { weight } else { 0.0 }
    });
    let target = &mut assembly.scene.nodes[node];
    (target.mesh, target.skin, target.materials, target.morph_weights) =
        (Some(index), skin, materials.collect(), weights.collect());
    assembly.charge_instance(node)
}
