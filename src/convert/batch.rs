//! Converts a whole dump. Names are given out in input order, so that every run gives each input
//! the same output; the thread that makes an output then writes it.

use super::conversion::Conversion;
use super::converter::{Converter, Target};
use super::output::claims::{OutputName, key_prefix};
use super::output::folder::Sink;
use super::report::Converted;
use crate::asset::format::Format;
use crate::dump::details::DetailSet;
use crate::dump::pipeline::Handler;
use crate::dump::{Dump, Entry};
use crate::error::Result;
use std::collections::HashSet;
use std::ops::ControlFlow;
use std::path::Path;

impl Converter {
    /// Short for [`Conversion::to_folder`].
    pub fn convert_dump<B>(
        &self,
        dump: &Dump,
        folder: &Path,
        report: impl FnMut(Converted) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>> {
        Conversion::new(*self).to_folder(dump, folder, report)
    }
}

impl Conversion {
    /// Converts every mesh of a dump into `folder`, in parallel and keeping relative paths, and
    /// reports each input in order until `report` breaks. Some later outputs may exist by then.
    ///
    /// Inputs that would share an output get `~2`, `~3` and so on. This fails only if `folder`
    /// cannot be made, or if the run would read its own outputs.
    pub fn to_folder<B>(
        &self,
        dump: &Dump,
        folder: &Path,
        mut report: impl FnMut(Converted) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>> {
        let mut dump = dump.clone().with_small_results();
        // Only a record has details, and one of them would make each model an entry twice.
        dump.settings.details = DetailSet::default();
        dump.settings.io = dump.settings.io.for_every_byte();
        let outputs_are_readable = match self.target() {
            None | Some(Target::Mesh) => true,
            Some(Target::Glb | Target::Gltf) => dump.settings.imports.takes(Format::Gltf, false),
            Some(Target::Obj) => dump.settings.imports.takes(Format::Obj, false),
        };
        let mut sink = Sink::open(folder, &mut dump, outputs_are_readable)?;
        if self.resume {
            sink.resume(|| self.contested_keys(&dump));
        }
        dump.settings.has_part_sizes |= self.target().is_some();
        Ok(dump.run(Batch { conversion: self.with_lenient_pose(), sink }, &mut report))
    }

    /// The name that an entry's output has unless an earlier input has taken it.
    fn wanted_name(&self, entry: &Entry<'_>) -> Result<OutputName> {
        let input_extension = match entry.identity() {
            Ok(identity) => identity.extension,
            // A mesh that fails still takes its name, so that mending it renames no other output.
            Err(error) if error.skip().is_none() && !entry.origin.is_container_fault => "mesh",
            Err(error) => return Err(error),
        };
        let extension = self.target().map_or(input_extension, Target::extension);
        Ok(OutputName::new(entry.relative_path(), extension))
    }

    /// Finds the keys of the names that several inputs want. A new input can take the name that a
    /// later one had in the last run, so all inputs are looked at before any output is trusted.
    fn contested_keys(&self, dump: &Dump) -> HashSet<String> {
        let mut wanted = HashSet::new();
        let mut contested = HashSet::new();
        let key_of = |entry: Entry<'_>| Some(self.wanted_name(&entry).ok()?.key().to_owned());
        let _ = dump.for_each(key_of, |key| {
            if let Some(key) = key
                && let Some(repeated) = wanted.replace(key)
            {
                contested.insert(repeated);
            }
            ControlFlow::<()>::Continue(())
        });
        contested
    }
}

/// Converts each entry of a run into the output folder.
struct Batch<'b> {
    conversion: Conversion,
    sink: Sink<'b>,
}

impl Handler for Batch<'_> {
    type Plan = Result<OutputName>;
    type Output = Converted;

    fn key_prefix(&self, folder: &str) -> String {
        key_prefix(folder)
    }

    fn plan(&self, entry: &Entry<'_>) -> Self::Plan {
        self.conversion.wanted_name(entry)
    }

    fn key(name: &Self::Plan) -> Option<&str> {
        name.as_ref().ok().map(OutputName::key)
    }

    fn claim(&self, entry: &Entry<'_>, name: &mut Self::Plan) {
        if let Ok(name) = name
            && !entry.is_skipped()
        {
            self.sink.claim(name);
        }
    }

    fn finish(&self, entry: Entry<'_>, name: Self::Plan) -> Converted {
        let write = || {
            // The entry may have turned out to be a duplicate since its name was worked out.
            entry.bytes()?;
            self.conversion.write(&entry, self.sink.output(&entry, &name?))
        };
        Converted::new(&entry, write())
    }
}
