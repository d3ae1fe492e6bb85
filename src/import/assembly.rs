//! A scene under construction, with the steps that every format takes to fill it.

use super::images::ImageStore;
use crate::asset::format::Format;
use crate::bytes::name::{shown, unknown_encoding};
use crate::error::{Error, Result, Warning, WarningCode};
use crate::geometry::compact::compact;
use crate::geometry::hierarchy;
use crate::limits::{Budget, Limits, Steps};
use crate::scene::influences::{self, Influences};
use crate::scene::node::columns;
use crate::scene::options::Levels;
use crate::scene::repair::{self, Repairs};
use crate::scene::{Level, Material, Mesh, Node, Options, Primitive, Scene, Skin, Transform};
use crate::scratch::Scratch;
use glam::DAffine3;
use std::fmt::Display;
use std::ops::Range;

const SECTION: &str = "scene";
/// The bytes that are charged for a node, a primitive, a material or the like. They allow for the
/// room that its list grows by.
pub(crate) const OBJECT_SIZE: usize = 256;
const _: () = assert!(size_of::<Node>() <= OBJECT_SIZE && size_of::<Material>() <= 2 * OBJECT_SIZE);
/// The bytes of a vertex's position and normal.
pub(crate) const VERTEX_SIZE: usize = size_of::<[[f32; 3]; 2]>();
/// The bytes of a vertex's coordinates in one UV set.
pub(crate) const UV_SIZE: usize = size_of::<[f32; 2]>();

/// A bone that is to become a joint of a skin.
pub(crate) struct Joint {
    pub name: String,
    pub parent: Option<usize>,
    /// The bind pose, in mesh space.
    pub frame: DAffine3,
}

/// A scene under construction. All its memory is paid for from `budget`, and all its time from
/// `steps`.
pub(crate) struct Assembly<'o> {
    pub scene: Scene,
    pub budget: Budget,
    pub steps: Steps,
    pub repairs: Repairs,
    pub images: ImageStore,
    pub options: &'o Options,
    pub scratch: &'o Scratch,
    influences: Influences,
    has_warned_of_encoding: bool,
    /// For each mesh, whether a vertex is bound to the skin's root for want of a bone.
    uses_skin_root: Vec<bool>,
}

impl<'o> Assembly<'o> {
    pub fn new(
        format: Format,
        limits: &Limits,
        options: &'o Options,
        scratch: &'o Scratch,
    ) -> Self {
        Self {
            scene: Scene {
                format: Some(format),
                front: [0.0, 0.0, 1.0],
                limits: *limits,
                ..Scene::default()
            },
            budget: limits.budget(),
            steps: limits.steps(),
            repairs: Repairs::default(),
            images: ImageStore::default(),
            options,
            scratch,
            influences: Influences::default(),
            has_warned_of_encoding: false,
            uses_skin_root: Vec::new(),
        }
    }

    /// Pays for `count` items of `size` bytes. Call it before allocating them.
    pub fn charge(&mut self, count: usize, size: usize) -> Result<()> {
        self.budget.charge(count, size, SECTION)
    }

    /// The name for a mesh that has none of its own.
    pub fn default_name(&self) -> String {
        self.options.name.clone().unwrap_or_else(|| "Mesh".into())
    }

    /// Turns a name from a file into text. One that is not UTF-8 is escaped, with one warning for
    /// all.
    pub fn decode_name(&mut self, name: &[u8]) -> String {
        if !self.has_warned_of_encoding && str::from_utf8(name).is_err() {
            self.has_warned_of_encoding = true;
            self.scene.warnings.push(unknown_encoding());
        }
        shown(name).into()
    }

    /// Replaces a transform that could not be made by the identity, and counts that as a repair.
    pub fn or_identity(&mut self, transform: Option<Transform>) -> Transform {
        self.repairs.matrices += usize::from(transform.is_none());
        transform.unwrap_or_default()
    }

    pub fn warn(&mut self, code: WarningCode, section: &'static str, message: impl Display) {
        self.warn_of_count(code, section, 1, message);
    }

    /// Warns with a `message` that speaks of `count` things, unless there are none.
    pub fn warn_of_count(
        &mut self,
        code: WarningCode,
        section: &'static str,
        count: usize,
        message: impl Display,
    ) {
        if count > 0 {
            self.scene.warnings.push(Warning::new(code, section, message).with_count(count));
        }
    }

    /// Warns with a `message` that is followed by a list of `items`, unless there are none.
    pub fn warn_of_items(
        &mut self,
        code: WarningCode,
        section: &'static str,
        message: &str,
        items: impl IntoIterator<Item: Display>,
    ) {
        let mut items = items.into_iter().peekable();
        if items.peek().is_some() {
            self.scene.warnings.push(Warning::new(code, section, message).with_items(items));
        }
    }

    /// The levels that the options ask for, of the `count` that the mesh has.
    pub fn levels(&self, count: usize) -> Result<Range<usize>> {
        match self.options.levels {
            Levels::All => Ok(0..count),
            Levels::Last => Ok(count.saturating_sub(1)..count),
            Levels::One(level) if level < count => Ok(level..level + 1),
            Levels::One(level) => Err(Error::no_level(level, count)),
        }
    }

    /// Refuses a request for a coarser level, in a format that has only one.
    pub fn require_first_level(&self) -> Result<()> {
        self.levels(1)?;
        Ok(())
    }

    /// The level of the `count` of a mesh that comes nearest to the request. In a scene of many
    /// meshes, one with few levels is no error.
    pub fn nearest_level(&self, count: usize) -> usize {
        match self.options.levels {
            Levels::All => 0,
            Levels::One(level) => level.min(count.saturating_sub(1)),
            Levels::Last => count.saturating_sub(1),
        }
    }

    /// If the pose is lenient, sets aside the controls that the asset lacks.
    pub fn fit_pose(&mut self, has_control: impl Fn(&Scene, &str) -> bool) {
        if self.options.is_pose_lenient {
            for (name, _) in &self.options.pose {
                if !has_control(&self.scene, name) {
                    self.scene.unset_controls.push(name.clone());
                }
            }
        }
    }

    /// The controls to set, each with its weight.
    pub fn pose(&self) -> Result<Vec<&'o (String, f32)>> {
        self.options.check()?;
        let is_set = |(name, _): &&(String, f32)| !self.scene.unset_controls.contains(name);
        Ok(self.options.pose.iter().filter(is_set).collect())
    }

    /// Refuses a request for a pose, in an asset that has nothing to pose.
    pub fn refuse_pose(&self) -> Result<()> {
        if self.pose()?.is_empty() {
            Ok(())
        } else {
            Err(Error::invalid("pose", "this mesh has no facial poses or blendshapes"))
        }
    }

    /// Answers a request for the physics shape, in a format that has none.
    pub fn warn_if_collision_is_wanted(&mut self) {
        if self.options.collision {
            let message = "this format has no physics shape; the mesh stands in";
            self.warn(WarningCode::MissingCollision, "physics", message);
        }
    }

    /// Starts a level from primitives whose indices are below `vertices`. Returns the level with
    /// its indices renumbered, and the old number of each vertex that the caller has to fill in.
    pub fn start_level(
        &mut self,
        mut primitives: Vec<Primitive>,
        vertices: usize,
        uv_sets: usize,
    ) -> Result<(Level, Vec<u32>)> {
        primitives.retain(|primitive| !primitive.indices.is_empty());
        let indices = primitives.iter().map(|primitive| primitive.indices.len()).sum();
        self.charge(1 + primitives.len() + uv_sets, OBJECT_SIZE)?;
        self.charge(indices, size_of::<u32>())?;
        self.budget.afford(vertices, size_of::<u32>(), SECTION)?;
        self.steps.spend(vertices, SECTION, "finding the vertices of each level")?;
        let mut lists: Vec<_> =
            primitives.iter_mut().map(|primitive| &mut primitive.indices[..]).collect();
        let kept = compact(&mut lists, vertices);
        self.charge(kept.len(), VERTEX_SIZE + uv_sets * UV_SIZE)?;
        Ok((Level { primitives, ..Level::default() }, kept))
    }

    /// Appends the joints and weights of a level's next vertex.
    pub fn push_influences(
        &mut self,
        level: &mut Level,
        influences: impl Iterator<Item = (u16, f32)>,
    ) -> Result<()> {
        let (steps, bytes) = self.influences.push(level, influences, &mut self.repairs);
        self.steps.spend(steps, SECTION, "merging the weights of vertices")?;
        self.charge(bytes, 1)
    }

    /// Repairs and adds a mesh, whose joints are all below `joint_count`. Returns its number.
    pub fn add_mesh(
        &mut self,
        name: String,
        mut levels: Vec<Level>,
        joint_count: usize,
    ) -> Result<usize> {
        let mut uses_skin_root = false;
        for level in &mut levels {
            repair::geometry(level, &mut self.repairs);
            self.charge(level.tangents.len() + level.colors.len(), size_of::<[f32; 4]>())?;
            self.charge(level.all_influences.len(), level.joints.len() * influences::SET_SIZE)?;
            uses_skin_root |= influences::complete(level, joint_count as u16, &mut self.repairs);
        }
        self.charge(1, OBJECT_SIZE + name.len())?;
        self.uses_skin_root.push(uses_skin_root);
        self.scene.meshes.push(Mesh { name, levels });
        Ok(self.scene.meshes.len() - 1)
    }

    /// Adds a node, and returns its number.
    pub fn add_node(&mut self, node: Node) -> Result<usize> {
        self.charge(1, OBJECT_SIZE + node.name.len())?;
        let index = self.scene.nodes.len();
        self.scene.nodes.push(node);
        self.charge_instance(index)?;
        Ok(index)
    }

    /// Pays for the materials and morph weights that a node holds for its mesh.
    pub fn charge_instance(&mut self, node: usize) -> Result<()> {
        let Node { materials, morph_weights, .. } = &self.scene.nodes[node];
        self.charge(1, size_of_val(&**materials) + size_of_val(&**morph_weights))
    }

    /// Adds a skin, with a node for each joint below the node `root`. The joints form no cycle.
    ///
    /// Inverse bind matrices are taken from the nodes, so that the skin leaves the mesh where it
    /// is even if a frame had to be repaired.
    pub fn add_skin(&mut self, root: usize, joints: impl Iterator<Item = Joint>) -> Result<usize> {
        /// A larger number in an inverse bind matrix overflows when a renderer multiplies by it.
        const LARGEST_INVERSE: f32 = 1e18;
        let first = self.scene.nodes.len();
        let mut parents = Vec::new();
        let mut frames = Vec::new();
        for Joint { name, parent, frame } in joints {
            let parent_node = parent.map_or(root, |parent| first + parent);
            self.add_node(Node { name, parent: Some(parent_node), ..Node::default() })?;
            parents.push(parent);
            frames.push(frame);
        }
        let count = frames.len();
        if count > usize::from(u16::MAX) {
            let message = format_args!("a skin holds at most 65535 joints, found {count}");
            return Err(Error::unsupported(SECTION, message));
        }
        for joint in hierarchy::parents_first(count, |joint| parents[joint]) {
            let above = parents[joint].map_or(DAffine3::IDENTITY, |parent| frames[parent]);
            let is_invertible = |local: &Transform| {
                let inverse = columns((above * local.frame()).inverse());
                inverse.iter().all(|x| x.abs() < LARGEST_INVERSE)
            };
            let local = Transform::from_frame(above.inverse() * frames[joint]);
            let local = self.or_identity(local.filter(is_invertible));
            self.scene.nodes[first + joint].transform = local;
            frames[joint] = above * local.frame();
        }
        let inverse_bind_matrices = frames.iter().map(|frame| columns(frame.inverse())).collect();
        let joints = (first..first + count).collect();
        self.scene.skins.push(Skin { root, parents, joints, inverse_bind_matrices });
        Ok(self.scene.skins.len() - 1)
    }

    /// Adds a skin under a top node of its own.
    pub fn add_armature(&mut self, joints: impl Iterator<Item = Joint>) -> Result<usize> {
        let root = self.add_node(Node { name: "Armature".into(), ..Node::default() })?;
        self.add_skin(root, joints)
    }

    /// Makes a skin's root its last joint wherever a vertex has been bound to it.
    fn add_root_joints(&mut self) {
        for node in &self.scene.nodes {
            let (Some(mesh), Some(skin)) = (node.mesh, node.skin) else { continue };
            let skin = &mut self.scene.skins[skin];
            if self.uses_skin_root[mesh] && skin.joints.last() != Some(&skin.root) {
                skin.joints.push(skin.root);
                skin.parents.push(None);
                skin.inverse_bind_matrices.push(columns(DAffine3::IDENTITY));
            }
        }
    }

    /// Applies the options that concern the whole scene, and returns it.
    pub fn finish(mut self) -> Result<Scene> {
        self.add_root_joints();
        for (index, material) in self.scene.materials.iter_mut().enumerate() {
            repair::material(material, index, &mut self.repairs);
        }
        for node in &mut self.scene.nodes {
            for weight in node.morph_weights.chunks_mut(1) {
                self.repairs.morph_values += usize::from(repair::zero_non_finite(weight));
            }
        }
        self.apply_given_texture()?;
        self.finish_images();
        self.scene.warnings.extend(self.repairs.warnings());
        self.scene.bad_numbers = self.repairs.bad_numbers;
        self.scene.apply(&self.options.movement)?;
        self.scene.warnings = self.options.warning_policy.apply(self.scene.warnings)?;
        Ok(self.scene)
    }
}
