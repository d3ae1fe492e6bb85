//! The output of a command that was given none.

use crate::Stop;
use std::path::{Path, PathBuf};
use zeromesh::convert::default_output;

pub fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name))
}

/// Whether the path exists, and is a device or a pipe.
pub fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

pub fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

/// Whether the name ends as one that `extract` gives does.
pub fn has_mesh_extension(path: &Path) -> bool {
    const ALL: [&str; 11] = [
        "mesh",
        "csgmdl",
        "solidmesh",
        "csgphs",
        "llmesh",
        "slm",
        "stf",
        "dfm",
        "glb",
        "gltf",
        "obj",
    ];
    path.extension().is_some_and(|own| ALL.iter().any(|known| own.eq_ignore_ascii_case(known)))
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
