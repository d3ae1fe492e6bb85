//! The output of a command that was given none.

use crate::Stop;
use std::path::{Path, PathBuf};
use zeromesh::convert::default_output;

pub fn is_standard_output(path: &Path) -> bool {
    path == Path::new("-")
}

/// A `hat.png` or `hat.glb` beside `hat.mesh` may well be its texture or its source, so only a
/// file that names this tool as its maker is replaced without being asked for.
pub fn beside_input(input: &Path, extension: &str) -> Result<PathBuf, Stop> {
    let output = default_output(input, extension)
        .ok_or_else(|| Stop::Usage("this input has no name; name the output with -o".into()))?;
    let is_ours = |bytes: Vec<u8>| bytes.windows(9).any(|word| word == b"zeromesh ");
    if output.is_file() && !std::fs::read(&output).is_ok_and(is_ours) {
        let output = output.display();
        return Err(Stop::Failed(format!("{output} exists; to replace it, add `-o {output}`")));
    }
    Ok(output)
}
