//! Running the tool, and files to run it on.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{BufWriter, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub fn tool() -> &'static Path {
    env!("CARGO_BIN_EXE_zeromesh").as_ref()
}

/// A folder in which commands run.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    /// In memory.
    pub fn new() -> Self {
        Self(tempfile::tempdir_in("/dev/shm").unwrap())
    }

    pub fn on_disk() -> Self {
        Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    pub fn write_loose(&self, folder: &str, files: &[&[u8]]) {
        write_loose(&self.path(folder), files);
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn empty(&self, folder: &str) {
        let _ = fs::remove_dir_all(self.path(folder));
        fs::create_dir(self.path(folder)).unwrap();
    }

    pub fn write_tar(&self, name: &str, files: &[&[u8]]) {
        write_tar(&self.path(name), files);
    }

    pub fn command(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command
    }

    pub fn tool(&self, arguments: &str) -> Command {
        self.command(tool(), arguments)
    }
}

pub fn name(index: usize) -> String {
    format!("{index:010}")
}

pub fn write_loose(folder: &Path, files: &[&[u8]]) {
    fs::create_dir_all(folder).unwrap();
    files
        .iter()
        .enumerate()
        .for_each(|(index, bytes)| fs::write(folder.join(name(index)), bytes).unwrap());
    run(&mut Command::new("sync"));
}

pub fn write_tar(path: &Path, files: &[&[u8]]) {
    // The size in which GNU tar writes.
    let mut archive =
        tar::Builder::new(BufWriter::with_capacity(10 << 10, File::create(path).unwrap()));
    for (index, bytes) in files.iter().enumerate() {
        let mut header = tar::Header::new_ustar();
        header.set_size(bytes.len() as u64);
        // A chain keeps the copy from bypassing the buffer.
        archive.append_data(&mut header, name(index), bytes.chain(std::io::empty())).unwrap();
    }
    archive.into_inner().unwrap().into_inner().unwrap().sync_all().unwrap();
}

pub fn run(command: &mut Command) {
    assert!(
        command.stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().success(),
        "{command:?}"
    );
}

/// The median seconds of each command, with `prepare` before each run and off the clock.
pub fn race_after<const N: usize>(
    rounds: usize,
    prepare: impl Fn(),
    mut commands: [Command; N],
) -> [f64; N] {
    let mut times = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            prepare();
            let start = std::time::Instant::now();
            run(command);
            times.push(start.elapsed().as_secs_f64());
        }
    }
    times.map(super::median)
}

/// A process's anonymous memory in MiB: its heap and stacks, without mapped files.
fn anonymous_memory(process: impl std::fmt::Display) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    Some(status.split_once("RssAnon:")?.1.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

pub fn peak_heap(command: &mut Command) -> f64 {
    let (mut child, mut peak) =
        (command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap(), 0.0);
    loop {
        peak = anonymous_memory(child.id()).unwrap_or(0.0).max(peak);
        if let Some(status) = child.try_wait().unwrap() {
            assert!(status.success());
            return peak;
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
}
