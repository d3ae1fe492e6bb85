//! `zeromesh extract`

use crate::batch::{self, Batch};
use crate::inputs::Inputs;
use crate::outputs::{has_mesh_extension, is_folder, is_standard_output, is_stream};
use crate::{CommandResult, Stop};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use zeromesh::convert::{Conversion, Guard};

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
    let one = || inputs.one("give a folder as the output");
    if !is_standard_output(output) {
        let is_stream = is_stream(output) && output != Path::new("/dev/null");
        if is_stream || has_mesh_extension(output) && !is_folder(output) {
            match one() {
                Ok(entry) => {
                    let converted = extraction.to_file(&entry, output, &Guard::new(&inputs.paths));
                    return batch::report_one(&converted, inputs, batch, false);
                }
                // Several meshes go into a folder of that name, unless the look has used them up.
                Err(stop)
                    if is_stream
                        || inputs
                            .paths
                            .iter()
                            .any(|input| input.starts_with("-") || self::is_stream(input)) =>
                {
                    return Err(stop);
                }
                Err(_) => {}
            }
        }
        return batch::run(&extraction, inputs, batch, output, "extracted");
    }
    let entry = one()?;
    let mesh = extraction.export(&entry, "").map_err(|error| Stop::at(entry.path(), &error))?;
    crate::messages::print_warnings(entry.path(), &mesh.warnings);
    io::stdout().write_all(&mesh.bytes).and_then(|()| io::stdout().flush())?;
    Ok(true)
}
