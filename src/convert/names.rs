//! Output paths: inside the output folder whatever an input is called, and one for each input.

use super::Target;
use crate::error::is_unprintable;
use crate::export::obj_word;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Leaves room, within the usual 255 bytes, for a number and extensions.
const LONGEST_COMPONENT: usize = 200;

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// One component of a path, valid on every system and unable to climb or to name a device.
fn component(name: &str) -> String {
    let harmless = |c: char| if is_unprintable(c) || r#"<>:"|?*"#.contains(c) { '_' } else { c };
    let mut name: String =
        name[..name.floor_char_boundary(LONGEST_COMPONENT)].chars().map(harmless).collect();
    if name.ends_with(['.', ' ']) {
        name.replace_range(name.trim_end_matches(['.', ' ']).len().., "_");
    }
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_lowercase();
    let is_device = matches!(
        stem.as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'0'..=b'9']
            | [b'l', b'p', b't', b'0'..=b'9']
    );
    if is_device { format!("_{name}") } else { name }
}

/// The relative output path of an input, unless another input has taken it.
pub(super) fn preferred(relative: &str, target: Target) -> PathBuf {
    let mut parts: Vec<_> = relative
        .split(['/', '\\'])
        .filter(|part| !matches!(*part, "" | "." | ".."))
        .map(component)
        .collect();
    let name = parts.pop().filter(|name| name != "-").unwrap_or_else(|| "unnamed".into());
    // The `00` of `head-7.00` is no extension.
    let split = name.rsplit_once('.').filter(|(stem, extension)| {
        !stem.is_empty() && extension.len() <= 6 && extension.contains(char::is_alphabetic)
    });
    parts.push(format!("{}.{}", split.map_or(&*name, |(stem, _)| stem), target.extension()));
    parts.iter().collect()
}

/// The outputs that have been given out. Each maps to the last number added to its name.
#[derive(Default)]
pub(super) struct Claims(HashMap<String, usize>);

impl Claims {
    /// Returns `path`, or if that is taken, `path` with `~2`, `~3` and so on.
    pub fn claim(&mut self, path: &Path, target: Target) -> PathBuf {
        // Names that differ only in case are one file on many systems, and names that differ only
        // in spaces share their OBJ companions.
        let key = |path: &Path| {
            let name = file_name(path);
            path.with_file_name(if target == Target::Obj { obj_word(&name) } else { name })
                .to_string_lossy()
                .to_lowercase()
        };
        let (wanted, stem) = (key(path), path.file_stem().unwrap_or_default().to_string_lossy());
        let (mut number, mut chosen) = (self.0.get(&wanted).copied().unwrap_or(1), path.to_owned());
        while self.0.contains_key(&key(&chosen)) {
            number += 1;
            chosen.set_file_name(format!("{stem}~{number}.{}", target.extension()));
        }
        self.0.insert(key(&chosen), 1);
        self.0.insert(wanted, number);
        chosen
    }
}
