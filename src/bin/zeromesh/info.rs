//! `zeromesh info`

use crate::inputs::Reading;
use crate::{Outcome, Stop, describe, note};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Show everything about a file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zeromesh info head.mesh hat.mesh
  zeromesh info 'dump.tar!hats/123' --json")]
pub struct Arguments {
    /// Files, or members as `archive!member`; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print the line of JSON that `scan --json` would
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    let mut are_sound = true;
    for (index, file) in arguments.files.iter().enumerate() {
        if index > 0 && !arguments.json {
            writeln!(out)?;
        }
        match show(&mut out, file, arguments) {
            Ok(is_sound) => are_sound &= is_sound,
            Err(Stop::Failed(message) | Stop::Usage(message)) if arguments.files.len() > 1 => {
                note(&format!("error: {message}"));
                are_sound = false;
            }
            Err(stop) => return Err(stop),
        }
        out.flush()?;
    }
    Ok(are_sound)
}

fn show(out: &mut impl Write, file: &Path, arguments: &Arguments) -> Outcome {
    let entry = arguments.reading.one(file, "use `zeromesh scan`")?;
    if arguments.json {
        let record = entry.record();
        writeln!(out, "{}", record.to_json())?;
        return Ok(record.outcome.is_ok());
    }
    let failed = |error| Stop::at(entry.path(), &error);
    let asset = entry.asset().map_err(failed)?;
    describe::everything(out, &entry, &asset, &asset.report().map_err(failed)?)?;
    Ok(true)
}
