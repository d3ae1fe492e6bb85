//! `zeromesh extract`

use crate::batch::{self, Batch};
use crate::inputs::Inputs;
use crate::messages::{USE_A_FOLDER, print_warnings};
use crate::outputs::is_standard_output;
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
    match Conversion::entry_to_extract(&inputs.dump(), output).map_err(Stop::usage)? {
        Some(entry) => batch::run_one(&extraction, &entry, output, false, inputs, batch),
        None => batch::run(&extraction, inputs, batch, output, "extracted"),
    }
}

fn to_standard_output(extraction: &Conversion, inputs: &Inputs) -> CommandResult {
    let entry = inputs.one(USE_A_FOLDER)?;
    let mesh = extraction.export(&entry, "").map_err(|error| Stop::at(entry.path(), &error))?;
    print_warnings(entry.path(), &mesh.warnings);
    io::stdout().write_all(&mesh.bytes).and_then(|()| io::stdout().flush())?;
    Ok(true)
}
