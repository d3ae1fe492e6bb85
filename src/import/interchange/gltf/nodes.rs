//! The skins, meshes and instances of the nodes that are shown.

use super::buffers::Buffers;
use super::hierarchy::{self, TOP, in_scene};
use super::json::SECTION;
use super::lists::{Item, Location};
use super::mesh::MeshReader;
use super::schema;
use super::uv_sets::{self, MaterialUvs};
use crate::error::{Error, Result};
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::scene::node::{Ancestry, columns, frame};
use crate::scene::{Material, Node, Skin, Transform};
use glam::DAffine3;
use std::collections::HashMap;

/// The bytes that one joint takes in a skin.
const JOINT_SIZE: usize = size_of::<(usize, Option<usize>, [f32; 16])>();

pub(super) fn read<'d>(buffers: &'d Buffers<'d>, assembly: &mut Assembly<'_>) -> Result<()> {
    let root = buffers.root;
    let is_shown = hierarchy::add(root, assembly)?;
    assembly.charge(root.materials.len(), size_of::<(Material, MaterialUvs)>())?;
    let stored_sets = uv_sets::count_stored(root);
    let material_uvs =
        root.materials.all().map(|material| MaterialUvs::new(&material, stored_sets));
    let has_joints = |mesh: &schema::Mesh<'_>| {
        mesh.primitives.iter().any(|primitive| primitive.attributes.peek("JOINTS_0").is_some())
    };
    let mut reader = NodeReader {
        mesh_reader: MeshReader::new(buffers, material_uvs.collect::<Result<_>>()?),
        ancestry: Ancestry::new(&assembly.scene.nodes, 0),
        has_joints: root.meshes.iter().map(has_joints).collect(),
        skins: HashMap::new(),
        meshes: HashMap::new(),
        buffers,
        assembly,
    };
    for node in root.nodes.all().filter(|node| is_shown[in_scene(node.at)]) {
        if let Some(mesh) = root.meshes.follow_optional(node.mesh, node.at)? {
            reader.attach(&mesh, &node, node.at, in_scene(node.at))?;
        }
    }
    // A file without nodes is a library of meshes, all of which are shown.
    if root.nodes.is_empty() {
        for index in 0..root.meshes.len() {
            let mesh = root.meshes.follow(index, Location::ROOT)?;
            let holder = reader.assembly.add_node(Node { parent: Some(TOP), ..Node::default() })?;
            reader.attach(&mesh, &schema::Node::default(), Location::ROOT, holder)?;
        }
    }
    reader.mesh_reader.report(reader.assembly);
    if assembly.scene.meshes.is_empty() {
        let message = if root.meshes.is_empty() && !root.animations.is_empty() {
            "it holds only animations, and its scene has no geometry"
        } else {
            "its scene has no geometry that is shown"
        };
        return Err(Error::invalid(SECTION, message));
    }
    Ok(())
}

/// A mesh that has been added to the scene.
#[derive(Clone)]
struct AddedMesh {
    number: usize,
    /// The material of each slot.
    materials: Vec<Option<usize>>,
}

struct NodeReader<'r, 'd, 'o> {
    buffers: &'d Buffers<'d>,
    assembly: &'r mut Assembly<'o>,
    mesh_reader: MeshReader<'d>,
    ancestry: Ancestry,
    /// For each of the file's meshes, whether a skin can move it.
    has_joints: Vec<bool>,
    /// The scene's number for each of the file's skins that has been added.
    skins: HashMap<usize, usize>,
    /// The meshes that have been read, by the file's number and the size of their skin. One that
    /// draws nothing is `None`.
    meshes: HashMap<(usize, usize), Option<AddedMesh>>,
}

impl<'d> NodeReader<'_, 'd, '_> {
    /// Adds a skin when it is first used, and returns its number in the scene.
    fn skin(&mut self, skin: &Item<'_, schema::Skin>) -> Result<usize> {
        if let Some(&added) = self.skins.get(&skin.at.index) {
            return Ok(added);
        }
        let count = skin.joints.len();
        if !(1..=usize::from(u16::MAX)).contains(&count) {
            return Err(skin.at.error(format_args!("expected 1 to 65535 joints, found {count}")));
        }
        self.assembly.charge(1, OBJECT_SIZE + count * JOINT_SIZE)?;
        let mut joints = Vec::with_capacity(count);
        for &joint in &skin.joints {
            joints.push(in_scene(self.buffers.root.nodes.follow(joint, skin.at)?.at));
        }
        let mut inverse_bind_matrices = vec![columns(DAffine3::IDENTITY); count];
        if let Some(accessor) = skin.inverse_bind_matrices {
            let stored = self.buffers.values(accessor, 16, skin.at, self.assembly)?;
            if stored.count < count {
                let message = format_args!("it has fewer matrices than its {count} joints");
                return Err(skin.at.error(message));
            }
            for (joint, matrix) in inverse_bind_matrices.iter_mut().enumerate() {
                let stored = frame(&stored.get(joint));
                if stored.is_finite() {
                    *matrix = columns(stored);
                } else {
                    self.assembly.repairs.matrices += 1;
                }
            }
        }
        let parents = self.ancestry.joint_parents(&joints);
        let number = self.assembly.scene.skins.len();
        self.assembly.scene.skins.push(Skin { root: TOP, parents, joints, inverse_bind_matrices });
        self.skins.insert(skin.at.index, number);
        Ok(number)
    }

    /// Adds a mesh when it is first used. Returns `None` if it draws nothing.
    fn mesh(
        &mut self,
        mesh: &Item<'d, schema::Mesh<'d>>,
        joint_count: usize,
    ) -> Result<Option<AddedMesh>> {
        let key = (mesh.at.index, joint_count);
        if let Some(added) = self.meshes.get(&key) {
            return Ok(added.clone());
        }
        let (level, materials) = self.mesh_reader.read(mesh, joint_count, self.assembly)?;
        let name = self.assembly.decode_name(&mesh.name.0);
        let mut added = None;
        if !materials.is_empty() {
            let number = self.assembly.add_mesh(name, vec![level], joint_count)?;
            added = Some(AddedMesh { number, materials });
        }
        self.meshes.insert(key, added.clone());
        Ok(added)
    }

    /// Gives the scene's node `holder` the mesh of the file's `node`. If that has GPU instances,
    /// `holder` gets a child with the mesh for each of them instead.
    fn attach(
        &mut self,
        mesh: &Item<'d, schema::Mesh<'d>>,
        node: &schema::Node<'_>,
        at: Location,
        holder: usize,
    ) -> Result<()> {
        let (mut skin, mut joint_count) = (None, 0);
        if self.has_joints[mesh.at.index]
            && let Some(stored) = self.buffers.root.skins.follow_optional(node.skin, at)?
        {
            skin = Some(self.skin(&stored)?);
            joint_count = stored.joints.len();
        }
        let Some(AddedMesh { number, materials }) = self.mesh(mesh, joint_count)? else {
            return Ok(());
        };
        let target_count = self.assembly.scene.meshes[number].levels[0].morph_targets.len();
        let weights = node.weights.as_ref().unwrap_or(&mesh.weights);
        let morph_weights =
            (0..target_count).map(|target| weights.get(target).copied().unwrap_or(0.0)).collect();
        let instances = self.instances(node, at)?;
        let plain = self.assembly.scene.nodes[holder].clone();
        let drawn = Node { mesh: Some(number), skin, materials, morph_weights, ..plain };
        if instances.is_empty() {
            self.assembly.scene.nodes[holder] = drawn;
            return self.assembly.charge_instance(holder);
        }
        for transform in instances {
            self.assembly.add_node(Node { parent: Some(holder), transform, ..drawn.clone() })?;
        }
        Ok(())
    }

    /// The transforms that `EXT_mesh_gpu_instancing` gives a node.
    fn instances(&mut self, node: &schema::Node<'_>, at: Location) -> Result<Vec<Transform>> {
        let Some(extensions) = &node.extensions else { return Ok(Vec::new()) };
        let buffers = self.buffers;
        let mut read = |name, width| match extensions.instancing.attributes.take(name) {
            Some(accessor) => buffers.values(accessor, width, at, self.assembly).map(Some),
            None => Ok(None),
        };
        let parts = [read("TRANSLATION", 3)?, read("ROTATION", 4)?, read("SCALE", 3)?];
        let count = parts.iter().flatten().map(|values| values.count).max().unwrap_or(0);
        if parts.iter().flatten().any(|values| values.count != count) {
            return Err(at.error("the attributes of its instances differ in length"));
        }
        self.assembly.budget.afford(count, OBJECT_SIZE, "instances")?;
        let rest = Transform::default();
        let [translations, rotations, scales] = parts.each_ref().map(Option::as_ref);
        let mut transforms = Vec::with_capacity(count);
        for instance in 0..count {
            transforms.push(self.assembly.or_identity(Transform::new(
                translations.map_or(rest.translation, |values| values.get(instance)),
                rotations.map_or(rest.rotation, |values| values.get(instance)),
                scales.map_or(rest.scale, |values| values.get(instance)),
            )));
        }
        Ok(transforms)
    }
}
