//! Asking for what a model names, and noting what could not be had.

use crate::asset::format::Format;
use crate::bytes::foreign;
use crate::bytes::name::shown;
use crate::bytes::shared::Shared;
use crate::error::{Error, Remedy, Result, Warning, WarningCode, counted};
use crate::file::unwrap::Unwrapper;
use crate::import::assembly::Assembly;
use crate::import::request::{Find, Request, Wanted};
use crate::limits::Limits;
use crate::roblox_model::recognises;
use crate::roblox_model::reference::{self, AssetName};
use crate::scene::image;
use std::collections::BTreeSet;

const SECTION: &str = "assets";
/// An address is cut to this many bytes. No real one has a fifth as many.
const LONGEST_ADDRESS: usize = 1000;

impl Request {
    /// Makes the request for an address. Returns `None` if that is blank, and names no asset.
    pub(super) fn of_address(address: &[u8], kind: Wanted) -> Option<Self> {
        let address = shown(&address[..address.len().min(LONGEST_ADDRESS)]);
        let request = Self::new(&address, reference::id(&address), kind);
        let is_blank = request.path.is_empty() || reference::is_blank(&address);
        (!is_blank).then_some(request)
    }

    /// A key that is the same for all spellings of an address.
    pub(super) fn key(&self) -> (Wanted, String) {
        (self.kind, self.path.to_lowercase())
    }

    /// What messages call the asset: its id if it has one, or else its address.
    pub(super) fn name(&self) -> &str {
        if self.id.is_some() { &self.path } else { &self.address }
    }

    /// Whether the address names a TGA, which cannot be told by its content.
    pub(super) fn is_tga(&self) -> bool {
        self.path.to_ascii_lowercase().ends_with(".tga")
    }

    /// Whether an unwrapped file is of the kind that is asked for.
    pub(crate) fn accepts(&self, file: &[u8]) -> bool {
        match self.kind {
            Wanted::Mesh => Format::detect(file) == Some(Format::Roblox),
            Wanted::Union => Format::detect(file) == Some(Format::RobloxUnion) || recognises(file),
            Wanted::Image => image::recognises(file) || recognises(file) || self.is_tga(),
            Wanted::Companion => true,
        }
    }
}

/// Fetches assets, and keeps what there is to say about them.
pub(super) struct Assets<'a> {
    find: Find<'a>,
    unwrapper: Unwrapper,
    missing: BTreeSet<AssetName>,
    warnings: Vec<Warning>,
}

impl<'a> Assets<'a> {
    pub fn new(find: Find<'a>, limits: &Limits) -> Self {
        Self {
            find,
            unwrapper: Unwrapper::new(limits),
            missing: BTreeSet::new(),
            warnings: Vec::new(),
        }
    }

    /// Returns the unwrapped file, or `None` after noting why it cannot be had.
    pub fn fetch(&mut self, request: &Request) -> Option<Shared> {
        let found = match (self.find)(request) {
            Ok(Some(file)) => self.unwrapper.unwrap(file).map(Some),
            other => other,
        };
        if let Some(file) = self.usable(request.name(), found)? {
            if request.accepts(&file) {
                return Some(file);
            }
            let what = match Format::detect(&file) {
                Some(format) => format!("a {format} file"),
                None => foreign::refusal(&file).to_string(),
            };
            let error = Error::invalid("", format_args!("it is of the wrong kind: {what}"));
            self.note_unreadable(request.name(), &error);
        }
        self.missing.insert(AssetName::of(&request.address));
        None
    }

    fn note_unreadable(&mut self, name: &str, error: &Error) {
        let message = "unreadable, so stand-ins are drawn or they are left out";
        let warning = Warning::new(WarningCode::UnreadableAsset, SECTION, message).caused_by(error);
        self.warnings.push(warning.with_items([format!("{name}: {error}")]));
    }

    /// Turns a failure to read the asset called `name` into a warning, so that it costs only
    /// itself.
    pub fn usable<T>(&mut self, name: &str, read: Result<T>) -> Option<T> {
        read.inspect_err(|error| self.note_unreadable(name, error)).ok()
    }

    /// Passes on the warnings of an asset that is drawn. Each keeps its code.
    pub fn pass_on(&mut self, name: &str, warnings: Vec<Warning>) {
        for warning in warnings {
            let outer = Warning::new(warning.code(), SECTION, "drawn, but with warnings");
            self.warnings.push(outer.with_items([format!("{name}: {warning}")]));
        }
    }

    pub fn report(self, assembly: &mut Assembly<'_>) {
        let scene = &mut assembly.scene;
        scene.missing = self.missing.into_iter().map(AssetName::into_text).collect();
        if !scene.missing.is_empty() {
            let assets = counted(scene.missing.len(), "mesh or image was", "meshes or images were");
            let message =
                format_args!("{assets} not found, so stand-ins are drawn or they are left out");
            let warning = Warning::new(WarningCode::MissingAsset, SECTION, message);
            scene.warnings.push(warning.with_items(&scene.missing).with_remedy(Remedy::Assets));
        }
        scene.warnings.extend(self.warnings);
    }
}
