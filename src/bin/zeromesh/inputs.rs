//! The arguments that say what to read and how.

use crate::Stop;
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use zeromesh::dump::{Assets, Dump, Entry, Io, Only, roblox_cache};
use zeromesh::{Format, Limits};

#[derive(Args)]
pub struct Inputs {
    /// Files, folders, archives (tar, zip, 7z, oar, iar), Roblox models and caches, and members as `archive!member`; `-` is standard input
    #[arg(value_name = "PATH", required_unless_present_any = ["files_from", "roblox_cache"])]
    pub paths: Vec<PathBuf>,
    /// Also read the paths listed in this file, one on each line or separated by NUL
    #[arg(long, value_name = "LIST")]
    pub files_from: Option<PathBuf>,
    /// Also read the cache of the Roblox client that is installed
    #[arg(long)]
    roblox_cache: bool,
    /// Also read these inside folders and archives, where they are otherwise skipped
    #[arg(long, value_name = "FORMATS", value_delimiter = ',', value_enum, ignore_case = true)]
    from: Vec<Imported>,
    /// Take only this format, or its versions that start so, as in `roblox:7`. May be repeated
    #[arg(long, value_name = "FORMAT[:VERSION]")]
    pub only: Vec<Only>,
    /// Of meshes with the same unwrapped bytes, take only the first
    #[arg(long)]
    unique: bool,
    /// Name outputs by their inputs' paths below this folder, so that split runs agree
    #[arg(long, value_name = "DIR", value_parser = parse_folder)]
    base: Option<PathBuf>,
    /// Print only errors, warnings and what --json asks for
    #[arg(short, long)]
    pub quiet: bool,
    /// Threads to use [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    #[command(flatten)]
    pub reading: Reading,
    /// Whether the command reads a glTF or an OBJ that is named.
    #[arg(skip)]
    pub imports_named: bool,
    /// Set if it draws models whole.
    #[arg(skip)]
    pub asset_index: Option<Assets>,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// How files are loaded. A mapped file that shrinks during the run kills the process; `read`
    /// avoids that
    #[arg(long, value_enum, default_value_t = IoChoice::Auto)]
    io: IoChoice,
    /// The most that one asset may decode to, such as 512M or 2G
    #[arg(long, value_name = "SIZE", default_value = "256M", value_parser = parse_size)]
    max_decoded_bytes: usize,
    /// How deeply LLSD, JSON, XML and UTF containers may nest, up to 512
    #[arg(long, value_name = "N", default_value_t = Limits::default().max_depth())]
    max_depth: usize,
    /// How many wrappers, and how many archives, may surround a mesh
    #[arg(long, value_name = "N", default_value_t = Limits::default().max_wrappers())]
    max_wrappers: usize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Imported {
    /// glTF and GLB
    #[value(alias = "glb")]
    Gltf,
    /// Wavefront OBJ
    Obj,
}

#[derive(Clone, Copy, ValueEnum)]
enum IoChoice {
    /// Map large files and read small ones
    Auto,
    /// Map every file
    Map,
    /// Read every file
    Read,
}

fn parse_folder(text: &str) -> Result<PathBuf, &'static str> {
    Path::new(text).is_dir().then(|| text.into()).ok_or("there is no such folder")
}

fn parse_size(text: &str) -> Result<usize, String> {
    let (number, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let size = number
        .parse::<usize>()
        .ok()
        .zip(shift)
        .and_then(|(number, shift)| number.checked_mul(1 << shift));
    size.ok_or_else(|| "expected a whole number of bytes, or of K, M or G".into())
}

impl Reading {
    #[allow(unsafe_code, reason = "the user chooses mapping, and the help states its condition")]
    fn apply(&self, dump: Dump) -> Dump {
        let io = match self.io {
            // SAFETY: inputs must not change during a run, as `--io` says. We never write to one.
            IoChoice::Auto => unsafe { Io::by_size() },
            // SAFETY: as above.
            IoChoice::Map => unsafe { Io::map() },
            IoChoice::Read => Io::read(),
        };
        dump.with_io(io).with_limits(&self.limits())
    }

    pub fn limits(&self) -> Limits {
        Limits::default()
            .with_max_decoded_bytes(self.max_decoded_bytes)
            .with_max_depth(self.max_depth)
            .with_max_wrappers(self.max_wrappers)
    }

    /// Loads one file. For a folder or an archive, `advice` says what to do instead.
    pub fn one(&self, path: &Path, advice: &str) -> Result<Entry<'static>, Stop> {
        only_entry(self.apply(Dump::new([path]).with_named_imports()), path, advice)
    }
}

fn only_entry(dump: Dump, path: &Path, advice: &str) -> Result<Entry<'static>, Stop> {
    dump.into_single().ok_or_else(|| {
        Stop::Usage(format!("{} is a folder or an archive; {advice}", path.display()))
    })
}

impl Inputs {
    pub fn find_cache(&mut self) -> zeromesh::Result<()> {
        if self.roblox_cache {
            self.paths.extend(roblox_cache()?);
        }
        Ok(())
    }

    pub fn dump(&self) -> Dump {
        let dump =
            self.reading.apply(Dump::new(&self.paths)).with_jobs(self.jobs.map_or(0, usize::from));
        let dump = self.only.iter().cloned().fold(dump, Dump::with_only).with_unique(self.unique);
        let dump = self.from.iter().fold(dump, |dump, from| match from {
            Imported::Gltf => dump.with_import(Format::Gltf),
            Imported::Obj => dump.with_import(Format::Obj),
        });
        let dump = if self.imports_named { dump.with_named_imports() } else { dump };
        let dump = self.asset_index.iter().cloned().fold(dump, Dump::with_scenes);
        let dump = self.base.iter().fold(dump, Dump::with_base);
        self.files_from.iter().fold(dump, Dump::with_files_from)
    }

    /// The path, if exactly one was given.
    pub fn only_path(&self) -> Option<&Path> {
        self.paths
            .first()
            .filter(|_| self.paths.len() == 1 && self.files_from.is_none() && !self.roblox_cache)
            .map(PathBuf::as_path)
    }

    /// Loads the only input.
    pub fn one(&self, advice: &str) -> Result<Entry<'static>, Stop> {
        let several = || Stop::Usage(format!("there are several inputs; {advice}"));
        let path = self.only_path().ok_or_else(several)?;
        let entry = only_entry(self.dump().with_part_sizes(), path, advice)?;
        if entry.bytes().is_err_and(|error| error.skip().is_some())
            && let Some(model) = entry.model()
        {
            let is_mesh =
                |member: &&Entry<'_>| !member.asset().is_err_and(|error| error.skip().is_some());
            if let count @ 2.. = model.members().iter().filter(is_mesh).count() {
                return Err(Stop::Usage(format!(
                    "{} holds {count} meshes; draw it whole with --scene, or {advice}",
                    path.display()
                )));
            }
        }
        Ok(entry)
    }
}
