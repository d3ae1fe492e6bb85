//! `zeromesh info`

use crate::inputs::Reading;
use crate::{Outcome, Stop, describe, note, problem};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use zeromesh::dump::{Entry, Model};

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
    if let Some(model) = entry.model() {
        return show_model(out, model, arguments.json);
    }
    if arguments.json {
        let record = entry.record();
        writeln!(out, "{}", record.to_json())?;
        return Ok(record.outcome.is_ok());
    }
    let failed = |error| Stop::at(entry.path(), &error);
    let report = entry.record().outcome.map_err(failed)?;
    let scene = entry.is_imported().then(|| entry.scene(&Default::default()).map_err(failed));
    describe::everything(out, &entry, scene.transpose()?.as_ref(), &report)?;
    Ok(true)
}

fn show_model(out: &mut impl Write, model: &Model, is_json: bool) -> Outcome {
    let records = Vec::from_iter(model.members().iter().map(Entry::record));
    let mut is_sound = true;
    for record in &records {
        if let Some(error) = record.outcome.as_ref().err().filter(|error| error.skip().is_none()) {
            is_sound = false;
            if !is_json {
                note(&format!("error: {}", problem(&record.path, error)));
            }
        }
    }
    if is_json {
        writeln!(out, "{}", model.to_json())?;
    } else {
        describe::model(out, model, &records)?;
    }
    Ok(is_sound)
}
