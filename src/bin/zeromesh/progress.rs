//! The progress bar and the totals of a run over many files.

use crate::inputs::Inputs;
use crate::{caution, note, problem};
use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use std::fs;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::PathBuf;
use std::time::Instant;
use zeromesh::{Error, Skip, Warning};

pub struct Progress {
    /// Only if standard error is a terminal.
    bar: Option<ProgressBar>,
    out: BufWriter<StdoutLock<'static>>,
    /// Warnings that wait, where nobody watches them. Each call to the system is serial work.
    cautions: String,
    shares_terminal: bool,
    is_watched: bool,
    is_quiet: bool,
    /// Why the log on standard output ended early.
    log_error: Option<io::Error>,
    start: Instant,
    bytes: u64,
    handled: u64,
    skipped: u64,
    failed: u64,
    /// Those among the skipped that `--from` would have read.
    models: u64,
}

/// A file that holds no mesh is a failure only if it was named.
pub fn is_failure(error: &Error, is_named: bool) -> bool {
    error.skip().is_none_or(|skip| is_named && skip != Skip::Filtered)
}

fn is_model(path: &str, error: &Error) -> bool {
    let extension = path.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
    let reason = error.to_string();
    error.skip() == Some(Skip::NoMesh)
        && (["glTF file", "OBJ file"].iter().any(|kind| reason.ends_with(kind))
            || matches!(&*extension, "gltf" | "obj") && reason != "not a known mesh format")
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are fixed")
}

/// How many files lie in and below `paths`.
fn count_files(mut paths: Vec<PathBuf>) -> u64 {
    let mut count = paths.iter().filter(|path| !path.is_dir()).count() as u64;
    while let Some(folder) = paths.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                paths.push(entry.path())
            } else {
                count += 1
            }
        }
    }
    count
}

impl Progress {
    pub fn new(inputs: &Inputs) -> Self {
        let bar = (io::stderr().is_terminal() && !inputs.quiet).then(|| {
            let bar = ProgressBar::new(0)
                .with_style(style("{wide_bar} {human_pos}/{human_len} files, {eta} left"));
            // Counting runs beside the work, so that a huge folder does not delay the start.
            let (counted, paths) = (bar.clone(), inputs.paths.clone());
            std::thread::spawn(move || counted.set_length(count_files(paths)));
            bar
        });
        let (out, shares_terminal) =
            (BufWriter::with_capacity(1 << 16, io::stdout().lock()), io::stdout().is_terminal());
        Self {
            bar,
            out,
            cautions: String::new(),
            shares_terminal,
            is_watched: io::stderr().is_terminal(),
            is_quiet: inputs.quiet,
            log_error: None,
            start: Instant::now(),
            bytes: 0,
            handled: 0,
            skipped: 0,
            failed: 0,
            models: 0,
        }
    }

    /// Counts one file, and returns whether it failed.
    pub fn count(&mut self, path: &str, bytes: u64, is_named: bool, error: Option<&Error>) -> bool {
        let failed = error.is_some_and(|error| is_failure(error, is_named));
        if let Some(error) = error.filter(|error| {
            !failed && matches!(error.skip(), Some(Skip::Unopened | Skip::OutOfReach))
        }) {
            self.note(&format!("warning: {}", problem(path, error)));
        }
        *match error {
            None => &mut self.handled,
            Some(_) if failed => &mut self.failed,
            Some(_) => &mut self.skipped,
        } += 1;
        self.models += u64::from(!failed && error.is_some_and(|error| is_model(path, error)));
        self.advance(bytes);
        failed
    }

    /// Passes a file that is in none of the totals.
    pub fn advance(&mut self, bytes: u64) {
        self.bytes += bytes;
        if let Some(bar) = &self.bar {
            bar.inc(1);
            // Archives and lists hold files that nobody has counted.
            if bar.length().is_some_and(|length| length < bar.position()) {
                bar.unset_length();
                bar.set_style(style("{spinner} {human_pos} files in {elapsed}"));
            }
        }
    }

    /// Counts one file, and reports it if it failed.
    pub fn tally(&mut self, path: &str, bytes: u64, is_named: bool, error: Option<&Error>) {
        if self.count(path, bytes, is_named, error)
            && let Some(error) = error
        {
            self.note(&format!("error: {}", problem(path, error)));
        }
    }

    pub fn warn(&mut self, path: &str, warnings: &[Warning]) {
        const MOST_WAITING: usize = 16 << 10;
        for warning in warnings {
            self.cautions.extend([&zeromesh::printable(&caution(path, warning)), "\n"]);
        }
        if self.is_watched || self.cautions.len() > MOST_WAITING {
            self.flush_cautions();
        }
    }

    fn flush_cautions(&mut self) {
        if !self.cautions.is_empty() {
            let write = || _ = io::stderr().write_all(self.cautions.as_bytes());
            self.bar.as_ref().map_or_else(write, |bar| bar.suspend(write));
            self.cautions.clear();
        }
    }

    pub fn is_sound(&self) -> bool {
        self.failed == 0
    }

    pub fn note(&mut self, line: &str) {
        self.flush_cautions();
        self.bar.as_ref().map_or_else(|| note(line), |bar| bar.suspend(|| note(line)));
    }

    /// Writes one line, which must be printable, to standard output.
    pub fn print(&mut self, line: &str) -> io::Result<()> {
        let mut write = || {
            self.out.write_all(line.as_bytes())?;
            self.out.write_all(b"\n")?;
            if self.shares_terminal { self.out.flush() } else { Ok(()) }
        };
        match self.bar.as_ref().filter(|_| self.shares_terminal) {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    /// Like [`print`](Self::print), for a line that only tells of the work. The work goes on if
    /// nobody is reading.
    pub fn log(&mut self, line: &str) {
        if self.log_error.is_none() {
            self.log_error = self.print(line).err();
        }
    }

    /// Prints `details` and the totals. Returns whether nothing failed.
    pub fn finish(
        mut self,
        verb: &str,
        details: impl IntoIterator<Item = String>,
    ) -> io::Result<bool> {
        self.flush_cautions();
        let log_error = self.log_error.take().or_else(|| self.out.flush().err());
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
        let (size, seconds) = (HumanBytes(self.bytes), self.start.elapsed().as_secs_f64());
        let totals = format!(
            "{} {verb}, {} failed, {} skipped; {size} in {seconds:.2} s",
            self.handled, self.failed, self.skipped
        );
        if !self.is_quiet {
            let hint = (self.models > 0).then(|| {
                format!(
                    "{} of the skipped files are glTF or OBJ; `--from gltf,obj` reads them",
                    self.models
                )
            });
            details.into_iter().chain(hint).chain([totals]).for_each(|line| note(&line));
        }
        let log_error = log_error.filter(|error| error.kind() != io::ErrorKind::BrokenPipe);
        log_error.map_or(Ok(self.failed == 0), Err)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.flush_cautions();
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// Turns the first failure into the end of a walk.
pub fn until_error<E>(step: Result<(), E>) -> std::ops::ControlFlow<E> {
    step.map_or_else(std::ops::ControlFlow::Break, std::ops::ControlFlow::Continue)
}
