//! One primitive's attributes and indices, from accessors or from Draco.

use super::buffers::Buffers;
use super::draco::DracoMesh;
use super::json::SECTION;
use super::lists::{Attributes, Location};
use super::schema::Primitive;
use super::values::Values;
use crate::error::Result;
use crate::import::assembly::Assembly;
use crate::scene::Topology;

/// How a primitive's indices are grouped. The order is that of glTF's numbers.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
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

    /// Turns the indices of a strip, a fan or a loop into a plain list.
    fn to_list(self, mut run: Vec<u32>) -> Vec<u32> {
        let third_corners = 2..run.len();
        match self {
            Self::LineLoop | Self::LineStrip => {
                if let (Self::LineLoop, Some(&first)) = (self, run.first()) {
                    run.push(first);
                }
                run.windows(2).flatten().copied().collect()
            }
            // Every other triangle of a strip is wound the other way.
            Self::TriangleStrip => third_corners
                .flat_map(|at| [run[at - 2], run[at - 1 + at % 2], run[at - at % 2]])
                .collect(),
            Self::TriangleFan => {
                third_corners.flat_map(|at| [run[at - 1], run[at], run[0]]).collect()
            }
            Self::Points | Self::Lines | Self::Triangles => run,
        }
    }
}

/// A primitive with its indices read. Its attributes are read when they are asked for.
pub(super) struct Geometry<'d> {
    pub primitive: &'d Primitive<'d>,
    /// The mesh that the primitive belongs to.
    pub at: Location,
    buffers: &'d Buffers<'d>,
    draco: Option<DracoMesh>,
    pub vertex_count: usize,
    pub topology: Topology,
    /// A plain list, in which each index is below `vertex_count`.
    pub indices: Vec<u32>,
    /// How many indices at the end made no whole triangle or line.
    pub left_over: usize,
}

impl<'d> Geometry<'d> {
    /// Returns `None` for a primitive without positions, which glTF says to pass over.
    pub fn read(
        primitive: &'d Primitive<'d>,
        at: Location,
        buffers: &'d Buffers<'d>,
        assembly: &mut Assembly<'_>,
    ) -> Result<Option<Self>> {
        let (draco, mode) = match (&primitive.extensions.draco, Mode::of(primitive)) {
            (Some(draco), _) => {
                (Some(DracoMesh::decode(draco, buffers, at, assembly)?), Mode::Triangles)
            }
            (None, Some(mode)) => (None, mode),
            (None, None) => {
                return Err(
                    at.error(format_args!("there is no mode {}", primitive.mode.unwrap_or(0)))
                );
            }
        };
        let mut geometry = Self {
            primitive,
            at,
            buffers,
            draco,
            vertex_count: 0,
            topology: mode.topology(),
            indices: Vec::new(),
            left_over: 0,
        };
        let Some(positions) = geometry.attribute("POSITION", 3, assembly)? else { return Ok(None) };
        let count = positions.count;
        geometry.vertex_count = count;
        let mut run = geometry.stored_indices(mode, assembly)?;
        if let Some(index) = run.iter().find(|&&index| index as usize >= count) {
            return Err(at.error(format_args!("expected an index below {count}, found {index}")));
        }
        geometry.left_over = match mode {
            Mode::Lines => run.len() % 2,
            Mode::Triangles => run.len() % 3,
            _ => 0,
        };
        run.truncate(run.len() - geometry.left_over);
        geometry.indices = mode.to_list(run);
        assembly.charge(geometry.indices.len(), size_of::<u32>())?;
        Ok(Some(geometry))
    }

    /// The indices as the file groups them. A primitive without any uses its vertices in order.
    fn stored_indices(&self, mode: Mode, assembly: &mut Assembly<'_>) -> Result<Vec<u32>> {
        if let Some(draco) = &self.draco {
            return Ok(draco.indices());
        }
        let bytes_each = mode.growth() * size_of::<u32>();
        let Some(accessor) = self.primitive.indices else {
            assembly.budget.afford(self.vertex_count, bytes_each, SECTION)?;
            return Ok((0..self.vertex_count).map(|vertex| vertex as u32).collect());
        };
        let stored = self.buffers.values(accessor, 1, self.at, assembly)?;
        assembly.budget.afford(stored.count, bytes_each, SECTION)?;
        Ok((0..stored.count).map(|element| stored.integer(element, 0)).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.primitive.attributes.peek(name).is_some()
    }

    /// Whether each triangle is lit by its own normal, as glTF has it where none are stored.
    pub fn is_flat(&self) -> bool {
        self.topology == Topology::Triangles && !self.has("NORMAL")
    }

    /// Reads an attribute of at least `width` components, from Draco or from its accessor.
    pub fn attribute(
        &self,
        name: &str,
        width: usize,
        assembly: &mut Assembly<'_>,
    ) -> Result<Option<Values<'d>>> {
        let Primitive { attributes, extensions, .. } = self.primitive;
        let draco_id = extensions.draco.as_ref().and_then(|draco| draco.ids.peek(name));
        let (Some(draco), Some(id)) = (&self.draco, draco_id) else {
            return self.accessor_values(attributes, name, width, assembly);
        };
        let Some(accessor) = attributes.take(name) else { return Ok(None) };
        let accessor = self.buffers.root.accessors.follow(accessor, self.at)?;
        let values = draco.values(id, accessor.is_normalised, self.at)?;
        if values.width < width {
            return Err(self.at.error(format_args!("expected {width} components in {name}")));
        }
        self.check_count(name, &values)?;
        Ok(Some(values))
    }

    /// Reads an uncompressed attribute of the primitive or of one of its morph targets.
    pub fn accessor_values(
        &self,
        attributes: &Attributes<'_>,
        name: &str,
        width: usize,
        assembly: &mut Assembly<'_>,
    ) -> Result<Option<Values<'d>>> {
        let Some(accessor) = attributes.take(name) else { return Ok(None) };
        let values = self.buffers.values(accessor, width, self.at, assembly)?;
        self.check_count(name, &values)?;
        Ok(Some(values))
    }

    fn check_count(&self, name: &str, values: &Values<'_>) -> Result<()> {
        let (count, vertices) = (values.count, self.vertex_count);
        if count < vertices {
            let message = format_args!("{name} has {count} elements for {vertices} vertices");
            return Err(self.at.error(message));
        }
        Ok(())
    }
}
