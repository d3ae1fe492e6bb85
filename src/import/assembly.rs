//! The steps that every format takes to fill a scene, each paid for from one budget.

use crate::asset::format::Format;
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
use std::ops::Range;

const SECTION: &str = "scene";
/// A node, a primitive, a material or the like, in a list that has room to grow.
pub(crate) const OBJECT_SIZE: usize = 256;
const _: () = assert!(size_of::<Node>() <= OBJECT_SIZE && size_of::<Material>() <= 2 * OBJECT_SIZE);

/// A bone on its way into a skin.
pub(crate) struct Joint {
    pub name: String,
    pub parent: Option<usize>,
    /// The bind pose, in mesh space.
    pub frame: DAffine3,
}

pub(crate) struct Assembly<'o> {
    pub scene: Scene,
    pub budget: Budget,
    pub pixel_budget: Budget,
    pub file_budget: Budget,
    pub steps: Steps,
    pub repairs: Repairs,
    influences: Influences,
    #[cfg(any(feature = "interchange", feature = "roblox-scenes"))]
    has_odd_names: bool,
    /// Why images have been left out.
    pub lost_images: Vec<Error>,
    pub options: &'o Options,
    pub scratch: &'o Scratch,
    /// For each mesh, whether a vertex is bound to the skin's root for want of a bone.
    anchored: Vec<bool>,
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
            pixel_budget: limits.budget(),
            file_budget: limits.budget(),
            steps: limits.steps(),
            influences: Influences::default(),
            #[cfg(any(feature = "interchange", feature = "roblox-scenes"))]
            has_odd_names: false,
            lost_images: Vec::new(),
            repairs: Repairs::default(),
            options,
            scratch,
            anchored: Vec::new(),
        }
    }

    pub fn charge(&mut self, count: usize, size: usize) -> Result<()> {
        self.budget.charge(count, size, SECTION)
    }

    /// For a mesh that has no name of its own.
    pub fn name(&self) -> String {
        self.options.name.clone().unwrap_or_else(|| "Mesh".into())
    }

    /// A name from a file as text. One that is not UTF-8 is escaped, and that is said once.
    #[cfg(any(feature = "interchange", feature = "roblox-scenes"))]
    pub fn name_of(&mut self, name: &[u8]) -> String {
        use crate::bytes::name::{shown, unknown_encoding};
        if str::from_utf8(name).is_err() && !std::mem::replace(&mut self.has_odd_names, true) {
            self.scene.warnings.push(unknown_encoding());
        }
        shown(name).into()
    }

    pub fn or_identity(&mut self, transform: Option<Transform>) -> Transform {
        self.repairs.matrices += usize::from(transform.is_none());
        transform.unwrap_or_default()
    }

    pub fn warn(
        &mut self,
        code: WarningCode,
        section: &'static str,
        message: impl std::fmt::Display,
    ) {
        self.scene.warnings.push(Warning::new(code, section, message));
    }

    /// The levels that are wanted, of the `count` that there are.
    pub fn levels(&self, count: usize) -> Result<Range<usize>> {
        match self.options.levels {
            Levels::All => Ok(0..count),
            Levels::Last => Ok(count.saturating_sub(1)..count),
            Levels::One(level) if level < count => Ok(level..level + 1),
            Levels::One(level) => Err(Error::no_level(level, count)),
        }
    }

    /// For formats whose meshes have this many levels, and which take them all alike.
    #[cfg(any(
        feature = "roblox-csg",
        feature = "second-life",
        feature = "stf",
        feature = "interchange"
    ))]
    pub fn require_level(&self, count: usize) -> Result<()> {
        self.levels(count).map(drop)
    }

    /// For a scene of many meshes, each of which gives what it has.
    #[cfg(feature = "roblox-scenes")]
    pub fn nearest_level(&self, count: usize) -> usize {
        match self.options.levels {
            Levels::All => 0,
            Levels::One(level) => level.min(count.saturating_sub(1)),
            Levels::Last => count.saturating_sub(1),
        }
    }

    /// Of a lenient pose, sets aside the controls that the asset lacks.
    pub fn fit_pose(&mut self, has_control: impl Fn(&Scene, &str) -> bool) {
        let names = self.options.pose.iter().map(|(name, _)| name);
        let lacking =
            names.filter(|name| self.options.is_pose_lenient && !has_control(&self.scene, name));
        self.scene.unset_controls = lacking.cloned().collect();
    }

    /// The controls to set.
    pub fn pose(&self) -> Result<Vec<&'o (String, f32)>> {
        match self.options.pose.iter().find(|(_, weight)| !weight.is_finite()) {
            Some((name, weight)) => {
                Err(Error::invalid("pose", format_args!("the weight of `{name}` is {weight}")))
            }
            None => Ok(self
                .options
                .pose
                .iter()
                .filter(|(name, _)| !self.scene.unset_controls.contains(name))
                .collect()),
        }
    }

    /// For formats that have no physics shape.
    pub fn warn_if_collision_is_wanted(&mut self) {
        if self.options.collision {
            self.warn(
                WarningCode::MissingCollision,
                "physics",
                "this format has no physics shape; the mesh stands in",
            );
        }
    }

    /// For assets that have nothing to pose.
    pub fn refuse_pose(&self) -> Result<()> {
        if self.pose()?.is_empty() {
            Ok(())
        } else {
            Err(Error::invalid("pose", "this mesh has no facial poses or blendshapes"))
        }
    }

    /// Starts a level from primitives whose indices are below `vertices`. Returns it with its
    /// indices renumbered, and the old number of each vertex for the caller to fill in.
    pub fn start_level(
        &mut self,
        mut primitives: Vec<Primitive>,
        vertices: usize,
        uv_sets: usize,
    ) -> Result<(Level, Vec<u32>)> {
        primitives.retain(|primitive| !primitive.indices.is_empty());
        self.charge(1 + primitives.len() + uv_sets, OBJECT_SIZE)?;
        self.charge(
            primitives.iter().map(|primitive| primitive.indices.len()).sum(),
            size_of::<u32>(),
        )?;
        self.budget.afford(vertices, size_of::<u32>(), SECTION)?;
        self.steps.spend(vertices, SECTION, "finding the vertices of each level")?;
        let mut lists: Vec<_> =
            primitives.iter_mut().map(|primitive| &mut primitive.indices[..]).collect();
        let kept = compact(&mut lists, vertices);
        self.charge(kept.len(), size_of::<[[f32; 3]; 2]>() + uv_sets * size_of::<[f32; 2]>())?;
        Ok((Level { primitives, ..Level::default() }, kept))
    }

    /// Appends the joints and weights of a level's next vertex.
    pub fn push_influences(
        &mut self,
        level: &mut Level,
        influences: impl Iterator<Item = (u16, f32)>,
    ) -> Result<()> {
        let (count, added) = self.influences.push(level, influences, &mut self.repairs);
        self.steps.spend(count, SECTION, "merging the weights of vertices")?;
        self.charge(added, 1)
    }

    /// Repairs and adds a mesh, whose joints are all below `joint_count`.
    pub fn add_mesh(
        &mut self,
        name: String,
        mut levels: Vec<Level>,
        joint_count: usize,
    ) -> Result<usize> {
        let mut anchored = false;
        for level in &mut levels {
            repair::geometry(level, &mut self.repairs);
            self.charge(level.tangents.len() + level.colors.len(), size_of::<[f32; 4]>())?;
            self.charge(level.all_influences.len(), level.joints.len() * influences::SET_SIZE)?;
            anchored |= influences::complete(level, joint_count as u16, &mut self.repairs);
        }
        self.charge(1, OBJECT_SIZE + name.len())?;
        self.anchored.push(anchored);
        self.scene.meshes.push(Mesh { name, levels });
        Ok(self.scene.meshes.len() - 1)
    }

    pub fn add_node(&mut self, node: Node) -> Result<usize> {
        self.charge(1, OBJECT_SIZE + node.name.len())?;
        self.scene.nodes.push(node);
        let index = self.scene.nodes.len() - 1;
        self.charge_instance(index).map(|()| index)
    }

    /// Pays for what a node holds for its mesh.
    pub fn charge_instance(&mut self, node: usize) -> Result<()> {
        let Node { materials, morph_weights, .. } = &self.scene.nodes[node];
        self.charge(1, size_of_val(&**materials) + size_of_val(&**morph_weights))
    }

    /// Adds a node for each joint, in order, below the node `root`. The joints form no cycle.
    ///
    /// Inverse bind matrices are taken from the nodes, so that the skin leaves the mesh where it
    /// is even if a frame had to be repaired.
    pub fn add_skin(&mut self, root: usize, joints: impl Iterator<Item = Joint>) -> Result<usize> {
        let (first, mut wanted) = (self.scene.nodes.len(), Vec::new());
        for Joint { name, parent, frame } in joints {
            self.add_node(Node {
                name,
                parent: Some(parent.map_or(root, |parent| first + parent)),
                ..Node::default()
            })?;
            wanted.push((parent, frame));
        }
        if wanted.len() > usize::from(u16::MAX) {
            return Err(Error::unsupported(
                SECTION,
                format_args!("a skin holds at most 65535 joints, found {}", wanted.len()),
            ));
        }
        let mut frames = vec![DAffine3::IDENTITY; wanted.len()];
        for joint in hierarchy::parents_first(wanted.len(), |joint| wanted[joint].0) {
            let (parent, frame) = wanted[joint];
            let above = parent.map_or(DAffine3::IDENTITY, |parent| frames[parent]);
            let invertible = |local: &Transform| {
                columns((above * local.frame()).inverse()).iter().all(|x| x.abs() < 1e18)
            };
            let local =
                self.or_identity(Transform::from_frame(above.inverse() * frame).filter(invertible));
            self.scene.nodes[first + joint].transform = local;
            frames[joint] = above * local.frame();
        }
        let inverse_bind_matrices = frames.iter().map(|frame| columns(frame.inverse())).collect();
        self.scene.skins.push(Skin {
            root,
            parents: wanted.iter().map(|joint| joint.0).collect(),
            joints: (first..first + frames.len()).collect(),
            inverse_bind_matrices,
        });
        Ok(self.scene.skins.len() - 1)
    }

    /// Adds a skin under a top node of its own.
    pub fn add_armature(&mut self, joints: impl Iterator<Item = Joint>) -> Result<usize> {
        let root = self.add_node(Node { name: "Armature".into(), ..Node::default() })?;
        self.add_skin(root, joints)
    }

    pub fn finish(mut self) -> Result<Scene> {
        for node in &self.scene.nodes {
            let Some(skin) =
                node.skin.filter(|_| node.mesh.is_some_and(|mesh| self.anchored[mesh]))
            else {
                continue;
            };
            let skin = &mut self.scene.skins[skin];
            if skin.joints.last() != Some(&skin.root) {
                skin.joints.push(skin.root);
                skin.parents.push(None);
                skin.inverse_bind_matrices.push(columns(DAffine3::IDENTITY));
            }
        }
        #[cfg(feature = "images")]
        self.add_given_texture()?;
        self.scene.materials.iter_mut().for_each(repair::material);
        if !self.lost_images.is_empty() {
            let causes = Vec::from_iter(self.lost_images.iter().map(Error::to_string)).join("; ");
            let message = format_args!("left out {}: {causes}", self.lost_images.len());
            let warning = Warning::new(WarningCode::UnreadableTexture, "images", message);
            self.scene.warnings.push(warning.caused_by(&self.lost_images[0]));
        }
        self.scene.warnings.extend(self.repairs.warnings());
        self.scene.apply(&self.options.movement)?;
        self.scene.warnings = self.options.warning_policy.apply(self.scene.warnings)?;
        Ok(self.scene)
    }
}
