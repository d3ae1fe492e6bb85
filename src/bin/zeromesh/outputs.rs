//! What the name of an output stands for, and the name of one that was not given.

use crate::Stop;
use crate::messages::describe_error;
use std::path::{Path, PathBuf};
use zeromesh::{Error, Remedy};

pub fn is_standard_output(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name))
}

/// Whether the path exists, and is a device or a pipe.
pub fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Whether the path is a device or a pipe that can take only one mesh, as all but `/dev/null` are.
pub fn is_stream_for_one(path: &Path) -> bool {
    is_stream(path) && path != Path::new("/dev/null")
}

pub fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Whether the name has one of the extensions that `extract` gives.
pub fn has_mesh_extension(path: &Path) -> bool {
    const EXTENSIONS: &str = "mesh csgmdl solidmesh csgphs llmesh slm stf dfm glb gltf obj";
    let extension = extension(path);
    EXTENSIONS.split(' ').any(|known| known == extension)
}

/// Whether a name such as `a.fbx` or `a.tar` is that of a well-known kind of file, and of no folder.
pub fn names_known_format(path: &Path) -> bool {
    const ARCHIVES: &str = "7z bz2 gz iar lz4 oar rar tar tbz tbz2 tgz txz tzst xz zip zst";
    const MODELS: &str = "3dm 3ds 3mf abc blend dae fbx m2 md2 md3 md5 ply rbxl rbxlx rbxm rbxmx \
                          stl usd usda usdc usdz vrm x3d";
    const OTHERS: &str = "jpeg jpg json mp4 png tga";
    let extension = extension(path);
    let is_in = |list: &str| list.split(' ').any(|known| known == extension);
    let is_known = is_in(ARCHIVES) || is_in(MODELS) || is_in(OTHERS) || has_mesh_extension(path);
    is_known && !is_folder(path)
}

/// Whether the user may have meant this name for a file in some format, known or not.
pub fn looks_like_a_file(path: &Path) -> bool {
    let extension = extension(path);
    // Names of folders often end in a number, as `dump.v2` and `out.2024` do. Few formats do.
    let is_short_word = (2..=5).contains(&extension.len())
        && extension.chars().all(char::is_alphanumeric)
        && extension.ends_with(char::is_alphabetic);
    (is_short_word && !is_folder(path)) || names_known_format(path)
}

/// The output of a command that was given none. A `hat.png` or a `hat.glb` beside `hat.mesh` may
/// well be its texture or its source, so the guard for this name must protect foreign files.
pub fn beside_input(input: &Path, extension: &str) -> Result<PathBuf, Stop> {
    zeromesh::convert::default_output(input, extension)
        .ok_or_else(|| Stop::Usage("this input has no name; name the output with -o".into()))
}

/// Turns `a.png` into `a-2.png` and so on.
pub fn numbered(path: &Path, number: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

/// Ends a run whose one output was not written. If the name was to blame, a free one is suggested.
pub fn stop_writing(input: Option<&str>, output: &Path, error: &Error) -> Stop {
    let mut message = match input {
        Some(input) => describe_error(input, error),
        None => error.to_string(),
    };
    if error.remedy() == Some(Remedy::OtherOutput) {
        let mut names = (2..).map(|number| numbered(output, number));
        if let Some(free) = names.find(|name| name.symlink_metadata().is_err()) {
            message += &format!("; choose another name, as in `-o {}`", free.display());
        }
    }
    Stop::Failed(message)
}
