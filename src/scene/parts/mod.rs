//! Taking a scene apart, and making one from parts that a program has built or changed.

mod append;
mod hierarchy;
mod images;
mod level;
mod meshes;
mod poses;
mod skins;

use super::repair::{self, Repairs};
use super::{Corrective, Image, Level, Material, Mesh, Node, Pose, Scene, Skin};
use crate::asset::format::Format;
use crate::error::{Error, Result, Warning, merge_repeats};
use crate::limits::Limits;
use std::fmt::Display;

/// The way that glTF has its models face.
const DEFAULT_FRONT: [f32; 3] = [0.0, 0.0, 1.0];

/// What a [`Scene`] is made of, open to any change. Each field is what the scene's method of that
/// name gives. Nothing is checked until [`Scene::from_parts`].
///
/// ```
/// use zeromesh::Scene;
/// use zeromesh::scene::Material;
///
/// let mut parts = Scene::open("corpus/roblox/torus-3.00.mesh")?.into_parts();
/// parts.meshes[0].levels.truncate(1);
/// let mut red = Material::default();
/// red.color = [1.0, 0.0, 0.0, 1.0];
/// parts.materials.push(red);
/// parts.nodes[0].materials = vec![Some(0)];
/// let scene = Scene::from_parts(parts)?;
/// assert_eq!(scene.nodes()[0].material(0), Some(0));
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parts {
    /// The meshes. To remove one, set the `mesh` of its nodes to `None`, which renumbers nothing else.
    pub meshes: Vec<Mesh>,
    /// The nodes, bones included. If there are none, each mesh gets one.
    pub nodes: Vec<Node>,
    /// The skins.
    pub skins: Vec<Skin>,
    /// The materials.
    pub materials: Vec<Material>,
    /// The images of the textures.
    pub images: Vec<Image>,
    /// Each FACS control at full weight.
    pub poses: Vec<Pose>,
    /// What is added where several of the poses meet.
    pub correctives: Vec<Corrective>,
    /// The warnings so far. Those of new repairs are added to them.
    pub warnings: Vec<Warning>,
    /// Each id or address that a Roblox model names, and that was not found.
    pub missing: Vec<String>,
    /// The controls of a lenient pose that the asset lacks.
    pub unset_controls: Vec<String>,
    /// The notice of who owns the model and on what terms.
    pub copyright: String,
    /// The direction that the model faces. The default is +Z, which also stands in for one that is not finite.
    pub front: [f32; 3],
    /// The format that the scene was read from, if any.
    pub format: Option<Format>,
    /// What an export of the scene may cost.
    pub limits: Limits,
}

impl Default for Parts {
    fn default() -> Self {
        Self { front: DEFAULT_FRONT, ..Scene::default().into_parts() }
    }
}

impl Scene {
    /// Makes a scene of one mesh in one level, as [`from_parts`](Self::from_parts) does.
    ///
    /// ```
    /// use zeromesh::{Scene, scene::Level};
    ///
    /// let corners = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    /// let scene = Scene::from_level(Level::new(corners.clone(), vec![[0, 1, 2]]))?;
    /// assert_eq!(scene.meshes()[0].levels[0].normals, [[0.0, 0.0, 1.0]; 3]);
    /// assert!(Scene::from_level(Level::new(corners, vec![[0, 1, 3]])).is_err());
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn from_level(level: Level) -> Result<Self> {
        Self::from_parts(Parts { meshes: vec![Mesh::new("", vec![level])], ..Parts::default() })
    }

    /// Takes the scene apart, without copying anything.
    pub fn into_parts(self) -> Parts {
        let Self {
            format,
            missing,
            meshes,
            nodes,
            skins,
            materials,
            images,
            poses,
            warnings,
            unset_controls,
            correctives,
            copyright,
            front,
            limits,
            bad_numbers: _,
            version: _,
        } = self;
        Parts {
            meshes,
            nodes,
            skins,
            materials,
            images,
            poses,
            correctives,
            warnings,
            missing,
            unset_controls,
            copyright,
            front,
            format,
            limits,
        }
    }

    /// Checks parts, and makes a scene of them on which no exporter can panic.
    ///
    /// - An index or a length that is wrong is an [`Invalid`](crate::ErrorKind::Invalid) error,
    ///   which names the part, as in `meshes[0].levels[1].normals`.
    /// - A value that is wrong is repaired as in an import, with a [warning](Self::warnings).
    ///   Vertices and meshes that nothing uses are dropped, with a warning too.
    /// - What is left empty is filled in: normals, morph weights, the normals of a morph target,
    ///   and a skin's inverse bind matrices.
    /// - What follows from the rest is set anew: a skin's parents come from the nodes, and a node
    ///   without a mesh has no skin, materials or morph weights. A node that a skin lists twice gets
    ///   a child, which takes the second place.
    ///
    /// The parts of a scene that nothing has changed give that scene again.
    pub fn from_parts(mut parts: Parts) -> Result<Self> {
        let mut repairs = Repairs::default();
        hierarchy::make_sound(&mut parts, &mut repairs)?;
        skins::make_sound(&mut parts, &mut repairs)?;
        meshes::make_sound(&mut parts, &mut repairs)?;
        poses::make_sound(&mut parts, &mut repairs)?;
        images::make_sound(&mut parts)?;
        for (index, material) in parts.materials.iter_mut().enumerate() {
            repair::material(material, index, &mut repairs);
        }
        parts.warnings.extend(repairs.warnings());
        merge_repeats(&mut parts.warnings);
        Ok(Self {
            format: parts.format,
            missing: parts.missing,
            meshes: parts.meshes,
            nodes: parts.nodes,
            skins: parts.skins,
            materials: parts.materials,
            images: parts.images,
            poses: parts.poses,
            warnings: parts.warnings,
            unset_controls: parts.unset_controls,
            correctives: parts.correctives,
            copyright: parts.copyright,
            front: if parts.front.iter().all(|x| x.is_finite()) {
                parts.front
            } else {
                DEFAULT_FRONT
            },
            limits: parts.limits,
            bad_numbers: repairs.bad_numbers,
            version: String::new(),
        })
    }
}

/// The refusal of the part at `path`, such as `nodes[2].mesh`.
fn wrong(path: impl Display, message: impl Display) -> Error {
    Error::invalid("parts", format_args!("{path}: {message}"))
}

/// Checks that the part at `path` names one of the `count` items of a list, such as "meshes".
fn require_index(path: impl Display, index: usize, count: usize, list: &str) -> Result<()> {
    if index < count {
        return Ok(());
    }
    Err(wrong(path, format_args!("expected an index below the {count} {list}, found {index}")))
}

/// Checks that the list at `path` has the length that another part calls for.
fn require_length(path: impl Display, length: usize, expected: usize) -> Result<()> {
    if length == expected {
        return Ok(());
    }
    Err(wrong(path, format_args!("expected {expected} entries, found {length}")))
}

/// Like [`require_length`], for a list that may also be left empty.
fn require_length_or_none(path: impl Display, length: usize, expected: usize) -> Result<()> {
    if length == 0 { Ok(()) } else { require_length(path, length, expected) }
}

/// Whether two runs of numbers differ only as scaling them to a sum or a length of 1 makes them
/// differ each time. Such a change is not made, so that unchanged parts keep their bits.
fn is_only_rounded(before: &[f32], after: &[f32]) -> bool {
    let is_near = |(a, b): (&f32, &f32)| (a - b).abs() <= 2.0 * f32::EPSILON * b.abs();
    before.len() == after.len() && before.iter().zip(after).all(is_near)
}
