//! The hierarchy, and the matrices that put skinned meshes where a viewer shows them.

use crate::asset::{Content, zm_asset};
use crate::boundary::{Outcome, answer, c_string, guarded, no_such, present, room, zm_status};
use crate::face::control_weights;
use crate::skeleton::or_minus_one;
use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use zeromesh::scene::{Face, Options, Skin};
use zeromesh::{Asset, Scene};

/// What C needs of the nodes. It is made on first use.
pub(crate) struct Hierarchy {
    /// The scene of a Roblox mesh, which has none until its nodes are asked for.
    own_scene: Option<Scene>,
    names: Vec<CString>,
    world: Vec<[f32; 16]>,
    /// The node of each instance.
    instances: Vec<usize>,
    face: Face,
}

impl Hierarchy {
    fn new(content: &Content) -> zeromesh::Result<Self> {
        match content {
            Content::Scene(scene) => Ok(Self::of(scene)),
            Content::Roblox(mesh) => {
                // Only the nodes are wanted, so the smallest level will do.
                let options = Options::default().with_last_level();
                let scene = Scene::from_asset_with(&Asset::Roblox(mesh.clone()), &options)?;
                let hierarchy = Self::of(&scene);
                Ok(Self { own_scene: Some(scene), ..hierarchy })
            }
        }
    }

    fn of(scene: &Scene) -> Self {
        let nodes = scene.nodes();
        Self {
            own_scene: None,
            names: nodes.iter().map(|node| c_string(&node.name)).collect(),
            world: scene.world_matrices(),
            instances: (0..nodes.len()).filter(|&node| nodes[node].mesh.is_some()).collect(),
            face: scene.face(),
        }
    }

    fn node_of(&self, instance: usize) -> Outcome<usize> {
        self.instances.get(instance).copied().ok_or_else(|| no_such("instance", instance))
    }

    fn skin_of<'s>(&self, instance: usize, scene: &'s Scene) -> Outcome<Option<&'s Skin>> {
        Ok(scene.nodes()[self.node_of(instance)?].skin.map(|skin| &scene.skins()[skin]))
    }
}

impl zm_asset {
    fn hierarchy(&self) -> Outcome<(&Hierarchy, &Scene)> {
        let made = self.hierarchy.get_or_init(|| Hierarchy::new(&self.content));
        let hierarchy = made.as_ref().map_err(zeromesh::Error::clone)?;
        let scene = hierarchy.own_scene.as_ref().or(self.scene());
        Ok((hierarchy, scene.expect("either the asset or its hierarchy has the scene")))
    }
}

/// An object or a bone.
#[repr(C)]
pub struct zm_node {
    /// May be empty.
    pub name: *const c_char,
    /// -1 for none. A parent may come after its child.
    pub parent: i32,
    /// The instance that is drawn here, or -1.
    pub instance: i32,
    /// Within the parent, the node is scaled, then turned, then moved by this.
    pub translation: [f32; 3],
    /// A unit quaternion: x, y, z, w.
    pub rotation: [f32; 4],
    pub scale: [f32; 3],
    /// From the node's space to the asset's.
    pub world_matrix: [f32; 16],
}

/// How many nodes the asset has, bones included.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_node_count(
    asset: Option<&zm_asset>,
    out: Option<&mut MaybeUninit<usize>>,
) -> zm_status {
    answer(out, || Ok(present(asset, "asset")?.hierarchy()?.0.names.len()))
}

/// Describes one node.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_node(
    asset: Option<&zm_asset>,
    node: usize,
    out: Option<&mut MaybeUninit<zm_node>>,
) -> zm_status {
    answer(out, || {
        let (hierarchy, scene) = present(asset, "asset")?.hierarchy()?;
        let found = scene.nodes().get(node).ok_or_else(|| no_such("node", node))?;
        Ok(zm_node {
            name: hierarchy.names[node].as_ptr(),
            parent: or_minus_one(found.parent),
            instance: or_minus_one(hierarchy.instances.binary_search(&node).ok()),
            translation: found.transform.translation,
            rotation: found.transform.rotation,
            scale: found.transform.scale,
            world_matrix: hierarchy.world[node],
        })
    })
}

/// The node that one bone of an instance's mesh follows. An engine that moves nodes itself gets the
/// bone's skinning matrix as that node's world matrix times the bone's inverse bind matrix.
#[unsafe(no_mangle)]
pub extern "C" fn zm_get_bone_node(
    asset: Option<&zm_asset>,
    instance: usize,
    bone: usize,
    out: Option<&mut MaybeUninit<usize>>,
) -> zm_status {
    answer(out, || {
        let (hierarchy, scene) = present(asset, "asset")?.hierarchy()?;
        let node = hierarchy.skin_of(instance, scene)?.and_then(|skin| skin.joints.get(bone));
        node.copied().ok_or_else(|| no_such("bone", bone))
    })
}

/// Writes a matrix of 16 floats for each bone of an instance's mesh, into room for `count` matrices.
///
/// A skinned vertex lies in the asset's space at the sum of `weight * matrix[joint] * position`,
/// after its morph targets have been added. Do NOT apply the instance's own matrix as well. A vertex
/// whose weights are all 0, which only a Roblox mesh can have, stays where it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_get_skinning_matrices(
    asset: Option<&zm_asset>,
    instance: usize,
    out: *mut f32,
    count: usize,
) -> zm_status {
    guarded(|| {
        let asset = present(asset, "asset")?;
        // SAFETY: the caller vouches for the array and its size.
        unsafe { write_matrices(asset, instance, &asset.hierarchy()?.0.world, out, count) }
    })
}

/// Like zm_get_skinning_matrices, with a weight for each of the first `weight_count` FACS controls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn zm_get_posed_skinning_matrices(
    asset: Option<&zm_asset>,
    instance: usize,
    weights: *const f32,
    weight_count: usize,
    out: *mut f32,
    count: usize,
) -> zm_status {
    guarded(|| {
        let asset = present(asset, "asset")?;
        let (hierarchy, scene) = asset.hierarchy()?;
        // SAFETY: the caller vouches for both arrays and their sizes.
        unsafe {
            let posed = hierarchy.face.pose(control_weights(weights, weight_count)?);
            write_matrices(asset, instance, &scene.posed_world_matrices(posed), out, count)
        }
    })
}

/// # Safety
///
/// `out` is null or has room for `count` matrices.
unsafe fn write_matrices(
    asset: &zm_asset,
    instance: usize,
    world: &[[f32; 16]],
    out: *mut f32,
    count: usize,
) -> Outcome {
    let (hierarchy, scene) = asset.hierarchy()?;
    let Some(skin) = hierarchy.skin_of(instance, scene)? else { return Ok(()) };
    let (_, bones) = asset.rigs().mesh(asset.instances[instance].mesh)?;
    // SAFETY: by this function's contract.
    let out = unsafe { room(out.cast::<[f32; 16]>(), count, bones.len()) }?;
    // The bones are those of the mesh's first skin, and another may lack a last one that no vertex uses.
    let identities = std::iter::repeat(glam::Mat4::IDENTITY.to_cols_array());
    for (place, matrix) in out.iter_mut().zip(skin.skinning_matrices(world).chain(identities)) {
        place.write(matrix);
    }
    Ok(())
}
