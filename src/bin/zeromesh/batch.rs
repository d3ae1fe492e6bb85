//! What `convert` and `extract` share: writing into a folder, and saying what was written.

use crate::inputs::Inputs;
use crate::messages::{counted, describe_error, print_to_stderr, print_warnings};
use crate::outputs::stop_writing;
use crate::progress::Progress;
use crate::{CommandResult, Stop, ignore_closed_pipe};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;
use zeromesh::convert::{Conversion, Converted, Guard, Status};
use zeromesh::dump::{Entry, Outcome};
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

/// Makes the line `input -> output`.
fn log_line(path: &str, status: &Status) -> String {
    // `to_str` is quicker than `to_string_lossy`, and one thread reports for all the others.
    let output = match status.output.to_str() {
        Some(output) => output.into(),
        None => status.output.to_string_lossy(),
    };
    [printable(path), " -> ".into(), printable(&output)].concat()
}

/// Writes every input into `folder`. `verb` names the work in the totals, as in "converted".
pub fn run(
    conversion: &Conversion,
    inputs: &Inputs,
    batch: &Batch,
    folder: &Path,
    verb: &str,
) -> CommandResult {
    let mut progress = Progress::new(inputs, batch.json);
    let mut resumed = 0;
    let mut replaced = 0;
    let _ = conversion.to_folder(&inputs.dump(), folder, |converted| {
        let Converted { path, bytes, .. } = &converted;
        if batch.json {
            progress.log(&converted.to_json());
        }
        let Ok(status) = &converted.outcome else {
            progress.count(path, *bytes, converted.outcome(), &converted.warnings);
            return ControlFlow::Continue(());
        };
        if status.resumed {
            resumed += 1;
            progress.advance(*bytes);
        } else {
            replaced += u64::from(status.replaced);
            progress.count(path, *bytes, converted.outcome(), &status.warnings);
        }
        if !batch.json && !inputs.quiet {
            progress.log(&log_line(path, status));
        }
        ControlFlow::<()>::Continue(())
    })?;

    let mut details = Vec::new();
    if resumed > 0 {
        let one = "output existed and was left alone";
        details.push(counted(resumed, one, "outputs existed and were left alone"));
    }
    if replaced > 0 {
        let one = "output replaced an existing file";
        details.push(counted(replaced, one, "outputs replaced existing files"));
    }
    Ok(progress.finish(verb, details)?)
}

/// Converts the only input of a run, and reports on it. `is_default_name` is set if the user did
/// not name the output, and so needs to be told where it is.
pub fn run_one(
    conversion: &Conversion,
    entry: &Entry<'_>,
    output: &Path,
    is_default_name: bool,
    inputs: &Inputs,
    batch: &Batch,
) -> CommandResult {
    let mut guard = Guard::for_dump(&inputs.dump());
    if is_default_name {
        guard = guard.with_foreign_files();
    }
    let converted = conversion.to_file(entry, output, &guard);
    let path = &converted.path;
    let succeeded = !converted.outcome().is_failed();
    if batch.json {
        let printed = writeln!(io::stdout(), "{}", converted.to_json());
        return ignore_closed_pipe(printed.map(|()| succeeded).map_err(Stop::Output), succeeded);
    }
    match converted.outcome() {
        Outcome::Done(status) => {
            print_warnings(path, &status.warnings);
            if status.resumed && !inputs.quiet {
                let output = status.output.display();
                print_to_stderr(&format!("{output} existed and was left alone"));
            } else if is_default_name && !inputs.quiet {
                writeln!(io::stdout(), "{}", log_line(path, status))?;
            }
        }
        Outcome::Skipped(reason) => print_to_stderr(&describe_error(path, reason)),
        Outcome::Failed(error) | Outcome::NoMesh(error) => {
            return Err(stop_writing(Some(path), output, error));
        }
        _ => {}
    }
    Ok(succeeded)
}
