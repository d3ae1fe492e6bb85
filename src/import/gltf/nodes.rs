//! The skins, meshes and instances of the nodes that are shown.

use super::hierarchy::{self, TOP, in_scene};
use super::json::SECTION;
use super::lists::{At, Item};
use super::materials::{self, Mapping};
use super::mesh::{self, Mends};
use super::schema;
use super::source::Source;
use crate::error::{Error, Result};
use crate::import::assembly::{Assembly, OBJECT_SIZE};
use crate::scene::node::{Ancestry, columns, frame};
use crate::scene::{Node, Skin, Transform};
use glam::DAffine3;
use std::collections::HashMap;

pub(super) const JOINT_SIZE: usize = size_of::<(usize, Option<usize>, [f32; 16])>();

pub(super) fn read<'d>(source: &'d Source<'d>, assembly: &mut Assembly<'_>) -> Result<()> {
    let root = source.root;
    let is_shown = hierarchy::add(root, assembly)?;
    let has_joints = |mesh: &schema::Mesh<'_>| {
        mesh.primitives.iter().any(|own| own.attributes.peek("JOINTS_0").is_some())
    };
    let mut placer = Placer {
        mappings: materials::read(source, assembly)?,
        ancestry: Ancestry::new(&assembly.scene.nodes, 0),
        has_joints: root.meshes.iter().map(has_joints).collect(),
        skins: HashMap::new(),
        meshes: HashMap::new(),
        mends: Mends::default(),
        source,
        assembly,
    };
    for node in root.nodes.all().filter(|node| is_shown[in_scene(node.at)]) {
        if let Some(mesh) = root.meshes.linked(node.mesh, node.at)? {
            placer.place(&mesh, &node, node.at, in_scene(node.at))?;
        }
    }
    // A file without nodes is a library of meshes, all of which are shown.
    for index in (0..root.meshes.len()).filter(|_| root.nodes.is_empty()) {
        let holder = placer.assembly.add_node(Node { parent: Some(TOP), ..Node::default() })?;
        placer.place(
            &root.meshes.follow(index, At::ROOT)?,
            &schema::Node::default(),
            At::ROOT,
            holder,
        )?;
    }
    placer.mends.report(placer.assembly);
    if assembly.scene.meshes.is_empty() {
        return Err(Error::invalid(SECTION, "its scene has no geometry"));
    }
    Ok(())
}

/// A mesh of the scene, with the material of each slot.
type Added = (usize, Vec<Option<usize>>);

struct Placer<'p, 'd, 'o> {
    source: &'d Source<'d>,
    assembly: &'p mut Assembly<'o>,
    mappings: Vec<Vec<Mapping>>,
    ancestry: Ancestry,
    has_joints: Vec<bool>,
    skins: HashMap<usize, usize>,
    /// By the file's mesh and the size of its skin. `None` if it draws nothing.
    meshes: HashMap<(usize, usize), Option<Added>>,
    mends: Mends,
}

impl<'d> Placer<'_, 'd, '_> {
    fn skin(&mut self, skin: &Item<'_, schema::Skin>) -> Result<usize> {
        if let Some(&added) = self.skins.get(&skin.at.index) {
            return Ok(added);
        }
        let count = skin.joints.len();
        if !(1..=usize::from(u16::MAX)).contains(&count) {
            return Err(skin.at.fault(format_args!("expected 1 to 65535 joints, found {count}")));
        }
        self.assembly.charge(1, OBJECT_SIZE + count * JOINT_SIZE)?;
        let joints = skin
            .joints
            .iter()
            .map(|&joint| Ok(in_scene(self.source.root.nodes.follow(joint, skin.at)?.at)));
        let joints = joints.collect::<Result<Vec<_>>>()?;
        let stored = skin
            .inverse_bind_matrices
            .map(|index| self.source.values(index, 16, skin.at))
            .transpose()?;
        if stored.as_ref().is_some_and(|stored| stored.count < count) {
            return Err(skin
                .at
                .fault(format_args!("it has fewer matrices than its {count} joints")));
        }
        let matrices = (0..count).map(|joint| {
            let stored =
                stored.as_ref().map_or(DAffine3::IDENTITY, |stored| frame(&stored.get(joint)));
            self.assembly.repairs.matrices += usize::from(!stored.is_finite());
            columns(if stored.is_finite() { stored } else { DAffine3::IDENTITY })
        });
        let inverse_bind_matrices = matrices.collect();
        let skins = &mut self.assembly.scene.skins;
        skins.push(Skin {
            root: TOP,
            parents: self.ancestry.joint_parents(&joints),
            joints,
            inverse_bind_matrices,
        });
        self.skins.insert(skin.at.index, skins.len() - 1);
        Ok(skins.len() - 1)
    }

    fn mesh(&mut self, mesh: &Item<'d, schema::Mesh<'d>>, joints: usize) -> Result<Option<Added>> {
        if let Some(added) = self.meshes.get(&(mesh.at.index, joints)) {
            return Ok(added.clone());
        }
        let (level, slots) =
            mesh::read(mesh, joints, &self.mappings, self.source, &mut self.mends, self.assembly)?;
        let name = self.assembly.name_of(&mesh.name.0);
        let added = (!slots.is_empty())
            .then(|| self.assembly.add_mesh(name, vec![level], joints))
            .transpose()?;
        let added = added.map(|added| (added, slots));
        self.meshes.insert((mesh.at.index, joints), added.clone());
        Ok(added)
    }

    /// Gives the scene's node `holder` a mesh as `node` asks, or a child with it for each instance.
    fn place(
        &mut self,
        mesh: &Item<'d, schema::Mesh<'d>>,
        node: &schema::Node<'_>,
        at: At,
        holder: usize,
    ) -> Result<()> {
        let skin = self
            .source
            .root
            .skins
            .linked(node.skin.filter(|_| self.has_joints[mesh.at.index]), at)?;
        let joints = skin.as_ref().map_or(0, |skin| skin.joints.len());
        let skin = skin.map(|skin| self.skin(&skin)).transpose()?;
        let Some((added, materials)) = self.mesh(mesh, joints)? else { return Ok(()) };
        let weights = node.weights.as_ref().unwrap_or(&mesh.weights);
        let weight = |target: usize| {
            weights.get(target).copied().filter(|weight| weight.is_finite()).unwrap_or(0.0)
        };
        let morph_weights = (0..self.assembly.scene.meshes[added].levels[0].morph_targets.len())
            .map(weight)
            .collect();
        let instances = self.instances(node, at)?;
        let own = &mut self.assembly.scene.nodes[holder];
        let drawn = Node { mesh: Some(added), skin, materials, morph_weights, ..own.clone() };
        if instances.is_empty() {
            *own = drawn;
            return self.assembly.charge_instance(holder);
        }
        instances.into_iter().try_for_each(|transform| {
            self.assembly
                .add_node(Node { parent: Some(holder), transform, ..drawn.clone() })
                .map(drop)
        })
    }

    fn instances(&mut self, node: &schema::Node<'_>, at: At) -> Result<Vec<Transform>> {
        let Some(extensions) = &node.extensions else { return Ok(Vec::new()) };
        let read = |name, width| {
            extensions
                .instancing
                .attributes
                .take(name)
                .map(|index| self.source.values(index, width, at))
                .transpose()
        };
        let parts = [read("TRANSLATION", 3)?, read("ROTATION", 4)?, read("SCALE", 3)?];
        let count = parts.iter().flatten().map(|values| values.count).max().unwrap_or(0);
        if parts.iter().flatten().any(|values| values.count != count) {
            return Err(at.fault("the attributes of its instances differ in length"));
        }
        self.assembly.budget.afford(count, OBJECT_SIZE, "instances")?;
        let rest = Transform::default();
        let [translations, rotations, scales] = parts.each_ref().map(Option::as_ref);
        let instance = |instance| {
            self.assembly.or_identity(Transform::new(
                translations.map_or(rest.translation, |values| values.get(instance)),
                rotations.map_or(rest.rotation, |values| values.get(instance)),
                scales.map_or(rest.scale, |values| values.get(instance)),
            ))
        };
        Ok((0..count).map(instance).collect())
    }
}
