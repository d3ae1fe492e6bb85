//! What to make of each entry of a dump.

use super::converter::{Converter, Target};
use super::output::delivery::deliver;
use super::output::guard::Guard;
use super::output::resume::Trust;
use super::report::Converted;
use crate::asset::format::Format;
use crate::asset::{Asset, interchange};
use crate::dump::entry::{Entry, Import};
use crate::error::{Result, Warning, WarningCode};
use crate::export::Exported;
use crate::limits::Limits;
use crate::scene::Options;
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
/// let coarsest = Conversion::new(Converter::new(Target::Glb)).with_options(Options::default().with_last_level());
/// let _ = coarsest.to_folder(&Dump::new(["corpus/roblox"]), folder.path(), |converted| {
///     println!("{}", converted.to_json());
///     ControlFlow::<()>::Continue(())
/// })?;
/// assert!(folder.path().join("gem-2.00.glb").is_file());
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Conversion {
    /// `None` for an extraction.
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
        let mut exported = self.make(entry, file_name)?;
        exported.warnings = self.judge(entry, exported.warnings)?;
        Ok(exported)
    }

    /// Adds the entry's warnings to those of its conversion, and applies both policies.
    pub(super) fn judge(&self, entry: &Entry<'_>, warnings: Vec<Warning>) -> Result<Vec<Warning>> {
        let warnings = entry.judge(warnings)?;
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
        if Format::detect(&bytes).is_some() {
            return converter.judge(converter.export_with(
                &Asset::parse_with(&bytes, limits)?,
                file_name,
                options,
                &Default::default(),
            )?);
        }
        converter.narrow(&mut options);
        converter.judge(converter.export_scene(
            &crate::import::with_files(&bytes, find, &options, limits)?,
            file_name,
            None,
        )?)
    }

    /// For one mesh among many.
    pub(super) fn with_lenient_pose(&self) -> Self {
        self.clone().with_options(self.options.clone().with_lenient_pose(true))
    }

    pub(super) fn make(&self, entry: &Entry<'_>, file_name: &str) -> Result<Exported> {
        let Some(converter) = &self.converter else { return extract(entry) };
        let mut options = entry.complete(&self.options);
        if entry.import.is_some() {
            converter.narrow(&mut options);
            return converter.export_scene(&entry.build_scene(&options)?, file_name, None);
        }
        let mut exported =
            converter.export_with(entry.parsed()?, file_name, options, &entry.scratch())?;
        exported.warnings.extend_from_slice(&entry.origin.notes.if_drawn);
        Ok(exported)
    }

    /// Converts one entry, and writes it with any companions to a path that `guard` allows.
    pub fn to_file(&self, entry: &Entry<'_>, output: &Path, guard: &Guard) -> Converted {
        let trust = if self.resume { Trust::for_uncontested(entry) } else { Trust::Nothing };
        let write = || {
            entry.identity()?;
            guard.check(output)?;
            deliver(output.into(), guard, trust, |name| self.export(entry, name))
        };
        Converted::new(entry, write())
    }
}

impl Converter {
    /// Converts an asset and writes it, with any companions, to a path that `guard` allows.
    pub fn convert(&self, asset: &Asset<'_>, output: &Path, guard: &Guard) -> Result<Vec<Warning>> {
        Ok(deliver(output.into(), guard, Trust::Nothing, |name| self.export(asset, name))?.warnings)
    }
}

/// A damaged mesh, or one of a later version, is still worth having.
fn extract(entry: &Entry<'_>) -> Result<Exported> {
    entry.identity()?;
    let bytes = entry.bytes()?;
    let fault = if entry.import.is_some() { entry.report().err() } else { entry.parsed().err() };
    let is_partial = matches!(entry.import, Some(Import::Interchange { format, .. }) if interchange::names_files(format, bytes));
    let warnings = [
        fault.map(|error| format!("written as it is, though it cannot be read: {error}")),
        is_partial.then(|| {
            "the files that it names were left behind; converting it to .glb takes them in".into()
        }),
    ];
    let codes = [WarningCode::UnreadablePart, WarningCode::ExternalData];
    let warnings = codes
        .into_iter()
        .zip(warnings)
        .filter_map(|(code, message)| Some(Warning::new(code, "", message?)))
        .collect();
    Ok(Exported::new(bytes.to_vec(), warnings))
}
