//! Converts a whole dump. Names are given out in input order, so that every run gives each input
//! the same output; the thread that makes an output then writes it.

use super::conversion::Conversion;
use super::converter::{Converter, Target};
use super::output::claims::{OutputName, region};
use super::output::folder::Sink;
use super::report::Converted;
use crate::asset::format::Format;
use crate::dump::pipeline::Chore;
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
        dump.settings.io = dump.settings.io.for_every_byte();
        let are_read = match self.target() {
            None | Some(Target::Mesh) => true,
            Some(Target::Glb | Target::Gltf) => dump.settings.imports.takes(Format::Gltf, false),
            Some(Target::Obj) => dump.settings.imports.takes(Format::Obj, false),
        };
        let contested = self.resume.then_some(|dump: &Dump| self.contested(dump));
        let sink = Sink::open(folder, &mut dump, are_read, contested)?;
        dump.settings.has_part_sizes |= self.target().is_some();
        Ok(dump.run(Batch { conversion: self.with_lenient_pose(), sink }, &mut report))
    }

    /// A mesh that fails still takes its name, so that mending it renames no other.
    fn wanted_name(&self, entry: &Entry<'_>) -> Result<OutputName> {
        let own = match entry.identity() {
            Ok(identity) => identity.extension,
            Err(error) if error.skip().is_none() && !entry.origin.is_fault => "mesh",
            Err(error) => return Err(error),
        };
        Ok(OutputName::new(entry.relative_path(), self.target().map_or(own, Target::extension)))
    }

    /// The keys that several inputs want. A new input can take the name that a later one had, so
    /// all are looked at before any output is trusted.
    fn contested(&self, dump: &Dump) -> HashSet<String> {
        let mut wanted = HashSet::new();
        let mut contested = HashSet::new();
        let key =
            |entry: Entry<'_>| self.wanted_name(&entry).ok().map(|name| name.key().to_owned());
        let _ = dump.for_each(key, |key| {
            contested.extend(key.and_then(|key| wanted.replace(key)));
            ControlFlow::<()>::Continue(())
        });
        contested
    }
}

struct Batch<'b> {
    conversion: Conversion,
    sink: Sink<'b>,
}

impl Chore for Batch<'_> {
    type Draft = Result<OutputName>;
    type Output = Converted;

    fn region(&self, folder: &str) -> String {
        region(folder)
    }

    fn draft(&self, entry: &Entry<'_>) -> Self::Draft {
        self.conversion.wanted_name(entry)
    }

    fn key(name: &Self::Draft) -> Option<&str> {
        name.as_ref().ok().map(OutputName::key)
    }

    fn admit(&self, entry: &Entry<'_>, name: &mut Self::Draft) {
        if let (Ok(name), false) = (name, entry.is_skipped()) {
            self.sink.claim(name);
        }
    }

    fn finish(&self, entry: Entry<'_>, name: Self::Draft) -> Converted {
        let deliver =
            |name| self.sink.deliver(&entry, &name, |file| self.conversion.export(&entry, file));
        Converted::new(&entry, entry.bytes().and(name).and_then(deliver))
    }
}
