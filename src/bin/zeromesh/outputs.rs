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
