//! Never writing over an input.

use super::write::cannot_write;
use crate::asset::format::Format;
use crate::dump::Dump;
use crate::dump::find::paths::{file_of, resolve};
use crate::error::Result;
use same_file::Handle;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// Knows the inputs of a run, and refuses to write over them.
#[derive(Clone, Debug, Default)]
pub struct Guard {
    /// Resolved paths of files and folders.
    inputs: HashSet<PathBuf>,
    /// Resolved paths of images, and of where models find their assets.
    assets: Vec<PathBuf>,
    has_standard_input: bool,
    /// A folder that is not read, though it may lie in one that is.
    excluded: Option<PathBuf>,
    /// What the run reads besides meshes.
    imports: Vec<Format>,
    /// What the links in the input folders lead to. Only a file about to be replaced asks for it.
    linked: OnceLock<HashSet<PathBuf>>,
}

impl Guard {
    /// Protects these files, and every mesh and archive that these folders hold or link to. `-`
    /// stands for the file that standard input comes from.
    pub fn new(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let mut guard = Self::default();
        for input in inputs {
            let file = file_of(input.as_ref());
            guard.has_standard_input |= file == Path::new("-");
            guard.inputs.extend(resolve(&file));
        }
        guard
    }

    /// Also protects these images, and the images, meshes and models in these folders, but for
    /// pictures that this library has made.
    #[must_use]
    pub fn with_assets(mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        self.assets.extend(paths.into_iter().filter_map(|path| resolve(path.as_ref())));
        self
    }

    pub(super) fn for_run(Dump { inputs, settings, .. }: &Dump) -> Self {
        let guard = Self::new(inputs.known());
        #[cfg(all(feature = "roblox-models", feature = "roblox-scenes"))]
        let guard = guard.with_assets(settings.assets.iter().flat_map(|assets| assets.roots()));
        Self {
            excluded: inputs.excluded.clone(),
            imports: settings.imports.anywhere.clone(),
            ..guard
        }
    }

    /// Fails if writing to `path` would replace an input.
    pub fn check(&self, path: &Path) -> Result<()> {
        let is_input = path.is_file()
            && resolve(path).is_some_and(|file| {
                self.covers(&file) && self.would_be_read(&file) || self.is_asset(&file)
            });
        if is_input {
            return Err(cannot_write(path, "it is one of the inputs, which are never overwritten"));
        }
        Ok(())
    }

    fn covers(&self, file: &Path) -> bool {
        let is_excluded = |above: &Path| self.excluded.as_deref() == Some(above);
        let nearest =
            file.ancestors().find(|&above| self.inputs.contains(above) || is_excluded(above));
        nearest.is_some_and(|above| self.inputs.contains(above))
            || self.is_standard_input(file)
            || self.linked.get_or_init(|| self.find_linked()).contains(file)
    }

    fn is_asset(&self, file: &Path) -> bool {
        let is_ours = || {
            fs::read(file).is_ok_and(|bytes| memchr::memmem::find(&bytes, b"zeromesh ").is_some())
        };
        let is_image = || {
            file.extension().is_some_and(|end| {
                ["png", "jpg", "jpeg", "tga"].iter().any(|own| end.eq_ignore_ascii_case(own))
            })
        };
        self.assets.iter().any(|own| {
            own == file
                || file.starts_with(own) && (is_image() && !is_ours() || self.would_be_read(file))
        })
    }

    fn is_standard_input(&self, file: &Path) -> bool {
        self.has_standard_input
            && matches!((Handle::stdin(), Handle::from_path(file)), (Ok(a), Ok(b)) if a == b)
    }

    fn find_linked(&self) -> HashSet<PathBuf> {
        let mut linked = HashSet::new();
        let mut folders = Vec::from_iter(self.inputs.iter().cloned());
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                let Ok(kind) = entry.file_type() else { continue };
                if kind.is_symlink() {
                    linked.extend(resolve(&entry.path()));
                } else if kind.is_dir() && self.excluded != Some(entry.path()) {
                    folders.push(entry.path());
                }
            }
        }
        linked
    }

    /// An earlier run's glTF or picture may lie among the inputs without being one.
    fn would_be_read(&self, file: &Path) -> bool {
        let mut probe = Dump::new([file]);
        probe.settings.imports.anywhere.clone_from(&self.imports);
        probe.settings.imports.if_named =
            self.inputs.contains(file) || self.is_standard_input(file);
        let first = probe.into_iter().next();
        first.is_some_and(|entry| {
            !entry.is_named()
                || !entry
                    .identity()
                    .is_err_and(|error| error.skip() == Some(crate::error::Skip::NoMesh))
        })
    }
}
