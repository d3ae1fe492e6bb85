//! Turns the library's remedies into advice that names the tool's flags.

use zeromesh::Remedy;

/// The words to put after a message, with their leading semicolon. They are empty if there is
/// nothing to advise.
pub fn advice(remedy: Option<Remedy>) -> String {
    match remedy {
        Some(Remedy::MaxDecodedBytes(bytes)) => {
            format!("; raise it with --max-decoded-bytes {}M", bytes >> 20)
        }
        Some(Remedy::MaxDepth) => "; raise it with --max-depth".into(),
        Some(Remedy::MaxWrappers) => "; raise it with --max-wrappers".into(),
        Some(Remedy::Center) => "; --center avoids that".into(),
        _ => String::new(),
    }
}
