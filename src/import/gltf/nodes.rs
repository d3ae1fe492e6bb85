//! The hierarchy, and the skins, meshes and instances of the default scene.

use super::json::{Object, SECTION};
use super::materials::Materials;
use super::mesh;
use super::source::Source;
use crate::error::{Error, Result};
use crate::geometry::hierarchy;
use crate::scene::assembly::{Assembly, OBJECT_SIZE};
use crate::scene::node::{columns, frame, joint_parents};
use crate::scene::{Node, Skin, Transform};
use glam::{DAffine3, DMat4};
use std::collections::HashMap;

pub(super) const INSTANCING: &str = "EXT_mesh_gpu_instancing";
/// One node goes above all, so the file's are one further on in the scene.
const TOP: usize = 0;

pub(super) fn in_scene(node: Object<'_>) -> usize {
    node.index + 1
}

fn transform(node: Object<'_>) -> Result<Option<Transform>> {
    if node.get("matrix").is_some() {
        return Ok(Transform::from_frame(frame(&node.floats_or("matrix", [0.0; 16])?)));
    }
    let rest = Transform::default();
    Ok(Transform::new(
        node.floats_or("translation", rest.translation)?,
        node.floats_or("rotation", rest.rotation)?,
        node.floats_or("scale", rest.scale)?,
    ))
}

/// Adds every node, as yet without its mesh. Returns for each whether the default scene shows it.
fn add_hierarchy(root: Object<'_>, assembly: &mut Assembly<'_>) -> Result<Vec<bool>> {
    assembly.add_node(Node { name: assembly.name(), ..Node::default() })?;
    for node in root.all("nodes") {
        let transform = assembly.or_identity(transform(node)?);
        assembly.add_node(Node {
            name: node.text("name").into(),
            parent: Some(TOP),
            transform,
            ..Node::default()
        })?;
    }
    let nodes = &mut assembly.scene.nodes;
    for node in root.all("nodes") {
        for child in node.items("children") {
            let child = child.follow("nodes")?;
            let before = nodes[in_scene(child)].parent.replace(in_scene(node));
            if before != Some(TOP) && before != Some(in_scene(node)) {
                return Err(child.fault("it has two parents"));
            }
        }
    }
    let parent = |node: usize| nodes[node].parent;
    if let Some(node) = hierarchy::find_cycle(nodes.len(), parent) {
        return Err(root.fault(format_args!("nodes[{}]: it is its own ancestor", node - 1)));
    }
    let scene = root.linked("scene", "scenes")?.or_else(|| root.all("scenes").next());
    let mut is_shown = vec![scene.is_none(); nodes.len()];
    for node in scene.iter().flat_map(|scene| scene.items("nodes")) {
        is_shown[in_scene(node.follow("nodes")?)] = true;
    }
    for node in hierarchy::parents_first(nodes.len(), parent) {
        is_shown[node] |= parent(node).is_some_and(|parent| is_shown[parent]);
    }
    Ok(is_shown)
}

pub(super) fn read(
    root: Object<'_>,
    source: &mut Source<'_>,
    assembly: &mut Assembly<'_>,
) -> Result<()> {
    let is_shown = add_hierarchy(root, assembly)?;
    let mut placer = Placer {
        materials: Materials::read(root, source, assembly)?,
        world: assembly.scene.world_frames(),
        expanded: assembly.budget.limits.budget(),
        source,
        assembly,
        skins: HashMap::new(),
        meshes: HashMap::new(),
        has_joints: Vec::from_iter(root.all("meshes").map(|mesh| {
            mesh.items("primitives")
                .any(|part| part.get("attributes").is_some_and(|all| all.get("JOINTS_0").is_some()))
        })),
    };
    let mut is_used = vec![false; root.count("meshes")];
    for node in root.all("nodes").filter(|node| is_shown[in_scene(*node)]) {
        if let Some(mesh) = node.linked("mesh", "meshes")? {
            is_used[mesh.index] = true;
            placer.place(node, mesh, in_scene(node))?;
        }
    }
    let unused = is_used.iter().filter(|is_used| !**is_used).count();
    if root.count("nodes") == 0 {
        for mesh in root.all("meshes") {
            let holder = placer.assembly.add_node(Node { parent: Some(TOP), ..Node::default() })?;
            placer.place(mesh, mesh, holder)?;
        }
    } else if unused > 0 {
        assembly
            .warn("meshes", format_args!("left out {unused} that the default scene does not show"));
    }
    if assembly.scene.meshes.is_empty() {
        return Err(Error::invalid(SECTION, "its scene has no geometry"));
    }
    Ok(())
}

/// A mesh of the scene, with the material of each slot.
type Added = (usize, Vec<Option<usize>>);

struct Placer<'p, 'd, 'o> {
    source: &'p mut Source<'d>,
    assembly: &'p mut Assembly<'o>,
    materials: Materials,
    world: Vec<DAffine3>,
    has_joints: Vec<bool>,
    skins: HashMap<usize, usize>,
    /// By the file's mesh and the scene's skin. `None` if it draws nothing.
    meshes: HashMap<(usize, Option<usize>), Option<Added>>,
    /// Pays for what the instances will take once they are copies, before any is made.
    expanded: crate::limits::Budget,
}

impl Placer<'_, '_, '_> {
    fn skin(&mut self, skin: Object<'_>) -> Result<usize> {
        if let Some(&added) = self.skins.get(&skin.index) {
            return Ok(added);
        }
        let count = skin.count("joints");
        if !(1..=usize::from(u16::MAX)).contains(&count) {
            return Err(skin.fault(format_args!("expected 1 to 65535 joints, found {count}")));
        }
        self.assembly.charge(count, 128)?;
        self.assembly.charge(self.world.len(), 16)?;
        let joints = skin
            .items("joints")
            .map(|joint| joint.follow("nodes").map(in_scene))
            .collect::<Result<Vec<_>>>()?;
        let stored =
            skin.get("inverseBindMatrices").map(|link| self.source.values(link, 16)).transpose()?;
        if stored.as_ref().is_some_and(|stored| stored.count < count) {
            return Err(skin.fault(format_args!("it has fewer matrices than its {count} joints")));
        }
        let matrices = (0..count).map(|joint| {
            let stored =
                stored.as_ref().map_or(DAffine3::IDENTITY, |stored| frame(&stored.get(joint)));
            self.assembly.repairs.matrices += usize::from(!stored.is_finite());
            columns(if stored.is_finite() { stored } else { DAffine3::IDENTITY })
        });
        let inverse_bind_matrices = matrices.collect();
        let scene = &mut self.assembly.scene;
        let parents = joint_parents(&scene.nodes[..self.world.len()], 0, &joints);
        scene.skins.push(Skin { root: TOP, joints, parents, inverse_bind_matrices });
        self.skins.insert(skin.index, scene.skins.len() - 1);
        Ok(scene.skins.len() - 1)
    }

    fn mesh(&mut self, mesh: Object<'_>, skin: Option<usize>) -> Result<Option<Added>> {
        if let Some(added) = self.meshes.get(&(mesh.index, skin)) {
            return Ok(added.clone());
        }
        let joints = skin.map(|skin| {
            let Skin { joints, inverse_bind_matrices, .. } = &self.assembly.scene.skins[skin];
            let at_rest =
                |(&joint, bind): (&usize, _)| DMat4::from(self.world[joint] * frame(bind));
            Vec::from_iter(joints.iter().zip(inverse_bind_matrices).map(at_rest))
        });
        let count = joints.as_ref().map_or(0, Vec::len);
        self.assembly.charge(count + mesh.text("name").len(), 16)?;
        let (level, slots) =
            mesh::read(mesh, joints.as_deref(), &self.materials, self.source, self.assembly)?;
        let added = (!slots.is_empty())
            .then(|| (self.assembly.add_mesh(mesh.text("name").into(), vec![level], count), slots));
        self.meshes.insert((mesh.index, skin), added.clone());
        Ok(added)
    }

    /// Gives the scene's node `holder` a mesh, or a child with it for each instance.
    fn place(&mut self, node: Object<'_>, mesh: Object<'_>, holder: usize) -> Result<()> {
        let skin = node.linked("skin", "skins")?.filter(|_| self.has_joints[mesh.index]);
        let skin = skin.map(|skin| self.skin(skin)).transpose()?;
        let Some((added, materials)) = self.mesh(mesh, skin)? else { return Ok(()) };
        let instances = self.instances(node)?;

        let level = &self.assembly.scene.meshes[added].levels[0];
        let indices: usize = level.primitives.iter().map(|primitive| primitive.indices.len()).sum();
        let size = level.positions.len() * 140 + indices * size_of::<u32>();
        self.expanded.charge(instances.as_ref().map_or(1, Vec::len), size, "instances")?;
        let owner = if node.get("weights").is_some() { node } else { mesh };
        let weights =
            owner.items("weights").map(|weight| weight.float()).chain(std::iter::repeat(Ok(0.0)));
        let weights = weights
            .map(|weight| weight.map(|weight| if weight.is_finite() { weight } else { 0.0 }));
        let morph_weights = weights.take(level.morph_targets.len()).collect::<Result<_>>()?;

        let own = &mut self.assembly.scene.nodes[holder];
        let drawn = Node { mesh: Some(added), skin, materials, morph_weights, ..own.clone() };
        let Some(instances) = instances else {
            *own = drawn;
            return self.assembly.charge_instance(holder);
        };
        for transform in instances {
            self.assembly.add_node(Node { parent: Some(holder), transform, ..drawn.clone() })?;
        }
        Ok(())
    }

    fn instances(&mut self, node: Object<'_>) -> Result<Option<Vec<Transform>>> {
        let Some(attributes) = node.extension(INSTANCING).and_then(|own| own.get("attributes"))
        else {
            return Ok(None);
        };
        let mut read = |name, width| {
            attributes.get(name).map(|link| self.source.values(link, width)).transpose()
        };
        let parts = [read("TRANSLATION", 3)?, read("ROTATION", 4)?, read("SCALE", 3)?];
        let Some(count) =
            parts.iter().flatten().map(|values| values.count).max().filter(|&count| count > 0)
        else {
            return Ok(None);
        };
        if parts.iter().flatten().any(|values| values.count != count) {
            return Err(node.fault("the attributes of its instances differ in length"));
        }
        self.assembly.budget.afford(count, OBJECT_SIZE, "instances")?;
        let rest = Transform::default();
        let [translations, rotations, scales] = parts.each_ref().map(Option::as_deref);
        let instance = |at| {
            self.assembly.or_identity(Transform::new(
                translations.map_or(rest.translation, |values| values.get(at)),
                rotations.map_or(rest.rotation, |values| values.get(at)),
                scales.map_or(rest.scale, |values| values.get(at)),
            ))
        };
        Ok(Some((0..count).map(instance).collect()))
    }
}
