//! The arguments that say what to read and how.

use crate::Stop;
use crate::messages::parsed;
use clap::builder::PossibleValuesParser;
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use zeromesh::dump::{Assets, Dump, Entry, Io, Only, Unique, roblox_cache};
use zeromesh::{Format, Limits, WarningCode, WarningPolicy};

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
    /// Also read `gltf` or `obj` inside folders and archives, where they are otherwise skipped
    #[arg(long, value_name = "FORMATS", value_delimiter = ',', value_parser = parse_import)]
    from: Vec<Format>,
    /// Take only this format, or its versions that start so, as in `roblox:7`. May be repeated
    #[arg(long, value_name = "FORMAT[:VERSION]")]
    pub only: Vec<Only>,
    /// Of meshes with the same unwrapped `bytes`, or with the same `geometry`, take only the first
    #[arg(long, value_name = "BY", num_args = 0..=1, require_equals = true, default_missing_value = "bytes", value_parser = parsed::<Unique>)]
    unique: Option<Unique>,
    /// Name outputs by their inputs' paths below this folder, so that split runs agree
    #[arg(long, value_name = "DIR", value_parser = parse_folder)]
    base: Option<PathBuf>,
    /// Print only errors, warnings and what --json asks for
    #[arg(short, long)]
    pub quiet: bool,
    /// Threads to use [default: one for each core, and two more to replace outputs]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
    #[command(flatten)]
    pub reading: Reading,
    /// Whether the command reads a glTF or an OBJ that is named.
    #[arg(skip)]
    pub imports_named: bool,
    /// Where assets are found. It is set if the command draws Roblox models whole.
    #[arg(skip)]
    pub asset_index: Option<Assets>,
    /// The image of `--texture`, which no output may replace.
    #[arg(skip)]
    pub protected_image: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// How files are loaded. A mapped file that shrinks ends the run; `read`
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
    /// Fail each input that gives a warning with this code, or with any for `all`. May be repeated
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = code_parser(), hide_possible_values = true, help_heading = "Warnings")]
    deny: Vec<String>,
    /// Leave out the warnings with this code, or every one for `all`. May be repeated
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = code_parser(), hide_possible_values = true, help_heading = "Warnings")]
    allow: Vec<String>,
}

/// Accepts the code of a warning, or `all`.
fn code_parser() -> PossibleValuesParser {
    WarningCode::ALL.iter().map(|code| code.as_str()).chain(["all"]).into()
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

fn parse_import(name: &str) -> Result<Format, String> {
    Format::importable(name).map_err(|error| error.message().into())
}

fn parse_folder(text: &str) -> Result<PathBuf, &'static str> {
    Path::new(text).is_dir().then(|| text.into()).ok_or("there is no such folder")
}

fn parse_size(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a whole number of bytes, or of K, M or G";
    let digits = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    let (number, unit) = text.split_at(digits);
    let unit: usize = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "b" => 1,
        "k" | "kb" | "kib" => 1 << 10,
        "m" | "mb" | "mib" => 1 << 20,
        "g" | "gb" | "gib" => 1 << 30,
        _ => return Err(EXPECTED),
    };
    let number: usize = number.parse().map_err(|_| EXPECTED)?;
    number.checked_mul(unit).ok_or(EXPECTED)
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
        dump.with_io(io).with_limits(&self.limits()).with_warning_policy(self.policy())
    }

    pub fn policy(&self) -> WarningPolicy {
        WarningPolicy::from_names(&self.deny, &self.allow).expect("clap has checked the codes")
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
    /// Checks the paths, and adds those of the cache if it is asked for.
    pub fn complete(&mut self) -> Result<(), Stop> {
        let is_value =
            |path: &&PathBuf| path.to_string_lossy().parse::<Unique>().is_ok() && !path.exists();
        if let Some(value) = self.paths.iter().find(is_value).filter(|_| self.unique.is_some()) {
            return Err(Stop::Usage(format!("write it as --unique={}", value.display())));
        }
        if self.roblox_cache {
            self.paths.extend(roblox_cache()?);
        }
        Ok(())
    }

    pub fn dump(&self) -> Dump {
        let mut dump = self.reading.apply(Dump::new(&self.paths));
        dump = dump.with_jobs(self.jobs.map_or(0, usize::from));
        if let Some(unique) = self.unique {
            dump = dump.with_unique_by(unique);
        }
        for only in &self.only {
            dump = dump.with_only(only.clone());
        }
        for &format in &self.from {
            dump = dump.with_import(format);
        }
        if self.imports_named {
            dump = dump.with_named_imports();
        }
        if let Some(assets) = &self.asset_index {
            dump = dump.with_scenes(assets.clone());
        }
        if let Some(image) = &self.protected_image {
            dump = dump.with_protected_file(image);
        }
        if let Some(base) = &self.base {
            dump = dump.with_base(base);
        }
        if let Some(list) = &self.files_from {
            dump = dump.with_files_from(list);
        }
        dump
    }

    /// The path, if exactly one was given.
    pub fn only_path(&self) -> Option<&Path> {
        match &self.paths[..] {
            [path] if self.files_from.is_none() && !self.roblox_cache => Some(path),
            _ => None,
        }
    }

    /// Loads the only input. If there is more than one mesh, `advice` says what to do instead.
    pub fn one(&self, advice: &str) -> Result<Entry<'static>, Stop> {
        let Some(path) = self.only_path() else {
            return Err(Stop::Usage(format!("there are several inputs; {advice}")));
        };
        let entry = only_entry(self.dump().with_part_sizes(), path, advice)?;
        if let Some(model) = entry.model()
            && is_skip(entry.bytes())
        {
            let count = model.members().iter().filter(|member| !is_skip(member.asset())).count();
            if count > 1 {
                return Err(Stop::Usage(format!(
                    "{} holds {count} meshes; draw it whole with --scene, or {advice}",
                    path.display()
                )));
            }
        }
        Ok(entry)
    }
}

fn is_skip<T>(result: zeromesh::Result<T>) -> bool {
    result.is_err_and(|error| error.skip().is_some())
}
