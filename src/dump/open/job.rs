//! Opens one job.

use super::buffers::Buffers;
use super::load::{Loaded, Loader, sieve, wide_sieve};
use super::members::Container;
use crate::asset::interchange;
use crate::container::member::Rules;
use crate::dump::entry::{Entry, Import};
use crate::dump::job::{Job, Settings, Source};
use crate::error::{Error, ErrorKind};
use crate::file::home::{Folder, Home};
use std::sync::Arc;

#[allow(clippy::large_enum_variant, reason = "nearly all are entries")]
pub(crate) enum Opened {
    Entry(Entry<'static>),
    Container(Box<Container>),
}

/// Files that are not mapped are read into `buffers`.
pub(crate) fn open(job: Job, settings: &Settings, buffers: &mut Buffers) -> Opened {
    let Job { mut origin, mut size, depth, wanted, mut source } = job;
    let Settings { io, limits, ref imports, .. } = *settings;
    origin.is_on_the_way |= wanted.is_some();
    let may_import = imports.takes_any(origin.is_named || wanted.is_some());
    let rules = Rules { limits, sieve: if may_import { wide_sieve } else { sieve } };
    let file = if let Ok(Source::File(path)) = &source { Some(path.clone()) } else { None };
    let beside = if let Ok(Source::Member(_, beside)) = &mut source { beside.take() } else { None };
    let mut loader = Loader { origin: &mut origin, size: &mut size, io, rules, buffers };
    let loaded = source.and_then(|source| loader.load(source));
    #[cfg(all(feature = "roblox-models", feature = "roblox-scenes"))]
    if let (Some(assets), Ok(loaded), None) = (&settings.assets, &loaded, &wanted)
        && let Some(bytes) = loaded.model(&limits)
    {
        // Its own date says nothing of its assets.
        origin.modified = None;
        return Opened::Entry(
            Entry::new(origin, size, bytes, &limits).importing(Some(Import::Model(assets.clone()))),
        );
    }
    let content = match loaded {
        Ok(Loaded::Container(..)) if depth >= limits.max_wrappers() => {
            Err(limits.too_wrapped(("archive", 0)))
        }
        Ok(Loaded::Container(kind, volume)) => {
            let file = file.filter(|_| volume.store().is_some_and(|store| store.len() == size));
            return Opened::Container(Box::new(Container {
                kind,
                volume,
                file,
                origin,
                size,
                depth,
                wanted,
                rules,
            }));
        }
        Err(error) if wanted.is_none() || error.skip().is_none() => Err(error),
        Ok(Loaded::Unwrapped(bytes)) if wanted.is_none() => Ok(bytes),
        _ => Err(Error::new(ErrorKind::Io, "", "it is no archive, so it has no members")),
    };
    let bytes = content.as_ref().ok().filter(|_| may_import);
    let import = bytes.and_then(|bytes| {
        let format = interchange::format(bytes, origin.path.shown())
            .filter(|&format| imports.takes(format, origin.is_named))?;
        let names_files = interchange::names_files(format, bytes);
        // Its own date says nothing of the files that it names.
        origin.modified.take_if(|_| names_files);
        let folder = || Some(Arc::new(Folder::new(file.as_deref()?.parent()?)) as Arc<dyn Home>);
        let home =
            beside.map(|beside| Arc::new(beside) as _).or_else(folder).filter(|_| names_files);
        Some(Import::Interchange { format, home })
    });
    Opened::Entry(Entry::new(origin, size, content, &limits).importing(import))
}
