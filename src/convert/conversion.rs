//! What to make of each entry of a dump.

use super::choices::OutputChoices;
use super::converter::{Converter, Target};
use super::output::delivery::Output;
use super::output::guard::Guard;
use super::output::resume::Trust;
use super::report::{Converted, Status};
use crate::asset::format::Format;
use crate::asset::{Asset, interchange};
use crate::dump::entry::Entry;
use crate::error::{Result, Warning, WarningCode};
use crate::export::Exported;
use crate::limits::Limits;
use crate::scene::{Options, Scene};
use crate::scratch::Scratch;
use std::path::Path;

/// A [`Converter`] with a scene's [`Options`], or an extraction, for the entries of a
/// [`Dump`](crate::dump::Dump).
///
/// ```
/// use std::ops::ControlFlow;
/// use zeromesh::convert::{Conversion, Converter, Target};
/// use zeromesh::{dump::Dump, scene::Options};
///
/// let folder = tempfile::tempdir()?;
/// let options = Options::default().with_last_level();
/// let coarsest = Conversion::new(Converter::new(Target::Glb)).with_options(options);
/// let _ = coarsest.to_folder(&Dump::new(["corpus/roblox"]), folder.path(), |converted| {
///     println!("{}", converted.to_json());
///     ControlFlow::<()>::Continue(())
/// })?;
/// assert!(folder.path().join("gem-2.00.glb").is_file());
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Conversion {
    /// An extraction has no converter.
    converter: Option<Converter>,
    options: Options,
    pub(super) resume: bool,
}

impl Conversion {
    /// Converts as `converter` does.
    pub fn new(converter: Converter) -> Self {
        Self { converter: Some(converter), options: Options::default(), resume: converter.resume }
    }

    /// Writes each mesh's own bytes, unwrapped, with its format's extension.
    pub fn extraction() -> Self {
        Self { converter: None, options: Options::default(), resume: false }
    }

    /// Chooses what is converted. In [`to_folder`](Self::to_folder), a mesh goes without the
    /// controls that it lacks.
    #[must_use]
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Leaves alone each output that exists, unless it is empty, older than its input, or has a
    /// name that several inputs want.
    #[must_use]
    pub fn with_resume(self, resume: bool) -> Self {
        Self { resume, ..self }
    }

    pub(super) fn target(&self) -> Option<Target> {
        self.converter.map(|converter| converter.target)
    }

    /// Converts in memory. `file_name` is what the result will be called.
    pub fn export(&self, entry: &Entry<'_>, file_name: &str) -> Result<Exported> {
        let mut exported = self.convert(entry, file_name, false)?;
        exported.warnings = self.apply_policies(entry, exported.warnings)?;
        Ok(exported)
    }

    /// Adds the entry's warnings to those of its conversion, and applies the policies of the dump
    /// and of the converter.
    fn apply_policies(&self, entry: &Entry<'_>, warnings: Vec<Warning>) -> Result<Vec<Warning>> {
        let warnings = entry.apply_policy(warnings)?;
        match &self.converter {
            Some(converter) => converter.policy.apply(warnings),
            None => Ok(warnings),
        }
    }

    /// Like [`export`](Self::export), for a file of any format in memory. Those that it names come
    /// from `find`, as in [`import::with_files`](crate::import::with_files).
    pub fn export_with_files(
        &self,
        bytes: &[u8],
        find: impl FnMut(&crate::import::Request) -> std::io::Result<Option<Vec<u8>>>,
        file_name: &str,
        limits: &Limits,
    ) -> Result<Exported> {
        let bytes = crate::file::unwrap(bytes, limits)?;
        let Some(converter) = &self.converter else {
            return Ok(Exported::new(bytes.into(), Vec::new()));
        };
        let mut options = self.options.clone();
        let exported = if Format::detect(&bytes).is_some() {
            let asset = Asset::parse_with(&bytes, limits)?;
            converter.export_asset(&asset, file_name, options, &Scratch::default())?
        } else {
            converter.narrow(&mut options);
            let scene = crate::import::with_files(&bytes, find, &options, limits)?;
            converter.write_scene(&scene, file_name, None)?
        };
        converter.apply_policy(exported)
    }

    /// Among many meshes, one that lacks a control of the pose goes without it and does not fail.
    pub(super) fn with_lenient_pose(&self) -> Self {
        self.clone().with_options(self.options.clone().with_lenient_pose(true))
    }

    /// Converts an entry. No policy has been applied to the warnings of the result.
    fn convert(&self, entry: &Entry<'_>, file_name: &str, may_stream: bool) -> Result<Exported> {
        let Some(converter) = self.converter else { return extract(entry) };
        let converter = converter.with_streaming(may_stream);
        let mut options = entry.complete_options(&self.options);
        if entry.is_imported() {
            converter.narrow(&mut options);
            return converter.write_scene(&entry.build_scene(&options)?, file_name, None);
        }
        let mut exported =
            converter.export_asset(entry.parsed()?, file_name, options, &entry.scratch())?;
        exported.warnings.extend_from_slice(&entry.origin.notes.if_drawn);
        Ok(exported)
    }

    pub(super) fn write(&self, entry: &Entry<'_>, output: Output<'_>) -> Result<Status> {
        output.deliver(
            |file_name| self.convert(entry, file_name, true),
            |warnings| self.apply_policies(entry, warnings),
        )
    }

    /// Converts one entry, and writes it with any companions to a path that `guard` allows. The
    /// files that are read for the entry, such as its textures, are protected with any guard.
    pub fn to_file(&self, entry: &Entry<'_>, output: &Path, guard: &Guard) -> Converted {
        let trust = if self.resume { Trust::by_date_of(entry) } else { Trust::Nothing };
        let write = || {
            entry.identity()?;
            let read_log = entry.import.as_ref().map(|import| &import.read_log);
            let output = Output { read_log, ..Output::named(output, guard, trust) };
            // This is checked again before writing, but a refusal should not wait for the work.
            output.refuse_input(&output.path)?;
            self.write(entry, output)
        };
        Converted::new(entry, write())
    }
}

impl Converter {
    /// Converts an asset and writes it, with any companions, to a path that `guard` allows.
    pub fn convert(&self, asset: &Asset<'_>, output: &Path, guard: &Guard) -> Result<Vec<Warning>> {
        let status = Output::named(output, guard, Trust::Nothing).deliver(
            |file_name| self.with_streaming(true).export(asset, file_name),
            |warnings| self.policy.apply(warnings),
        )?;
        Ok(status.warnings)
    }

    /// Like [`convert`](Self::convert), for a scene. Returns its warnings, and what the format
    /// could not hold.
    ///
    /// ```
    /// use zeromesh::convert::{Converter, Guard, Target};
    ///
    /// let (input, folder) = ("corpus/stf/worm.stf", tempfile::tempdir()?);
    /// let scene = zeromesh::Scene::open(input)?;
    /// let converter = Converter::new(Target::Mesh).with_mesh_version("2.00".parse()?);
    /// converter.save(&scene, &folder.path().join("worm.mesh"), &Guard::new([input]))?;
    /// assert!(converter.export_scene(&scene, "worm.mesh")?.bytes.starts_with(b"version 2.00"));
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn save(&self, scene: &Scene, output: &Path, guard: &Guard) -> Result<Vec<Warning>> {
        let status = Output::named(output, guard, Trust::Nothing)
            .deliver(|file_name| self.with_streaming(true).export_scene(scene, file_name), Ok)?;
        Ok(status.warnings)
    }
}

impl Scene {
    /// Writes the scene in the format that the path's extension names: `glb`, `gltf`, `obj` or
    /// `mesh`. Returns its warnings, and what the format could not hold.
    ///
    /// A file at that path is replaced, whole or not at all, even if the scene was read from it.
    /// [`Converter::save`] takes a [`Guard`] against that, and a Roblox version.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let scene = zeromesh::Scene::open("corpus/stf/worm.stf")?;
    /// let warnings = scene.save(folder.path().join("worm.obj"))?;
    /// assert!(warnings.iter().any(|lost| lost.code() == zeromesh::WarningCode::DroppedSkin));
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<Warning>> {
        let path = path.as_ref();
        OutputChoices::default().converter_for(path)?.save(self, path, &Guard::default())
    }
}

/// Takes an entry's bytes as they are. A damaged mesh, or one of a later version, is still worth
/// having, so that is only a warning.
fn extract(entry: &Entry<'_>) -> Result<Exported> {
    entry.identity()?;
    let bytes = entry.bytes()?;
    let mut warnings = Vec::new();
    let fault = if entry.is_imported() { entry.report().err() } else { entry.parsed().err() };
    if let Some(fault) = fault {
        let message = format_args!("written as it is, though it cannot be read: {fault}");
        warnings.push(Warning::new(WarningCode::UnreadablePart, "", message).caused_by(&fault));
    }
    if let Some(import) = &entry.import
        && import.format != Format::RobloxModel
        && interchange::names_files(import.format, bytes)
    {
        let message =
            "the files that it names were left behind; converting it to .glb takes them in";
        warnings.push(Warning::new(WarningCode::ExternalData, "", message));
    }
    Ok(Exported::new(bytes.to_vec(), warnings))
}
