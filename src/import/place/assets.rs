//! Asking for what a model names, and noting what could not be had.

use crate::asset::format::Format;
use crate::bytes::foreign;
use crate::bytes::name::shown;
use crate::bytes::shared::Shared;
use crate::error::{Result, Warning, WarningCode};
use crate::file::unwrap::unwrapped;
use crate::import::request::{Find, Request, Wanted};
use crate::limits::Limits;
use crate::roblox_model::{recognises, reference};
use crate::scene::Scene;
use crate::scene::image::web;
use std::collections::BTreeSet;

const SECTION: &str = "assets";
/// No real address has a fifth of this.
const LONGEST_ADDRESS: usize = 1000;

impl Request {
    /// `None` for an address that stands for no asset.
    pub(super) fn of_address(address: &[u8], kind: Wanted) -> Option<Self> {
        let address = shown(&address[..address.len().min(LONGEST_ADDRESS)]);
        let request = Self::new(&address, reference::id(&address), kind);
        let is_blank = request.id == Some(0)
            || request.path.is_empty()
            || address.to_ascii_lowercase().ends_with("?id=");
        (!is_blank).then_some(request)
    }

    /// The same for all spellings of an address.
    pub(super) fn key(&self) -> (Wanted, String) {
        (self.kind, self.path.to_lowercase())
    }

    pub(super) fn name(&self) -> &str {
        if self.id.is_some() { &self.path } else { &self.address }
    }

    /// A TGA has no signature.
    pub(super) fn is_tga(&self) -> bool {
        self.path.to_ascii_lowercase().ends_with(".tga")
    }

    /// Whether an unwrapped file is of the kind that is asked for.
    pub(crate) fn accepts(&self, file: &[u8]) -> bool {
        match self.kind {
            Wanted::Mesh => Format::detect(file) == Some(Format::Roblox),
            Wanted::Union => Format::detect(file) == Some(Format::RobloxUnion) || recognises(file),
            Wanted::Image => web::recognises(file) || recognises(file) || self.is_tga(),
            Wanted::Companion => true,
        }
    }
}

pub(super) struct Assets<'a> {
    find: Find<'a>,
    limits: Limits,
    /// Ids in their order, then addresses.
    missing: BTreeSet<(bool, Option<u64>, String)>,
    /// Each with its name.
    faults: Vec<String>,
    oddities: Vec<String>,
}

impl<'a> Assets<'a> {
    pub fn new(find: Find<'a>, limits: &Limits) -> Self {
        Self {
            find,
            limits: *limits,
            missing: BTreeSet::new(),
            faults: Vec::new(),
            oddities: Vec::new(),
        }
    }

    /// The unwrapped file.
    pub fn fetch(&mut self, request: &Request) -> Option<Shared> {
        let file = (self.find)(request)
            .and_then(|file| file.map(|file| unwrapped(file, &self.limits)).transpose());
        match self.usable(request.name(), file)? {
            Some(file) if request.accepts(&file) => return Some(file),
            Some(file) => {
                let what = Format::detect(&file).map_or_else(
                    || foreign::refusal(&file).to_string(),
                    |format| format!("a {format} file"),
                );
                self.note_fault(request.name(), format_args!("it is of the wrong kind: {what}"));
            }
            None => {}
        }
        self.missing.insert((request.id.is_none(), request.id, request.name().into()));
        None
    }

    fn note_fault(&mut self, name: &str, cause: impl std::fmt::Display) {
        self.faults.push(format!("{name}: {cause}"));
    }

    /// An asset that is damaged costs only itself.
    pub fn usable<T>(&mut self, name: &str, read: Result<T>) -> Option<T> {
        read.map_err(|error| self.note_fault(name, error)).ok()
    }

    pub fn note_oddities(&mut self, name: &str, warnings: Vec<Warning>) {
        self.oddities.extend(warnings.iter().map(|warning| format!("{name}: {warning}")));
    }

    pub fn report(self, scene: &mut Scene) {
        scene.missing = self.missing.into_iter().map(|missing| missing.2).collect();
        let lists = [
            (
                WarningCode::MissingAsset,
                "were not found, and have stand-ins or are left out",
                &scene.missing,
            ),
            (
                WarningCode::UnreadableAsset,
                "cannot be read, and have stand-ins or are left out",
                &self.faults,
            ),
            (WarningCode::UnreadablePart, "things are odd in those that are drawn", &self.oddities),
        ];
        for (code, what, list) in lists {
            if !list.is_empty() {
                let message = format_args!("{} {what}", list.len());
                scene.warnings.push(Warning::new(code, SECTION, message).with_items(list));
            }
        }
    }
}
