//! `zeromesh info`

use crate::describe::{self, Content};
use crate::inputs::Reading;
use crate::messages::{describe_error, print_to_stderr};
use crate::{CommandResult, Stop, ignore_closed_pipe};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use zeromesh::dump::{Entry, Model, Outcome, Record};
use zeromesh::scene::Options;
use zeromesh::{Report, WarningPolicy};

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

pub fn run(arguments: &Arguments) -> CommandResult {
    let mut out = BufWriter::new(io::stdout().lock());
    let mut succeeded = true;
    for (index, file) in arguments.files.iter().enumerate() {
        if index > 0 && !arguments.json {
            writeln!(out)?;
        }
        match show(&mut out, file, arguments) {
            Ok(is_sound) => succeeded &= is_sound,
            // One file that fails does not hide the others.
            Err(Stop::Failed(message) | Stop::Usage(message)) if arguments.files.len() > 1 => {
                print_to_stderr(&format!("error: {message}"));
                succeeded = false;
            }
            Err(stop) => return ignore_closed_pipe(Err(stop), succeeded),
        }
        if let Err(error) = out.flush() {
            return ignore_closed_pipe(Err(error.into()), succeeded);
        }
    }
    Ok(succeeded)
}

fn show(out: &mut impl Write, file: &Path, arguments: &Arguments) -> CommandResult {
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
            let (content, report) = read(&entry, arguments.reading.policy())
                .map_err(|error| Stop::at(entry.path(), &error))?;
            describe::everything(out, &entry, &content, &report)?;
            Ok(true)
        }
    }
}

fn read<'e>(
    entry: &'e Entry<'_>,
    policy: WarningPolicy,
) -> zeromesh::Result<(Content<'e>, Report)> {
    let (mut report, content) = if entry.is_imported() {
        let scene = entry.scene(&Options::default().with_pixels(false))?;
        (entry.report_of(&scene)?, Content::Imported(Box::new(scene)))
    } else {
        let asset = entry.asset()?;
        (asset.report()?, Content::Asset(Box::new(asset)))
    };
    report.warnings.extend_from_slice(entry.warnings());
    report.warnings = policy.apply(report.warnings)?;
    Ok((content, report))
}

fn show_model(out: &mut impl Write, model: &Model) -> CommandResult {
    let warnings = model.warnings().map_err(|error| Stop::at(model.path(), &error))?;
    let records: Vec<Record> = model.members().iter().map(Entry::record).collect();
    let mut is_sound = true;
    for record in &records {
        if let Outcome::Failed(error) = Outcome::of(&record.outcome, false) {
            is_sound = false;
            print_to_stderr(&format!("error: {}", describe_error(&record.path, error)));
        }
    }
    let printed = describe::model(out, model, &records, warnings);
    ignore_closed_pipe(printed.map(|()| is_sound).map_err(Stop::Output), is_sound)
}
