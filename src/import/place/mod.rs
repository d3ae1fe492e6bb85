//! Draws a Roblox model or place as one scene.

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
use crate::asset::identity::Identity;
use crate::bytes::shared::Shared;
use crate::error::{Error, Result, WarningCode, counted};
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
use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

const SECTION: &str = "model";

/// Images leave this part of the limit, one eighth, to the geometry that is drawn after them.
const GEOMETRY_SHARE: usize = 8;

/// Builds the scene from the model's instances. It holds everything that they share.
struct Builder<'s, 'o> {
    tree: &'s Tree,
    family: &'s Family,
    assembly: Assembly<'o>,
    assets: Assets<'s>,
    geometries: Geometries,
    images: Images,
    /// The scene's material for each paint that has been used.
    materials: HashMap<Paint, usize>,
    /// For each instance, the node that holds what is drawn below it, once something is.
    groups: Vec<Option<usize>>,
    not_drawn: BTreeMap<Omission, usize>,
    /// How many MeshParts and unions have a stand-in because they hold no mesh and name none.
    meshless_parts: usize,
}

/// Where in the model an instance lies. Only what is in the world is drawn.
#[derive(Clone, Copy, PartialEq)]
enum Zone {
    World,
    Storage,
    Interface,
}

/// A kind of thing that is not drawn.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Omission {
    Decal,
    InvisiblePart,
    NegativePart,
    StoredPart,
    PartNotFinite,
    PartWithoutMesh,
    Clothing,
    Terrain,
}

impl Omission {
    fn counted(self, count: usize) -> String {
        let (one, many) = match self {
            Self::Decal => ("decal", "decals"),
            Self::InvisiblePart => ("invisible part", "invisible parts"),
            Self::NegativePart => ("negative part", "negative parts"),
            Self::StoredPart => ("part outside the Workspace", "parts outside the Workspace"),
            Self::PartNotFinite => (
                "part whose frame or size is not finite",
                "parts whose frame or size is not finite",
            ),
            Self::PartWithoutMesh => {
                ("part whose mesh names no file", "parts whose mesh names no file")
            }
            Self::Clothing => ("piece of clothing", "pieces of clothing"),
            Self::Terrain if count == 1 => return "the terrain".into(),
            Self::Terrain => ("terrain", "terrains"),
        };
        counted(count, one, many)
    }
}

/// Draws `bytes` if they are a Roblox model or place, and then takes them.
pub(super) fn read_if_recognised(
    bytes: &mut Cow<'_, [u8]>,
    find: Find<'_>,
    options: &Options,
    limits: &Limits,
) -> Option<Result<Scene>> {
    if !crate::roblox_model::recognises(bytes) {
        return None;
    }
    Some(read(&std::mem::take(bytes).into_owned().into(), find, options, limits))
}

/// Draws a model. The assets that it names come from `find`.
pub(crate) fn read(
    bytes: &Shared,
    find: Find<'_>,
    options: &Options,
    limits: &Limits,
) -> Result<Scene> {
    let tree = &crate::roblox_model::read(bytes, Purpose::Scene, limits);
    if let Some(error) = &tree.fault {
        return Err(error.clone());
    }
    let scratch = Scratch::default();
    let mut assembly = Assembly::new(Format::RobloxModel, limits, options, &scratch);
    assembly.scene.version = Identity::version_of_imported(Format::RobloxModel, bytes).into();
    assembly.scene.front = [0.0, 0.0, -1.0];
    assembly.images.reserve = limits.max_decoded_bytes() / GEOMETRY_SHARE;
    assembly.fit_pose(|_, _| false);
    assembly.refuse_pose()?;
    assembly.warn_if_collision_is_wanted();
    let mut builder = Builder {
        tree,
        family: &Family::of(tree),
        assembly,
        assets: Assets::new(find, limits),
        geometries: Geometries::default(),
        images: Images::default(),
        materials: HashMap::new(),
        groups: vec![None; tree.instances.len()],
        not_drawn: BTreeMap::new(),
        meshless_parts: 0,
    };
    builder.draw_all()?;
    builder.finish()
}

impl Builder<'_, '_> {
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
                (Zone::Storage, kind) if kind.is_part() => self.leave_out(Omission::StoredPart),
                (Zone::World, Class::Negation) => self.leave_out(Omission::NegativePart),
                (Zone::World, Class::Clothing) => self.leave_out(Omission::Clothing),
                (Zone::World, Class::Terrain) if self.tree.look(index).has_voxels => {
                    self.leave_out(Omission::Terrain)
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn leave_out(&mut self, kind: Omission) {
        *self.not_drawn.entry(kind).or_default() += 1;
    }

    /// Adds a node with the name of an instance, or else of its class.
    fn add_node(&mut self, instance: usize, node: Node) -> Result<usize> {
        let instance = &self.tree.instances[instance];
        let name = if instance.name.is_empty() { &instance.class } else { &instance.name };
        let name = self.assembly.decode_name(self.tree.text(name));
        self.assembly.add_node(Node { name, ..node })
    }

    /// Returns the node for an instance's parent, and adds it and its ancestors if they are new.
    /// Parts are placed in the world's space, so these nodes have no transform.
    fn group_above(&mut self, instance: usize) -> Result<Option<usize>> {
        let instances = &self.tree.instances;
        let mut new_groups = Vec::new();
        let mut next = instances[instance].parent;
        while let Some(ancestor) = next
            && self.groups[ancestor].is_none()
        {
            new_groups.push(ancestor);
            next = instances[ancestor].parent;
        }
        let mut parent = next.and_then(|ancestor| self.groups[ancestor]);
        for group in new_groups.into_iter().rev() {
            parent = Some(self.add_node(group, Node { parent, ..Node::default() })?);
            self.groups[group] = parent;
        }
        Ok(parent)
    }

    fn finish(self) -> Result<Scene> {
        let Self { tree, mut assembly, assets, not_drawn, meshless_parts, .. } = self;
        let omissions: Vec<_> =
            not_drawn.iter().map(|(kind, &count)| kind.counted(count)).collect();
        let omissions = omissions.join(", ");
        if assembly.scene.meshes.is_empty() {
            return Err(nothing_to_draw(tree, &omissions));
        }
        assets.report(&mut assembly);
        let parts =
            counted(meshless_parts, "part holds no mesh and names", "parts hold no mesh and name");
        let message = format_args!("{parts} none, so collision hulls or a box stand in");
        assembly.warn_of_count(WarningCode::StandIn, SECTION, meshless_parts, message);
        let message = format_args!("not drawn: {omissions}");
        assembly.warn_of_count(
            WarningCode::DroppedObjects,
            SECTION,
            not_drawn.values().sum(),
            message,
        );
        if tree.has_values_elsewhere {
            assembly.warn(WarningCode::ExternalData, SECTION, crate::roblox_model::ELSEWHERE);
        }
        assembly.scene.warnings.extend(tree.trailing_bytes.clone());
        // Bytes that could not be decoded stand in a name as `%` escapes.
        if tree.is_garbled && assembly.scene.nodes.iter().any(|node| node.name.contains('%')) {
            assembly.scene.warnings.push(crate::bytes::name::unknown_encoding());
        }
        assembly.finish()
    }
}

/// Says what a model is that has no part to draw.
fn nothing_to_draw(tree: &Tree, omissions: &str) -> Error {
    if !omissions.is_empty() {
        let message = format_args!("a Roblox model or place with nothing to draw but {omissions}");
        return Error::unrecognised(message);
    }
    match tree.content_without_parts() {
        Some(content) => Error::unrecognised(content),
        None => {
            Error::unrecognised("a Roblox model or place with nothing to draw: it has no parts")
        }
    }
}
