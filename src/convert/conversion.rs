//! What to make of each entry of a dump.

use super::guard::Guard;
use super::names::file_name;
use super::output::write_files;
use super::report::{Converted, Status};
use super::resume::Trust;
use super::{Converter, Target};
use crate::dump::Entry;
use crate::error::{Result, Warning};
use crate::export::Exported;
use crate::scene::Options;
use std::path::{Path, PathBuf};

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
        self.make(entry, file_name, false)
    }

    fn make(&self, entry: &Entry<'_>, file_name: &str, is_one_of_many: bool) -> Result<Exported> {
        #[allow(unused_mut, reason = "models are optional")]
        let mut exported = match &self.converter {
            Some(converter) => self.convert(converter, entry, file_name, is_one_of_many)?,
            None => extract(entry)?,
        };
        #[cfg(feature = "roblox-models")]
        exported.warnings.extend(entry.model().and_then(crate::dump::Model::left_out));
        Ok(exported)
    }

    fn convert(
        &self,
        converter: &Converter,
        entry: &Entry<'_>,
        file_name: &str,
        is_one_of_many: bool,
    ) -> Result<Exported> {
        let optional = self.options.pose.iter().filter(|_| is_one_of_many);
        let lacking = entry.lacking_controls(optional.map(|(name, _)| name.as_str()))?;
        let mut options = entry.complete(&self.options);
        options.pose.retain(|(name, _)| !lacking.contains(&name.as_str()));
        let mut exported = export_entry(converter, entry, file_name, options)?;
        exported.warnings.extend(lacking.iter().map(|name| {
            Warning::new("pose", format_args!("no control is named `{name}`, so it was not set"))
        }));
        Ok(exported)
    }

    /// Converts one entry, and writes it with any companions to a path that `guard` allows.
    pub fn to_file(&self, entry: &Entry<'_>, output: &Path, guard: &Guard) -> Converted {
        let trust = if self.resume { Trust::for_uncontested(entry) } else { Trust::Nothing };
        let write = || {
            entry.identity()?;
            guard.check(output)?;
            self.write(entry, output.into(), guard, trust, false)
        };
        Converted::new(entry, write())
    }

    pub(super) fn write(
        &self,
        entry: &Entry<'_>,
        output: PathBuf,
        guard: &Guard,
        trust: Trust,
        is_one_of_many: bool,
    ) -> Result<Status> {
        let left_alone =
            |output| Status { output, resumed: true, replaced: false, warnings: Vec::new() };
        entry.bytes()?;
        if trust.is_current(&output) {
            return guard.check(&output).map(|()| left_alone(output));
        }
        let Exported { bytes, companions, warnings } =
            self.make(entry, &file_name(&output), is_one_of_many)?;
        if trust.is_same(&output, &bytes, &companions) {
            return Ok(left_alone(output));
        }
        let replaced = write_files(&companions, &output, &bytes, |path| guard.check(path))?;
        Ok(Status { output, resumed: false, replaced, warnings })
    }
}

fn export_entry(
    converter: &Converter,
    entry: &Entry<'_>,
    file_name: &str,
    options: Options,
) -> Result<Exported> {
    #[cfg(feature = "import")]
    if entry.is_imported() {
        let mut options = Options { is_bare: converter.target == Target::Mesh, ..options };
        converter.choose_level(&mut options);
        return converter.export_scene(&entry.scene(&options)?, file_name, None);
    }
    converter.export_with(&entry.asset()?, file_name, options)
}

/// A damaged mesh, or one of a later version, is still worth having.
fn extract(entry: &Entry<'_>) -> Result<Exported> {
    entry.identity()?;
    let fault = entry.asset().err();
    #[cfg(feature = "import")]
    let fault = if entry.is_imported() { entry.record().outcome.err() } else { fault };
    let warnings = Vec::from_iter(fault.map(|error| {
        Warning::new("", format_args!("written as it is, though it cannot be read: {error}"))
    }));
    Ok(Exported { bytes: entry.bytes()?.to_vec(), companions: Vec::new(), warnings })
}
