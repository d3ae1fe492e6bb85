//! `zeromesh scan`

use crate::inputs::Inputs;
use crate::progress::{Progress, is_failure, until_error};
use crate::{Outcome, Stop, unless_unread};
use indicatif::HumanBytes;
use std::collections::BTreeMap;
use std::fmt::Write;
use zeromesh::dump::{Entry, Record};
use zeromesh::printable;

/// Parse and validate files, folders and archives
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zeromesh scan dump/
  zeromesh scan assets.tar region.oar --json > report.jsonl
  find . -mtime -1 -type f | zeromesh scan --files-from -")]
pub struct Arguments {
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub inputs: Inputs,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut progress = Progress::new(&arguments.inputs);
    // For each format and version: files, triangles of level 0, bytes.
    let mut totals = BTreeMap::<_, [u64; 3]>::new();
    let is_quiet = arguments.inputs.quiet;
    let work = |entry: Entry<'_>| {
        let record = entry.record();
        (if arguments.json { Some(record.to_json()) } else { line(&record, is_quiet) }, record)
    };
    let dump = arguments.inputs.dump().with_small_results();
    let ended = dump.for_each(work, |(line, record)| {
        let error = record.outcome.as_ref().err();
        if arguments.json {
            progress.count(&record.path, record.bytes, record.is_named, error);
        } else {
            progress.tally(&record.path, record.bytes, record.is_named, error);
            progress.warn(&record.path, &record.warnings);
        }
        if let Ok(report) = record.outcome {
            let triangles: usize =
                report.meshes.iter().filter_map(|mesh| mesh.triangles.first()).sum();
            let total = totals.entry((report.format, report.version)).or_default();
            *total = [total[0] + 1, total[1] + triangles as u64, total[2] + record.bytes];
        }
        until_error(line.map_or(Ok(()), |line| progress.print(&line)))
    });
    if let Some(error) = ended.break_value() {
        return unless_unread(Err(Stop::Output(error)), progress.is_sound());
    }
    let first = totals.keys().map(|(format, _)| format.as_str().len()).fold(11, usize::max);
    let second = totals.keys().map(|(_, version)| version.len()).fold(5, usize::max);
    let rows = totals.into_iter().map(|((format, version), [files, triangles, bytes])| {
        format!(
            "{format:<first$} {version:<second$} {files:>9} files {triangles:>13} triangles {:>12}",
            HumanBytes(bytes).to_string()
        )
    });
    Ok(progress.finish("read", rows)?)
}

/// The line for standard output. Failures go to standard error instead.
fn line(record: &Record, is_quiet: bool) -> Option<String> {
    if is_quiet && !record.outcome.as_ref().is_ok_and(|report| !report.warnings.is_empty()) {
        return None;
    }
    let mut line = String::with_capacity(record.path.len() + 80);
    match &record.outcome {
        Ok(report) => {
            let sum = |count: fn(&zeromesh::MeshReport) -> usize| {
                report.meshes.iter().map(count).sum::<usize>()
            };
            let (triangles, bones) = (sum(|mesh| mesh.triangles[0]), sum(|mesh| mesh.bones));
            write!(
                line,
                "{}: {} {}, {triangles} triangles",
                record.path, report.format, report.version
            )
            .ok()?;
            if let Some(hulls) = report.meshes.first().and_then(|mesh| mesh.hulls) {
                write!(line, ", {hulls} hulls").ok()?;
            }
            if bones > 0 {
                write!(line, ", {bones} bones").ok()?;
            }
            report
                .warnings
                .iter()
                .try_for_each(|warning| write!(line, "; warning: {warning}"))
                .ok()?;
        }
        Err(error) if !is_failure(error, record.is_named) => {
            write!(line, "{}: skipped: {error}", record.path).ok()?
        }
        Err(_) => return None,
    }
    Some(printable(&line).into_owned())
}
