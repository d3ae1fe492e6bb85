//! An instance's name and path, as text.

use super::tree::{Text, Tree};
use crate::bytes::name::shown;

const LONGEST_NAME: usize = 100;
/// A path that is longer loses its start, which also ends a climb through a cycle.
pub(super) const LONGEST_PATH: usize = 1000;

impl Tree {
    /// Fit for one component of a path.
    pub fn name(&self, text: &Text) -> String {
        let text = self.text(text);
        let name = shown(&text[..text.len().min(4 * LONGEST_NAME)]);
        name[..name.floor_char_boundary(LONGEST_NAME)].replace(['/', '\\'], "_")
    }

    pub fn path(&self, instance: usize) -> String {
        let mut names = Vec::new();
        let mut length = 0;
        let mut next = Some(instance);
        while let Some(instance) = next.filter(|_| length < LONGEST_PATH) {
            let instance = &self.instances[instance];
            let name =
                self.name(if instance.name.is_empty() { &instance.class } else { &instance.name });
            length += name.len() + 4;
            names.push(name);
            next = instance.parent;
        }
        names.reverse();
        names.join("/")
    }
}
