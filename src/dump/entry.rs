//! One file of a dump.

use super::name::Name;
use super::record::Record;
use crate::asset::Asset;
use crate::asset::identity::Identity;
use crate::bytes::shared::Shared;
use crate::error::{Error, Result};
use crate::file::unwrap::unwrap;
use crate::limits::Limits;
use std::borrow::Cow;
use std::ops::Deref;

/// Bytes in a thread's reused buffer, or with an owner.
#[derive(Clone, Debug)]
pub(super) enum Bytes<'b> {
    Borrowed(&'b [u8]),
    Shared(Shared),
}

impl Bytes<'_> {
    pub fn into_shared(self) -> Shared {
        match self {
            Self::Borrowed(bytes) => bytes.to_vec().into(),
            Self::Shared(shared) => shared,
        }
    }

    pub fn unwrapped(self, limits: &Limits) -> Result<Self> {
        match self {
            Self::Shared(whole) => crate::file::unwrap::unwrapped(whole, limits).map(Self::Shared),
            Self::Borrowed(whole) => Ok(match unwrap(whole, limits)? {
                Cow::Borrowed(part) => Self::Borrowed(part),
                Cow::Owned(bytes) => Self::Shared(bytes.into()),
            }),
        }
    }
}

impl Deref for Bytes<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Shared(shared) => shared,
        }
    }
}

/// A file or an archive's member, loaded and unwrapped, or the reason why it could not be.
#[derive(Clone, Debug)]
pub struct Entry<'b> {
    pub(crate) name: Name,
    size: u64,
    content: Result<Bytes<'b>>,
    pub(super) limits: Limits,
    #[cfg(feature = "import")]
    pub(super) import: Option<Box<super::imports::Import>>,
    #[cfg(feature = "roblox-models")]
    pub(super) model: Option<std::sync::Arc<super::Model>>,
}

impl<'b> Entry<'b> {
    pub(super) fn new(name: Name, size: u64, content: Result<Bytes<'b>>, limits: &Limits) -> Self {
        Self {
            name,
            size,
            content,
            limits: *limits,
            #[cfg(feature = "import")]
            import: None,
            #[cfg(feature = "roblox-models")]
            model: None,
        }
    }

    pub(super) fn refuse(&mut self, error: Error) {
        self.content = Err(error);
    }

    pub(crate) fn identity(&self) -> Result<Identity> {
        #[cfg(feature = "import")]
        if let Some(import) = &self.import {
            return Ok(import.identity(self.bytes()?));
        }
        Identity::of(self.bytes()?, &self.limits)
    }

    /// The path, which for a member is `archive!member`. It may hold any character: pass it
    /// through [`printable`](crate::printable) before showing it. A [`Dump`](super::Dump) accepts
    /// it as an input.
    pub fn path(&self) -> &str {
        &self.name.path
    }

    /// The path below the base or the folder that all inputs share, or inside the only archive. As
    /// unchecked as [`path`](Self::path).
    pub fn relative_path(&self) -> &str {
        &self.name.relative
    }

    /// Whether this is itself one of the inputs, rather than something found in one.
    pub fn is_named(&self) -> bool {
        self.name.is_named
    }

    /// The size in bytes before unwrapping.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The unwrapped bytes. Large files that cannot hold a mesh are not loaded, and give
    /// [`Unrecognised`](crate::ErrorKind::Unrecognised).
    pub fn bytes(&self) -> Result<&[u8]> {
        self.content.as_deref().map_err(Clone::clone)
    }

    /// The Roblox model or place that this stands for, if it came from
    /// [`Dump::into_single`](super::Dump::into_single).
    #[cfg(feature = "roblox-models")]
    pub fn model(&self) -> Option<&super::Model> {
        self.model.as_deref()
    }

    /// Parses the entry under the dump's limits.
    pub fn asset(&self) -> Result<Asset<'_>> {
        Asset::parse_with(self.bytes()?, &self.limits)
    }

    /// Like [`Scene::from_asset_with`](crate::Scene::from_asset_with). A mesh without a name takes
    /// the entry's, or that of [its part](super::Dump::with_part_sizes).
    #[cfg(feature = "scene")]
    pub fn scene(&self, options: &crate::scene::Options) -> Result<crate::scene::Scene> {
        #[cfg(feature = "import")]
        if let Some(import) = &self.import {
            return import.scene(self, &self.complete(options));
        }
        crate::scene::Scene::from_asset_with(&self.asset()?, &self.complete(options))
    }

    /// Those of `names` that [`Options::with_pose`](crate::scene::Options::with_pose) does not
    /// accept for this mesh.
    #[cfg(feature = "scene")]
    pub fn lacking_controls<'n>(
        &self,
        names: impl IntoIterator<Item = &'n str>,
    ) -> Result<Vec<&'n str>> {
        let mut names = names.into_iter().peekable();
        if names.peek().is_none() {
            return Ok(Vec::new());
        }
        #[cfg(feature = "import")]
        if let Some(import) = &self.import {
            use crate::import::gltf::poses::has_control;
            let scene = import.bare_scene(self)?;
            return Ok(names.filter(|name| !has_control(&scene, name)).collect());
        }
        let asset = self.asset()?;
        Ok(names.filter(|name| !asset.has_control(name)).collect())
    }

    /// Whether this is a glTF or an OBJ that the dump [imports](super::Dump::with_import).
    #[cfg(feature = "import")]
    pub fn is_imported(&self) -> bool {
        self.import.is_some()
    }

    fn report(&self) -> Result<crate::asset::report::Report> {
        #[cfg(feature = "import")]
        if let Some(import) = &self.import {
            return import.report(self);
        }
        self.asset()?.report()
    }

    /// Adds what only the entry knows.
    #[cfg(feature = "scene")]
    pub(crate) fn complete(&self, options: &crate::scene::Options) -> crate::scene::Options {
        let mut options = options.clone();
        options.name = super::name::object_name(&self.name.relative);
        #[cfg(feature = "second-life")]
        if let Some(part) = &self.name.part {
            options.size = Some(part.size);
            options.name = Some(part.name.clone()).filter(|name| !name.is_empty()).or(options.name);
        }
        options
    }

    /// Parses and validates the entry, and sums it up.
    pub fn record(&self) -> Record {
        Record {
            path: self.name.path.clone(),
            bytes: self.size,
            is_named: self.name.is_named,
            outcome: self.report(),
        }
    }

    /// The entry's names and size alone, for results that wait their turn.
    #[must_use]
    pub fn without_bytes(self) -> Entry<'static> {
        self.with_bytes(|_| Bytes::Borrowed(&[]))
    }

    /// Frees the entry from its thread's buffer, by copying if it has to.
    pub fn into_owned(self) -> Entry<'static> {
        self.with_bytes(|bytes| Bytes::Shared(bytes.into_shared()))
    }

    fn with_bytes(self, replace: impl FnOnce(Bytes<'b>) -> Bytes<'static>) -> Entry<'static> {
        Entry {
            name: self.name,
            size: self.size,
            content: self.content.map(replace),
            limits: self.limits,
            #[cfg(feature = "import")]
            import: self.import,
            #[cfg(feature = "roblox-models")]
            model: self.model,
        }
    }
}
