//! The command-line tool. Each subcommand has a file for its arguments and its printing.

mod convert;
mod describe;
mod info;
mod inputs;
mod preview;
mod progress;
mod scan;

use clap::{CommandFactory, Parser, Subcommand};
use std::io::{self, Write};
use std::process::ExitCode;

/// Reads game meshes without copying them: Roblox FileMesh, Second Life, STF and Freelancer .dfm
#[derive(Parser)]
#[command(
    name = "zeromesh",
    version,
    after_help = "\
Examples:
  zeromesh info head.mesh
  zeromesh scan dump/ assets.tar --json > report.jsonl
  zeromesh convert head.mesh -o head.glb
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
        Self::Failed(error.to_string())
    }
}

impl Stop {
    fn at(path: &str, error: &zeromesh::Error) -> Self {
        Self::Failed(problem(path, error))
    }
}

/// Whether every input was handled.
type Outcome = Result<bool, Stop>;

fn problem(path: &str, error: &zeromesh::Error) -> String {
    match error.kind() {
        zeromesh::ErrorKind::Unrecognised => format!("{path}: no mesh here: {error}"),
        kind => format!("{path}: {kind}: {error}"),
    }
}

fn caution(path: &str, warning: &zeromesh::Warning) -> String {
    format!("warning: {path}: {warning}")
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

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Info(arguments) => info::run(&arguments),
        Command::Scan(arguments) => scan::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Preview(arguments) => preview::run(&arguments),
        Command::Completions { shell } => completions(shell),
    };
    let (message, code) = match outcome {
        Ok(all_handled) => return ExitCode::from(u8::from(!all_handled)),
        Err(Stop::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Err(Stop::Output(error)) => (format!("cannot write to standard output: {error}"), 1),
        Err(Stop::Failed(message)) => (message, 1),
        Err(Stop::Usage(message)) => (message, 2),
    };
    note(&format!("error: {message}"));
    ExitCode::from(code)
}
