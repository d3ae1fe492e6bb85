//! The command-line tool. Each subcommand has a file for its arguments and its printing.

mod advice;
mod batch;
mod convert;
mod describe;
mod extract;
mod info;
mod inputs;
#[cfg(unix)]
mod interrupt;
mod outputs;
mod preview;
mod progress;
mod scan;
mod shaping;

use advice::advice;
use clap::{CommandFactory, Parser, Subcommand};
use std::io::{self, Write};
use std::process::ExitCode;
use zeromesh::Skip;

#[cfg(not(windows))]
use std::env::args_os;
// There the shell leaves wildcards to the program.
#[cfg(windows)]
use wild::args_os;

/// Reads game meshes without copying them: Roblox FileMesh and unions, Second Life, STF and Freelancer .dfm
#[derive(Parser)]
#[command(
    name = "zeromesh",
    version,
    after_help = "\
Examples:
  zeromesh info head.mesh
  zeromesh scan dump/ assets.tar --json > report.jsonl
  zeromesh convert head.mesh -o head.glb
  zeromesh convert hat.glb -o hat.mesh
  zeromesh convert place.rbxl --assets dump/ -o place.glb
  zeromesh preview dump/ -o sheet.png

Exit status: 0 if all went well, 1 if some input failed, 2 for wrong usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Info(info::Arguments),
    Scan(scan::Arguments),
    Convert(convert::Arguments),
    Extract(extract::Arguments),
    Preview(preview::Arguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  zeromesh completions bash > ~/.local/share/bash-completion/completions/zeromesh"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// What ends a run early.
enum Stop {
    Usage(String),
    Failed(String),
    /// Standard output cannot be written.
    Output(io::Error),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<zeromesh::Error> for Stop {
    fn from(error: zeromesh::Error) -> Self {
        Self::Failed(format!("{error}{}", advice(error.remedy())))
    }
}

impl Stop {
    fn at(path: &str, error: &zeromesh::Error) -> Self {
        Self::Failed(problem(path, error))
    }
}

/// Whether every input was handled.
type Outcome = Result<bool, Stop>;

/// Where nobody reads on, the run ends quietly, with the status that it has so far.
fn unless_unread(outcome: Outcome, is_sound: bool) -> Outcome {
    match outcome {
        Err(Stop::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(is_sound),
        outcome => outcome,
    }
}

fn problem(path: &str, error: &zeromesh::Error) -> String {
    match error.skip() {
        Some(Skip::Unopened) => format!("{path}: not opened: {error}; unpack it first"),
        Some(Skip::OutOfReach) => format!("{path}: not opened: {error}"),
        Some(Skip::Filtered) => format!("{path}: skipped: {error}"),
        Some(_) => format!("{path}: no mesh here: {error}"),
        None => format!("{path}: {}: {error}{}", error.kind(), advice(error.remedy())),
    }
}

fn caution(path: &str, warning: &zeromesh::Warning) -> String {
    format!("warning: {path}: {warning}{}", advice(warning.remedy()))
}

/// Writes one line to standard error. If that is closed, there is nobody left to tell.
fn note(line: &str) {
    let _ = io::stderr().write_all(format!("{}\n", zeromesh::printable(line)).as_bytes());
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "zeromesh", &mut script);
    io::stdout().write_all(&script)?;
    Ok(true)
}

/// For `zeromesh head.mesh`: the commands that could have been meant.
fn suggestion(error: &clap::Error) -> Option<String> {
    let word = error.get(clap::error::ContextKind::InvalidSubcommand)?.to_string();
    let path = std::path::Path::new(&word);
    let look = if path.is_dir() { "scan" } else { "info" };
    let output = if path.is_dir() { " -o out" } else { "" };
    (path.exists() || word.contains(['.', '/', '\\'])).then(|| {
        format!("a command comes first, as in `zeromesh {look} {word}` or `zeromesh convert {word}{output}`")
    })
}

fn run() -> Outcome {
    let mut arguments = Arguments::try_parse_from(args_os())
        .map_err(|error| Stop::Usage(suggestion(&error).unwrap_or_else(|| error.exit())))?;
    #[cfg(unix)]
    interrupt::clean_up_on_signals();
    let mut filters = Vec::new();
    if let Command::Convert(convert::Arguments { inputs, shaping, .. })
    | Command::Preview(preview::Arguments { inputs, shaping, .. }) = &mut arguments.command
    {
        inputs.imports_named = true;
        inputs.asset_index = shaping.assets(&inputs.reading.limits())?;
    }
    if let Command::Scan(scan::Arguments { inputs, .. })
    | Command::Convert(convert::Arguments { inputs, .. })
    | Command::Extract(extract::Arguments { inputs, .. })
    | Command::Preview(preview::Arguments { inputs, .. }) = &mut arguments.command
    {
        inputs.find_cache()?;
        filters.clone_from(&inputs.only);
    }
    let outcome = match arguments.command {
        Command::Info(arguments) => info::run(&arguments),
        Command::Scan(arguments) => scan::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Extract(arguments) => extract::run(&arguments),
        Command::Preview(arguments) => preview::run(&arguments),
        Command::Completions { shell } => completions(shell),
    };
    for only in filters.iter().filter(|only| outcome.is_ok() && !only.has_matched()) {
        note(&format!("warning: `--only {only}` matched no mesh"));
    }
    outcome
}

fn main() -> ExitCode {
    let (message, code) = match unless_unread(run(), true) {
        Ok(all_handled) => return ExitCode::from(u8::from(!all_handled)),
        Err(Stop::Output(error)) => (format!("cannot write to standard output: {error}"), 1),
        Err(Stop::Failed(message)) => (message, 1),
        Err(Stop::Usage(message)) => (message, 2),
    };
    note(&format!("error: {message}"));
    ExitCode::from(code)
}
