//! What a reader has come across and not used.

use super::assembly::Assembly;
use crate::error::WarningCode;
use std::collections::BTreeSet;

/// More than a warning has room for.
const MOST: usize = 200;

/// In a user's words, each once.
#[derive(Default)]
pub(super) struct Unread(BTreeSet<(String, bool)>);

impl Unread {
    /// What only concerns looks is no further loss where the materials are dropped.
    pub fn add(&mut self, name: impl Into<String>, is_about_looks: bool) {
        if self.0.len() < MOST {
            self.0.insert((name.into(), is_about_looks));
        }
    }

    pub fn report(self, section: &'static str, assembly: &mut Assembly<'_>) {
        let lost = self
            .0
            .iter()
            .filter(|(_, is_about_looks)| !(*is_about_looks && assembly.options.is_bare));
        let mut names = Vec::from_iter(lost.map(|(name, _)| name.as_str()));
        names.dedup();
        if !names.is_empty() {
            assembly.warn(
                WarningCode::DroppedData,
                section,
                format_args!("not read: {}", names.join(", ")),
            );
        }
    }
}
