//! The steps that every format takes to fill a scene, each paid for from one budget.

use super::node::columns;
use super::options::Levels;
use super::repair::{self, Repairs};
use super::{Level, Mesh, Node, Options, Primitive, Scene, Skin, Transform};
use crate::error::{Error, Result};
use crate::geometry::compact::compact;
use crate::geometry::hierarchy;
use crate::limits::{Budget, Limits};
use crate::scratch::Scratch;
use glam::DAffine3;
use std::ops::Range;

const SECTION: &str = "scene";
/// A vertex with every attribute but its UVs.
const VERTEX_SIZE: usize = 80;
/// What a node, a primitive or a channel takes as JSON in an export, which is its largest form.
pub(crate) const OBJECT_SIZE: usize = 2048;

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
    pub repairs: Repairs,
    pub options: &'o Options,
    pub scratch: &'o Scratch,
    /// For each mesh, whether a vertex is bound to the skin's root for want of a bone.
    anchored: Vec<bool>,
}

impl<'o> Assembly<'o> {
    pub fn new(limits: &Limits, options: &'o Options, scratch: &'o Scratch) -> Self {
        Self {
            scene: Scene { front: [0.0, 0.0, 1.0], limits: *limits, ..Scene::default() },
            budget: limits.budget(),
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

    pub fn or_identity(&mut self, transform: Option<Transform>) -> Transform {
        self.repairs.matrices += usize::from(transform.is_none());
        transform.unwrap_or_default()
    }

    /// An image that cannot be decoded costs only itself.
    #[cfg(any(feature = "stf", feature = "freelancer"))]
    pub fn usable_image(
        &mut self,
        decoded: Result<super::Image>,
        section: &'static str,
        name: impl std::fmt::Display,
    ) -> Result<Option<super::Image>> {
        match decoded {
            Err(error) if error.kind() != crate::error::ErrorKind::Limit => {
                self.warn(section, format_args!("left out `{name}`: {error}"));
                Ok(None)
            }
            decoded => decoded.map(Some),
        }
    }

    #[cfg(any(feature = "stf", feature = "freelancer"))]
    pub fn add_image(&mut self, image: super::Image) -> usize {
        self.scene.images.push(image);
        self.scene.images.len() - 1
    }

    pub fn warn(&mut self, section: &'static str, message: impl std::fmt::Display) {
        self.scene.warnings.push(crate::error::Warning::new(section, message));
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
            self.warn("physics", "this format has no physics shape; the mesh stands in");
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
            vertices + primitives.iter().map(|primitive| primitive.indices.len()).sum::<usize>(),
            size_of::<u32>(),
        )?;
        let mut lists: Vec<_> =
            primitives.iter_mut().map(|primitive| &mut primitive.indices[..]).collect();
        let kept = compact(&mut lists, vertices);
        self.charge(kept.len(), VERTEX_SIZE + uv_sets * size_of::<[f32; 2]>())?;
        Ok((Level { primitives, ..Level::default() }, kept))
    }

    /// Repairs and adds a mesh, whose joints are all below `joint_count`.
    pub fn add_mesh(&mut self, name: String, mut levels: Vec<Level>, joint_count: usize) -> usize {
        let mut anchored = false;
        for level in &mut levels {
            repair::geometry(level, &mut self.repairs);
            anchored |= repair::weights(level, joint_count as u16, &mut self.repairs);
        }
        self.anchored.push(anchored);
        self.scene.meshes.push(Mesh { name, levels });
        self.scene.meshes.len() - 1
    }

    pub fn add_node(&mut self, node: Node) -> Result<usize> {
        self.charge(1, OBJECT_SIZE + node.name.len())?;
        self.scene.nodes.push(node);
        let index = self.scene.nodes.len() - 1;
        self.charge_instance(index).map(|()| index)
    }

    /// Pays for a node's use of a mesh. With materials of its own, it becomes a mesh of its own
    /// in glTF.
    pub fn charge_instance(&mut self, node: usize) -> Result<()> {
        let node = &self.scene.nodes[node];
        let Some(mesh) = node.mesh.map(|mesh| &self.scene.meshes[mesh]) else { return Ok(()) };
        let level = &mesh.levels[0];
        let names = mesh.name.len()
            + level.morph_targets.iter().map(|target| 64 + target.name.len()).sum::<usize>();
        let (objects, slots) =
            (1 + level.uv_sets.len() + level.morph_targets.len() / 2, node.materials.len());
        self.charge(level.primitives.len().saturating_mul(objects), OBJECT_SIZE)?;
        self.charge(1, names + slots * size_of::<Option<usize>>())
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
        self.scene.materials.iter_mut().for_each(repair::material);
        self.scene.warnings.extend(self.repairs.warnings());
        self.scene.apply(&self.options.movement)?;
        Ok(self.scene)
    }
}
