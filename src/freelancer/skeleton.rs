//! The bone table, the joints that link it, and hardpoints. Matrices here are column-major.

use super::utf::Node;
use super::{Mesh, Name};
use crate::bytes::{F32, whole_records};
use crate::error::{Error, Result};
use crate::geometry::hierarchy;
use std::collections::HashMap;

/// A rotation stored row by row, then a translation.
#[derive(Clone, Copy, Debug)]
struct Frame([f32; 9], [f32; 3]);

impl Frame {
    const IDENTITY: Self = Self([1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0], [0.0; 3]);

    fn rotate(self, v: [f32; 3]) -> [f32; 3] {
        [0, 3, 6].map(|row| self.0[row] * v[0] + self.0[row + 1] * v[1] + self.0[row + 2] * v[2])
    }

    /// The frame that applies `inner` first.
    fn after(self, inner: Self) -> Self {
        let rotation = std::array::from_fn(|i| {
            (0..3).map(|k| self.0[i / 3 * 3 + k] * inner.0[k * 3 + i % 3]).sum()
        });
        let moved = self.rotate(inner.1);
        Self(rotation, [0, 1, 2].map(|i| moved[i] + self.1[i]))
    }

    fn inverse(self) -> Self {
        let transposed = Self(std::array::from_fn(|i| self.0[i % 3 * 3 + i / 3]), [0.0; 3]);
        Self(transposed.0, transposed.rotate(self.1.map(|x| -x)))
    }

    fn matrix(self) -> [f32; 16] {
        let Self([a, b, c, d, e, f, g, h, i], [x, y, z]) = self;
        [a, d, g, 0.0, b, e, h, 0.0, c, f, i, 0.0, x, y, z, 1.0]
    }
}

/// A bone. Its position in [`Mesh::bones`] is the number that weights use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bone<'a> {
    /// The name that joints and animations use.
    pub name: Name<'a>,
    /// The parent that a joint gives it.
    pub parent: Option<usize>,
    /// Whether it is no part of the model's own tree, but follows the body it is attached to.
    pub detached: bool,
    /// Bit `k` is set if level `k` may use the bone.
    pub lod_bits: u8,
    /// The places where other models attach.
    pub hardpoints: Vec<Hardpoint<'a>>,
    /// The joint that gives it its parent.
    joint: Option<usize>,
    inverse_bind: Frame,
    pub(super) offset: usize,
}

impl Bone<'_> {
    /// From model space to bone space. The file calls this `Bone to root`.
    pub fn inverse_bind_matrix(&self) -> [f32; 16] {
        self.inverse_bind.matrix()
    }

    /// The bone's frame in model space, in the bind pose.
    pub fn bind_matrix(&self) -> [f32; 16] {
        self.inverse_bind.inverse().matrix()
    }
}

/// A place on a bone where another model attaches.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Hardpoint<'a> {
    /// The name, which the other model shares.
    pub name: Name<'a>,
    /// Its frame in the bone's space.
    pub matrix: [f32; 16],
    /// For a revolute hardpoint, its axis.
    pub axis: Option<[f32; 3]>,
    /// For a revolute hardpoint, its lowest and highest angle in radians.
    pub limits: Option<[f32; 2]>,
}

impl<'a> Hardpoint<'a> {
    fn read(folder: Node<'_, 'a>) -> Self {
        let Frame(upright, origin) = Frame::IDENTITY;
        Self {
            name: folder.name(),
            matrix: Frame(
                folder.floats("Orientation").unwrap_or(upright),
                folder.floats("Position").unwrap_or(origin),
            )
            .matrix(),
            axis: folder.floats("Axis"),
            limits: folder.floats("Min").zip(folder.floats("Max")).map(|([min], [max])| [min, max]),
        }
    }
}

/// How a joint lets its child move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JointKind {
    /// Freely.
    Loose,
    /// About a point.
    Sphere,
    /// Not at all.
    Fixed,
    /// By translation alone.
    Translational,
    /// About an axis.
    Revolute,
    /// Along an axis.
    Prismatic,
    /// About and along an axis.
    Cylindrical,
}

/// The leaf that holds each kind, and the floats in one record.
const JOINT_LEAVES: [(&str, JointKind, usize); 7] = [
    ("Loose", JointKind::Loose, 12),
    ("Sphere", JointKind::Sphere, 21),
    ("Fix", JointKind::Fixed, 12),
    ("Trans", JointKind::Translational, 12),
    ("Rev", JointKind::Revolute, 20),
    ("Pris", JointKind::Prismatic, 20),
    ("Cyl", JointKind::Cylindrical, 22),
];
const NAME_FIELD: usize = 64;

/// A link between two bones.
#[derive(Clone, Copy, Debug)]
pub struct Joint<'a> {
    kind: JointKind,
    pub(super) record: &'a [u8],
    bones: Option<[usize; 2]>,
}

impl<'a> Joint<'a> {
    /// How the child may move.
    pub fn kind(&self) -> JointKind {
        self.kind
    }

    /// The names of the parent and the child.
    pub fn names(&self) -> [Name<'a>; 2] {
        [0, NAME_FIELD].map(|start| Name::new(&self.record[start..][..NAME_FIELD]))
    }

    /// The parent and the child in the bone table; `None` if a name matches no part.
    pub fn bones(&self) -> Option<[usize; 2]> {
        self.bones
    }

    fn floats(&self) -> &'a [F32] {
        whole_records(&self.record[2 * NAME_FIELD..])
    }

    fn take<const N: usize>(&self, first: usize) -> [f32; N] {
        std::array::from_fn(|i| self.floats()[first + i].get())
    }

    fn frame(&self) -> Frame {
        if self.floats().len() == 12 {
            return Frame(self.take(3), self.take(0));
        }
        let pivot = Frame(Frame::IDENTITY.0, self.take(3).map(|x| -x));
        Frame(self.take(6), self.take(0)).after(pivot)
    }

    /// From the child's space to the parent's, before any animation.
    pub fn rest_matrix(&self) -> [f32; 16] {
        self.frame().matrix()
    }

    /// The axis of a revolute, prismatic or cylindrical joint.
    pub fn axis(&self) -> Option<[f32; 3]> {
        matches!(self.kind, JointKind::Revolute | JointKind::Prismatic | JointKind::Cylindrical)
            .then(|| self.take(15))
    }

    /// The lowest and highest value of each degree of freedom that has limits.
    pub fn limits(&self) -> &'a [[F32; 2]] {
        self.floats()
            .get(if self.axis().is_some() { 18 } else { 15 }..)
            .unwrap_or_default()
            .as_chunks()
            .0
    }
}

impl Mesh<'_> {
    /// Each bone's frame in model space as the joints alone place it. For heads and hands this
    /// equals the bind pose. For bodies it does not, and skinning with it crumples them.
    pub fn chain_pose(&self) -> Vec<[f32; 16]> {
        let bones = self.bones();
        let mut frames = vec![Frame::IDENTITY; bones.len()];
        for bone in hierarchy::parents_first(bones.len(), |bone| bones[bone].parent) {
            if let Some((parent, joint)) = bones[bone].parent.zip(bones[bone].joint) {
                frames[bone] = frames[parent].after(self.joints()[joint].frame());
            }
        }
        frames.into_iter().map(Frame::matrix).collect()
    }
}

/// The bones are the root's `.3db` folders in stored order. Parts only give them names.
pub(super) fn read<'a>(root: Node<'_, 'a>) -> Result<(Vec<Bone<'a>>, Vec<Joint<'a>>)> {
    let room = root.children().count();
    let (mut bones, mut files) = (Vec::with_capacity(room), Vec::with_capacity(room));
    for folder in root.children().filter(|child| child.is_folder()) {
        let file = folder.name();
        let Some(name) = file.bone_stem() else { continue };
        let Some(matrix) = folder.floats::<12>("Bone to root") else {
            return Err(Error::invalid(
                ("bones", folder.offset()),
                format_args!("expected 12 floats in `Bone to root` of `{file}`"),
            ));
        };
        files.push(file);
        bones.push(Bone {
            name,
            parent: None,
            detached: true,
            lod_bits: folder.array("Lod Bits").first().copied().unwrap_or(0),
            hardpoints: folder
                .inside("Hardpoints")
                .flat_map(Node::children)
                .map(Hardpoint::read)
                .collect(),
            joint: None,
            inverse_bind: Frame(
                std::array::from_fn(|i| matrix[i]),
                std::array::from_fn(|i| matrix[9 + i]),
            ),
            offset: folder.offset(),
        });
    }
    let parts = name_bones(root, &mut bones, &files);

    let mut joints = Vec::with_capacity(bones.len());
    for leaf in root.child("Cmpnd").into_iter().flat_map(|compound| compound.inside("Cons")) {
        let Some(&(name, kind, floats)) = JOINT_LEAVES.iter().find(|row| leaf.is(row.0)) else {
            continue;
        };
        let (bytes, size) = (leaf.bytes(), 2 * NAME_FIELD + 4 * floats);
        if !bytes.len().is_multiple_of(size) {
            let message =
                format!("expected a multiple of {size} bytes in `{name}`, found {}", bytes.len());
            return Err(Error::invalid(("joints", leaf.offset()), message));
        }
        for record in bytes.chunks_exact(size) {
            let mut joint = Joint { kind, record, bones: None };
            let [parent, child] = joint.names().map(|name| parts.get(&name).copied());
            joint.bones = parent.zip(child).map(Into::into);
            if let Some([parent, child]) =
                joint.bones.filter(|[_, child]| bones[*child].parent.is_none())
            {
                (bones[child].parent, bones[child].joint) = (Some(parent), Some(joints.len()));
            }
            joints.push(joint);
        }
    }
    Ok((bones, joints))
}

/// Gives each bone the name of its part, and returns the bone of each name.
fn name_bones<'a>(
    root: Node<'_, 'a>,
    bones: &mut [Bone<'a>],
    files: &[Name<'a>],
) -> HashMap<Name<'a>, usize> {
    let (mut parts, mut by_file) = (HashMap::with_capacity(bones.len()), None);
    for part in root.inside("Cmpnd").filter(|part| part.starts_with("Part_") || part.is("Root")) {
        let (Some(name), Some(file)) = (part.text("Object name"), part.text("File name")) else {
            continue;
        };
        // `Index` is right in every known file, but the file name is what the game goes by.
        let stated = part
            .integer("Index")
            .map(|index| index as usize)
            .filter(|&index| files.get(index) == Some(&file));
        let bone = stated.or_else(|| {
            let by_file: &HashMap<_, _> = by_file.get_or_insert_with(|| {
                files.iter().copied().enumerate().rev().map(|(i, f)| (f, i)).collect()
            });
            by_file.get(&file).copied()
        });
        if let Some(bone) = bone {
            (bones[bone].name, bones[bone].detached) = (name, false);
            parts.entry(name).or_insert(bone);
        }
    }
    parts
}
