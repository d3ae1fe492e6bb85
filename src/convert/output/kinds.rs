//! What kind of thing the name of an output stands for.

use super::write::is_stream;
use crate::convert::Conversion;
use crate::dump::find::paths::is_pipe;
use crate::dump::{Dump, Entry};
use crate::error::{Error, Remedy, Result};
use std::path::Path;

/// Whether the path is a device or a pipe that can take only one mesh, as all but `/dev/null` are.
pub(crate) fn is_stream_for_one(path: &Path) -> bool {
    is_stream(path) && path != Path::new("/dev/null")
}

pub(crate) fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Whether the name has one of the extensions that `extract` gives.
fn has_mesh_extension(path: &Path) -> bool {
    const EXTENSIONS: &str = "mesh csgmdl solidmesh csgphs llmesh slm stf dfm glb gltf obj";
    let extension = extension(path);
    EXTENSIONS.split(' ').any(|known| known == extension)
}

fn has_model_extension(path: &Path) -> bool {
    matches!(&*extension(path), "rbxm" | "rbxmx" | "rbxl" | "rbxlx")
}

/// Whether a name such as `a.fbx` or `a.tar` is that of a well-known kind of file, and of no folder.
fn names_known_format(path: &Path) -> bool {
    const ARCHIVES: &str = "7z bz2 gz iar lz4 oar rar tar tbz tbz2 tgz txz tzst xz zip zst";
    const MODELS: &str = "3dm 3ds 3mf abc blend dae fbx m2 md2 md3 md5 ply stl usd usda usdc usdz \
                          vrm x3d";
    const OTHERS: &str = "jpeg jpg json mp4 png tga";
    let extension = extension(path);
    let is_in = |list: &str| list.split(' ').any(|known| known == extension);
    let is_ours = has_mesh_extension(path) || has_model_extension(path);
    let is_known = is_ours || is_in(ARCHIVES) || is_in(MODELS) || is_in(OTHERS);
    is_known && !is_folder(path)
}

/// Whether the user may have meant this name for a file in some format, known or not.
pub(crate) fn looks_like_a_file(path: &Path) -> bool {
    let extension = extension(path);
    // Names of folders often end in a number, as `dump.v2` and `out.2024` do. Few formats do.
    let is_short_word = (2..=5).contains(&extension.len())
        && extension.chars().all(char::is_alphanumeric)
        && extension.ends_with(char::is_alphabetic);
    (is_short_word && !is_folder(path)) || names_known_format(path)
}

impl Conversion {
    /// Decides where an [extraction](Self::extraction) of `dump` goes. Returns the one entry if
    /// `output` is a file for it, and `None` if it is a folder. An error is wrong usage.
    pub fn entry_to_extract(dump: &Dump, output: &Path) -> Result<Option<Entry<'static>>> {
        let is_stream = is_stream_for_one(output);
        let names_model = dump.settings.wants_models && has_model_extension(output);
        if !is_stream && (is_folder(output) || !(names_model || has_mesh_extension(output))) {
            if names_known_format(output) {
                let message = "must end in the mesh's extension, or in / for a folder, since \
                               meshes are extracted as they are";
                return Err(Error::invalid("output", message));
            }
            return Ok(None);
        }
        if let Some(entry) = dump.clone().into_single().filter(|entry| !entry.holds_several()) {
            return Ok(Some(entry));
        }
        // Several meshes go into a folder of this name, unless looking for one has used up a pipe.
        if is_stream || dump.inputs.named.iter().any(|input| is_pipe(input)) {
            let error = Error::invalid("output", "takes one mesh, and there are several");
            return Err(error.with_remedy(Remedy::OutputFolder));
        }
        Ok(None)
    }
}
