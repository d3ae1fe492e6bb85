//! Buffers, views and accessors. Each is loaded when it is first needed, and what lies in the file
//! as it is does not get copied.

use super::files;
use super::json::{SECTION, Text};
use super::lists::Location;
use super::schema::{Meshopt, Root, Sparse, SparsePart};
use super::values::{Component, Values};
use crate::bytes::shared::Shared;
use crate::error::{Error, Result};
use crate::import::assembly::Assembly;
use crate::import::interchange::companions::Companions;
use draco_gltf::meshopt::{self, MeshoptFilter, MeshoptMode};
use std::cell::OnceCell;

/// The steps that reading and sorting one entry of a sparse accessor takes.
const SPARSE_ENTRY_STEPS: usize = 8;

/// A parsed document, with the binary data that it refers to.
pub(super) struct Buffers<'d> {
    pub root: &'d Root<'d>,
    pub companions: Companions<'d>,
    /// The binary chunk of a GLB.
    binary: Option<&'d [u8]>,
    /// The content of each buffer that has a URI.
    loaded: Vec<OnceCell<Shared>>,
    /// The content of each view that meshopt has compressed.
    expanded: Vec<OnceCell<Shared>>,
}

/// Pays for reading binary data. Any number of objects can refer to the same bytes, so the size of
/// the file does not bound this time.
pub(super) fn count_reading(steps: usize, assembly: &mut Assembly<'_>) -> Result<()> {
    assembly.steps.spend(steps, SECTION, "reading data that is used many times")
}

fn cached(cell: &OnceCell<Shared>, load: impl FnOnce() -> Result<Shared>) -> Result<&[u8]> {
    if let Some(bytes) = cell.get() {
        return Ok(bytes);
    }
    let bytes = load()?;
    Ok(cell.get_or_init(|| bytes))
}

fn component(code: Option<usize>, accessor: Location) -> Result<Component> {
    let code = accessor.require(code, "componentType")?;
    Component::of_code(code)
        .ok_or_else(|| accessor.error(format_args!("there is no component type {code}")))
}

/// Cuts out the bytes of `count` elements of `size` bytes, each `stride` after the one before.
fn elements(view: &[u8], offset: usize, count: usize, size: usize, stride: usize) -> Option<&[u8]> {
    let length = match count {
        0 => 0,
        _ => (count - 1).checked_mul(stride)?.checked_add(size)?,
    };
    view.get(offset..)?.get(..length)
}

fn out_of_bounds(accessor: Location) -> Error {
    accessor.error("accessor range is out of bounds")
}

impl<'d> Buffers<'d> {
    pub fn new(root: &'d Root<'d>, binary: Option<&'d [u8]>, companions: Companions<'d>) -> Self {
        let loaded = vec![OnceCell::new(); root.buffers.len()];
        let expanded = vec![OnceCell::new(); root.views.len()];
        Self { root, companions, binary, loaded, expanded }
    }

    fn buffer(&self, index: usize, from: Location, assembly: &mut Assembly<'_>) -> Result<&[u8]> {
        let buffer = self.root.buffers.follow(index, from)?;
        let size = buffer.at.require(buffer.length, "byteLength")?;
        let bytes = match (&buffer.uri, self.binary) {
            (Some(uri), _) => cached(&self.loaded[index], || {
                let bytes = files::load(uri, self.companions).map_err(|error| {
                    let message =
                        format!("{}: cannot read `{}`: {error}", buffer.at, files::name(uri));
                    error.reworded(SECTION, message)
                })?;
                // Embedded data is free, since it is smaller than the text that it stands in.
                if !files::is_embedded(uri) {
                    assembly.budget.charge(bytes.len(), 1, SECTION)?;
                }
                Ok(bytes)
            })?,
            (None, Some(binary)) if index == 0 => binary,
            (None, _) => return Err(buffer.at.error("it has no data")),
        };
        if bytes.len() < size {
            let message =
                format_args!("{}: expected {size} bytes, found {}", buffer.at, bytes.len());
            return Err(Error::truncated(SECTION, message));
        }
        Ok(bytes)
    }

    /// The part of a buffer that the view at `view` names.
    fn range(
        &self,
        buffer: Option<usize>,
        start: usize,
        length: Option<usize>,
        view: Location,
        assembly: &mut Assembly<'_>,
    ) -> Result<&[u8]> {
        let bytes = self.buffer(view.require(buffer, "buffer")?, view, assembly)?;
        let end = start.saturating_add(view.require(length, "byteLength")?);
        bytes.get(start..end).ok_or_else(|| {
            view.error(format_args!("it ends at byte {end} of a buffer of {}", bytes.len()))
        })
    }

    /// The bytes of the buffer view that the object at `from` refers to.
    pub fn view(&self, index: usize, from: Location, assembly: &mut Assembly<'_>) -> Result<&[u8]> {
        let view = self.root.views.follow(index, from)?;
        match &view.extensions.meshopt {
            Some(packed) => {
                cached(&self.expanded[index], || self.expand(packed, view.at, assembly))
            }
            None => self.range(view.buffer, view.offset, view.length, view.at, assembly),
        }
    }

    fn expand(
        &self,
        packed: &Meshopt<'_>,
        view: Location,
        assembly: &mut Assembly<'_>,
    ) -> Result<Shared> {
        let &Meshopt { count, stride, .. } = packed;
        let stream = self.range(packed.buffer, packed.offset, packed.length, view, assembly)?;
        assembly.budget.charge(count, stride, SECTION)?;
        let mode =
            MeshoptMode::from_name(&packed.mode.shown()).map_err(|error| view.error(error))?;
        let filter = packed.filter.as_ref().map_or("NONE".into(), Text::shown);
        let filter = MeshoptFilter::from_name(&filter).map_err(|error| view.error(error))?;
        let mut bytes = vec![0; count * stride];
        meshopt::decode_buffer_view(&mut bytes, stream, mode, filter, count, stride)
            .map_err(|error| view.error(error))?;
        Ok(bytes.into())
    }

    /// The values of the accessor that the object at `from` refers to. Its elements must have at
    /// least `least_width` components.
    pub fn values(
        &self,
        index: usize,
        least_width: usize,
        from: Location,
        assembly: &mut Assembly<'_>,
    ) -> Result<Values<'_>> {
        let accessor = self.root.accessors.follow(index, from)?;
        let at = accessor.at;
        let width = match &*accessor.shape.shown() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            other => return Err(at.error(format_args!("the type `{other}` has no use here"))),
        };
        if width < least_width {
            return Err(at.error(format_args!("expected {least_width} components, found {width}")));
        }
        let count = at.require(accessor.count, "count")?;
        let component = component(accessor.component, at)?;
        let size = width * component.size();
        let mut values = Values {
            count,
            width,
            component,
            is_normalised: accessor.is_normalised,
            bytes: Default::default(),
            stride: size,
            replaced: Vec::new(),
        };
        if let Some(view) = self.root.views.follow_optional(accessor.view, at)? {
            let stride = if view.stride == 0 { size } else { view.stride };
            if stride < size {
                let message =
                    format_args!("elements of {size} bytes do not fit a stride of {stride}");
                return Err(view.at.error(message));
            }
            let bytes = self.view(view.at.index, at, assembly)?;
            let bytes = elements(bytes, accessor.offset, count, size, stride);
            values.bytes = bytes.ok_or_else(|| out_of_bounds(at))?.into();
            values.stride = stride;
        }
        if let Some(sparse) = &accessor.sparse {
            values.replaced = self.sparse_entries(sparse, size, at, assembly)?;
            if values.replaced.last().is_some_and(|&(element, _)| element as usize >= count) {
                return Err(at.error("a sparse index lies past its end"));
            }
        }
        Ok(values)
    }

    /// The elements of `size` bytes that a sparse accessor replaces, sorted by their number.
    fn sparse_entries(
        &self,
        sparse: &Sparse,
        size: usize,
        at: Location,
        assembly: &mut Assembly<'_>,
    ) -> Result<Vec<(u32, &[u8])>> {
        let mut read = |part: &SparsePart, size| {
            let view = self.view(at.require(part.view, "bufferView")?, at, assembly)?;
            elements(view, part.offset, sparse.count, size, size).ok_or_else(|| out_of_bounds(at))
        };
        let index_type = component(sparse.indices.component, at)?;
        let indices = read(&sparse.indices, index_type.size())?.chunks(index_type.size());
        let values = read(&sparse.values, size)?.chunks(size);
        assembly.budget.afford(sparse.count, size_of::<(u32, &[u8])>(), SECTION)?;
        count_reading(SPARSE_ENTRY_STEPS * sparse.count, assembly)?;
        let mut entries: Vec<_> =
            indices.map(|bytes| index_type.integer(bytes)).zip(values).collect();
        entries.sort_by_key(|&(element, _)| element);
        Ok(entries)
    }
}
