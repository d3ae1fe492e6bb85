//! Fills a scene from an STF file: its nodes, armatures and instances.

mod material;
mod mesh;

use crate::error::{Error, Result, Warning, WarningCode};
use crate::geometry::hierarchy;
use crate::import::assembly::{Assembly, Joint};
use crate::import::asset::FillScene;
use crate::scene::{Level, Node, Transform};
use crate::stf::{self, Document, Instance};

/// An armature of the file, and the skin that was made of one instance of it.
type Rig = (usize, usize);

impl FillScene for Document<'_> {
    fn fill(&self, assembly: &mut Assembly<'_>) -> Result<()> {
        assembly.scene.warnings.extend(self.validate()?);
        assembly.require_first_level()?;
        check_pose(self, assembly)?;
        warn_of_unread(self, assembly);
        material::add_all(self, assembly)?;

        // A mesh is left out only if nodes name it and all of those are disabled.
        let is_shown = shown_nodes(self, assembly);
        let mut has_node = vec![false; self.meshes().len()];
        let mut has_shown_node = vec![false; self.meshes().len()];
        for (node, instance) in mesh_instances(self) {
            has_node[instance.mesh] = true;
            has_shown_node[instance.mesh] |= is_shown[node];
        }
        let mut meshes = vec![None; self.meshes().len()];
        for (index, mesh) in self.meshes().iter().enumerate() {
            if has_shown_node[index] || !has_node[index] {
                meshes[index] = Some(add_mesh(self, mesh, assembly)?);
            }
        }

        let nodes = add_nodes(self, &is_shown, assembly)?;
        let mut rigs = vec![None; nodes.len()];
        for (index, node) in self.nodes().iter().enumerate() {
            if let (Some(Instance::Armature(instance)), Some(root)) = (&node.instance, nodes[index])
            {
                let armature = &self.armatures()[instance.armature];
                let skin = add_rig(armature, root, &instance.pose, assembly)?;
                rigs[index] = skin.map(|skin| (instance.armature, skin));
            }
        }
        bind_to_bones(self, &nodes, &rigs, assembly);

        for (index, instance) in mesh_instances(self) {
            if let Some(node) = nodes[index].filter(|_| is_shown[index]) {
                let rig = instance.armature_node.and_then(|node| rigs[node]);
                assembly.scene.nodes[node].mesh = meshes[instance.mesh];
                complete_node(self, node, instance.mesh, Some(instance), rig, assembly)?;
            }
        }
        // A mesh that no node names gets a node of its own.
        for (index, mesh) in self.meshes().iter().enumerate() {
            if !has_node[index] {
                let name = mesh.name.clone();
                let node =
                    assembly.add_node(Node { name, mesh: meshes[index], ..Node::default() })?;
                complete_node(self, node, index, None, None, assembly)?;
            }
        }
        Ok(())
    }
}

/// Each node that shows a mesh, with its number.
fn mesh_instances<'d>(
    document: &'d Document<'_>,
) -> impl Iterator<Item = (usize, &'d stf::MeshInstance)> {
    document.nodes().iter().enumerate().filter_map(|(index, node)| match &node.instance {
        Some(Instance::Mesh(instance)) => Some((index, instance)),
        _ => None,
    })
}

fn warn_of_unread(document: &Document<'_>, assembly: &mut Assembly<'_>) {
    for (kind, count) in &document.unread {
        let code = match &**kind {
            "stf.animation" => WarningCode::DroppedAnimations,
            _ => WarningCode::DroppedData,
        };
        let warning = Warning::new(code, "resources", "dropped, because they are not read");
        assembly.scene.warnings.push(warning.with_items([format!("{count} of the type `{kind}`")]));
    }
}

/// For each node, whether it and all above it are enabled.
fn shown_nodes(document: &Document<'_>, assembly: &mut Assembly<'_>) -> Vec<bool> {
    let nodes = document.nodes();
    let mut is_shown = vec![true; nodes.len()];
    for node in hierarchy::parents_first(nodes.len(), |node| nodes[node].parent) {
        is_shown[node] =
            nodes[node].enabled && nodes[node].parent.is_none_or(|parent| is_shown[parent]);
    }
    let hidden = nodes.iter().zip(&is_shown).filter(|(_, is_shown)| !**is_shown);
    let names = hidden.map(|(node, _)| format!("`{}`", node.name));
    assembly.warn_of_items(
        WarningCode::DroppedObjects,
        "stf.node",
        "disabled, and left out",
        names,
    );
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
    for (node, instance) in mesh_instances(document) {
        if is_shown[node] {
            pending.extend(instance.armature_node);
        }
    }
    while let Some(node) = pending.pop() {
        if !is_kept[node] {
            is_kept[node] = true;
            pending.extend(nodes[node].parent);
            pending.extend(nodes[node].parent_bone.map(|(armature_node, _)| armature_node));
        }
    }
    // A parent may come after its child, so all numbers are given out first.
    let kept: Vec<_> = (0..nodes.len()).filter(|&node| is_kept[node]).collect();
    let mut numbers = vec![None; nodes.len()];
    for (number, &node) in kept.iter().enumerate() {
        numbers[node] = Some(number);
    }
    for node in kept.into_iter().map(|node| &nodes[node]) {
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

/// Adds a mesh. Any instance may give it any material, so it gets the UVs and tangents that any
/// material needs.
fn add_mesh(
    document: &Document<'_>,
    mesh: &stf::Mesh<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<usize> {
    let mut level = mesh::level(mesh, assembly)?;
    if level.uv_sets.is_empty() && assembly.images.shows_any() {
        level.uv_sets.push(vec![[0.0; 2]; level.positions.len()]);
    }
    let joints =
        mesh.skin.as_ref().map_or(0, |skin| document.armatures()[skin.armature].bones.len());
    let added = assembly.add_mesh(mesh.name.clone(), vec![level], joints)?;
    let scene = &mut assembly.scene;
    if scene.materials.iter().any(|material| material.normal_texture.is_some()) {
        add_tangents(&mut scene.meshes[added].levels[0]);
    }
    Ok(added)
}

fn add_tangents(level: &mut Level) {
    let slopes = level.slopes(level.triangles());
    let normals = level.normals.iter().enumerate();
    level.tangents = normals.map(|(vertex, &normal)| slopes.tangent(vertex, normal)).collect();
}

/// Refuses a pose that names a blendshape which no mesh has.
fn check_pose(document: &Document<'_>, assembly: &Assembly<'_>) -> Result<()> {
    /// The most blendshapes that the error lists.
    const MOST_LISTED: usize = 100;
    let shapes = document.meshes().iter().flat_map(|mesh| &mesh.blendshapes);
    let names = shapes.map(|shape| shape.name.as_str());
    if names.clone().next().is_none() {
        return assembly.refuse_pose();
    }
    for (wanted, _) in assembly.pose()? {
        if !names.clone().any(|name| name.eq_ignore_ascii_case(wanted)) {
            let known = names.take(MOST_LISTED).collect::<Vec<_>>().join(", ");
            let message = format_args!("no blendshape is named `{wanted}`; there are {known}");
            return Err(Error::invalid("pose", message));
        }
    }
    Ok(())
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

/// Whether the file comes from a version of the Blender exporter before 0.0.9.
fn misplaces_bound_nodes(document: &Document<'_>) -> bool {
    let info = document.info();
    let patch = info.generator_version.strip_prefix("0.0.").map(str::parse::<u32>);
    info.generator == "stf_blender" && matches!(patch, Some(Ok(..9)))
}

/// Moves each node that follows a bone below that bone. For each of the file's nodes, `added` has
/// its number in the scene and `rigs` its skin.
fn bind_to_bones(
    document: &Document<'_>,
    added: &[Option<usize>],
    rigs: &[Option<Rig>],
    assembly: &mut Assembly<'_>,
) {
    let mut is_any_bound = false;
    for (node, &added) in document.nodes().iter().zip(added) {
        if let Some((holder, bone)) = node.parent_bone
            && let Some(index) = added
            && let Some((_, skin)) = rigs[holder]
        {
            assembly.scene.nodes[index].parent = Some(assembly.scene.skins[skin].joints[bone]);
            is_any_bound = true;
        }
    }
    if is_any_bound && misplaces_bound_nodes(document) {
        assembly.warn(
            WarningCode::MisplacedNodes,
            "stf.node",
            "exporters before 0.0.9 misplace nodes that follow a bone",
        );
    }
}

/// Gives a node the skin, materials and morph weights of the file's mesh `index`.
fn complete_node(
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
    let materials = materials.map(|(slot, default)| {
        instance.and_then(|instance| *instance.materials.get(slot)?).or(*default)
    });
    let pose = assembly.pose()?;
    let weights = mesh.blendshapes.iter().enumerate().map(|(place, shape)| {
        let posed = pose
            .iter()
            .rfind(|(name, _)| shape.name.eq_ignore_ascii_case(name))
            .map(|(_, weight)| *weight);
        let of_instance = instance.and_then(|instance| *instance.blendshape_values.get(place)?);
        posed.or(of_instance).unwrap_or(shape.default_value)
    });
    let target = &mut assembly.scene.nodes[node];
    target.skin = skin;
    target.materials = materials.collect();
    target.morph_weights = weights.collect();
    assembly.charge_instance(node)
}
