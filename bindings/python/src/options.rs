//! The keywords that several functions share.

use crate::PyLimits;
use crate::error::{raise, texts};
use pyo3::exceptions::{PyUserWarning, PyValueError};
use pyo3::prelude::*;
use std::collections::BTreeMap;
use std::path::PathBuf;
use zeromesh::dump::{Assets, Dump, Only};
use zeromesh::scene::Options;
use zeromesh::{Format, Limits, WarningPolicy};

#[derive(FromPyObject)]
pub(crate) enum OneOrMany<T> {
    One(T),
    Many(Vec<T>),
}

impl<T> OneOrMany<T> {
    pub fn as_slice(&self) -> &[T] {
        match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Many(many) => many,
        }
    }
}

pub(crate) type Paths = OneOrMany<PathBuf>;
pub(crate) type Words = Option<OneOrMany<String>>;

pub(crate) fn wrong(error: zeromesh::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// Reads the keywords `deny` and `allow`.
pub(crate) fn policy(deny: &Words, allow: &Words) -> PyResult<WarningPolicy> {
    let deny = deny.iter().flat_map(OneOrMany::as_slice);
    let allow = allow.iter().flat_map(OneOrMany::as_slice);
    WarningPolicy::from_names(deny, allow).map_err(wrong)
}

/// What to read, and how.
pub(crate) struct Inputs<'a> {
    pub paths: &'a Paths,
    pub only: Words,
    pub unique: bool,
    pub base: Option<PathBuf>,
    pub jobs: Option<usize>,
    pub limits: Option<&'a PyLimits>,
    pub policy: WarningPolicy,
}

impl Inputs<'_> {
    /// With its filters, for [`warn_of_unmatched`].
    pub fn dump(self) -> PyResult<(Dump, Vec<Only>)> {
        let mut dump = Dump::new(self.paths.as_slice())
            .with_jobs(self.jobs.unwrap_or(0))
            .with_limits(&PyLimits::or_default(self.limits))
            .with_unique(self.unique)
            .with_warning_policy(self.policy)
            .with_small_results();
        if let Some(base) = self.base {
            dump = dump.with_base(base);
        }
        let filters = self.only.iter().flat_map(OneOrMany::as_slice).map(|only| only.parse());
        let filters = filters.collect::<zeromesh::Result<Vec<Only>>>().map_err(wrong)?;
        for only in &filters {
            dump = dump.with_only(only.clone());
        }
        Ok((dump, filters))
    }
}

/// Makes a dump read the glTF and OBJ files that are named, and those of `formats` anywhere.
pub(crate) fn with_imports(dump: Dump, formats: Words) -> PyResult<Dump> {
    let mut names = formats.iter().flat_map(OneOrMany::as_slice);
    names.try_fold(dump.with_named_imports(), |dump, name| match name.as_str() {
        "gltf" => Ok(dump.with_import(Format::Gltf)),
        "obj" => Ok(dump.with_import(Format::Obj)),
        _ => Err(PyValueError::new_err("`from_` holds \"gltf\" or \"obj\"")),
    })
}

/// Makes a dump draw Roblox models whole.
pub(crate) fn with_scenes(
    py: Python<'_>,
    dump: Dump,
    assets: Option<Paths>,
    limits: &Limits,
    policy: &WarningPolicy,
) -> PyResult<Dump> {
    let assets = py
        .detach(|| Assets::new(assets.iter().flat_map(OneOrMany::as_slice), limits))
        .map_err(raise)?;
    for text in texts(&policy.apply(assets.warnings().to_vec()).map_err(raise)?) {
        warn(py, &text)?;
    }
    Ok(dump.with_scenes(assets))
}

fn warn(py: Python<'_>, message: &str) -> PyResult<()> {
    PyErr::warn(py, &py.get_type::<PyUserWarning>(), &std::ffi::CString::new(message)?, 1)
}

pub(crate) fn warn_of_unmatched(py: Python<'_>, filters: &[Only]) -> PyResult<()> {
    filters
        .iter()
        .filter(|only| !only.has_matched())
        .try_for_each(|only| warn(py, &format!("`only` matched no mesh: {only}")))
}

#[derive(FromPyObject)]
pub(crate) enum Lod {
    Number(usize),
    Word(String),
}

/// What to take from each mesh.
pub(crate) struct Shaping {
    pub lod: Option<Lod>,
    pub pose: Option<BTreeMap<String, f32>>,
    pub collision: bool,
    pub scale: f32,
    pub turn: f32,
    pub center: bool,
    pub texture: Option<PathBuf>,
}

impl Shaping {
    pub fn options(self) -> PyResult<Options> {
        if !(self.scale.is_normal() && self.scale > 0.0 && self.turn.is_finite()) {
            return Err(PyValueError::new_err("`scale` must be above 0, and `turn` finite"));
        }
        let options = Options::default()
            .with_collision(self.collision)
            .with_scale(self.scale)
            .with_turn(self.turn)
            .with_center(self.center);
        let mut options = match self.texture {
            Some(path) => zeromesh::MeshFile::read(path)
                .and_then(|file| options.with_texture(file.bytes()))
                .map_err(raise)?,
            None => options,
        };
        for (name, weight) in self.pose.into_iter().flatten() {
            options = options.with_pose(name, weight);
        }
        match self.lod {
            None => Ok(options),
            Some(Lod::Number(level)) => Ok(options.with_level(level)),
            Some(Lod::Word(word)) if word == "last" => Ok(options.with_last_level()),
            Some(Lod::Word(_)) => Err(PyValueError::new_err("`lod` is a number or \"last\"")),
        }
    }
}
