//! `zeromesh info`

use crate::inputs::Reading;
use crate::{Outcome, Stop, describe};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

/// Show everything about one file
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  zeromesh info head.mesh\n  zeromesh info - --json < 1234567")]
pub struct Arguments {
    /// The file; `-` is standard input
    file: PathBuf,
    /// Print the line of JSON that `scan --json` would
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let entry = arguments.reading.one(&arguments.file, "use `zeromesh scan`")?;
    let mut out = BufWriter::new(io::stdout().lock());
    let mut sound = true;
    if arguments.json {
        let record = entry.record();
        writeln!(out, "{}", record.to_json())?;
        sound = record.outcome.is_ok();
    } else {
        let failed = |error| Stop::at(entry.path(), &error);
        let asset = entry.asset().map_err(failed)?;
        describe::everything(&mut out, &entry, &asset, &asset.report().map_err(failed)?)?;
    }
    out.flush()?;
    Ok(sound)
}
