//! Fills a scene from an STF file: its nodes, armatures and instances.

mod material;
mod mesh;

use crate::error::{Error, Result, WarningCode};
use crate::geometry::hierarchy;
use crate::import::assembly::{Assembly, Joint};
use crate::scene::{Level, Node, Primitive, Scene, Transform};
use crate::stf::{self, Document, Instance};

/// An armature of the file, and the skin that was made of one instance of it.
type Rig = (usize, usize);

pub(super) fn convert(document: &Document<'_>, mut assembly: Assembly<'_>) -> Result<Scene> {
    assembly.scene.warnings.extend(document.validate()?);
    assembly.require_level(1)?;
    check_pose(document, &assembly)?;
    note_unread(document, &mut assembly);
    material::add_all(document, &mut assembly)?;

    let is_shown = shown(document, &mut assembly);
    // `None` for a mesh that no node names, which gets a node of its own.
    let mut is_drawn = vec![None; document.meshes().len()];
    for (node, instance) in mesh_instances(document) {
        *is_drawn[instance.mesh].get_or_insert(false) |= is_shown[node];
    }
    let meshes = document.meshes().iter().zip(&is_drawn).map(|(mesh, is_drawn)| {
        is_drawn.unwrap_or(true).then(|| add_mesh(document, mesh, &mut assembly)).transpose()
    });
    let meshes = meshes.collect::<Result<Vec<_>>>()?;

    let nodes = add_nodes(document, &is_shown, &mut assembly)?;
    let mut rigs = vec![None; nodes.len()];
    for ((rig, node), added) in rigs.iter_mut().zip(document.nodes()).zip(&nodes) {
        if let (Some(Instance::Armature(instance)), &Some(root)) = (&node.instance, added) {
            let armature = &document.armatures()[instance.armature];
            let skin = add_rig(armature, root, &instance.pose, &mut assembly)?;
            *rig = skin.map(|skin| (instance.armature, skin));
        }
    }
    bind_to_bones(document, &nodes, &rigs, &mut assembly);

    for (index, instance) in mesh_instances(document) {
        if let Some(node) = nodes[index].filter(|_| is_shown[index]) {
            let rig = instance.armature_node.and_then(|node| rigs[node]);
            assembly.scene.nodes[node].mesh = meshes[instance.mesh];
            dress(document, node, instance.mesh, Some(instance), rig, &mut assembly)?;
        }
    }
    for index in (0..meshes.len()).filter(|&mesh| is_drawn[mesh].is_none()) {
        let name = document.meshes()[index].name.clone();
        let node = assembly.add_node(Node { name, ..Node::default() })?;
        assembly.scene.nodes[node].mesh = meshes[index];
        dress(document, node, index, None, None, &mut assembly)?;
    }
    assembly.finish()
}

fn mesh_instances<'d>(
    document: &'d Document<'_>,
) -> impl Iterator<Item = (usize, &'d stf::MeshInstance)> {
    document.nodes().iter().enumerate().filter_map(|(index, node)| match &node.instance {
        Some(Instance::Mesh(instance)) => Some((index, instance)),
        _ => None,
    })
}

fn note_unread(document: &Document<'_>, assembly: &mut Assembly<'_>) {
    const MOST_NAMED: usize = 64;
    for (name, count) in document.unread.iter().take(MOST_NAMED) {
        assembly.warn(
            WarningCode::DroppedData,
            "resources",
            format_args!("dropped {count} of the type `{name}`"),
        );
    }
    if let more @ 1.. = document.unread.len().saturating_sub(MOST_NAMED) {
        assembly.warn(
            WarningCode::DroppedData,
            "resources",
            format_args!("dropped those of {more} more types"),
        );
    }
}

/// For each node, whether it and all above it are enabled.
fn shown(document: &Document<'_>, assembly: &mut Assembly<'_>) -> Vec<bool> {
    let nodes = document.nodes();
    let mut is_shown = vec![true; nodes.len()];
    for node in hierarchy::parents_first(nodes.len(), |node| nodes[node].parent) {
        is_shown[node] =
            nodes[node].enabled && nodes[node].parent.is_none_or(|parent| is_shown[parent]);
    }
    let hidden = nodes.iter().zip(&is_shown).filter(|(_, is_shown)| !**is_shown);
    let names = Vec::from_iter(hidden.map(|(node, _)| format!("`{}`", node.name)));
    if !names.is_empty() {
        let (count, names) = (names.len(), names.join(", "));
        assembly.warn(
            WarningCode::DroppedObjects,
            "stf.node",
            format_args!("left out {count} that are disabled: {names}"),
        );
    }
    is_shown
}

/// Adds the nodes in the file's order, and returns their numbers. A disabled one stays, without
/// its mesh, only if it carries the armature of one that is shown.
fn add_nodes(
    document: &Document<'_>,
    is_shown: &[bool],
    assembly: &mut Assembly<'_>,
) -> Result<Vec<Option<usize>>> {
    let nodes = document.nodes();
    let mut is_kept = vec![false; nodes.len()];
    let mut pending = Vec::from_iter((0..nodes.len()).filter(|&node| is_shown[node]));
    pending.extend(
        mesh_instances(document)
            .filter(|(node, _)| is_shown[*node])
            .filter_map(|(_, instance)| instance.armature_node),
    );
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_kept[node], true) {
            pending.extend(
                nodes[node]
                    .parent
                    .into_iter()
                    .chain(nodes[node].parent_bone.map(|(holder, _)| holder)),
            );
        }
    }
    let mut next = 0..;
    let numbers = Vec::from_iter(is_kept.iter().map(|is_kept| is_kept.then(|| next.next())?));
    for (node, _) in nodes.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept) {
        let transform = transform(&node.transform, assembly);
        let parent = node.parent.and_then(|parent| numbers[parent]);
        assembly.add_node(Node {
            name: node.name.clone(),
            parent,
            transform,
            ..Node::default()
        })?;
    }
    Ok(numbers)
}

/// Any instance may give a mesh any material, so it gets what any of them needs.
fn add_mesh(
    document: &Document<'_>,
    mesh: &stf::Mesh<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<usize> {
    let mut level = mesh::level(mesh, assembly)?;
    if level.uv_sets.is_empty() && !assembly.scene.images.is_empty() {
        level.uv_sets.push(vec![[0.0; 2]; level.positions.len()]);
    }
    let joints =
        mesh.skin.as_ref().map_or(0, |skin| document.armatures()[skin.armature].bones.len());
    let added = assembly.add_mesh(mesh.name.clone(), vec![level], joints)?;
    let scene = &mut assembly.scene;
    if !scene.images.is_empty()
        && scene.materials.iter().any(|material| material.normal_texture.is_some())
    {
        add_tangents(&mut scene.meshes[added].levels[0]);
    }
    Ok(added)
}

fn add_tangents(level: &mut Level) {
    let triangles = level.primitives.iter().flat_map(Primitive::triangles).copied();
    let slopes = level.slopes(&level.positions, triangles);
    let normals = level.normals.iter().enumerate();
    level.tangents = normals.map(|(vertex, &normal)| slopes.tangent(vertex, normal)).collect();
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

fn transform(source: &stf::Transform, assembly: &mut Assembly<'_>) -> Transform {
    assembly.or_identity(Transform::new(source.translation, source.rotation, source.scale))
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

/// Moves the nodes that follow a bone below it. `added` and `rigs` go by the file's nodes.
fn bind_to_bones(
    document: &Document<'_>,
    added: &[Option<usize>],
    rigs: &[Option<Rig>],
    assembly: &mut Assembly<'_>,
) {
    let info = document.info();
    let patch =
        info.generator_version.strip_prefix("0.0.").and_then(|patch| patch.parse::<u32>().ok());
    let is_unreliable = info.generator == "stf_blender" && patch.is_some_and(|patch| patch < 9);
    let mut bound = false;
    for (node, &added) in document.nodes().iter().zip(added) {
        if let Some((holder, bone)) = node.parent_bone
            && let Some(index) = added
            && let Some((_, skin)) = rigs[holder]
        {
            assembly.scene.nodes[index].parent = Some(assembly.scene.skins[skin].joints[bone]);
            bound = true;
        }
    }
    if bound && is_unreliable {
        assembly.warn(
            WarningCode::MisplacedNodes,
            "stf.node",
            "exporters before 0.0.9 misplace nodes that follow a bone",
        );
    }
}

/// Gives a node the skin, materials and morph weights of the file's mesh `index`.
fn dress(
    document: &Document<'_>,
    node: usize,
    index: usize,
    instance: Option<&stf::MeshInstance>,
    rig: Option<Rig>,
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
    target.skin = skin;
    target.materials = materials.collect();
    target.morph_weights = weights.collect();
    assembly.charge_instance(node)
}
