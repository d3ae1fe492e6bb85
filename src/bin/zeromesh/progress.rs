//! The progress bar, the messages and the totals of a run over many files.

use crate::inputs::Inputs;
use crate::messages::{
    STDERR_IS_TERMINAL, STDOUT_IS_TERMINAL, counted, describe_error, print_to_stderr, warning_line,
};
use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use std::fs;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Instant;
use zeromesh::dump::Outcome;
use zeromesh::{ErrorKind, Remedy, Warning, WarningCode, printable};

/// Standard output is written in pieces that fill a pipe.
const OUTPUT_BUFFER: usize = 64 << 10;
/// Where no person is watching, this many bytes of warnings are gathered for one write.
const WARNING_BUFFER: usize = 16 << 10;

pub struct Progress {
    /// There is a bar only if standard error is a terminal.
    bar: Option<ProgressBar>,
    out: BufWriter<StdoutLock<'static>>,
    /// Lines for standard error that have yet to be written.
    pending_warnings: String,
    is_quiet: bool,
    /// Whether rows of JSON tell of each input, so that standard error need not.
    is_json: bool,
    /// Why the log on standard output ended early.
    log_error: Option<io::Error>,
    start: Instant,
    bytes: u64,
    done: u64,
    skipped: u64,
    failed: u64,
    /// Whether the run fails. A skipped file that the user has named is enough for that.
    has_failed: bool,
    /// How many of the skipped files `--from` would have read.
    importable: u64,
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are fixed")
}

/// Counts the files in and below `paths`.
fn count_files(mut paths: Vec<PathBuf>) -> u64 {
    let mut count = paths.iter().filter(|path| !path.is_dir()).count() as u64;
    while let Some(folder) = paths.pop() {
        let Ok(entries) = fs::read_dir(folder) else { continue };
        for entry in entries.flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                paths.push(entry.path());
            } else {
                count += 1;
            }
        }
    }
    count
}

fn start_bar(paths: Vec<PathBuf>) -> ProgressBar {
    let template = "{wide_bar} {human_pos}/{human_len} files, {eta} left";
    let bar = ProgressBar::new(0).with_style(style(template));
    // Counting runs beside the work, so that a huge folder does not delay the start.
    let same_bar = bar.clone();
    std::thread::spawn(move || same_bar.set_length(count_files(paths)));
    bar
}

impl Progress {
    pub fn new(inputs: &Inputs, is_json: bool) -> Self {
        let has_bar = *STDERR_IS_TERMINAL && !inputs.quiet;
        Self {
            bar: has_bar.then(|| start_bar(inputs.paths.clone())),
            out: BufWriter::with_capacity(OUTPUT_BUFFER, io::stdout().lock()),
            pending_warnings: String::new(),
            is_quiet: inputs.quiet,
            is_json,
            log_error: None,
            start: Instant::now(),
            bytes: 0,
            done: 0,
            skipped: 0,
            failed: 0,
            has_failed: false,
            importable: 0,
        }
    }

    /// Adds one input to the totals, and tells of its failure and its warnings.
    pub fn count<T>(
        &mut self,
        path: &str,
        bytes: u64,
        outcome: Outcome<'_, T>,
        mut warnings: &[Warning],
    ) {
        self.has_failed |= outcome.is_failed();
        match outcome {
            Outcome::Failed(error) => {
                self.failed += 1;
                if !self.is_json {
                    self.print_error(&format!("error: {}", describe_error(path, error)));
                }
                // The error has quoted the warnings that were denied.
                if error.kind() == ErrorKind::Denied {
                    warnings = &[];
                }
            }
            Outcome::NoMesh(reason) => {
                self.skipped += 1;
                // Its row of JSON says only that it was skipped, so this explains the exit status.
                self.print_error(&format!("error: {}", describe_error(path, reason)));
            }
            Outcome::Skipped(reason) => {
                self.skipped += 1;
                self.importable += u64::from(reason.remedy() == Some(Remedy::Import));
            }
            _ => self.done += 1,
        }
        self.warn(path, warnings);
        self.advance(bytes);
    }

    /// Moves the bar past one input, without adding it to the done, the failed or the skipped.
    pub fn advance(&mut self, bytes: u64) {
        self.bytes += bytes;
        let Some(bar) = &self.bar else { return };
        bar.inc(1);
        // Archives and lists hold files that were not counted beforehand.
        if bar.length().is_some_and(|length| length < bar.position()) {
            bar.unset_length();
            bar.set_style(style("{spinner} {human_pos} files in {elapsed}"));
        }
    }

    fn warn(&mut self, path: &str, warnings: &[Warning]) {
        for warning in warnings {
            // An archive that was not opened is easily missed among the skipped rows of JSON.
            if !self.is_json || warning.code() == WarningCode::NotOpened {
                self.pending_warnings.push_str(&printable(&warning_line(path, warning)));
                self.pending_warnings.push('\n');
            }
        }
        if *STDERR_IS_TERMINAL || self.pending_warnings.len() > WARNING_BUFFER {
            self.flush_warnings();
        }
    }

    fn flush_warnings(&mut self) {
        if self.pending_warnings.is_empty() {
            return;
        }
        self.without_bar(|| {
            let _ = io::stderr().write_all(self.pending_warnings.as_bytes());
        });
        self.pending_warnings.clear();
    }

    fn print_error(&mut self, line: &str) {
        self.flush_warnings();
        self.without_bar(|| print_to_stderr(line));
    }

    /// Takes the bar off the screen while `write` runs.
    fn without_bar(&self, write: impl FnOnce()) {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    pub fn has_no_failures(&self) -> bool {
        !self.has_failed
    }

    /// Writes one line, which must be printable, to standard output.
    pub fn print(&mut self, line: &str) -> io::Result<()> {
        let is_terminal = *STDOUT_IS_TERMINAL;
        let mut write = || {
            self.out.write_all(line.as_bytes())?;
            self.out.write_all(b"\n")?;
            if is_terminal { self.out.flush() } else { Ok(()) }
        };
        match &self.bar {
            Some(bar) if is_terminal => bar.suspend(write),
            _ => write(),
        }
    }

    /// Like [`print`](Self::print), for a line that only tells of the work. The work goes on if
    /// nobody is reading.
    pub fn log(&mut self, line: &str) {
        if self.log_error.is_none() {
            self.log_error = self.print(line).err();
        }
    }

    fn clear_screen(&mut self) {
        self.flush_warnings();
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }

    /// Prints `details` and the totals. Returns whether nothing failed.
    pub fn finish(mut self, verb: &str, details: Vec<String>) -> io::Result<bool> {
        let log_error = self.log_error.take().or_else(|| self.out.flush().err());
        self.clear_screen();
        if !self.is_quiet {
            for line in details {
                print_to_stderr(&line);
            }
            self.print_totals(verb);
        }
        match log_error {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            _ => Ok(self.has_no_failures()),
        }
    }

    fn print_totals(&self, verb: &str) {
        if self.importable > 0 {
            let files =
                counted(self.importable, "of the skipped files is", "of the skipped files are");
            print_to_stderr(&format!("{files} glTF or OBJ, which `--from gltf,obj` reads"));
        }
        let Self { done, failed, skipped, .. } = self;
        let size = HumanBytes(self.bytes);
        let seconds = self.start.elapsed().as_secs_f64();
        print_to_stderr(&format!(
            "{done} {verb}, {failed} failed, {skipped} skipped; {size} in {seconds:.2} s"
        ));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear_screen();
    }
}

/// Turns the first failure into the end of a walk.
pub fn until_error<E>(step: Result<(), E>) -> ControlFlow<E> {
    match step {
        Ok(()) => ControlFlow::Continue(()),
        Err(error) => ControlFlow::Break(error),
    }
}
