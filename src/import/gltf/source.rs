//! Buffers, and the numbers that accessors and Draco streams make of them.

use super::files;
use super::json::{Object, SECTION};
use crate::error::{Error, Result};
use crate::limits::Budget;
use draco_gltf::meshopt::{self, MeshoptFilter, MeshoptMode};
use draco_gltf::{Document, DocumentAccessorSource, ResourceStore};
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

pub(super) const MESHOPT: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];

/// The elements of an accessor, as they are stored but without gaps.
pub(super) struct Values {
    pub count: usize,
    pub width: usize,
    pub component: u32,
    pub is_normalised: bool,
    pub bytes: Vec<u8>,
}

impl Values {
    #[inline]
    fn raw<const N: usize>(&self, at: usize) -> [u8; N] {
        self.bytes.as_chunks().0.get(at).copied().unwrap_or([0; N])
    }

    /// Number `at` of all the components.
    #[inline]
    pub fn whole(&self, at: usize) -> u32 {
        match self.component {
            5120 | 5121 => self.raw::<1>(at)[0].into(),
            5122 | 5123 => u16::from_le_bytes(self.raw(at)).into(),
            5126 => f32::from_le_bytes(self.raw(at)) as u32,
            _ => u32::from_le_bytes(self.raw(at)),
        }
    }

    #[inline]
    fn float(&self, at: usize) -> f32 {
        let (value, full) = match self.component {
            5126 => return f32::from_le_bytes(self.raw(at)),
            5120 => (i8::from_le_bytes(self.raw(at)).into(), 127.0),
            5121 => (self.whole(at) as f32, 255.0),
            5122 => (i16::from_le_bytes(self.raw(at)).into(), 32767.0),
            5123 => (self.whole(at) as f32, 65535.0),
            5124 => (self.whole(at).cast_signed() as f32, i32::MAX as f32),
            _ => (self.whole(at) as f32, u32::MAX as f32),
        };
        if self.is_normalised { (value / full).max(-1.0) } else { value }
    }

    /// Components that an element lacks are 1, as an alpha is.
    #[inline]
    pub fn get<const N: usize>(&self, element: usize) -> [f32; N] {
        std::array::from_fn(|at| {
            if at < self.width { self.float(element * self.width + at) } else { 1.0 }
        })
    }
}

pub(super) struct Source<'d> {
    document: &'d Document,
    store: ResourceStore,
    pub folder: Option<&'d Path>,
    /// Many primitives can share an accessor.
    read: HashMap<usize, Rc<Values>>,
    /// All this is gone once the scene is made, so it is a step of its own.
    pub budget: Budget,
}

fn meshopt_of(object: Object<'_>) -> Option<Object<'_>> {
    MESHOPT.iter().find_map(|name| object.extension(name))
}

impl<'d> Source<'d> {
    pub fn new(
        document: &'d Document,
        binary: Option<&[u8]>,
        folder: Option<&'d Path>,
        budget: Budget,
    ) -> Result<Self> {
        let store = ResourceStore { buffers: Vec::new() };
        let mut source = Self { document, store, folder, read: HashMap::new(), budget };
        let root = Object::root(document.as_json());
        let mut is_target = vec![false; root.count("buffers")];
        for view in root.all("bufferViews").filter(|view| meshopt_of(*view).is_some()) {
            is_target[view.require("buffer")?.follow("buffers")?.index] = true;
        }
        for buffer in root.all("buffers") {
            let size = buffer.require("byteLength")?.whole()?;
            let is_fallback = meshopt_of(buffer).is_some_and(|meshopt| meshopt.is("fallback"));
            let bytes = match binary.filter(|_| buffer.index == 0) {
                _ if buffer.get("uri").is_some() && !is_fallback => {
                    files::load(buffer, folder, size, &mut source.budget)?
                }
                Some(binary) if !is_fallback => binary.to_vec(),
                _ if is_fallback || is_target[buffer.index] => {
                    source.budget.charge(size, 1, SECTION)?;
                    vec![0; size]
                }
                _ => return Err(buffer.fault("it has no data")),
            };
            if bytes.len() < size {
                let message = format_args!(
                    "buffers[{}]: expected {size} bytes, found {}",
                    buffer.index,
                    bytes.len()
                );
                return Err(Error::truncated(SECTION, message));
            }
            source.store.buffers.push(bytes);
        }
        root.all("bufferViews").try_for_each(|view| source.expand(view))?;
        Ok(source)
    }

    fn range(&self, view: Object<'_>) -> Result<(usize, Range<usize>)> {
        let buffer = view.require("buffer")?.follow("buffers")?.index;
        let start = view.whole_or("byteOffset", 0)?;
        let end = start.saturating_add(view.require("byteLength")?.whole()?);
        match self.store.buffers[buffer].len() {
            size if end > size => {
                Err(view.fault(format_args!("it ends at byte {end} of a buffer of {size}")))
            }
            _ => Ok((buffer, start..end)),
        }
    }

    pub fn view(&self, view: Object<'_>) -> Result<&[u8]> {
        self.range(view).map(|(buffer, range)| &self.store.buffers[buffer][range])
    }

    /// Decodes a view that meshopt has compressed, into its place.
    fn expand(&mut self, view: Object<'_>) -> Result<()> {
        let Some(packed) = meshopt_of(view) else { return Ok(()) };
        let (buffer, range) = self.range(view)?;
        let count = packed.require("count")?.whole()?;
        let stride = packed.require("byteStride")?.whole()?;
        if count.checked_mul(stride).is_none_or(|size| size > range.len()) {
            return Err(
                view.fault(format_args!("{count} elements of {stride} bytes do not fit in it"))
            );
        }
        self.budget.charge(count, stride, SECTION)?;
        let mut bytes = vec![0; count * stride];
        let stream = self.view(packed)?;
        let filter = Some(packed.text("filter")).filter(|name| !name.is_empty()).unwrap_or("NONE");
        let mut decode = || {
            let mode = MeshoptMode::from_name(packed.text("mode"))?;
            meshopt::decode_buffer_view(
                &mut bytes,
                stream,
                mode,
                MeshoptFilter::from_name(filter)?,
                count,
                stride,
            )
        };
        decode().map_err(|error| view.fault(error))?;
        self.store.buffers[buffer][range.start..][..bytes.len()].copy_from_slice(&bytes);
        Ok(())
    }

    /// The accessor that `link` names, whose elements have at least `width` components.
    pub fn values(&mut self, link: Object<'_>, width: usize) -> Result<Rc<Values>> {
        let accessor = link.follow("accessors")?;
        let values = match self.read.get(&accessor.index) {
            Some(values) => values.clone(),
            None => Rc::new(self.load(accessor)?),
        };
        self.read.insert(accessor.index, values.clone());
        if values.width < width {
            return Err(
                accessor.fault(format_args!("expected {width} components, found {}", values.width))
            );
        }
        Ok(values)
    }

    fn load(&mut self, accessor: Object<'_>) -> Result<Values> {
        let count = accessor.require("count")?.whole()?;
        let width = match accessor.text("type") {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            other => return Err(accessor.fault(format_args!("the type `{other}` has no use here"))),
        };
        let component = accessor.require("componentType")?.whole()?;
        if !(5120..=5126).contains(&component) {
            return Err(accessor.fault(format_args!("there is no component type {component}")));
        }
        self.budget.charge(count, 4 * width, SECTION)?;
        // Without a view and without sparse values, all is zero.
        let mut bytes = Vec::new();
        if accessor.get("bufferView").or(accessor.get("sparse")).is_some() {
            let reader = DocumentAccessorSource::new(self.document, &self.store);
            bytes = reader
                .read_accessor(accessor.index)
                .map_err(|error| match error {
                    draco_gltf::Error::Extension(cause) => accessor.fault(cause),
                    error => accessor.fault(error),
                })?
                .bytes;
        }
        Ok(Values {
            count,
            width,
            component: component as u32,
            is_normalised: accessor.is("normalized"),
            bytes,
        })
    }
}
