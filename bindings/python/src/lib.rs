//! The Python module. `zeromesh.pyi` describes it.
#![allow(clippy::too_many_arguments, reason = "they are keywords")]

mod batch;
mod error;
mod limits;
mod open;
mod options;
mod record;
mod roblox;
mod scene;
mod source;
mod view;
mod walk;
mod write;

use pyo3::prelude::*;

/// Reads Roblox, Second Life, STF and Freelancer meshes without copying them.
#[pymodule(name = "zeromesh")]
mod module {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::batch::{convert, extract, roblox_cache, scan};
    #[pymodule_export]
    use super::error::Error;
    #[pymodule_export]
    use super::limits::PyLimits;
    #[pymodule_export]
    use super::open::{open, open_scene, parse};
    #[pymodule_export]
    use super::roblox::{Facs, RobloxMesh, RobloxSkin};
    #[pymodule_export]
    use super::scene::Scene;
    #[pymodule_export]
    use super::scene::parts::{
        Corrective, Image, Level, Material, Mesh, MorphTarget, Node, Pose, Primitive, Sampler,
        Skin, Transform,
    };
    #[pymodule_export]
    use super::{walk::walk, write::write};

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))?;
        module.add("NotFoundError", super::error::not_found_class(module.py())?)
    }
}
