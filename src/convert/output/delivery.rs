//! Puts one conversion in its place, with its companions: an OBJ's material library and images.

use super::content::Content;
use super::guard::Guard;
use super::marks::is_ours;
use super::names::file_name;
use super::resume::{Trust, has_content, starts_with};
use super::write::{NewFile, cannot_write, is_stream, write_all, write_stream};
use crate::convert::report::Status;
use crate::error::{Remedy, Result, Warning, WarningCode};
use crate::export::Exported;
use crate::file::read_log::ReadLog;
use std::fs;
use std::path::{Path, PathBuf};

/// Where one conversion goes, and on which terms.
pub(crate) struct Output<'g> {
    pub path: PathBuf,
    /// Whether the caller has named a device or a pipe. One that merely lies in the output folder
    /// is never opened, because nothing may be reading from it.
    pub is_stream: bool,
    pub guard: &'g Guard,
    /// The files that are read for this conversion, of which the guard need not know.
    pub read_log: Option<&'g ReadLog>,
    pub trust: Trust,
}

impl<'g> Output<'g> {
    /// An output whose whole path the caller has given.
    pub fn named(path: &Path, guard: &'g Guard, trust: Trust) -> Self {
        Self { path: path.into(), is_stream: is_stream(path), guard, read_log: None, trust }
    }

    /// Writes what `convert` makes, given the file's name, unless that is there already.
    /// `apply_policy` sees all warnings before anything is written, and may fail the conversion.
    pub fn deliver(
        self,
        convert: impl FnOnce(&str) -> Result<Exported>,
        apply_policy: impl FnOnce(Vec<Warning>) -> Result<Vec<Warning>>,
    ) -> Result<Status> {
        if self.trust.is_up_to_date(&self.path) {
            self.refuse_input(&self.path)?;
            return Ok(Status::resumed(self.path, None));
        }
        let Exported { bytes, companions, mut warnings, missing, streamed } =
            convert(&file_name(&self.path))?;
        if self.is_stream && !companions.is_empty() && self.path != Path::new("/dev/null") {
            let message = "left out, because the output is one stream";
            warnings.push(Warning::new(WarningCode::DroppedMaterials, "materials", message));
        }
        let warnings = apply_policy(warnings)?;
        let content = Content { bytes: &bytes, streamed: streamed.as_ref() };
        if self.trust.is_identical(&self.path, content, &companions) {
            return Ok(Status::resumed(self.path, missing));
        }
        let replaced = self.write(content, &companions)?;
        Ok(Status { output: self.path, resumed: false, replaced, warnings, missing })
    }

    /// Returns whether the main file took the place of another.
    pub(super) fn write(
        &self,
        content: Content<'_>,
        companions: &[(String, Vec<u8>)],
    ) -> Result<bool> {
        if self.is_stream {
            write_stream(&self.path, content)?;
            return Ok(false);
        }
        let main = NewFile::at(&self.path, content)?;
        let replaced = main.replaces_a_file();
        if replaced {
            self.refuse_change(&self.path, content)?;
            self.guard.check_owner(&self.path, content)?;
        }
        let mut files = Vec::with_capacity(companions.len() + 1);
        for (name, bytes) in companions {
            let path = self.path.with_file_name(name);
            let file = NewFile::at(&path, Content::of_bytes(bytes))?;
            if file.replaces_a_file() {
                self.refuse_change(&path, Content::of_bytes(bytes))?;
                let library = &companions[0].0;
                if !has_content(&path, bytes) && !self.is_earlier_companion(name, library) {
                    let cause = "it exists, and belongs to no earlier output of this name";
                    return Err(cannot_write(&path, cause).with_remedy(Remedy::OtherOutput));
                }
            }
            files.push(file);
        }
        files.push(main);
        write_all(&files)?;
        Ok(replaced)
    }

    /// Fails if the file at `path` is one that the run reads.
    pub fn refuse_input(&self, path: &Path) -> Result<()> {
        self.guard.check_with(path, self.read_log, || false)
    }

    /// Also fails if `content` would change a file that a later model could name as an asset.
    fn refuse_change(&self, path: &Path, content: Content<'_>) -> Result<()> {
        self.guard.check_with(path, self.read_log, || !content.is_in(path))
    }

    /// Whether the existing file `name` was written for an earlier output at this path. The user
    /// has named only the main file, so no other file may be replaced beside it.
    fn is_earlier_companion(&self, name: &str, library: &str) -> bool {
        if starts_with(&self.path, format!("mtllib {library}\n").as_bytes()) {
            return true;
        }
        // An output without materials may have replaced the one that these files came with. A
        // name with a space is another matter: `a b.obj` and `a_b.obj` want the same companions.
        if library.strip_suffix(".mtl") != Some(&file_name(&self.path)) {
            return false;
        }
        if is_ours(&self.path.with_file_name(name)) {
            return true;
        }
        // An image that was copied as it is has no mark, but our library names it.
        let library = self.path.with_file_name(library);
        let names_image = |text: String| text.split_whitespace().any(|word| word == name);
        library.is_file() && is_ours(&library) && fs::read_to_string(library).is_ok_and(names_image)
    }
}
