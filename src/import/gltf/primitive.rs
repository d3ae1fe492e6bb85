//! One primitive's attributes and indices, from accessors or from Draco.

use super::draco::Decoded;
use super::json::SECTION;
use super::lists::{At, Attributes};
use super::schema::Primitive;
use super::source::Source;
use super::values::Values;
use crate::error::Result;
use crate::import::assembly::Assembly;
use crate::scene::Topology;

/// In the order of glTF's numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
}

impl Mode {
    pub fn of(primitive: &Primitive<'_>) -> Option<Self> {
        use Mode::*;
        let all = [Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan];
        primitive.mode.map_or(Some(Triangles), |mode| all.get(mode).copied())
    }

    /// The most indices of a list that one stored index becomes.
    pub fn growth(self) -> usize {
        match self {
            Self::Points | Self::Lines | Self::Triangles => 1,
            Self::LineLoop | Self::LineStrip => 2,
            Self::TriangleStrip | Self::TriangleFan => 3,
        }
    }

    fn topology(self) -> Topology {
        match self {
            Self::Points => Topology::Points,
            Self::Lines | Self::LineLoop | Self::LineStrip => Topology::Lines,
            Self::Triangles | Self::TriangleStrip | Self::TriangleFan => Topology::Triangles,
        }
    }

    /// Strips, fans and loops become lists.
    fn listed(self, mut run: Vec<u32>) -> Vec<u32> {
        let thirds = 2..run.len();
        match self {
            Self::LineLoop | Self::LineStrip => {
                run.extend(run.first().copied().filter(|_| self == Self::LineLoop));
                run.windows(2).flatten().copied().collect()
            }
            // Every other triangle of a strip is wound the other way.
            Self::TriangleStrip => thirds
                .flat_map(|at| [run[at - 2], run[at - 1 + at % 2], run[at - at % 2]])
                .collect(),
            Self::TriangleFan => thirds.flat_map(|at| [run[at - 1], run[at], run[0]]).collect(),
            _ => run,
        }
    }
}

pub(super) struct Geometry<'d> {
    pub primitive: &'d Primitive<'d>,
    pub at: At,
    pub source: &'d Source<'d>,
    decoded: Option<Decoded>,
    pub vertices: usize,
    pub topology: Topology,
    /// Each is below `vertices`.
    pub indices: Vec<u32>,
    /// Indices at the end that make no whole triangle or line.
    pub left_over: usize,
}

impl<'d> Geometry<'d> {
    /// `None` for a primitive without positions, which glTF says to pass over.
    pub fn read(
        primitive: &'d Primitive<'d>,
        at: At,
        source: &'d Source<'d>,
        assembly: &mut Assembly<'_>,
    ) -> Result<Option<Self>> {
        let decoded = primitive
            .extensions
            .draco
            .as_ref()
            .map(|draco| Decoded::new(draco, source, at))
            .transpose()?;
        let mode = if decoded.is_some() { Some(Mode::Triangles) } else { Mode::of(primitive) };
        let mode = mode.ok_or_else(|| {
            at.fault(format_args!("there is no mode {}", primitive.mode.unwrap_or(0)))
        })?;
        let mut geometry = Self {
            primitive,
            at,
            source,
            decoded,
            vertices: 0,
            topology: mode.topology(),
            indices: Vec::new(),
            left_over: 0,
        };
        let Some(positions) = geometry.attribute("POSITION", 3)? else { return Ok(None) };
        let vertices = positions.count;
        let mut run = match &geometry.decoded {
            Some(decoded) => decoded.indices(),
            None => {
                let stored =
                    primitive.indices.map(|index| source.values(index, 1, at)).transpose()?;
                let count = stored.as_ref().map_or(vertices, |stored| stored.count);
                assembly.budget.afford(count, mode.growth() * size_of::<u32>(), SECTION)?;
                (0..count)
                    .map(|element| {
                        stored.as_ref().map_or(element as u32, |stored| stored.whole(element, 0))
                    })
                    .collect()
            }
        };
        if let Some(index) = run.iter().find(|&&index| index as usize >= vertices) {
            return Err(at.fault(format_args!("expected an index below {vertices}, found {index}")));
        }
        geometry.left_over = match mode {
            Mode::Lines => run.len() % 2,
            Mode::Triangles => run.len() % 3,
            _ => 0,
        };
        run.truncate(run.len() - geometry.left_over);
        geometry.vertices = vertices;
        geometry.indices = mode.listed(run);
        assembly.charge(geometry.indices.len(), size_of::<u32>())?;
        Ok(Some(geometry))
    }

    pub fn has(&self, name: &str) -> bool {
        self.primitive.attributes.peek(name).is_some()
    }

    /// Without normals, glTF has each triangle lit by its own.
    pub fn is_flat(&self) -> bool {
        self.topology == Topology::Triangles && !self.has("NORMAL")
    }

    pub fn attribute(&self, name: &str, width: usize) -> Result<Option<Values<'d>>> {
        let id = self.primitive.extensions.draco.as_ref().and_then(|draco| draco.ids.peek(name));
        let Some((decoded, id)) = self.decoded.as_ref().zip(id) else {
            return self.stored(&self.primitive.attributes, name, width);
        };
        let accessor =
            self.source.root.accessors.linked(self.primitive.attributes.take(name), self.at)?;
        let values = accessor
            .map(|accessor| decoded.values(id, accessor.is_normalised, self.at))
            .transpose()?;
        match values {
            Some(values) if values.width < width => {
                Err(self.at.fault(format_args!("expected {width} components in {name}")))
            }
            values => self.of_whole_length(name, values),
        }
    }

    /// An attribute of the primitive or of one of its morph targets.
    pub fn stored(
        &self,
        set: &Attributes<'_>,
        name: &str,
        width: usize,
    ) -> Result<Option<Values<'d>>> {
        self.of_whole_length(
            name,
            set.take(name).map(|index| self.source.values(index, width, self.at)).transpose()?,
        )
    }

    fn of_whole_length(
        &self,
        name: &str,
        values: Option<Values<'d>>,
    ) -> Result<Option<Values<'d>>> {
        match &values {
            Some(Values { count, .. }) if *count < self.vertices => Err(self
                .at
                .fault(format_args!("{name} has {count} elements for {} vertices", self.vertices))),
            _ => Ok(values),
        }
    }
}
