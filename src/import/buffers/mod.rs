//! From an asset of any format to buffers for a GPU, without a scene where the format allows it.

#[cfg(feature = "freelancer")]
mod freelancer;
#[cfg(feature = "roblox-csg")]
mod roblox_csg;
#[cfg(feature = "second-life")]
mod second_life;
#[cfg(feature = "stf")]
mod stf;

use crate::asset::Asset;
use crate::asset::view::with_view;
use crate::error::{Error, Result};
use crate::roblox;
use crate::scene::{Buffers, Options, Scene, Vertex, fill_buffers};

/// The part of an asset that is asked for.
#[derive(Clone, Copy)]
struct Wanted<'w> {
    asset: &'w Asset<'w>,
    mesh: usize,
    level: usize,
}

/// A parsed file that can fill buffers, which are empty. It need not check the indices that it adds.
trait FillBuffers {
    /// The default is for formats that have to be decoded whole anyway.
    fn fill_buffers(&self, wanted: Wanted<'_>, buffers: &mut Buffers) -> Result<()> {
        wanted.fill_from_scene(buffers)
    }
}

impl Asset<'_> {
    /// Replaces the content of `buffers` with the triangles of one level of one mesh. `mesh` is 0,
    /// except in STF files and `.slm` containers. The indices are checked, so the asset need not
    /// be validated.
    ///
    /// The vertices lie in the mesh's own space, with Y up and the UV origin top left; only a
    /// [`Scene`] knows where nodes put it. Roblox meshes, CSGMDL unions, STF and Freelancer are
    /// copied straight from the file, and not repaired. Second Life, SolidMesh and collision hulls
    /// have to be decoded, which goes through a scene. Only Roblox meshes have tangents.
    ///
    /// ```
    /// use zeromesh::{Asset, MeshFile, scene::Buffers};
    ///
    /// let mut buffers = Buffers::default();
    /// for path in ["corpus/freelancer/snowman.dfm", "corpus/stf/worm.stf"] {
    ///     Asset::parse(MeshFile::read(path)?.bytes())?.fill_buffers(0, 0, &mut buffers)?;
    ///     let upload: &[u8] = bytemuck::cast_slice(&buffers.vertices);
    ///     assert_eq!(buffers.draws.last().unwrap().indices.end, buffers.indices.len());
    /// }
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn fill_buffers(&self, mesh: usize, level: usize, buffers: &mut Buffers) -> Result<()> {
        buffers.clear();
        let wanted = Wanted { asset: self, mesh, level };
        let outcome = with_view!(self, view => view.fill_buffers(wanted, buffers));
        outcome.inspect_err(|_| buffers.clear())
    }
}

impl Wanted<'_> {
    /// Checks that the asset, which has so many meshes, has the one that is wanted.
    fn require_mesh(self, count: usize) -> Result<()> {
        if self.mesh < count {
            return Ok(());
        }
        let message = format_args!("there is no mesh {}; the file has {count}", self.mesh);
        Err(Error::invalid("meshes", message))
    }

    /// Checks that the mesh, which has so many levels, has the one that is wanted.
    fn require_level(self, count: usize) -> Result<()> {
        if self.level < count { Ok(()) } else { Err(Error::no_level(self.level, count)) }
    }

    /// Checks that the limits have room for buffers of this size.
    fn require_room(self, vertices: usize, triangles: usize) -> Result<()> {
        let bytes = vertices as u64 * size_of::<Vertex>() as u64
            + triangles as u64 * size_of::<[u32; 3]>() as u64;
        self.asset.limits().require(bytes, "buffers", "the vertices and indices")
    }

    /// The error for an index that is out of range. Validation finds it too, and knows its place.
    fn fault(self) -> Error {
        let unplaced = || Error::invalid("indices", "an index is out of range");
        self.asset.validate().err().unwrap_or_else(unplaced)
    }

    fn check_indices(self, buffers: &Buffers) -> Result<()> {
        match buffers.indices.iter().max() {
            Some(&highest) if highest as usize >= buffers.vertices.len() => Err(self.fault()),
            _ => Ok(()),
        }
    }

    fn fill_from_scene(self, buffers: &mut Buffers) -> Result<()> {
        let options = Options { is_bare: true, ..Options::default() }.with_level(self.level);
        let scene = Scene::from_asset_with(self.asset, &options)?;
        self.require_mesh(scene.meshes().len())?;
        scene.meshes()[self.mesh].levels[0].fill_buffers(buffers);
        Ok(())
    }
}

impl FillBuffers for roblox::Mesh<'_> {
    fn fill_buffers(&self, wanted: Wanted<'_>, buffers: &mut Buffers) -> Result<()> {
        wanted.require_mesh(1)?;
        fill_buffers(self, wanted.level, &mut buffers.vertices, &mut buffers.indices)?;
        buffers.end_draw(0);
        Ok(())
    }
}
