//! glTF and OBJ among the files of a dump, which are read only where that was asked for.

use super::entry::Entry;
use crate::asset::format::Format;
use crate::asset::identity::Identity;
use crate::asset::report::{MeshReport, Report};
use crate::error::{Error, Result};
use crate::file::unwrap::peek;
use crate::geometry::bounds::Bounds;
use crate::import::{self, detect};
use crate::scene::{Options, Scene};
use std::path::PathBuf;

#[derive(Clone, Debug, Default)]
pub(super) struct Imports {
    pub anywhere: Vec<Format>,
    pub if_named: bool,
}

impl Imports {
    pub fn may_apply(&self, is_named: bool) -> bool {
        (is_named && self.if_named) || !self.anywhere.is_empty()
    }

    /// `folder` holds the entry, if that is a file on disk.
    pub fn apply(&self, entry: &mut Entry<'_>, folder: Option<PathBuf>) {
        let Some(bytes) = entry.bytes().ok().filter(|_| self.may_apply(entry.is_named())) else {
            return;
        };
        let is_wanted =
            |format: &Format| (entry.is_named() && self.if_named) || self.anywhere.contains(format);
        let Some(format) = detect::format(bytes, entry.path()).filter(is_wanted) else { return };
        let folder = folder.filter(|_| format == Format::Gltf && detect::names_files(bytes));
        // Its own date says nothing of the files that it names.
        entry.name.modified.take_if(|_| folder.is_some());
        entry.import = Some(Box::new(Import { format, folder }));
    }
}

/// A second look at a file that holds no asset.
pub(super) fn sieve(head: &[u8], fits: bool, refusal: Error) -> Result<()> {
    peek(head).filter(|inner| detect::is_possible(inner, fits)).map(drop).ok_or(refusal)
}

#[derive(Clone, Debug)]
pub(super) struct Import {
    format: Format,
    /// Set if the file may need others from there.
    pub folder: Option<PathBuf>,
}

impl Import {
    fn version(&self) -> String {
        if self.format == Format::Gltf { "2.0" } else { "text" }.into()
    }

    pub fn identity(&self, bytes: &[u8]) -> Identity {
        let extension = if bytes.starts_with(b"glTF") { "glb" } else { self.format.as_str() };
        Identity { format: self.format, version: Some(self.version()), extension }
    }

    pub fn scene(&self, entry: &Entry<'_>, options: &Options) -> Result<Scene> {
        import::read(self.format, entry.bytes()?, self.folder.as_deref(), options, &entry.limits)
    }

    /// At rest, and without images.
    pub fn bare_scene(&self, entry: &Entry<'_>) -> Result<Scene> {
        self.scene(entry, &Options { is_bare: true, ..Options::default() })
    }

    /// All that the scene shows, as the one mesh that it would become.
    pub fn report(&self, entry: &Entry<'_>) -> Result<Report> {
        let scene = self.bare_scene(entry)?;
        let placed = scene.place(0, &mut entry.limits.budget())?;
        let primitives = placed.iter().flat_map(|placed| &placed.level.primitives);
        let mut joints = Vec::from_iter(scene.skins().iter().flat_map(|skin| &skin.joints));
        joints.sort_unstable();
        joints.dedup();
        let mesh = MeshReport {
            name: None,
            vertices: placed.iter().map(|placed| placed.positions.len()).sum(),
            triangles: vec![primitives.map(|primitive| primitive.triangles().len()).sum()],
            bones: joints.len(),
            bounds: Bounds::around(
                placed.iter().flat_map(|placed| placed.positions.iter().copied()),
            ),
            hulls: None,
        };
        Ok(Report {
            format: self.format,
            version: self.version(),
            warnings: scene.warnings().to_vec(),
            meshes: vec![mesh],
        })
    }
}
