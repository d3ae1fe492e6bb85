//! A Roblox model or place as one scene.

mod assets;
mod bricks;
mod decals;
mod geometry;
mod images;
mod paint;
mod parts;
mod shapes;

use super::assembly::Assembly;
use super::request::Find;
use crate::asset::format::Format;
use crate::bytes::shared::Shared;
use crate::error::{Error, Result, Warning, WarningCode};
use crate::limits::Limits;
use crate::roblox_model::family::Family;
use crate::roblox_model::look::{Class, Purpose};
use crate::roblox_model::tree::Tree;
use crate::scene::{Node, Options, Scene};
use crate::scratch::Scratch;
use assets::Assets;
use geometry::Geometries;
use images::Images;
use paint::Paint;
use std::collections::{BTreeMap, HashMap};

const SECTION: &str = "model";

/// Everything that is shared between the instances.
struct Stage<'s, 'o> {
    tree: &'s Tree,
    family: &'s Family,
    assembly: Assembly<'o>,
    assets: Assets<'s>,
    geometries: Geometries,
    images: Images,
    materials: HashMap<Paint, usize>,
    /// For each instance, the node that holds what is drawn below it, once something is.
    groups: Vec<Option<usize>>,
    not_drawn: BTreeMap<&'static str, usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Zone {
    World,
    Storage,
    Interface,
}

pub(crate) fn read(
    bytes: &Shared,
    find: Find<'_>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let tree = &crate::roblox_model::read(bytes, Purpose::Scene, limits);
    tree.fault.clone().map_or(Ok(()), Err)?;
    let scratch = Scratch::default();
    let mut assembly = Assembly::new(Format::RobloxModel, limits, options, &scratch);
    assembly.scene.front = [0.0, 0.0, -1.0];
    assembly.fit_pose(|_, _| false);
    assembly.refuse_pose()?;
    assembly.warn_if_collision_is_wanted();
    let mut stage = Stage {
        tree,
        family: &Family::of(tree),
        assembly,
        assets: Assets::new(find, limits),
        geometries: Geometries::default(),
        images: Images::default(),
        materials: HashMap::new(),
        groups: vec![None; tree.instances.len()],
        not_drawn: BTreeMap::new(),
    };
    stage.draw_all()?;
    stage.finish()
}

impl Stage<'_, '_> {
    fn draw_all(&mut self) -> Result<()> {
        let instances = &self.tree.instances;
        let is_place =
            self.family.children(None).any(|root| instances[root].kind == Class::Workspace);
        let mut zones = vec![Zone::World; instances.len()];
        for index in self.family.walk() {
            let instance = &instances[index];
            zones[index] = match (instance.parent, instance.kind) {
                (_, Class::Viewport) => Zone::Interface,
                (Some(parent), _) => zones[parent],
                (None, kind) if is_place && kind != Class::Workspace => Zone::Storage,
                (None, _) => Zone::World,
            };
            match (zones[index], instance.kind) {
                (Zone::World, kind) if kind.is_part() => self.draw_part(index)?,
                (Zone::Storage, kind) if kind.is_part() => {
                    self.leave_out("parts outside the Workspace")
                }
                (Zone::World, Class::Negation) => self.leave_out("negative parts"),
                (Zone::World, Class::Clothing) => self.leave_out("pieces of clothing"),
                (Zone::World, Class::Terrain) if self.tree.look(index).has_voxels => {
                    self.leave_out("terrain")
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn leave_out(&mut self, kind: &'static str) {
        *self.not_drawn.entry(kind).or_default() += 1;
    }

    fn add_node(&mut self, instance: usize, node: Node) -> Result<usize> {
        let own = &self.tree.instances[instance];
        let name = self.assembly.name_of(self.tree.text(if own.name.is_empty() {
            &own.class
        } else {
            &own.name
        }));
        self.assembly.add_node(Node { name, ..node })
    }

    /// The node above an instance's. Parts are placed in the world's space, so it does not move.
    fn group_above(&mut self, instance: usize) -> Result<Option<usize>> {
        let instances = &self.tree.instances;
        let above = std::iter::successors(instances[instance].parent, |&own| instances[own].parent);
        let new = Vec::from_iter(above.take_while(|&own| self.groups[own].is_none()));
        for group in new.into_iter().rev() {
            let parent = instances[group].parent.and_then(|parent| self.groups[parent]);
            self.groups[group] = Some(self.add_node(group, Node { parent, ..Node::default() })?);
        }
        Ok(instances[instance].parent.and_then(|parent| self.groups[parent]))
    }

    fn finish(self) -> Result<Scene> {
        let Self { tree, mut assembly, assets, not_drawn, .. } = self;
        let not_drawn =
            Vec::from_iter(not_drawn.iter().map(|(kind, count)| format!("{count} {kind}")))
                .join(", ");
        if assembly.scene.meshes.is_empty() {
            let but =
                if not_drawn.is_empty() { String::new() } else { format!(" but {not_drawn}") };
            return Err(Error::unrecognised(format_args!(
                "a Roblox model or place with nothing to draw{but}"
            )));
        }
        assets.report(&mut assembly.scene);
        let notes = [
            (!not_drawn.is_empty()).then(|| {
                Warning::new(
                    WarningCode::DroppedObjects,
                    SECTION,
                    format_args!("not drawn: {not_drawn}"),
                )
            }),
            tree.has_values_elsewhere.then(|| {
                Warning::new(WarningCode::ExternalData, SECTION, crate::roblox_model::ELSEWHERE)
            }),
            tree.is_garbled
                .then(crate::bytes::name::unknown_encoding)
                .filter(|_| assembly.scene.nodes.iter().any(|node| node.name.contains('%'))),
        ];
        assembly.scene.warnings.extend(notes.into_iter().flatten());
        assembly.finish()
    }
}
