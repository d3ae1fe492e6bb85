//! `zeromesh extract`

use crate::batch::{self, Batch};
use crate::inputs::Inputs;
use crate::outputs::is_standard_output;
use crate::{Outcome, Stop};
use std::io::{self, Write};
use std::path::PathBuf;
use zeromesh::convert::Conversion;

/// Copy meshes out of archives and wrappers, unchanged
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zeromesh extract dump.tar.zst -o meshes/ --only roblox:7 --unique
  zeromesh extract 'dump.zip!hats/123' -o - > hat.mesh")]
pub struct Arguments {
    /// The folder, or for one mesh `-` for standard output
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    batch: Batch,
    #[command(flatten)]
    pub inputs: Inputs,
}

pub fn run(Arguments { output, batch, inputs }: &Arguments) -> Outcome {
    let extraction = Conversion::extraction().with_resume(batch.resume);
    if !is_standard_output(output) {
        return batch::run(&extraction, inputs, batch, output, "extracted");
    }
    let entry = inputs.one("give a folder as the output")?;
    let mesh = extraction.export(&entry, "").map_err(|error| Stop::at(entry.path(), &error))?;
    mesh.warnings.iter().for_each(|warning| crate::note(&crate::caution(entry.path(), warning)));
    io::stdout().write_all(&mesh.bytes).and_then(|()| io::stdout().flush())?;
    Ok(true)
}
