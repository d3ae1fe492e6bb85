//! One file of a dump.

#[cfg_attr(not(feature = "roblox-models"), path = "no_model.rs")]
pub(super) mod model;
mod parsed;
#[cfg_attr(not(feature = "scene"), path = "no_scene.rs")]
mod scene;
mod warnings;

use super::assets::Assets;
use super::details::DetailSet;
use super::job::Settings;
use super::origin::Origin;
use super::outcome::is_skip;
use super::record::Record;
use crate::asset::Asset;
use crate::asset::format::Format;
use crate::asset::identity::Identity;
use crate::asset::report::Report;
use crate::bytes::shared::Shared;
use crate::error::{Error, Result, WarningPolicy};
use crate::file::MeshFile;
use crate::file::home::Home;
use crate::file::read_log::ReadLog;
use crate::limits::Limits;
use crate::scratch::Scratch;
use model::Model;
use parsed::Parsed;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

/// A file or an archive's member, loaded and unwrapped, or the reason why it could not be.
#[derive(Clone, Debug)]
pub struct Entry<'b> {
    pub(crate) origin: Origin,
    size: u64,
    content: Result<Shared>,
    limits: Limits,
    pub(crate) policy: WarningPolicy,
    is_deep: bool,
    details: DetailSet,
    /// This is set for a file that is read straight into a scene, and has no asset.
    pub(crate) import: Option<Box<Import>>,
    /// This is set if the entry stands for a whole Roblox model.
    model: Option<Arc<Model>>,
    parsed: OnceLock<Arc<Parsed>>,
    /// The reusable arrays of the thread that has loaded the entry.
    pub(crate) scratch: Option<Arc<Scratch>>,
    /// Keeps an entry that may lie in a thread's buffer from being kept by mistake.
    lent: PhantomData<&'b [u8]>,
}

/// What a file that is read straight into a scene needs besides its bytes.
#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub format: Format,
    /// Where a glTF or an OBJ finds the files that it names, if it names any.
    pub home: Option<Arc<dyn Home>>,
    /// Where a Roblox model finds its assets. Without that, its record only lists it.
    pub assets: Option<Assets>,
    /// The log of the dump, in which those files are noted.
    pub read_log: ReadLog,
}

impl Entry<'_> {
    pub(super) fn new(origin: Origin, size: u64, content: Result<Shared>, limits: &Limits) -> Self {
        Self {
            origin,
            size,
            content,
            policy: WarningPolicy::default(),
            limits: *limits,
            is_deep: false,
            details: DetailSet::default(),
            import: None,
            model: None,
            parsed: OnceLock::new(),
            scratch: None,
            lent: PhantomData,
        }
    }

    pub(super) fn with_import(self, import: Option<Box<Import>>) -> Self {
        Self { import, ..self }
    }

    /// Takes over the settings of the dump that decide what is reported.
    pub(super) fn adopt(&mut self, settings: &Settings) {
        self.policy = settings.policy;
        self.is_deep = settings.is_deep;
        self.details = settings.details;
        self.origin.notes.always.retain(|warning| !settings.policy.allows(warning.code()));
    }

    pub(super) fn skip(&mut self, reason: Error) {
        self.content = Err(reason);
        self.parsed.take();
    }

    /// Whether the entry is known to be skipped, without parsing it.
    pub(crate) fn is_skipped(&self) -> bool {
        is_skip(&self.content)
    }

    /// Estimates the bytes of memory that the entry holds.
    pub(super) fn weight(&self) -> u64 {
        let decoded =
            self.parsed.get().and_then(|parsed| parsed.asset().ok()).map_or(0, Asset::decoded_size);
        let loaded = if let Ok(bytes) = &self.content { bytes.len() } else { 0 };
        (loaded + decoded) as u64
    }

    pub(crate) fn scratch(&self) -> Arc<Scratch> {
        self.scratch.clone().unwrap_or_default()
    }

    /// Parses the entry once, and keeps the asset for the steps that follow.
    pub(crate) fn parsed(&self) -> Result<&Asset<'_>> {
        let bytes = self.shared_bytes()?;
        self.parsed
            .get_or_init(|| Parsed::new(bytes.clone(), &self.limits, self.scratch()).into())
            .asset()
    }

    pub(crate) fn identity(&self) -> Result<Identity> {
        match &self.import {
            Some(import) => Ok(Identity::imported(import.format, self.bytes()?, self.path())),
            None => Identity::of(self.bytes()?, || self.parsed()),
        }
    }

    /// The path, which for a member is `archive!member`. Bytes that are not UTF-8 are escaped, as in
    /// `%E9`. It may hold any character: pass it through [`printable`](crate::printable) before
    /// showing it. A [`Dump`](super::Dump) accepts it as an input.
    pub fn path(&self) -> &str {
        self.origin.path.shown()
    }

    /// The path below the base or the folder that all inputs share, or inside the only archive.
    /// Like [`path`](Self::path), it may hold any character.
    pub fn relative_path(&self) -> &str {
        &self.origin.relative
    }

    /// Whether this is itself one of the inputs, rather than something found in one.
    pub fn is_named(&self) -> bool {
        self.origin.is_named
    }

    /// The size in bytes before unwrapping.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The unwrapped bytes. Large files that cannot hold a mesh are not loaded, and give
    /// [`Unrecognised`](crate::ErrorKind::Unrecognised).
    pub fn bytes(&self) -> Result<&[u8]> {
        self.shared_bytes().map(|bytes| &**bytes)
    }

    pub(crate) fn shared_bytes(&self) -> Result<&Shared> {
        self.content.as_ref().map_err(Error::clone)
    }

    /// The unwrapped bytes as a file of their own, for an [`OwnedAsset`](crate::OwnedAsset). They
    /// are copied only if they lie in a thread's buffer.
    ///
    /// ```
    /// let mut kept = Vec::new();
    /// for entry in zeromesh::dump::Dump::new(["corpus/roblox"]) {
    ///     kept.push(zeromesh::OwnedAsset::new(entry.to_file()?)?);
    /// }
    /// # Ok::<(), zeromesh::Error>(())
    /// ```
    pub fn to_file(&self) -> Result<MeshFile> {
        Ok(MeshFile(self.shared_bytes()?.clone().owned()))
    }

    /// Parses the entry under the dump's limits.
    pub fn asset(&self) -> Result<Asset<'_>> {
        Asset::parse_in(self.bytes()?, &self.limits, &self.scratch())
    }

    /// Whether this is a whole Roblox model that nobody has asked to have drawn.
    pub(crate) fn is_listed_model(&self) -> bool {
        let is_listed =
            |import: &Import| import.format == Format::RobloxModel && import.assets.is_none();
        self.import.as_deref().is_some_and(is_listed)
    }

    /// Sums the entry up. The policy has not been applied to the warnings.
    pub(crate) fn report(&self) -> Result<Report> {
        if self.is_listed_model() {
            self.report_of_listed_model()
        } else if self.import.is_some() || self.is_deep {
            self.report_from_scene()
        } else {
            self.report_from_asset()
        }
    }

    fn report_from_asset(&self) -> Result<Report> {
        // An entry that the caller owns may live long, so it does not keep what it has decoded.
        if self.parsed.get().is_none() && self.scratch.is_none() {
            return self.asset()?.report();
        }
        self.parsed()?.report()
    }

    /// Parses and validates the entry, and sums it up.
    pub fn record(&self) -> Record {
        let mut details = None;
        let mut outcome = self.report().and_then(|mut report| {
            report.warnings = self.apply_policy(report.warnings)?;
            if !self.details.is_empty() {
                details = Some(Box::new(self.find_details(self.details)?));
            }
            Ok(report)
        });
        let warnings = match &mut outcome {
            Ok(_) => Vec::new(),
            Err(error) => self.warnings_beside(error),
        };
        Record {
            path: self.path().into(),
            bytes: self.size,
            is_named: self.is_named(),
            outcome,
            warnings,
            details,
        }
    }

    /// The entry's names and size alone, for results that wait their turn.
    #[must_use]
    pub fn without_bytes(self) -> Entry<'static> {
        self.with_bytes(|_| Vec::new().into())
    }

    /// Frees the entry from its thread's buffer, by copying if it has to.
    pub fn into_owned(self) -> Entry<'static> {
        self.with_bytes(Shared::owned)
    }

    fn with_bytes(self, replace: fn(Shared) -> Shared) -> Entry<'static> {
        let content = self.content.map(replace);
        Entry {
            import: self.import,
            policy: self.policy,
            is_deep: self.is_deep,
            details: self.details,
            model: self.model,
            ..Entry::new(self.origin, self.size, content, &self.limits)
        }
    }
}
