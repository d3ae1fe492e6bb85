//! The rules by which a user's words about an output become a converter, and a file or a folder.
//! The tool and every binding go through them, so that they all mean the same.

use super::converter::{Converter, Target};
use super::output::kinds::{is_folder, is_stream_for_one, looks_like_a_file};
use crate::error::{Error, Result};
use crate::roblox::Version;
use std::path::Path;

/// What a user has said about the format of an output. Anything may be left open.
///
/// Choices that contradict each other give an error whose [section](Error::section) is the name of
/// an option, and whose [message](Error::message) reads on from that name. A front end can thus
/// spell the option in its own way.
///
/// ```
/// use zeromesh::convert::{Destination, OutputChoices};
///
/// let mut choices = OutputChoices::default();
/// choices.mesh_version = Some("2".parse()?);
/// assert!(matches!(choices.destination("hat.mesh".as_ref(), &["a"])?, Destination::File(_)));
/// assert!(matches!(choices.destination("hats".as_ref(), &["a"])?, Destination::Folder(_)));
/// let error = choices.destination("hat.glb".as_ref(), &["a"]).unwrap_err();
/// assert_eq!(error.section(), Some("mesh-version"));
/// assert_eq!(error.message(), "applies only to .mesh output");
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct OutputChoices {
    /// The format.
    pub to: Option<Target>,
    /// The version of a Roblox mesh.
    pub mesh_version: Option<Version>,
    /// The bytes of a vertex in version 2.00: 40 with a colour, or 36 without.
    pub vertex_size: Option<u32>,
}

/// What the name of an output stands for, with the converter for it.
#[derive(Clone, Copy, Debug)]
pub enum Destination {
    /// One file, for [`Conversion::to_file`](super::Conversion::to_file).
    File(Converter),
    /// A folder, for [`Conversion::to_folder`](super::Conversion::to_folder).
    Folder(Converter),
}

impl OutputChoices {
    /// The version that is meant. A vertex size implies the only one that has a choice of them.
    fn version(&self) -> Option<Version> {
        self.mesh_version.or(self.vertex_size.map(|_| Version::V2_00))
    }

    /// The format where no name says it: the chosen one, else a Roblox mesh if its version is
    /// chosen, else GLB.
    pub fn target(&self) -> Target {
        self.to.unwrap_or(if self.version().is_some() { Target::Mesh } else { Target::Glb })
    }

    /// The converter for an output whose name says nothing of its format.
    pub fn converter(&self) -> Result<Converter> {
        let target = self.target();
        let mut converter = Converter::new(target);
        if let Some(size) = self.vertex_size {
            if !matches!(size, 36 | 40) {
                return Err(Error::invalid("vertex-size", format_args!("is 36 or 40, not {size}")));
            }
            if target != Target::Mesh || self.version() != Some(Version::V2_00) {
                let message = "applies only to .mesh output of version 2.00";
                return Err(Error::invalid("vertex-size", message));
            }
            converter = converter.with_vertex_colors(size == 40);
        }
        if let Some(version) = self.version() {
            if target != Target::Mesh {
                return Err(Error::invalid("mesh-version", "applies only to .mesh output"));
            }
            converter = converter.with_mesh_version(version);
        }
        Ok(converter)
    }

    /// The converter for one file, whose extension has to name the format.
    pub fn converter_for(&self, file: &Path) -> Result<Converter> {
        let Some(named) = Target::of_path(file) else {
            return Err(Error::invalid("output", "must end in .glb, .gltf, .obj or .mesh"));
        };
        if let Some(to) = self.to.filter(|&to| to != named) {
            let message =
                format_args!("{} contradicts the name {}", to.extension(), file.display());
            return Err(Error::invalid("to", message));
        }
        Self { to: Some(named), ..*self }.converter()
    }

    /// Decides whether `output` is one file or a folder, for a run of these inputs.
    pub fn destination(&self, output: &Path, inputs: &[impl AsRef<Path>]) -> Result<Destination> {
        let named = Target::of_path(output);
        if is_stream_for_one(output) {
            return Self { to: self.to.or(named), ..*self }.converter().map(Destination::File);
        }
        // With a chosen format and many inputs, even a name such as `all.glb` is that of a folder.
        let is_one_file = matches!(inputs, [input] if !input.as_ref().is_dir());
        if named.is_some() && !is_folder(output) && (self.to.is_none() || is_one_file) {
            return self.converter_for(output).map(Destination::File);
        }
        if self.to.is_none() && looks_like_a_file(output) {
            let message = "must end in .glb, .gltf, .obj or .mesh, or in / for a folder";
            return Err(Error::invalid("output", message));
        }
        self.converter().map(Destination::Folder)
    }
}
