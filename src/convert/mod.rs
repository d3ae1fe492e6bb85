//! Converts files and whole dumps. No input is overwritten, and no file is left half written.
//!
//! | To write | Take |
//! |---|---|
//! | A scene | [`Scene::save`](crate::Scene::save), or with settings [`Converter::save`] |
//! | One parsed asset | [`Converter::export`] or [`Converter::convert`] |
//! | Files, folders and archives | a [`Conversion`], which is a converter with a scene's options |
//! | What a user has typed | [`OutputChoices`], which gives the converter |
//!
//! ```
//! use zeromesh::convert::{Converter, Target};
//! use zeromesh::{Asset, MeshFile};
//!
//! let file = MeshFile::read("corpus/roblox/torus-3.00.mesh")?;
//! let asset = Asset::parse(file.bytes())?;
//! let coarse = Converter::new(Target::Obj).with_level(2).export(&asset, "torus.obj")?;
//! assert_eq!(String::from_utf8_lossy(&coarse.bytes).matches("\nf ").count(), 36);
//! # Ok::<(), zeromesh::Error>(())
//! ```

mod batch;
mod choices;
mod conversion;
mod converter;
mod output;
mod report;

pub use choices::{Destination, OutputChoices};
pub use conversion::Conversion;
pub use converter::{Converter, Target};
pub use output::guard::Guard;
pub use output::names::default_output;
pub use output::write::write_file;
pub use report::{Converted, Status};
