//! Reads game mesh files without copying them: Roblox FileMesh 1.00 to 7.00 and unions, Second
//! Life mesh assets, STF and Freelancer `.dfm`.
//!
//! There are three levels, and each is paid for only when it is used:
//!
//! | Level | Call | Gives |
//! |---|---|---|
//! | View | `parse(&bytes)` | borrowed slices whose lengths are right |
//! | Check | `validate()` | every index and range in bounds, and warnings for what is odd |
//! | Scene | `Scene::from_asset(..)` | native, aligned, format-neutral arrays |
//!
//! ```
//! let file = zeromesh::MeshFile::read("corpus/roblox/head-5.00.mesh")?;
//! let mesh = zeromesh::roblox::Mesh::parse(file.bytes())?;
//! mesh.validate()?;
//! let faces = mesh.level_faces(0).unwrap(); // points into the file's bytes
//! println!("{} triangles within {:?}", faces.len(), mesh.bounds());
//! # Ok::<(), zeromesh::Error>(())
//! ```
//!
//! [`Asset::parse`] recognises any of the formats by content. Bad input gives an [`Error`] with a
//! kind and a place, and what a file may cost is bounded by [`Limits`].
//!
//! # Features
//!
//! With `default-features = false` the crate reads, validates and writes Roblox meshes that hold
//! no Draco geometry. The default, `cli`, is `full` plus the command-line tool.
//!
//! | Feature | Adds |
//! |---|---|
//! | `roblox-draco` | reading the Draco geometry that Roblox writes into version 7.00 |
//! | `draco` | reading any Draco geometry, and writing it |
//! | `roblox-csg`, `second-life`, `stf`, `freelancer` | the other formats |
//! | `gzip`, `zstd` | those wrappers |
//! | `formats` | all of the above |
//! | `xz`, `bzip2` | those wrappers |
//! | `mmap` | `MeshFile::map` |
//! | `scene` | the `scene` module, and posing heads on the CPU |
//! | `images` | PNG, JPEG and TGA images in a scene, such as STF's |
//! | `textures` | `images`, and Freelancer with its own |
//! | `export` | glTF, OBJ and Roblox meshes from a scene |
//! | `interchange` | glTF and OBJ into a scene |
//! | `webp` | `images`, and WebP too |
//! | `import` | `interchange`, `textures` and `webp` |
//! | `roblox-scenes` | Roblox models and places into a scene |
//! | `preview` | pictures |
//! | `dump` | folders, tar and zip, in parallel |
//! | `seven-zip` | 7z archives |
//! | `roblox-models` | the unions inside models and places |
//! | `archives` | `dump`, `xz`, `bzip2`, `seven-zip` and `roblox-models` |
//! | `convert` | converting files and dumps on disk |
//! | `full` | all of the above |
//! | `libzstd` | the faster zstd decoder in C, which the tool uses |
//! | `roblox-cache` | the Roblox client's database, through SQLite in C; the tool has it |
//! | `draco-rs` | Google's C++ Draco decoder as a choice; needs CMake and libclang |

// Code that several features share is compiled in every build, so a partial build leaves some of it
// unused. The default build uses all of it, and there unused code is reported.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod asset;
mod bytes;
#[cfg(feature = "dump")]
mod container;
#[cfg(feature = "convert")]
pub mod convert;
#[cfg(feature = "dump")]
pub mod dump;
mod error;
#[cfg(feature = "export")]
pub mod export;
mod file;
#[cfg(feature = "freelancer")]
pub mod freelancer;
mod geometry;
#[cfg(feature = "scene")]
pub mod import;
#[cfg(any(feature = "stf", feature = "interchange"))]
mod json;
mod kernels;
mod limits;
pub mod roblox;
#[cfg(feature = "roblox-csg")]
pub mod roblox_csg;
#[cfg(any(feature = "roblox-models", feature = "roblox-scenes"))]
mod roblox_model;
#[cfg(feature = "scene")]
pub mod scene;
mod scratch;
#[cfg(feature = "second-life")]
pub mod second_life;
#[cfg(feature = "stf")]
pub mod stf;

pub use asset::{Asset, Format, MeshReport, Report};
pub use bytes::{F32, U16, U32};
pub use error::{
    Error, ErrorKind, Remedy, Result, Skip, Warning, WarningCode, WarningPolicy, printable,
};
#[cfg(any(feature = "convert", feature = "roblox-cache"))]
pub use file::temporary::remove_temporary_files;
pub use file::{MeshFile, unwrap};
pub use geometry::bounds::Bounds;
pub use limits::Limits;
#[cfg(feature = "scene")]
pub use scene::Scene;
pub use scratch::Scratch;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
