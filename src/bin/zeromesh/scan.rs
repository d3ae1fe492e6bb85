//! `zeromesh scan`

use crate::inputs::Inputs;
use crate::messages::{STDOUT_IS_TERMINAL, counted, describe_warning, parsed};
use crate::progress::{Progress, until_error};
use crate::{CommandResult, Stop, ignore_closed_pipe};
use indicatif::HumanBytes;
use std::collections::BTreeMap;
use std::fmt::Write;
use zeromesh::dump::{Detail, Details, Entry, Outcome, Record};
use zeromesh::{Format, Report, printable};

/// Parse and validate files, folders and archives
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zeromesh scan dump/
  zeromesh scan assets.tar region.oar --json > report.jsonl
  zeromesh scan dump.tar.zst --json --with hash,geometry,quality,references
  find . -mtime -1 -type f | zeromesh scan --files-from -")]
pub struct Arguments {
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
    /// Also build every level as `convert` would, and report what that repairs. This is slower
    #[arg(long)]
    deep: bool,
    /// Add to each file: its `hash`, a hash of its `geometry`, counts of faults in its `quality`, or
    /// the `references` of a Roblox model
    #[arg(long = "with", value_name = "DETAILS", value_delimiter = ',', value_parser = parsed::<Detail>)]
    details: Vec<Detail>,
    #[command(flatten)]
    pub inputs: Inputs,
}

/// The sums for one format and version.
#[derive(Default)]
struct Total {
    files: u64,
    /// Only the finest level of detail counts.
    triangles: u64,
    bytes: u64,
}

pub fn run(arguments: &Arguments) -> CommandResult {
    let Arguments { json, deep, details, inputs } = arguments;
    let mut progress = Progress::new(inputs, *json);
    let mut totals = BTreeMap::<(Format, String), Total>::new();
    // The workers make the lines, so that the one thread that prints has little to do.
    let scan = |entry: Entry<'_>| {
        let record = entry.record();
        let line = if *json { Some(record.to_json()) } else { text_line(&record, inputs.quiet) };
        (line, record)
    };
    let mut dump = inputs.dump().with_deep(*deep).with_small_results();
    for &detail in details {
        dump = dump.with_detail(detail);
    }
    let ended = dump.for_each(scan, |(line, record)| {
        progress.count(&record.path, record.bytes, record.outcome(), &record.warnings);
        if let Ok(report) = record.outcome {
            let triangles = triangle_count(&report);
            let total = totals.entry((report.format, report.version)).or_default();
            total.files += 1;
            total.triangles += triangles;
            total.bytes += record.bytes;
        }
        until_error(line.map_or(Ok(()), |line| progress.print(&line)))
    });
    if let Some(error) = ended.break_value() {
        return ignore_closed_pipe(Err(Stop::Output(error)), progress.has_no_failures());
    }
    Ok(progress.finish("read", table(&totals))?)
}

fn triangle_count(report: &Report) -> u64 {
    report.meshes.iter().filter_map(|mesh| mesh.triangles.first()).sum::<usize>() as u64
}

/// Lays the totals out in columns.
fn table(totals: &BTreeMap<(Format, String), Total>) -> Vec<String> {
    let mut format_width = "second-life".len();
    let mut version_width = "1.00 ".len();
    for (format, version) in totals.keys() {
        format_width = format_width.max(format.as_str().len());
        version_width = version_width.max(version.len());
    }
    let mut rows = Vec::new();
    for ((format, version), total) in totals {
        let files = counted(total.files, "file ", "files");
        let triangles = counted(total.triangles, "triangle ", "triangles");
        let size = HumanBytes(total.bytes).to_string();
        rows.push(format!(
            "{format:<format_width$} {version:<version_width$} {files:>15} {triangles:>23} {size:>12}"
        ));
    }
    rows
}

/// Makes a file's line for standard output. A failure has none, as it goes to standard error.
fn text_line(record: &Record, is_quiet: bool) -> Option<String> {
    let line = match record.outcome() {
        Outcome::Done(report) if !is_quiet || !report.warnings.is_empty() => {
            summary(&record.path, report, record.details.as_deref()).ok()?
        }
        Outcome::Skipped(reason) if !is_quiet => format!("{}: skipped: {reason}", record.path),
        _ => return None,
    };
    Some(printable(&line).into_owned())
}

fn summary(
    path: &str,
    report: &Report,
    details: Option<&Details>,
) -> Result<String, std::fmt::Error> {
    /// What follows the path nearly always fits in this many bytes.
    const USUAL_LENGTH: usize = 80;
    let plural = |count: u64| if count == 1 { "" } else { "s" };
    let mut line = String::with_capacity(path.len() + USUAL_LENGTH);
    let Report { format, version, meshes, warnings, .. } = report;
    let triangles = triangle_count(report);
    write!(line, "{path}: {format} {version}")?;
    // A model that is only listed has no meshes to count.
    if *format != Format::RobloxModel {
        write!(line, ", {triangles} triangle{}", plural(triangles))?;
    }
    if let Some(hulls) = meshes.first().and_then(|mesh| mesh.hulls) {
        write!(line, ", {hulls} hull{}", plural(hulls as u64))?;
    }
    let bones: usize = meshes.iter().map(|mesh| mesh.bones).sum();
    if bones > 0 {
        write!(line, ", {bones} bone{}", plural(bones as u64))?;
    }
    if let Some(details) = details {
        add_details(&mut line, details)?;
    }
    for warning in warnings {
        write!(line, "; warning: {}", describe_warning(warning, *STDOUT_IS_TERMINAL))?;
    }
    Ok(line)
}

fn add_details(line: &mut String, details: &Details) -> std::fmt::Result {
    if let Some(hash) = &details.hash {
        write!(line, "; hash {hash}")?;
    }
    if let Some(hash) = &details.geometry {
        write!(line, "; geometry {hash}")?;
    }
    if let Some(quality) = &details.quality {
        let counts = [
            (Some(quality.degenerate_faces), "degenerate face", "degenerate faces"),
            (Some(quality.open_edges), "open edge", "open edges"),
            (quality.unused_vertices, "unused vertex", "unused vertices"),
            (Some(quality.bad_numbers), "bad number", "bad numbers"),
        ];
        let known = counts
            .into_iter()
            .filter_map(|(count, one, many)| Some(counted(count? as u64, one, many)));
        write!(line, "; {}", Vec::from_iter(known).join(", "))?;
    }
    if let Some(references) = details.references.as_ref().filter(|all| !all.is_empty()) {
        write!(line, "; names {}", references.join(", "))?;
    }
    Ok(())
}
