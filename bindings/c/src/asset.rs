//! Opening and closing.

use crate::boundary::{Failure, Outcome, answer, bytes, no_such, present, zm_status};
use crate::face::FaceTables;
use crate::nodes::Hierarchy;
use crate::tables::{Names, Rigs};
use crate::warnings::Warnings;
use std::any::Any;
use std::borrow::Cow;
use std::ffi::{CStr, c_char, c_void};
use std::mem::MaybeUninit;
use std::path::Path;
use std::sync::OnceLock;
use zeromesh::{Asset, Format, Limits, MeshFile, OwnedAsset, Scene, Warning, roblox};

#[allow(clippy::large_enum_variant, reason = "it lives in a box, and only one at a time")]
pub(crate) enum Content {
    /// Borrows from the asset's owner, or from the caller's memory.
    Roblox(roblox::Mesh<'static>),
    Scene(Scene),
}

/// A node that has a mesh.
pub(crate) struct Instance {
    pub node: usize,
    pub mesh: usize,
    matrix: [f32; 16],
}

/// An open, validated file.
pub struct zm_asset {
    pub(crate) content: Content,
    /// The mesh that a scene was made from, if it has facial poses. They are then the same by every
    /// way of opening it.
    pub(crate) head: Option<OwnedAsset>,
    pub(crate) rigs: OnceLock<Rigs>,
    pub(crate) face: OnceLock<FaceTables>,
    pub(crate) hierarchy: OnceLock<zeromesh::Result<Hierarchy>>,
    pub(crate) instances: Vec<Instance>,
    pub(crate) names: Names,
    pub(crate) warnings: Warnings,
    /// Declared last, so that it outlives what borrows from it.
    _owner: Box<dyn Any + Send + Sync>,
}

/// Ceilings on what one asset may cost. A field that is 0 takes its default.
#[repr(C)]
pub struct zm_limits {
    /// Default: 256 MiB.
    pub max_decoded_bytes: usize,
    /// Default: 64.
    pub max_depth: usize,
    /// Default: 4.
    pub max_wrappers: usize,
}

pub(crate) fn limits(given: Option<&zm_limits>) -> Limits {
    let default = Limits::default();
    let pick = |field: fn(&zm_limits) -> usize, default| {
        given.map(field).filter(|&value| value > 0).unwrap_or(default)
    };
    default
        .with_max_decoded_bytes(pick(
            |limits| limits.max_decoded_bytes,
            default.max_decoded_bytes(),
        ))
        .with_max_depth(pick(|limits| limits.max_depth, default.max_depth()))
        .with_max_wrappers(pick(|limits| limits.max_wrappers, default.max_wrappers()))
}

impl zm_asset {
    /// # Safety
    ///
    /// `bytes` stay valid and unchanged for as long as `owner` or the result lives.
    unsafe fn new(
        bytes: *const [u8],
        owner: Box<dyn Any + Send + Sync>,
        limits: &Limits,
    ) -> Outcome<*mut Self> {
        // SAFETY: by this function's contract.
        match Asset::parse_with(unsafe { &*bytes }, limits).map_err(Failure::of_view)? {
            Asset::Roblox(mesh) => {
                let instances = vec![Instance {
                    node: 0,
                    mesh: 0,
                    matrix: glam::Mat4::IDENTITY.to_cols_array(),
                }];
                Ok(Self::of(&mesh.validate()?, instances, Content::Roblox(mesh), owner)
                    .into_handle())
            }
            other => Ok(Self::of_scene(Scene::from_asset(&other)?).into_handle()),
        }
    }

    pub(crate) fn of_scene(scene: Scene) -> Self {
        let nodes = scene.nodes().iter().zip(scene.world_matrices()).enumerate();
        let instances = nodes
            .filter_map(|(index, (node, matrix))| {
                Some(Instance { node: index, mesh: node.mesh?, matrix })
            })
            .collect();
        let warnings = scene.warnings().to_vec();
        Self::of(&warnings, instances, Content::Scene(scene), Box::new(()))
    }

    pub(crate) fn into_handle(self) -> *mut Self {
        Box::into_raw(Box::new(self))
    }

    fn of(
        warnings: &[Warning],
        instances: Vec<Instance>,
        content: Content,
        owner: Box<dyn Any + Send + Sync>,
    ) -> Self {
        let warnings = Warnings::new(warnings);
        let names =
            if let Content::Scene(scene) = &content { Names::of(scene) } else { Names::default() };
        Self {
            names,
            content,
            head: None,
            face: OnceLock::new(),
            hierarchy: OnceLock::new(),
            rigs: OnceLock::new(),
            instances,
            warnings,
            _owner: owner,
        }
    }

    fn from_file(file: MeshFile, limits: &Limits) -> Outcome<*mut Self> {
        // SAFETY: a file's bytes do not move with it.
        unsafe { Self::new(file.bytes(), Box::new(file), limits) }
    }

    pub(crate) fn mesh_count(&self) -> usize {
        match &self.content {
            Content::Roblox(_) => 1,
            Content::Scene(scene) => scene.meshes().len(),
        }
    }
}

/// # Safety
///
/// `path` is null or a NUL-terminated string.
unsafe fn to_path<'a>(path: *const c_char) -> Outcome<&'a Path> {
    // SAFETY: by this function's contract.
    let path = unsafe { CStr::from_ptr(present((!path.is_null()).then_some(path), "path")?) };
    #[cfg(unix)]
    return Ok(Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(
        path.to_bytes(),
    )));
    #[cfg(not(unix))]
    path.to_str().map(Path::new).map_err(|_| crate::boundary::bad_argument("`path` is not UTF-8"))
}

/// Reads a file. `path` is UTF-8 on Windows. `limits` may be null, for the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_open_path(
    path: *const c_char,
    limits: Option<&zm_limits>,
    out: Option<&mut MaybeUninit<*mut zm_asset>>,
) -> zm_status {
    let limits = self::limits(limits);
    answer(out, || {
        // SAFETY: the header asks for a string.
        zm_asset::from_file(MeshFile::read_with(unsafe { to_path(path) }?, &limits)?, &limits)
    })
}

/// Like zm_open_path, but maps the file, which must then not change until zm_close.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_map_path(
    path: *const c_char,
    limits: Option<&zm_limits>,
    out: Option<&mut MaybeUninit<*mut zm_asset>>,
) -> zm_status {
    let limits = self::limits(limits);
    answer(out, || {
        // SAFETY: the header asks for a string, and for a file that does not change.
        zm_asset::from_file(unsafe { MeshFile::map_with(to_path(path)?, &limits) }?, &limits)
    })
}

/// Opens `size` bytes at any alignment without copying them. They must stay valid and unchanged
/// until zm_close.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_open_memory(
    data: *const c_void,
    size: usize,
    limits: Option<&zm_limits>,
    out: Option<&mut MaybeUninit<*mut zm_asset>>,
) -> zm_status {
    let limits = self::limits(limits);
    answer(out, || {
        // SAFETY: the caller vouches for these bytes.
        match zeromesh::unwrap(unsafe { bytes(data, size) }?, &limits)? {
            // SAFETY: and keeps them until the asset is closed.
            Cow::Borrowed(bytes) => unsafe { zm_asset::new(bytes, Box::new(()), &limits) },
            Cow::Owned(bytes) => zm_asset::from_file(MeshFile::from_vec(bytes, &limits)?, &limits),
        }
    })
}

/// Frees an asset, and with it every pointer that came from it. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_close(asset: *mut zm_asset) {
    if !asset.is_null() {
        // SAFETY: the pointer came from `Box::into_raw`, and the caller closes it once.
        drop(unsafe { Box::from_raw(asset) });
    }
}

/// A file format. Later versions may add values.
#[repr(u32)]
pub enum zm_format {
    ZM_FORMAT_OTHER = 0,
    ZM_FORMAT_ROBLOX = 1,
    ZM_FORMAT_SECOND_LIFE = 2,
    ZM_FORMAT_STF = 3,
    ZM_FORMAT_FREELANCER = 4,
    ZM_FORMAT_ROBLOX_UNION = 5,
    /// Collision hulls, each a primitive of its own.
    ZM_FORMAT_ROBLOX_COLLISION = 6,
    /// This and the next two come only from zm_open_scene.
    ZM_FORMAT_GLTF = 7,
    ZM_FORMAT_OBJ = 8,
    ZM_FORMAT_ROBLOX_MODEL = 9,
}

/// What an asset holds.
#[repr(C)]
pub struct zm_asset_info {
    pub format: zm_format,
    /// 1, except in STF files, .slm containers and whole models.
    pub mesh_count: usize,
    pub instance_count: usize,
    pub warning_count: usize,
    /// 0 unless this is a head with facial poses.
    pub control_count: usize,
    pub face_bone_count: usize,
}

/// Describes the asset as a whole.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_asset_info(
    asset: Option<&zm_asset>,
    out: Option<&mut MaybeUninit<zm_asset_info>>,
) -> zm_status {
    answer(out, || {
        let asset = present(asset, "asset")?;
        let format = match asset.scene().and_then(Scene::format).unwrap_or(Format::Roblox) {
            Format::Roblox => zm_format::ZM_FORMAT_ROBLOX,
            Format::SecondLife => zm_format::ZM_FORMAT_SECOND_LIFE,
            Format::Stf => zm_format::ZM_FORMAT_STF,
            Format::Freelancer => zm_format::ZM_FORMAT_FREELANCER,
            Format::RobloxUnion => zm_format::ZM_FORMAT_ROBLOX_UNION,
            Format::RobloxCollision => zm_format::ZM_FORMAT_ROBLOX_COLLISION,
            Format::Gltf => zm_format::ZM_FORMAT_GLTF,
            Format::Obj => zm_format::ZM_FORMAT_OBJ,
            Format::RobloxModel => zm_format::ZM_FORMAT_ROBLOX_MODEL,
            _ => zm_format::ZM_FORMAT_OTHER,
        };
        Ok(zm_asset_info {
            format,
            mesh_count: asset.mesh_count(),
            instance_count: asset.instances.len(),
            warning_count: asset.warnings.count(),
            control_count: asset.face().controls.len(),
            face_bone_count: asset.face().bones.len(),
        })
    })
}

/// One place where a mesh is drawn.
#[repr(C)]
pub struct zm_instance {
    pub mesh: usize,
    /// From the mesh's space to the asset's. A mesh that has bones follows them instead: see
    /// zm_get_skinning_matrices. Either way, if this matrix mirrors, fronts are clockwise.
    pub matrix: [f32; 16],
}

/// Describes one instance.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_instance(
    asset: Option<&zm_asset>,
    instance: usize,
    out: Option<&mut MaybeUninit<zm_instance>>,
) -> zm_status {
    answer(out, || {
        let &Instance { mesh, matrix, .. } = present(asset, "asset")?
            .instances
            .get(instance)
            .ok_or_else(|| no_such("instance", instance))?;
        Ok(zm_instance { mesh, matrix })
    })
}
