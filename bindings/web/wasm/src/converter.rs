//! Converting, and the archive that the page packs its files into.

use crate::describe::{Span, codes, texts};
use crate::{Call, State};
use serde::Serialize;
use std::sync::Arc;
use zeromesh::convert::{Conversion, Converter};
use zeromesh::dump::{Assets, Dump, Entries, Entry};
use zeromesh::{Format, Result};

#[derive(Default)]
pub(crate) struct Archive {
    unread: Option<Entries>,
    entries: Vec<Entry<'static>>,
}

#[derive(Serialize)]
struct Converted<'e> {
    bytes: Span,
    companions: Vec<(&'e str, Span)>,
    warnings: Vec<String>,
    codes: Vec<&'static str>,
    missing: Vec<String>,
}

impl Archive {
    /// Its models find their assets in it too.
    fn open(call: &Call<'_>) -> Self {
        let bytes = Arc::<[u8]>::from(call.input);
        let dump =
            Dump::from_bytes("-", bytes.clone()).with_limits(&call.limits()).with_part_sizes();
        let dump = dump
            .with_import(Format::Gltf)
            .with_import(Format::Obj)
            .with_scenes(Assets::from_bytes(bytes, &call.limits()));
        Self { unread: Some(dump.into_iter()), entries: Vec::new() }
    }

    /// The line of `scan --json`.
    fn next(&mut self) -> Option<String> {
        Some(self.entries.push_mut(self.unread.as_mut()?.next()?).record().to_json())
    }

    fn entry(&self, call: &Call<'_>) -> Result<Option<&Entry<'static>>> {
        let lacking = || std::io::Error::other("there is no such entry").into();
        call.request.entry.map(|entry| self.entries.get(entry).ok_or_else(lacking)).transpose()
    }
}

impl State {
    pub(crate) fn serve_as_converter(&mut self, call: &mut Call<'_>) -> Result<()> {
        match (&*call.request.verb, self.archive.entry(call)?) {
            ("open", _) => {
                self.archive = Archive::open(call);
                self.put(&());
            }
            ("next", _) => {
                self.answer.extend(self.archive.next().as_deref().unwrap_or("null").bytes())
            }
            ("read", Some(entry)) => {
                self.put_scene(entry.scene(&call.options()?)?, &call.policy)?
            }
            _ => self.convert(call)?,
        }
        Ok(())
    }

    fn convert(&mut self, call: &mut Call<'_>) -> Result<()> {
        let version = call.request.mesh_version.as_deref().map(str::parse).transpose()?;
        let to =
            call.request.to.as_deref().unwrap_or(if version.is_some() { "mesh" } else { "glb" });
        let mut converter = Converter::new(to.parse()?).with_warning_policy(call.policy);
        if let Some(version) = version {
            converter = converter.with_mesh_version(version);
        }
        let conversion = Conversion::new(converter).with_options(call.options()?);
        let name = format!("{}.{to}", call.request.name.as_deref().unwrap_or("mesh"));
        let limits = call.limits();
        let exported = match self.archive.entry(call)? {
            Some(entry) => conversion.export(entry, &name)?,
            None => conversion.export_with_files(
                call.input,
                |request| call.find(request),
                &name,
                &limits,
            )?,
        };
        let (names, files): (Vec<_>, Vec<_>) = exported.companions.into_iter().unzip();
        let converted = Converted {
            bytes: self.memory.keep(exported.bytes),
            companions: names
                .iter()
                .zip(files)
                .map(|(name, file)| (&**name, self.memory.keep(file)))
                .collect(),
            warnings: texts(&exported.warnings),
            codes: codes(&exported.warnings),
            missing: exported.missing.unwrap_or_default(),
        };
        self.put(&converted);
        Ok(())
    }
}
