//! Words the library's errors and warnings for the user, and adds advice that names the flags.

use crate::Stop;
use std::io::{self, IsTerminal, Write};
use std::str::FromStr;
use std::sync::LazyLock;
use zeromesh::{Error, ErrorKind, Remedy, Skip, Warning, WarningCode, WarningPolicy, printable};

pub const USE_A_FOLDER: &str = "give a folder as the output, as in `-o out`";

/// Returns the words to put after a message, with their leading semicolon. They are empty if there
/// is nothing to advise.
pub fn advice(remedy: Option<Remedy>) -> String {
    match remedy {
        Some(Remedy::MaxDecodedBytes(bytes)) => {
            format!("; raise it with --max-decoded-bytes {}M", bytes.div_ceil(1 << 20))
        }
        Some(Remedy::MaxDepth) => "; raise it with --max-depth".into(),
        Some(Remedy::MaxWrappers) => "; raise it with --max-wrappers".into(),
        Some(Remedy::Center) => "; --center avoids that".into(),
        Some(Remedy::Scene) => "; --scene draws the model whole".into(),
        Some(Remedy::Assets) => "; --assets names a folder or an archive to look in".into(),
        Some(Remedy::Import) => "; `--from gltf,obj` reads it".into(),
        Some(Remedy::OutputFolder) => format!("; {USE_A_FOLDER}"),
        _ => String::new(),
    }
}

/// Makes a parser for clap of one of the library's. Clap names the flag and the value itself.
pub fn parsed<T: FromStr<Err = Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: Error| error.message().into())
}

/// Describes why an input failed or was skipped.
pub fn describe_error(path: &str, error: &Error) -> String {
    if error.kind() == ErrorKind::Denied {
        let mut denied = Vec::new();
        for warning in error.denied_warnings() {
            denied.push(describe_warning(warning, *STDERR_IS_TERMINAL));
        }
        return format!("{path}: denied: {}", denied.join("; "));
    }
    let mut advice = advice(error.remedy());
    if error.remedy() == Some(Remedy::Scene) {
        advice.push_str(", and `zeromesh info` lists what it holds and names");
    }
    match error.skip() {
        Some(Skip::Unopened) => format!("{path}: not opened: {error}; unpack it first"),
        Some(Skip::OutOfReach) => format!("{path}: not opened: {error}{advice}"),
        Some(Skip::Filtered) => format!("{path}: skipped: {error}"),
        Some(_) => format!("{path}: no mesh here: {error}{advice}"),
        None => format!("{path}: {}: {error}{advice}", error.kind()),
    }
}

pub static STDOUT_IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
pub static STDERR_IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stderr().is_terminal());

/// Gives a warning's text, advice and code. A long list is cut short only on a terminal, because
/// a program that reads a pipe may need every item.
pub fn describe_warning(warning: &Warning, is_for_terminal: bool) -> String {
    let advice = advice(warning.remedy());
    if is_for_terminal {
        format!("{}{advice} [{}]", warning.abridged(), warning.code())
    } else {
        format!("{warning}{advice} [{}]", warning.code())
    }
}

/// Makes the line for standard error that tells of one input's warning.
pub fn warning_line(path: &str, warning: &Warning) -> String {
    format!("warning: {path}: {}", describe_warning(warning, *STDERR_IS_TERMINAL))
}

pub fn print_warnings(path: &str, warnings: &[Warning]) {
    for warning in warnings {
        print_to_stderr(&warning_line(path, warning));
    }
}

/// Gives a warning that concerns the command and no single input. A denied one ends the run.
pub fn warn_about_run(policy: WarningPolicy, code: WarningCode, text: &str) -> Result<(), Stop> {
    if policy.denies(code) {
        return Err(Stop::Failed(format!("denied: {text} [{code}]")));
    }
    if !policy.allows(code) {
        print_to_stderr(&format!("warning: {text} [{code}]"));
    }
    Ok(())
}

/// Writes one line to standard error. If that is closed, there is nobody left to tell.
pub fn print_to_stderr(line: &str) {
    let _ = io::stderr().write_all(format!("{}\n", printable(line)).as_bytes());
}

/// Puts a number before the words that agree with it, as in "1 file is" and "2 files are".
pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
