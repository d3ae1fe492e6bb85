//! A whole model.

use super::skeleton::{self, Bone, Joint};
use super::utf::{Node, Utf};
use super::{Level, Material, Name, Texture};
use crate::bytes::F32;
use crate::error::{Error, Result};
use crate::geometry::bounds::Bounds;
use crate::limits::Limits;

/// A deformable model, borrowed from its bytes.
#[derive(Clone, Debug)]
pub struct Mesh<'a> {
    pub(crate) source: &'a [u8],
    pub(crate) limits: Limits,
    levels: Vec<Level<'a>>,
    fractions: &'a [F32],
    bones: Vec<Bone<'a>>,
    joints: Vec<Joint<'a>>,
    materials: Vec<Material<'a>>,
    textures: Vec<Texture<'a>>,
    skeleton_name: Option<Name<'a>>,
    exporter_version: Option<Name<'a>>,
    scale: f32,
}

impl<'a> Mesh<'a> {
    /// Checks the container's links and finds every array, without reading any.
    ///
    /// Other UTF files, such as rigid models, give [`Unrecognised`](crate::ErrorKind::Unrecognised).
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::parse_with(bytes, &Limits::default())
    }

    /// Like [`parse`](Self::parse), under other limits.
    pub fn parse_with(bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        let utf = Utf::parse(bytes, &mut limits.budget().with_credit(bytes.len()))?;
        let root = utf.root().ok_or_else(|| Error::invalid(("UTF tree", 8), "there is no root"))?;
        let folders = root
            .inside("MultiLevel")
            .filter(|folder| folder.is_folder() && folder.starts_with("Mesh"));
        if !folders
            .clone()
            .any(|folder| folder.child("Geometry").and(folder.child("Face_groups")).is_some())
        {
            return Err(Error::unrecognised(describe(root)));
        }
        // An editor can link the levels in any order. Those without a number stay in theirs, last.
        let mut folders = Vec::from_iter(folders);
        folders.sort_by_key(|folder| {
            let number = str::from_utf8(&folder.name().as_bytes()["Mesh".len()..]).ok();
            number.and_then(|number| number.parse().ok()).unwrap_or(u32::MAX)
        });
        let (bones, joints) = skeleton::read(root)?;
        Ok(Self {
            source: bytes,
            limits: *limits,
            levels: folders.into_iter().map(Level::read).collect::<Result<_>>()?,
            fractions: root.child("MultiLevel").map_or(&[], |folder| folder.array("Fractions")),
            bones,
            joints,
            materials: root
                .inside("Material library")
                .filter(|node| node.is_folder())
                .map(Material::read)
                .collect(),
            textures: root.inside("Texture library").filter_map(Texture::read).collect(),
            skeleton_name: root.child("Skeleton").and_then(|folder| folder.text("Name")),
            exporter_version: root.text("Exporter Version"),
            scale: root
                .child("Cmpnd")
                .and_then(|folder| folder.floats("Scale"))
                .map_or(1.0, |[scale]| scale),
        })
    }

    /// The number of levels of detail: at least 1.
    pub fn level_count(&self) -> usize {
        self.levels.len()
    }

    /// The levels of detail, finest first.
    pub fn levels(&self) -> &[Level<'a>] {
        &self.levels
    }

    /// The share of detail that each level keeps. These are not distances.
    pub fn fractions(&self) -> &'a [F32] {
        self.fractions
    }

    /// The box around level 0, as [`Level::bounds`] gives it.
    pub fn bounds(&self) -> Option<Bounds> {
        self.levels.first()?.bounds()
    }

    /// The bone table that all levels share, detached bones included.
    pub fn bones(&self) -> &[Bone<'a>] {
        &self.bones
    }

    /// The joints, which give the bones their parents.
    pub fn joints(&self) -> &[Joint<'a>] {
        &self.joints
    }

    /// The materials.
    pub fn materials(&self) -> &[Material<'a>] {
        &self.materials
    }

    /// The embedded textures.
    pub fn textures(&self) -> &[Texture<'a>] {
        &self.textures
    }

    /// The name of the skeleton that the model was made for.
    pub fn skeleton_name(&self) -> Option<Name<'a>> {
        self.skeleton_name
    }

    /// The build date of the program that wrote the file.
    pub fn exporter_version(&self) -> Option<Name<'a>> {
        self.exporter_version
    }

    /// The stored scale, which is 1 in every known file.
    pub fn scale(&self) -> f32 {
        self.scale
    }
}

/// Names a UTF file that is not deformable.
fn describe(root: Node<'_, '_>) -> &'static str {
    let has = |names: &[&str]| names.iter().any(|name| root.child(name).is_some());
    if has(&["Cmpnd"]) {
        "a rigid Freelancer model (.cmp), not a deformable one"
    } else if has(&["MultiLevel", "VMeshPart", "VMeshLibrary", "openFLAME 3D N-mesh", "Hardpoints"])
    {
        "a rigid Freelancer model (.3db), not a deformable one"
    } else if has(&["Animation"]) {
        "a Freelancer animation (.anm)"
    } else if has(&["Material library", "Texture library"]) {
        "a Freelancer material or texture library (.mat, .txm)"
    } else {
        "a Freelancer UTF file without a deformable model, such as a rigid .3db"
    }
}
