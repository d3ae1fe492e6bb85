//! `zeromesh info`

use crate::describe::{self, Content};
use crate::inputs::Reading;
use crate::{Outcome, Stop, note, problem, unless_unread};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use zeromesh::Report;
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
        let shown = show(&mut out, file, arguments);
        match shown.and_then(|is_sound| {
            are_sound &= is_sound;
            Ok(out.flush()?)
        }) {
            Err(Stop::Failed(message) | Stop::Usage(message)) if arguments.files.len() > 1 => {
                note(&format!("error: {message}"));
                are_sound = false;
            }
            Err(stop) => return unless_unread(Err(stop), are_sound),
            Ok(()) => {}
        }
    }
    Ok(are_sound)
}

fn show(out: &mut impl Write, file: &Path, arguments: &Arguments) -> Outcome {
    let entry = arguments.reading.one(file, "use `zeromesh scan`")?;
    match (entry.model(), arguments.json) {
        (Some(model), true) => {
            let is_sound = model.write_json(&mut *out)?;
            writeln!(out)?;
            Ok(is_sound)
        }
        (Some(model), false) => show_model(out, model),
        (None, true) => {
            let record = entry.record();
            writeln!(out, "{}", record.to_json())?;
            Ok(record.outcome.is_ok())
        }
        (None, false) => {
            let (content, mut report) =
                read(&entry).map_err(|error| Stop::at(entry.path(), &error))?;
            report.warnings.extend_from_slice(entry.warnings());
            describe::everything(out, &entry, &content, &report)?;
            Ok(true)
        }
    }
}

fn read<'e>(entry: &'e Entry<'_>) -> zeromesh::Result<(Content<'e>, Report)> {
    if entry.is_imported() {
        let scene = entry.scene(&zeromesh::scene::Options::default().with_pixels(false))?;
        entry.report_of(&scene).map(|report| (Content::Imported(scene), report))
    } else {
        let asset = entry.asset()?;
        asset.report().map(|report| (Content::Asset(asset), report))
    }
}

fn show_model(out: &mut impl Write, model: &Model) -> Outcome {
    let records = Vec::from_iter(model.members().iter().map(Entry::record));
    let mut is_sound = true;
    for record in &records {
        if let Some(error) = record.outcome.as_ref().err().filter(|error| error.skip().is_none()) {
            is_sound = false;
            note(&format!("error: {}", problem(&record.path, error)));
        }
    }
    unless_unread(
        describe::model(out, model, &records).map(|()| is_sound).map_err(Stop::Output),
        is_sound,
    )
}
