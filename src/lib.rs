//! Reads game mesh files without copying them: Roblox FileMesh 1.00 to 7.00 and unions, Second
//! Life mesh assets, STF and Freelancer `.dfm`.
//!
//! From any file to its triangles:
//!
//! ```
//! use zeromesh::Scene;
//!
//! fn main() -> zeromesh::Result<()> {
//!     let scene = Scene::open("corpus/second-life/mushroom.llmesh")?;
//!     for [a, b, c] in scene.triangles()? {
//!         println!("{a:?} {b:?} {c:?}");
//!     }
//!     Ok(())
//! }
//! ```
//!
//! A scene is a copy. A view borrows from the file, and costs next to nothing:
//!
//! ```
//! let file = zeromesh::MeshFile::read("corpus/roblox/head-5.00.mesh")?;
//! let mesh = zeromesh::roblox::Mesh::parse(file.bytes())?; // constant time, no allocation
//! mesh.validate()?; // every index and range is in bounds
//! let faces = mesh.level_faces(0).unwrap(); // points into the file's bytes
//! println!("{} triangles within {:?}", faces.len(), mesh.bounds());
//! # Ok::<(), zeromesh::Error>(())
//! ```
//!
//! Bad input gives an [`Error`] with a kind and a place. What is odd, repaired or dropped gives a
//! [`Warning`] with a code. What a file may cost is bounded by [`Limits`].
//!
//! # Which way in
//!
//! If in doubt, take the first.
//!
//! | You have | You want | Take |
//! |---|---|---|
//! | A path | Native arrays, with nodes, skins and materials | [`Scene::open`] |
//! | A Roblox model and folders or archives of its assets; or `archive!member` | The same | [`Scene::open_with_assets`] |
//! | Bytes, and no file system | The same | [`import::with_files`] |
//! | A Roblox mesh | Its own arrays, in place | [`roblox::Mesh::parse`] |
//! | A game mesh of any format | Its own arrays, or a quick [report](Asset::report) | [`Asset::parse`], and later perhaps [`Scene::from_asset`] |
//! | The same | To keep that view, or send it to a thread | [`OwnedAsset::new`] |
//! | The same | A vertex buffer and an index buffer | [`Asset::fill_buffers`] |
//! | Folders and archives | Each mesh in them, on all cores | [`dump::Dump`] |
//! | Your own arrays | A scene | [`Scene::from_level`], or [`Scene::from_parts`] |
//! | A scene | To change it | [`Scene::into_parts`] |
//! | A scene | A file, or its bytes | [`Scene::save`], or [`export`] |
//!
//! # Features
//!
//! With `default-features = false` the crate reads, validates and writes Roblox meshes that hold
//! no Draco geometry. The default, `cli`, is `full` plus the command-line tool. A feature that
//! another brings is named beside it.
//!
//! | Feature | Adds | Brings |
//! |---|---|---|
//! | `roblox-draco` | Reading the Draco geometry that Roblox writes into version 7.00, with no other crate | |
//! | `draco` | Reading any Draco geometry, and writing it | `roblox-draco` |
//! | `roblox-csg` | Unions and collision hulls | `zstd` |
//! | `second-life`, `stf`, `freelancer` | Those formats | |
//! | `gzip`, `zstd`, `xz`, `bzip2` | Meshes that are compressed so | |
//! | `formats` | The views of every format, and no scene | `draco`, `roblox-csg`, `second-life`, `stf`, `freelancer`, `gzip`, `zstd` |
//! | `mmap` | `MeshFile::map` | |
//! | `scene` | `Scene`, `fill_buffers`, and posing heads with `FaceRig` | |
//! | `images` | PNG, JPEG and TGA images in a scene, such as STF's | `scene` |
//! | `webp` | WebP images too | `images` |
//! | `textures` | Freelancer's own images | `images`, `freelancer` |
//! | `interchange` | glTF and OBJ into a scene | `images` |
//! | `import` | The same, with every kind of image | `interchange`, `textures`, `webp` |
//! | `roblox-scenes` | Roblox models and places into a scene | `images`, `roblox-csg` |
//! | `export` | The bytes of glTF, OBJ and Roblox meshes from a scene | `scene` |
//! | `preview` | Pictures | `export` |
//! | `dump` | Folders, tar and zip, in parallel. With `scene`, hashes of shapes too | `gzip`, `zstd` |
//! | `seven-zip` | 7z archives | `dump` |
//! | `roblox-models` | The unions inside models and places. With `roblox-scenes`, `Assets` too | `dump`, `roblox-csg` |
//! | `archives` | Every kind of archive | `dump`, `xz`, `bzip2`, `seven-zip`, `roblox-models` |
//! | `convert` | `Scene::save`, and converting files and dumps on disk | `dump`, `export` |
//! | `full` | All of the above, in pure Rust | `formats`, `archives`, `mmap`, `textures`, `convert`, `preview`, `import`, `roblox-scenes` |
//! | `libzstd` | The faster zstd decoder in C | `zstd` |
//! | `roblox-cache` | The Roblox client's database, through SQLite in C | `dump` |
//! | `cli` | The tool | `full`, `libzstd`, `roblox-cache` |
//! | `draco-rs` | Google's C++ Draco decoder as a choice; needs CMake and libclang | `draco` |

// Code that several features share is compiled in every build, so a partial build leaves some of it
// unused. The default build uses all of it, and there unused code is reported.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
// The documentation links to what other features bring, and is checked in the default build.
#![cfg_attr(not(feature = "cli"), allow(rustdoc::broken_intra_doc_links))]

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

pub use asset::{Asset, Format, MeshReport, OwnedAsset, Report};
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

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding/library.md")]
struct LibraryGuide;
