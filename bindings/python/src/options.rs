//! The keywords that several functions share. What they may be, and what they mean, is the library's
//! business.

use crate::error::{raise, raise_for, texts, wrong};
use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::str::FromStr;
use zeromesh::convert::OutputChoices;
use zeromesh::dump::{Assets, Dump, Only};
use zeromesh::scene::Options;
use zeromesh::{Format, Limits, Warning, WarningPolicy};

/// One value, or any iterable of them.
pub(crate) struct Several<T>(pub Vec<T>);

impl<'py, T: FromPyObjectOwned<'py>> FromPyObject<'_, 'py> for Several<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let not_one = match object.extract::<T>() {
            Ok(one) => return Ok(Self(vec![one])),
            Err(error) => error.into(),
        };
        let Ok(items) = object.try_iter() else { return Err(not_one) };
        items.map(|item| item?.extract().map_err(Into::into)).collect::<PyResult<_>>().map(Self)
    }
}

pub(crate) type Paths = Several<PathBuf>;
pub(crate) type Words = Option<Several<String>>;

fn words(given: &Words) -> impl Iterator<Item = &str> {
    given.iter().flat_map(|several| &several.0).map(String::as_str)
}

pub(crate) fn parsed<T: FromStr<Err = zeromesh::Error>>(given: &Words) -> PyResult<Vec<T>> {
    words(given).map(|word| word.parse().map_err(wrong)).collect()
}

/// Reads the keywords `deny` and `allow`.
pub(crate) fn policy(deny: &Words, allow: &Words) -> PyResult<WarningPolicy> {
    WarningPolicy::from_names(words(deny), words(allow)).map_err(wrong)
}

/// A value that the tool takes as text, and Python also as a number.
#[derive(FromPyObject)]
pub(crate) enum NumberOrWord {
    Number(i64),
    Fraction(f64),
    Word(String),
}

impl NumberOrWord {
    fn parse<T: FromStr<Err = zeromesh::Error>>(self) -> PyResult<T> {
        match self {
            Self::Number(number) => number.to_string().parse().map_err(wrong),
            Self::Fraction(number) => format!("{number:.2}").parse().map_err(wrong),
            Self::Word(word) => word.parse().map_err(wrong),
        }
    }
}

/// The keyword `unique`.
#[derive(FromPyObject)]
pub(crate) enum Uniqueness {
    Flag(bool),
    By(String),
}

/// What to read, and how.
pub(crate) struct Inputs<'a> {
    pub paths: &'a Paths,
    pub from: Words,
    pub only: Words,
    pub unique: Option<Uniqueness>,
    pub base: Option<PathBuf>,
    pub jobs: Option<usize>,
    pub limits: Limits,
    pub policy: WarningPolicy,
}

impl Inputs<'_> {
    pub fn dump(self) -> PyResult<(Dump, Filters)> {
        let mut dump = Dump::new(&self.paths.0)
            .with_jobs(self.jobs.unwrap_or(0))
            .with_limits(&self.limits)
            .with_warning_policy(self.policy)
            .with_small_results();
        dump = match self.unique {
            None => dump,
            Some(Uniqueness::Flag(is_unique)) => dump.with_unique(is_unique),
            Some(Uniqueness::By(name)) => dump.with_unique_by(name.parse().map_err(wrong)?),
        };
        if let Some(base) = self.base {
            dump = dump.with_base(base);
        }
        for name in words(&self.from) {
            dump = dump.with_import(Format::importable(name).map_err(wrong)?);
        }
        let filters = Filters { only: parsed(&self.only)?, policy: self.policy };
        for only in &filters.only {
            dump = dump.with_only(only.clone());
        }
        Ok((dump, filters))
    }
}

/// The filters of a run, which know afterwards whether they have matched.
pub(crate) struct Filters {
    only: Vec<Only>,
    policy: WarningPolicy,
}

impl Filters {
    pub fn warn_of_unmatched(&self, py: Python<'_>) -> PyResult<()> {
        let unmatched = self.only.iter().filter_map(Only::warning_if_unmatched).collect();
        warn_about_run(py, unmatched, &self.policy)
    }
}

/// Makes a dump draw Roblox models whole.
pub(crate) fn with_scenes(
    py: Python<'_>,
    dump: Dump,
    assets: Option<Paths>,
    limits: &Limits,
    policy: &WarningPolicy,
) -> PyResult<Dump> {
    let paths = assets.map(|paths| paths.0).unwrap_or_default();
    let assets = py.detach(|| Assets::new(&paths, limits)).map_err(|error| {
        raise_for(&error, paths.iter().map(PathBuf::as_path).find(|path| !path.exists()))
    })?;
    warn_about_run(py, assets.warnings().to_vec(), policy)?;
    Ok(dump.with_scenes(assets))
}

/// Gives the warnings that concern no single file as Python's own. A denied one raises.
fn warn_about_run(py: Python<'_>, warnings: Vec<Warning>, policy: &WarningPolicy) -> PyResult<()> {
    for text in texts(&policy.apply(warnings).map_err(raise)?) {
        PyErr::warn(py, &py.get_type::<PyUserWarning>(), &std::ffi::CString::new(text)?, 1)?;
    }
    Ok(())
}

pub(crate) fn output_choices(
    to: Option<&str>,
    mesh_version: Option<NumberOrWord>,
    vertex_size: Option<u32>,
) -> PyResult<OutputChoices> {
    let mut choices = OutputChoices::default();
    choices.to = to.map(str::parse).transpose().map_err(wrong)?;
    choices.mesh_version = mesh_version.map(NumberOrWord::parse).transpose()?;
    choices.vertex_size = vertex_size;
    Ok(choices)
}

/// What to take from each mesh.
pub(crate) struct Shaping {
    pub lod: Option<NumberOrWord>,
    pub pose: Option<BTreeMap<String, f32>>,
    pub collision: bool,
    pub scale: f32,
    pub turn: f32,
    pub center: bool,
    pub texture: Option<PathBuf>,
}

impl Shaping {
    pub fn options(self) -> PyResult<Options> {
        let mut options = Options::default()
            .with_collision(self.collision)
            .with_scale(self.scale)
            .with_turn(self.turn)
            .with_center(self.center);
        if let Some(lod) = self.lod {
            options = options.with_lod(lod.parse()?);
        }
        for (name, weight) in self.pose.into_iter().flatten() {
            options = options.with_pose(name, weight);
        }
        options.check().map_err(wrong)?;
        let Some(path) = self.texture else { return Ok(options) };
        options.with_texture_file(&path).map_err(|error| raise_for(&error, Some(&path)))
    }
}
