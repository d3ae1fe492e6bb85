//! Keeps outputs from replacing what a run reads.

use super::content::Content;
use super::delivery::Output;
use super::marks::{is_foreign_model, is_ours};
use super::resume::Trust;
use super::write::cannot_write;
use crate::asset::format::Format;
use crate::dump::Dump;
use crate::dump::find::paths::file_of;
use crate::error::{Remedy, Result, Skip};
use crate::file::paths::{PathSet, resolve};
use crate::file::read_log::ReadLog;
use same_file::Handle;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// Knows the inputs of a run, and refuses to write over them.
///
/// ```
/// use zeromesh::{convert::Guard, dump::Dump};
///
/// let guard = Guard::for_dump(&Dump::new(["corpus/roblox"]));
/// assert!(guard.check("corpus/roblox/gem-2.00.mesh".as_ref()).is_err());
/// assert!(guard.check("corpus/roblox/gem-2.00.glb".as_ref()).is_ok());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Guard {
    /// The resolved paths of the files and folders that are inputs.
    inputs: PathSet,
    /// The resolved paths of images, and of the folders and archives of assets.
    assets: PathSet,
    /// The files that have been read because an input names them.
    read_log: ReadLog,
    has_standard_input: bool,
    /// The output folder, which is not read though it may lie in a folder that is.
    excluded: Option<PathBuf>,
    /// The formats that the run reads besides game meshes.
    imports: Vec<Format>,
    protects_foreign_files: bool,
    /// The targets of the links in the input folders, and of those in the asset folders. Finding
    /// them takes a walk, which is put off until a file is about to be replaced.
    linked_inputs: OnceLock<PathSet>,
    linked_assets: OnceLock<PathSet>,
}

impl Guard {
    /// Protects these files, and every mesh and archive that these folders hold or link to. `-`
    /// stands for the file that standard input comes from.
    pub fn new(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let mut guard = Self::default();
        for input in inputs {
            let file = file_of(input.as_ref());
            guard.has_standard_input |= file == Path::new("-");
            guard.inputs.add(&file);
        }
        guard
    }

    /// Protects a dump's inputs and assets, and each texture, material library and buffer from the
    /// moment at which the dump reads it.
    pub fn for_dump(dump: &Dump) -> Self {
        let Dump { inputs, settings, .. } = dump;
        let mut guard = Self::new(inputs.known()).with_assets(&inputs.protected);
        guard = guard.with_assets(&inputs.list);
        if let Some(assets) = &settings.assets {
            guard = guard.with_assets(assets.roots());
        }
        guard.read_log = settings.read_log.clone();
        guard.excluded.clone_from(&inputs.excluded);
        guard.imports.clone_from(&settings.imports.anywhere);
        guard
    }

    /// Also protects these images, and the images, meshes and models that these folders hold or
    /// link to, but for pictures that this library has made.
    #[must_use]
    pub fn with_assets(mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        for path in paths {
            self.assets.add(path.as_ref());
        }
        self.linked_assets = OnceLock::new();
        self
    }

    /// Also protects every file that neither bears this library's mark nor holds the new bytes
    /// already. It is for outputs whose names a program has chosen, and not its user.
    #[must_use]
    pub fn with_foreign_files(self) -> Self {
        Self { protects_foreign_files: true, ..self }
    }

    /// Like [`write_file`](crate::convert::write_file), unless a protected file is at `path`.
    pub fn write_file(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        Output::named(path, self, Trust::Nothing).write(Content::of_bytes(bytes), &[])?;
        Ok(())
    }

    /// Fails if writing to `path` would replace an input.
    pub fn check(&self, path: &Path) -> Result<()> {
        self.check_with(path, None, || true)
    }

    /// Like [`check`](Self::check), and also protects the files in `other_log`. A file that only
    /// lies among the assets may be an earlier output, so it is refused only if it `would_change`.
    pub(crate) fn check_with(
        &self,
        path: &Path,
        other_log: Option<&ReadLog>,
        would_change: impl FnOnce() -> bool,
    ) -> Result<()> {
        if !path.is_file() {
            return Ok(());
        }
        let Some(file) = resolve(path) else { return Ok(()) };
        let was_read =
            self.read_log.contains(&file) || other_log.is_some_and(|log| log.contains(&file));
        let is_named_asset = self.assets.contains(&file);
        if was_read
            || is_named_asset
            || self.is_input(&file)
            || (self.lies_among_assets(&file) && would_change())
        {
            let cause = "it is one of the inputs, which are never overwritten";
            return Err(cannot_write(path, cause).with_remedy(Remedy::OtherOutput));
        }
        Ok(())
    }

    /// Fails if foreign files are protected, and putting `content` at `path` would replace one.
    pub(super) fn check_owner(&self, path: &Path, content: Content<'_>) -> Result<()> {
        if self.protects_foreign_files && !content.is_in(path) && !is_ours(path) {
            let cause = "it exists, and nothing shows that zeromesh wrote it";
            return Err(cannot_write(path, cause).with_remedy(Remedy::OtherOutput));
        }
        Ok(())
    }

    fn is_input(&self, file: &Path) -> bool {
        // A file that was named is kept even if it holds no mesh. Only an earlier output of ours is
        // exempt, since a wildcard takes that in on a second run.
        if self.inputs.contains(file) && !is_ours(file) {
            return true;
        }
        let is_reached = self.lies_in_inputs(file)
            || self.is_standard_input(file)
            || self.linked_inputs.get_or_init(|| self.link_targets(&self.inputs)).contains(file);
        is_reached && (self.would_be_read(file) || is_foreign_model(file))
    }

    /// The nearest folder above the file decides, since an input may lie in the output folder and
    /// the output folder in an input.
    fn lies_in_inputs(&self, file: &Path) -> bool {
        for above in file.ancestors() {
            if self.inputs.contains(above) {
                return true;
            }
            if self.excluded.as_deref() == Some(above) {
                return false;
            }
        }
        false
    }

    /// Whether a model could name this file, though none may have done so yet.
    fn lies_among_assets(&self, file: &Path) -> bool {
        let is_reached = file.ancestors().any(|folder| self.assets.contains(folder))
            || self.linked_assets.get_or_init(|| self.link_targets(&self.assets)).contains(file);
        is_reached && ((is_image(file) && !is_ours(file)) || self.would_be_read(file))
    }

    fn is_standard_input(&self, file: &Path) -> bool {
        self.has_standard_input
            && matches!((Handle::stdin(), Handle::from_path(file)), (Ok(a), Ok(b)) if a == b)
    }

    /// Resolves every link in and below `roots`.
    fn link_targets(&self, roots: &PathSet) -> PathSet {
        let mut targets = PathSet::default();
        let mut folders: Vec<PathBuf> = roots.iter().cloned().collect();
        while let Some(folder) = folders.pop() {
            let Ok(entries) = fs::read_dir(folder) else { continue };
            for entry in entries.flatten() {
                let Ok(kind) = entry.file_type() else { continue };
                if kind.is_symlink() {
                    targets.add(&entry.path());
                } else if kind.is_dir() && self.excluded != Some(entry.path()) {
                    folders.push(entry.path());
                }
            }
        }
        targets
    }

    /// Whether the run would find a mesh or an archive in this file. An earlier run's glTF or
    /// picture may lie among the inputs without being one.
    fn would_be_read(&self, file: &Path) -> bool {
        let mut probe = Dump::new([file]);
        probe.settings.imports.anywhere.clone_from(&self.imports);
        probe.settings.imports.if_named =
            self.inputs.contains(file) || self.is_standard_input(file);
        let Some(first) = probe.into_iter().next() else { return false };
        let is_member = !first.is_named();
        is_member || !first.identity().is_err_and(|error| error.skip() == Some(Skip::NoMesh))
    }
}

/// Assets are often named by their id alone, so the content counts as well as the extension.
fn is_image(file: &Path) -> bool {
    const LONGEST_SIGNATURE: u64 = 12;
    let mut head = Vec::new();
    let read =
        fs::File::open(file).and_then(|file| file.take(LONGEST_SIGNATURE).read_to_end(&mut head));
    if read.is_ok() && crate::scene::image::recognises(&head) {
        return true;
    }
    let extension = file.extension().unwrap_or_default();
    ["png", "jpg", "jpeg", "tga", "webp"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}
