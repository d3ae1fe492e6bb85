//! What `convert` and `extract` share: writing into a folder, and saying what was written.

use crate::inputs::Inputs;
use crate::progress::{Progress, is_failure};
use crate::{Outcome, Stop, caution, note, problem, unless_unread};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;
use zeromesh::convert::{Conversion, Converted, Status};
use zeromesh::printable;

#[derive(clap::Args)]
pub struct Batch {
    /// Leave alone the outputs that exist, unless they are empty, older than their inputs, or have
    /// a name that several inputs want
    #[arg(long)]
    pub resume: bool,
    /// Print one line of JSON for each input
    #[arg(long)]
    pub json: bool,
}

fn arrow(path: &str, status: &Status) -> String {
    // The first way is quicker, and reporting is serial work.
    let output = status.output.to_str().map_or_else(|| status.output.to_string_lossy(), Into::into);
    [printable(path), " -> ".into(), printable(&output)].concat()
}

pub fn run(
    conversion: &Conversion,
    inputs: &Inputs,
    batch: &Batch,
    folder: &Path,
    verb: &str,
) -> Outcome {
    let mut progress = Progress::new(inputs);
    let mut resumed = 0;
    let mut replaced = 0;
    let _ = conversion.to_folder(&inputs.dump(), folder, |converted| {
        let Converted { path, bytes, is_named, outcome, warnings, .. } = &converted;
        if batch.json {
            progress.log(&converted.to_json());
        }
        match outcome {
            Err(error) if batch.json => _ = progress.count(path, *bytes, *is_named, Some(error)),
            Err(error) => {
                progress.tally(path, *bytes, *is_named, Some(error));
                progress.warn(path, warnings);
            }
            Ok(status) if status.resumed => {
                resumed += 1;
                progress.advance(*bytes);
            }
            Ok(status) => {
                replaced += u64::from(status.replaced);
                progress.count(path, *bytes, *is_named, None);
            }
        }
        if let (Ok(status), false) = (outcome, batch.json) {
            progress.warn(path, &status.warnings);
            if !inputs.quiet {
                progress.log(&arrow(path, status));
            }
        }
        ControlFlow::<()>::Continue(())
    })?;
    let details = [(resumed, "existed and were left alone"), (replaced, "replaced existing files")];
    let details = details.iter().filter(|detail| detail.0 > 0);
    Ok(progress.finish(verb, details.map(|(count, what)| format!("{count} outputs {what}")))?)
}

/// The output is named if the user did not name it.
pub fn report_one(
    converted: Converted,
    inputs: &Inputs,
    batch: &Batch,
    names_output: bool,
) -> Outcome {
    let Converted { path, outcome, .. } = &converted;
    let has_failed = outcome.as_ref().is_err_and(|error| is_failure(error, true));
    match outcome {
        _ if batch.json => {
            let printed = writeln!(io::stdout(), "{}", converted.to_json());
            return unless_unread(printed.map(|()| !has_failed).map_err(Stop::Output), !has_failed);
        }
        Ok(status) => {
            status.warnings.iter().for_each(|warning| note(&caution(path, warning)));
            if status.resumed && !inputs.quiet {
                note(&format!("{} existed and was left alone", status.output.display()));
            } else if names_output && !inputs.quiet {
                writeln!(io::stdout(), "{}", arrow(path, status))?;
            }
        }
        Err(error) if has_failed => return Err(Stop::at(path, error)),
        Err(error) => note(&problem(path, error)),
    }
    Ok(!has_failed)
}
