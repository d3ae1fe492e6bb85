//! The command-line tool. Each subcommand has a file for its arguments and its printing.

mod batch;
mod convert;
mod describe;
mod extract;
mod info;
mod inputs;
#[cfg(unix)]
mod interrupt;
mod messages;
mod outputs;
mod preview;
mod progress;
mod scan;
mod shaping;

use clap::{CommandFactory, Parser, Subcommand};
use messages::{advice, describe_error, print_to_stderr, warn_about_run};
use std::io::{self, Write};
use std::process::ExitCode;
use zeromesh::WarningCode;

#[cfg(not(windows))]
use std::env::args_os;
// On Windows the shell leaves wildcards to the program.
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
    /// The library's refusal of an option, which is its section.
    fn usage(error: zeromesh::Error) -> Self {
        let subject = match error.section() {
            Some("output") | None => "the output".to_owned(),
            Some(option) => format!("--{option}"),
        };
        Self::Usage(format!("{subject} {}{}", error.message(), advice(error.remedy())))
    }

    fn at(path: &str, error: &zeromesh::Error) -> Self {
        Self::Failed(describe_error(path, error))
    }
}

/// How a command has ended. `Ok` says whether every input was handled.
type CommandResult = Result<bool, Stop>;

/// When the reader of standard output has gone, as `head` does, the run ends quietly with the
/// status that it has so far.
fn ignore_closed_pipe(result: CommandResult, succeeded_so_far: bool) -> CommandResult {
    match result {
        Err(Stop::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            Ok(succeeded_so_far)
        }
        result => result,
    }
}

fn completions(shell: clap_complete::Shell) -> CommandResult {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "zeromesh", &mut script);
    io::stdout().write_all(&script)?;
    Ok(true)
}

/// Suggests the commands that someone who typed `zeromesh head.mesh` could have meant.
fn suggest_command(error: &clap::Error) -> Option<String> {
    let word = error.get(clap::error::ContextKind::InvalidSubcommand)?.to_string();
    let path = std::path::Path::new(&word);
    if !path.exists() && !word.contains(['.', '/', '\\']) {
        return None;
    }
    let (command, output) = if path.is_dir() { ("scan", " -o out") } else { ("info", "") };
    Some(format!(
        "a command comes first, as in `zeromesh {command} {word}` or \
         `zeromesh convert {word}{output}`"
    ))
}

impl Command {
    /// Works out what the flags leave open, such as where the cache is and which assets there are.
    fn prepare(&mut self) -> Result<(), Stop> {
        match self {
            Self::Convert(convert::Arguments { inputs, shaping, .. })
            | Self::Preview(preview::Arguments { inputs, shaping, .. }) => {
                inputs.imports_named = true;
                inputs.protected_image.clone_from(&shaping.texture);
                inputs.asset_index = shaping.index_assets(&inputs.reading)?;
                inputs.complete()
            }
            Self::Scan(scan::Arguments { inputs, .. })
            | Self::Extract(extract::Arguments { inputs, .. }) => inputs.complete(),
            Self::Info(_) | Self::Completions { .. } => Ok(()),
        }
    }

    fn run(&self) -> CommandResult {
        let (succeeded, inputs) = match self {
            Self::Info(arguments) => return info::run(arguments),
            Self::Completions { shell } => return completions(*shell),
            Self::Scan(arguments) => (scan::run(arguments)?, &arguments.inputs),
            Self::Convert(arguments) => (convert::run(arguments)?, &arguments.inputs),
            Self::Extract(arguments) => (extract::run(arguments)?, &arguments.inputs),
            Self::Preview(arguments) => (preview::run(arguments)?, &arguments.inputs),
        };
        for only in &inputs.only {
            if !only.has_matched() {
                let text = format!("`--only {only}` matched no mesh");
                warn_about_run(inputs.reading.policy(), WarningCode::UnmatchedFilter, &text)?;
            }
        }
        Ok(succeeded)
    }
}

fn run() -> CommandResult {
    let mut command = match Arguments::try_parse_from(args_os()) {
        Ok(arguments) => arguments.command,
        Err(error) => match suggest_command(&error) {
            Some(suggestion) => return Err(Stop::Usage(suggestion)),
            None => error.exit(),
        },
    };
    #[cfg(unix)]
    interrupt::handle_signals();
    command.prepare()?;
    command.run()
}

/// Keeps the allocator from giving its heap back after one file only to ask for it again for the next.
///
/// That of glibc keeps twice as much free memory as the largest block that it has seen freed. So one
/// block is taken and freed at the start. It is never touched, and costs no memory.
fn keep_heap_between_files() {
    if cfg!(all(target_os = "linux", target_env = "gnu")) {
        let mut block = Vec::<u8>::new();
        // A failure only leaves the allocator as it was.
        let _ = block.try_reserve_exact(2 << 20);
        drop(std::hint::black_box(block));
    }
}

fn main() -> ExitCode {
    keep_heap_between_files();
    let (message, code) = match ignore_closed_pipe(run(), true) {
        Ok(all_handled) => return ExitCode::from(u8::from(!all_handled)),
        Err(Stop::Output(error)) => (format!("cannot write to standard output: {error}"), 1),
        Err(Stop::Failed(message)) => (message, 1),
        Err(Stop::Usage(message)) => (message, 2),
    };
    print_to_stderr(&format!("error: {message}"));
    ExitCode::from(code)
}
