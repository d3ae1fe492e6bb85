//! Opens one job.

use super::buffers::Buffers;
use super::load::{Loaded, Loader, sieve, sieve_with_imports};
use super::members::Container;
use crate::asset::format::Format;
use crate::asset::interchange;
use crate::bytes::foreign;
use crate::bytes::shared::Shared;
use crate::container::catalogue::ArchiveFolder;
use crate::container::member::Rules;
use crate::container::store::Volume;
use crate::container::{Kind, model};
use crate::dump::entry::{Entry, Import};
use crate::dump::job::{Job, Settings, Source};
use crate::dump::origin::Origin;
use crate::error::{Error, ErrorKind, Result};
use crate::file::home::{Folder, Home};
use std::path::Path;
use std::sync::Arc;

#[allow(clippy::large_enum_variant, reason = "nearly all are entries")]
pub(crate) enum Opened {
    Entry(Entry<'static>),
    Container(Box<Container>),
}

/// Loads a job's file, and finds out what it is. Files that are not mapped are read into `buffers`.
pub(crate) fn open(job: Job, settings: &Settings, buffers: &mut Buffers) -> Opened {
    let Job { mut origin, mut size, depth, wanted, mut source } = job;
    let limits = settings.limits;
    origin.leads_to_member |= wanted.is_some();
    let may_import = settings.imports.takes_any(origin.is_named || wanted.is_some());
    let rules = Rules { limits, sieve: if may_import { sieve_with_imports } else { sieve } };
    let (file, archive_folder) = match &mut source {
        Ok(Source::File(path)) => (Some(path.clone()), None),
        Ok(Source::Member(_, folder)) => (None, folder.take()),
        _ => (None, None),
    };
    let is_model_whole = matches!(source, Ok(Source::Model(_))) || settings.keeps_models_whole();
    let io = settings.io;
    let mut loader =
        Loader { origin: &mut origin, size: &mut size, io, rules, may_import, buffers };
    let loaded = source.and_then(|source| loader.load(source));

    let mut content = match loaded {
        Ok(Loaded::Container(Kind::Model, Volume::Store(store)))
            if is_model_whole && wanted.is_none() =>
        {
            return Opened::Entry(whole_model(origin, size, model::load(store, &limits), settings));
        }
        Ok(Loaded::Container(..)) if depth >= limits.max_wrappers() => {
            Err(limits.too_wrapped(("archive", 0)))
        }
        Ok(Loaded::Container(kind, volume)) => {
            let file = file.filter(|_| volume.store().is_some_and(|store| store.len() == size));
            let container = Container { kind, volume, file, origin, size, depth, wanted, rules };
            return Opened::Container(Box::new(container));
        }
        Ok(Loaded::Unwrapped(bytes)) if wanted.is_none() => Ok(bytes),
        Err(error) if wanted.is_none() || error.skip().is_none() => Err(error),
        _ => Err(Error::new(ErrorKind::Io, "", "it is no archive, so it has no members")),
    };
    let mut import = None;
    if may_import && let Ok(bytes) = &content {
        import = interchange_import(bytes, &mut origin, file.as_deref(), archive_folder, settings);
    }
    if import.is_none() && has_mesh_extension(origin.path.bytes()) {
        content = require_known_start(content);
    }
    Opened::Entry(Entry::new(origin, size, content, &limits).with_import(import))
}

/// The entry for a Roblox model that is taken as one, and not as a container of unions.
fn whole_model(
    mut origin: Origin,
    size: u64,
    bytes: Result<Shared>,
    settings: &Settings,
) -> Entry<'static> {
    // The model's date says nothing about its assets, so an output cannot be trusted by it.
    origin.modified = None;
    let import = Import {
        format: Format::RobloxModel,
        home: None,
        assets: settings.assets.clone(),
        read_log: settings.read_log.clone(),
    };
    Entry::new(origin, size, bytes, &settings.limits).with_import(Some(Box::new(import)))
}

/// Says how to import a file, if it is a glTF or an OBJ that the dump reads.
fn interchange_import(
    bytes: &[u8],
    origin: &mut Origin,
    file: Option<&Path>,
    archive_folder: Option<ArchiveFolder>,
    settings: &Settings,
) -> Option<Box<Import>> {
    let format = interchange::format(bytes, origin.path.shown())?;
    if !settings.imports.takes(format, origin.is_named) {
        return None;
    }
    let read_log = settings.read_log.clone();
    let mut home: Option<Arc<dyn Home>> = None;
    if interchange::names_files(format, bytes) {
        // The file's date says nothing about those that it names.
        origin.modified = None;
        if let Some(folder) = archive_folder {
            home = Some(Arc::new(folder));
        } else if let Some(folder) = file.and_then(Path::parent) {
            let listings = settings.listings.clone();
            home = Some(Arc::new(Folder::in_run(folder, read_log.clone(), listings)));
        }
    }
    Some(Box::new(Import { format, home, assets: None, read_log }))
}

/// Whether the name says that the file is a mesh. `.dfm` and `.stf` do not, since programs that
/// have nothing to do with meshes use them too.
fn has_mesh_extension(path: &[u8]) -> bool {
    const EXTENSIONS: [&[u8]; 5] = [b".mesh", b".llmesh", b".csgmdl", b".csgphs", b".solidmesh"];
    EXTENSIONS.iter().any(|extension| {
        path[path.len().saturating_sub(extension.len())..].eq_ignore_ascii_case(extension)
    })
}

/// A file that is named as a mesh and starts like nothing at all is a damaged mesh, and must not be
/// skipped in silence. One that is recognisably something else is still skipped.
fn require_known_start(content: Result<Shared>) -> Result<Shared> {
    let refusal = match &content {
        Ok(bytes) if Format::detect(bytes).is_some() => return content,
        Ok(bytes) if bytes.is_empty() => {
            return Err(Error::truncated(("header", 0), "expected a mesh, but the file is empty"));
        }
        Ok(bytes) => &foreign::refusal(bytes),
        Err(error) => error,
    };
    if !refusal.has_unknown_start() {
        return content;
    }
    let message = "it is named as a mesh, but starts like none; its first bytes may be damaged";
    Err(Error::invalid(("header", 0), message))
}
