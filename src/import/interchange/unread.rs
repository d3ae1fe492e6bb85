//! The parts of a file that a reader has come across and not used.

use crate::error::WarningCode;
use crate::import::assembly::Assembly;
use std::collections::{BTreeMap, BTreeSet};

/// The most names of one kind that are kept. A file can have millions of different keys.
const MOST_NAMES: usize = 200;

/// What an unused part is about, which decides the code of its warning.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    Materials,
    Images,
    Colors,
    Uvs,
    Tangents,
    Skins,
    MorphTargets,
    Animations,
    Other,
}

impl Topic {
    fn code(self) -> WarningCode {
        match self {
            Self::Materials => WarningCode::DroppedMaterialDetails,
            Self::Images => WarningCode::DroppedTexture,
            Self::Colors => WarningCode::DroppedColors,
            Self::Uvs => WarningCode::DroppedUvs,
            Self::Tangents => WarningCode::DroppedTangents,
            Self::Skins => WarningCode::DroppedSkin,
            Self::MorphTargets => WarningCode::DroppedMorphTargets,
            Self::Animations => WarningCode::DroppedAnimations,
            Self::Other => WarningCode::DroppedData,
        }
    }
}

/// The names of the unused parts, in a user's words and each once.
#[derive(Default)]
pub(super) struct Unread(BTreeMap<Topic, BTreeSet<String>>);

impl Unread {
    pub fn add(&mut self, topic: Topic, name: impl Into<String>) {
        let names = self.0.entry(topic).or_default();
        if names.len() < MOST_NAMES {
            names.insert(name.into());
        }
    }

    /// Gives one warning for each topic.
    pub fn report(self, section: &'static str, assembly: &mut Assembly<'_>) {
        for (topic, names) in self.0 {
            // An output without materials warns of that itself, and loses nothing more by these.
            if !(assembly.options.is_bare && matches!(topic, Topic::Materials | Topic::Images)) {
                assembly.warn_of_items(topic.code(), section, "not read", names);
            }
        }
    }
}
