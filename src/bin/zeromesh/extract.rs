//! `zeromesh extract`

use crate::batch::{self, Batch};
use crate::inputs::Inputs;
use crate::messages::{USE_A_FOLDER, print_warnings};
use crate::outputs::{
    has_mesh_extension, is_folder, is_standard_output, is_stream, is_stream_for_one,
    names_known_format,
};
use crate::{CommandResult, Stop};
use std::io::{self, Write};
use std::path::PathBuf;
use zeromesh::convert::Conversion;

/// Copy meshes out of archives and wrappers, unchanged
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zeromesh extract dump.tar.zst -o meshes/ --only roblox:7 --unique
  zeromesh extract 'dump.zip!hats/123' -o hat.mesh")]
pub struct Arguments {
    /// A folder; or for one mesh a file, or `-` for standard output
    #[arg(short, long, value_name = "OUTPUT")]
    output: PathBuf,
    #[command(flatten)]
    batch: Batch,
    #[command(flatten)]
    pub inputs: Inputs,
}

pub fn run(Arguments { output, batch, inputs }: &Arguments) -> CommandResult {
    let extraction = Conversion::extraction().with_resume(batch.resume);
    if is_standard_output(output) {
        return to_standard_output(&extraction, inputs);
    }
    let to_file = |entry| batch::run_one(&extraction, &entry, output, false, inputs, batch);
    if is_stream_for_one(output) {
        return to_file(inputs.one(USE_A_FOLDER)?);
    }
    if has_mesh_extension(output) && !is_folder(output) {
        // Looking for the one mesh uses up a pipe, so that it cannot be read again for a folder.
        let has_pipe = inputs.paths.iter().any(|input| input.starts_with("-") || is_stream(input));
        match inputs.one(USE_A_FOLDER) {
            Ok(entry) => return to_file(entry),
            Err(stop) if has_pipe => return Err(stop),
            // Several meshes go into a folder of this name.
            Err(_) => {}
        }
    } else if names_known_format(output) {
        let message = "extract writes meshes as they are, and no other kind of file; end the \
                       output's name in the mesh's extension, or in / for a folder";
        return Err(Stop::Usage(message.into()));
    }
    batch::run(&extraction, inputs, batch, output, "extracted")
}

fn to_standard_output(extraction: &Conversion, inputs: &Inputs) -> CommandResult {
    let entry = inputs.one(USE_A_FOLDER)?;
    let mesh = extraction.export(&entry, "").map_err(|error| Stop::at(entry.path(), &error))?;
    print_warnings(entry.path(), &mesh.warnings);
    io::stdout().write_all(&mesh.bytes).and_then(|()| io::stdout().flush())?;
    Ok(true)
}
