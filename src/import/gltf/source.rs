//! Buffers, views and accessors. Each is loaded when it is first needed, and nothing is copied that
//! lies in the file as it is.

use super::files;
use super::json::SECTION;
use super::lists::At;
use super::schema::{Meshopt, Root};
use super::values::{Component, Values};
use crate::bytes::shared::Shared;
use crate::error::{Error, Result};
use crate::import::companions::Companions;
use crate::limits::{Budget, Steps};
use draco_gltf::meshopt::{self, MeshoptFilter, MeshoptMode};
use std::cell::{OnceCell, RefCell};

pub(super) struct Source<'d> {
    pub root: &'d Root<'d>,
    pub companions: Companions<'d>,
    binary: Option<&'d [u8]>,
    buffers: Vec<OnceCell<Shared>>,
    /// The views that meshopt has compressed.
    expanded: Vec<OnceCell<Shared>>,
    /// All this is gone once the scene is made, so it is a step of its own.
    pub budget: RefCell<Budget>,
    steps: RefCell<Steps>,
}

fn cached(cell: &OnceCell<Shared>, load: impl FnOnce() -> Result<Shared>) -> Result<&[u8]> {
    match cell.get() {
        Some(bytes) => Ok(bytes),
        None => load().map(|bytes| &**cell.get_or_init(|| bytes)),
    }
}

impl<'d> Source<'d> {
    pub fn new(
        root: &'d Root<'d>,
        binary: Option<&'d [u8]>,
        companions: Companions<'d>,
        budget: Budget,
    ) -> Self {
        Self {
            root,
            companions,
            binary,
            buffers: vec![OnceCell::new(); root.buffers.len()],
            expanded: vec![OnceCell::new(); root.views.len()],
            steps: budget.limits.steps().into(),
            budget: budget.into(),
        }
    }

    pub fn spend(&self, steps: usize) -> Result<()> {
        self.steps.borrow_mut().spend(steps, SECTION, "reading data that is used many times")
    }

    fn buffer(&self, index: usize, from: At) -> Result<&[u8]> {
        let buffer = self.root.buffers.follow(index, from)?;
        let size = buffer.at.require(buffer.length, "byteLength")?;
        let bytes = match &buffer.uri {
            Some(uri) => cached(&self.buffers[index], || {
                let bytes = files::load(uri, buffer.at, self.companions)?;
                self.budget.borrow_mut().charge(bytes.len(), 1, SECTION).map(|()| bytes)
            })?,
            None => self
                .binary
                .filter(|_| index == 0)
                .ok_or_else(|| buffer.at.fault("it has no data"))?,
        };
        if bytes.len() < size {
            let message =
                format_args!("buffers[{index}]: expected {size} bytes, found {}", bytes.len());
            return Err(Error::truncated(SECTION, message));
        }
        Ok(bytes)
    }

    fn range(
        &self,
        buffer: Option<usize>,
        start: usize,
        length: Option<usize>,
        view: At,
    ) -> Result<&[u8]> {
        let bytes = self.buffer(view.require(buffer, "buffer")?, view)?;
        let end = start.saturating_add(view.require(length, "byteLength")?);
        bytes.get(start..end).ok_or_else(|| {
            view.fault(format_args!("it ends at byte {end} of a buffer of {}", bytes.len()))
        })
    }

    pub fn view(&self, index: usize, from: At) -> Result<&[u8]> {
        let view = self.root.views.follow(index, from)?;
        match &view.extensions.meshopt {
            Some(packed) => cached(&self.expanded[index], || self.expand(packed, view.at)),
            None => self.range(view.buffer, view.offset, view.length, view.at),
        }
    }

    fn expand(&self, packed: &Meshopt<'_>, view: At) -> Result<Shared> {
        let &Meshopt { count, stride, .. } = packed;
        let stream = self.range(packed.buffer, packed.offset, packed.length, view)?;
        self.budget.borrow_mut().charge(count, stride, SECTION)?;
        let mut bytes = vec![0; count * stride];
        let mut decode = || {
            let mode = MeshoptMode::from_name(&packed.mode.shown())?;
            let filter = MeshoptFilter::from_name(
                &packed.filter.as_ref().map_or("NONE".into(), |name| name.shown()),
            )?;
            meshopt::decode_buffer_view(&mut bytes, stream, mode, filter, count, stride)
        };
        decode().map_err(|error| view.fault(error))?;
        Ok(bytes.into())
    }

    /// `count` elements of `size` bytes, each `stride` after the last.
    fn elements(
        &self,
        view: usize,
        offset: usize,
        [count, size, stride]: [usize; 3],
        accessor: At,
    ) -> Result<&[u8]> {
        let length = count
            .checked_sub(1)
            .map_or(0, |steps| steps.saturating_mul(stride).saturating_add(size));
        let bytes = self.view(view, accessor)?.get(offset..).and_then(|rest| rest.get(..length));
        bytes.ok_or_else(|| accessor.fault("accessor range is out of bounds"))
    }

    /// An accessor whose elements have at least `least_width` components.
    pub fn values(&self, index: usize, least_width: usize, from: At) -> Result<Values<'_>> {
        let accessor = self.root.accessors.follow(index, from)?;
        let at = accessor.at;
        let component_of = |code: Option<usize>| {
            let code = at.require(code, "componentType")?;
            Component::of_code(code)
                .ok_or_else(|| at.fault(format_args!("there is no component type {code}")))
        };
        let width = match &*accessor.shape.shown() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            other => return Err(at.fault(format_args!("the type `{other}` has no use here"))),
        };
        if width < least_width {
            return Err(at.fault(format_args!("expected {least_width} components, found {width}")));
        }
        let count = at.require(accessor.count, "count")?;
        let component = component_of(accessor.component)?;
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
        if let Some(view) = self.root.views.linked(accessor.view, at)? {
            match view.stride {
                0 => {}
                stride if stride < size => {
                    return Err(view.at.fault(format_args!(
                        "elements of {size} bytes do not fit a stride of {stride}"
                    )));
                }
                stride => values.stride = stride,
            }
            values.bytes = self
                .elements(view.at.index, accessor.offset, [count, size, values.stride], at)?
                .into();
        }
        if let Some(sparse) = &accessor.sparse {
            let packed = |part: &super::schema::SparsePart, size| {
                let view = at.require(part.view, "bufferView")?;
                Ok::<_, Error>(
                    self.elements(view, part.offset, [sparse.count, size, size], at)?.chunks(size),
                )
            };
            let numbering = component_of(sparse.indices.component)?;
            let numbers =
                packed(&sparse.indices, numbering.size())?.map(|bytes| numbering.whole(bytes));
            self.budget.borrow().afford(sparse.count, size_of::<(u32, &[u8])>(), SECTION)?;
            self.spend(8 * sparse.count)?;
            values.replaced = numbers.zip(packed(&sparse.values, size)?).collect();
            values.replaced.sort_by_key(|own| own.0);
            if values.replaced.last().is_some_and(|last| last.0 as usize >= count) {
                return Err(at.fault("a sparse index lies past its end"));
            }
        }
        Ok(values)
    }
}
