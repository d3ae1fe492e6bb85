//! The `.slm` file in which the viewer remembers an upload.

use super::llsd::{Map, Value};
use super::mesh::{Mesh, read_header};
use crate::bytes::{Cursor, offset_in};
use crate::error::{Error, Result, Warning};
use crate::limits::Limits;
use std::borrow::Cow;

const SECTION: &str = "slm container";

/// An `.slm` file: one or more whole mesh assets, borrowed in place.
#[derive(Clone, Debug)]
pub struct Container<'a> {
    pub(crate) limits: Limits,
    header: Map<'a>,
    meshes: Vec<Mesh<'a>>,
}

pub(crate) struct Instance<'a> {
    pub mesh: Option<usize>,
    pub label: Cow<'a, str>,
    /// Column-major, from the unit cube, with Z up.
    pub transform: Option<[f32; 16]>,
}

impl<'a> Container<'a> {
    /// Reads the container and the header of each asset.
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::parse_with(bytes, &Limits::default())
    }

    /// Like [`parse`](Self::parse), under other limits.
    pub fn parse_with(bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        let (header, _) = read_header(&mut Cursor::new(bytes), limits)?;
        let Some(list) = header.get("mesh").and_then(|list| list.as_array()) else {
            return Err(Error::unrecognised(
                "binary LLSD that is neither a mesh asset nor an .slm container",
            ));
        };
        let place = (SECTION, header.offset());
        limits.budget().charge(list.len(), size_of::<Mesh<'_>>(), place)?;
        let meshes = list.iter().enumerate().map(|(index, item)| {
            let asset = match (item, item.as_text().map(|text| text.to_bytes())) {
                (Value::Binary(asset), _) | (_, Some(Cow::Borrowed(asset))) => asset,
                _ => {
                    return Err(Error::invalid(
                        place,
                        format_args!("expected mesh {index} as a counted string"),
                    ));
                }
            };
            // A cursor into the whole file keeps the offsets of errors true.
            let mut file = Cursor::new(bytes);
            file.bytes(offset_in(bytes, asset).unwrap_or(0), SECTION)?;
            Mesh::read(file.split(asset.len(), SECTION)?, limits).map_err(|error| {
                match error.kind() {
                    crate::error::ErrorKind::Unrecognised => {
                        Error::invalid(place, format_args!("mesh {index} is {error}"))
                    }
                    _ => error,
                }
            })
        });
        Ok(Self { limits: *limits, header, meshes: meshes.collect::<Result<_>>()? })
    }

    /// The whole map, with `version`, `name` and `instance`.
    pub fn header(&self) -> Map<'a> {
        self.header
    }

    /// The assets.
    pub fn meshes(&self) -> &[Mesh<'a>] {
        &self.meshes
    }

    /// The places where the assets stand.
    pub(crate) fn instances(&self) -> impl Iterator<Item = Instance<'a>> {
        let list = self.header.get("instance").and_then(|list| list.as_array()).unwrap_or_default();
        list.iter().map(|instance| {
            let [mesh, label, transform] =
                instance.as_map().unwrap_or_default().fields(["mesh_id", "label", "transform"]);
            Instance {
                mesh: mesh.and_then(|mesh| mesh.as_integer()?.try_into().ok()),
                label: label.and_then(|label| Some(label.as_text()?.to_str())).unwrap_or_default(),
                transform: transform.and_then(|matrix| matrix.as_floats()),
            }
        })
    }

    /// Validates every asset as [`Mesh::validate`] does, under one shared limit.
    pub fn validate(&self) -> Result<Vec<Warning>> {
        Mesh::survey_all(&self.meshes, &self.limits).map(|(_, warnings)| warnings)
    }
}
