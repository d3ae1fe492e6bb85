//! Output paths: inside the output folder whatever an input is called.

use crate::bytes::name::shown;
use crate::dump::find::paths::{is_pipe, split};
use crate::dump::origin::shown_path;
use crate::error::is_unprintable;
use crate::file::naming::{parts, stem};
use std::path::{Path, PathBuf};

/// This length leaves room, within the usual 255 bytes, for a number and extensions.
const LONGEST_COMPONENT: usize = 200;

pub(super) fn file_name(path: &Path) -> String {
    shown_path(path.file_name().unwrap_or_default().as_ref()).into()
}

/// Makes one component of a path valid on every system, and unable to climb out of its folder or
/// to name a device.
pub(super) fn safe_component(name: &str) -> String {
    const FORBIDDEN_ON_WINDOWS: &str = r#"<>:"|?*"#;
    let harmless =
        |c: char| if is_unprintable(c) || FORBIDDEN_ON_WINDOWS.contains(c) { '_' } else { c };
    let mut name: String =
        name[..name.floor_char_boundary(LONGEST_COMPONENT)].chars().map(harmless).collect();
    // Windows drops dots and spaces from the end of a name.
    if name.ends_with(['.', ' ']) {
        name.truncate(name.trim_end_matches(['.', ' ']).len());
        name.push('_');
    }
    if is_windows_device(&name) { format!("_{name}") } else { name }
}

/// Windows takes names such as `nul` and `com1` for devices, whatever extension they have.
fn is_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_lowercase();
    match stem.strip_prefix("com").or_else(|| stem.strip_prefix("lpt")) {
        Some(port) => port.chars().count() == 1 && "0123456789¹²³".contains(port),
        None => matches!(&*stem, "con" | "prn" | "aux" | "nul" | "conin$" | "conout$"),
    }
}

/// The file beside `input` that is named after it, but for its extension. A member's lies beside
/// its archive. `None` for standard input, and for a path that ends in no name.
///
/// ```
/// let output = zeromesh::convert::default_output("corpus/head-7.00".as_ref(), "glb");
/// assert_eq!(output.unwrap(), std::path::Path::new("corpus/head-7.00.glb"));
/// ```
pub fn default_output(input: &Path, extension: &str) -> Option<PathBuf> {
    let (file, name) = match split(input) {
        (archive, Some(member)) => {
            (archive, safe_component(parts(&shown(&member).replace('!', "/")).last()?))
        }
        (file, None) => (file.clone(), file_name(file.file_name()?.as_ref())),
    };
    if file == Path::new("-") || (file.starts_with("/dev") && is_pipe(&file)) {
        return None;
    }
    Some(file.with_file_name(format!("{}.{extension}", stem(&name))))
}
