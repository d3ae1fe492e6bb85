//! Converting, and the archive that the page packs its files into.

use crate::describe::{Span, codes, texts};
use crate::{Call, Request, State};
use serde::Serialize;
use std::sync::Arc;
use zeromesh::convert::{Conversion, OutputChoices};
use zeromesh::dump::{self, Assets, Detail, Dump, Entries, Entry};
use zeromesh::{Format, Result, Scratch};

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

#[derive(Serialize)]
struct Details {
    hash: Option<String>,
    geometry: Option<String>,
    quality: Option<Quality>,
    references: Option<Vec<String>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Quality {
    degenerate_faces: usize,
    open_edges: usize,
    unused_vertices: Option<usize>,
    bad_numbers: usize,
}

impl Details {
    fn new(dump::Details { hash, geometry, quality, references, .. }: dump::Details) -> Self {
        let quality = quality.map(|quality| Quality {
            degenerate_faces: quality.degenerate_faces,
            open_edges: quality.open_edges,
            unused_vertices: quality.unused_vertices,
            bad_numbers: quality.bad_numbers,
        });
        Self { hash, geometry, quality, references }
    }
}

impl Request {
    pub(crate) fn details(&self) -> Result<Vec<Detail>> {
        self.with.iter().map(|name| name.parse()).collect()
    }
}

/// Finds what a scan would add on request. As there, a Roblox model is not drawn for it.
fn details(call: &mut Call<'_>) -> Result<dump::Details> {
    let wanted = call.request.details()?;
    let dump = Dump::from_bytes("-", call.input.into()).with_limits(&call.limits());
    // With this detail a model has an entry of its own, which is its last.
    let entry = dump.clone().with_detail(Detail::References).into_iter().last();
    let entry = entry.expect("every input has an entry");
    if entry.is_imported() || entry.asset().is_ok() {
        return entry.details(wanted);
    }
    // A glTF or an OBJ may name other files, which only the call can ask for.
    let entry = dump.with_named_imports().into_iter().next().expect("every input has an entry");
    let mut details = entry.details([Detail::Hash, Detail::References])?;
    let scene = call.scene(&Scratch::default())?;
    details.geometry = scene.geometry_hash()?;
    details.quality = Some(scene.quality()?);
    Ok(details)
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
            ("details", _) => self.put(&Details::new(details(call)?)),
            _ => self.convert(call)?,
        }
        Ok(())
    }

    fn convert(&mut self, call: &mut Call<'_>) -> Result<()> {
        let mut choices = OutputChoices::default();
        choices.to = call.request.to.as_deref().map(str::parse).transpose()?;
        choices.mesh_version = call.request.mesh_version.as_deref().map(str::parse).transpose()?;
        choices.vertex_size = call.request.vertex_size;
        let to = choices.target().extension();
        let converter = choices.converter()?.with_warning_policy(call.policy);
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
