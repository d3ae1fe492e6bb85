//! One primitive's attributes and indices, from accessors or from Draco.

use super::json::{Object, SECTION};
use super::source::{Source, Values};
use crate::error::Result;
use crate::scene::Topology;
use draco_gltf::{DecodeLimits, DracoPrimitiveContract, DracoPrimitiveExtension, PackedGeometry};
use std::rc::Rc;

pub(super) const DRACO: &str = "KHR_draco_mesh_compression";

pub(super) struct Geometry<'j> {
    pub primitive: Object<'j>,
    /// The attributes that came out of a Draco stream.
    decoded: Vec<(String, Rc<Values>)>,
    pub vertices: usize,
    pub topology: Topology,
    /// Each is below `vertices`. Strips, fans and loops have become lists.
    pub indices: Vec<u32>,
    /// Indices at the end that make no whole triangle or line.
    pub left_over: usize,
}

fn decode(
    primitive: Object<'_>,
    draco: Object<'_>,
    source: &mut Source<'_>,
) -> Result<PackedGeometry> {
    /// Roughly what the decoder holds for each point and each face.
    const WORKING_BYTES: usize = 128;
    let left = source.budget.left;
    let most = (left / WORKING_BYTES) as u64;
    let ceilings = DecodeLimits::default()
        .with_max_points(most)
        .with_max_faces(most)
        .with_max_decoded_bytes(left as u64 / 3);
    let mut contract = DracoPrimitiveContract::new().with_limits(ceilings);
    let attributes = primitive.require("attributes")?;
    for (name, _) in attributes.json.as_object().into_iter().flat_map(|object| object.iter()) {
        let accessor = attributes.require(name)?.follow("accessors")?;
        contract = contract.with_attribute(
            name,
            accessor.require("count")?.whole()? as u64,
            accessor.is("normalized"),
        );
    }
    let stream = source.view(draco.require("bufferView")?.follow("bufferViews")?)?;
    let size = stream.len();
    let extension = DracoPrimitiveExtension::from_json(&draco.json.to_value());
    let geometry =
        extension.and_then(|extension| extension.decode(stream, &contract)).map_err(|error| {
            if error.is_decode_limit_exceeded() {
                source.budget.limits.too_large(SECTION)
            } else {
                primitive.fault(error)
            }
        })?;
    let sizes = geometry.attributes().iter().map(|attribute| attribute.bytes().len());
    source.budget.charge(size + sizes.sum::<usize>(), 1, SECTION)?;
    Ok(geometry)
}

impl<'j> Geometry<'j> {
    /// `None` for a primitive without positions, which glTF says to pass over.
    pub fn read(primitive: Object<'j>, source: &mut Source<'_>) -> Result<Option<Self>> {
        let mut geometry = Self {
            primitive,
            decoded: Vec::new(),
            vertices: 0,
            topology: Topology::Points,
            indices: Vec::new(),
            left_over: 0,
        };
        let mut mode = primitive.whole_or("mode", 4)?;
        let stored = if let Some(draco) = primitive.extension(DRACO) {
            let packed = decode(primitive, draco, source)?;
            geometry.decoded.extend(packed.attributes().iter().map(|attribute| {
                let values = Values {
                    count: attribute.count(),
                    width: attribute.components().into(),
                    component: attribute.component_type().to_gltf(),
                    is_normalised: attribute.normalized(),
                    bytes: attribute.bytes().to_vec(),
                };
                (attribute.semantic().into(), Rc::new(values))
            }));
            mode = packed.mode().to_gltf() as usize;
            packed.indices().map(|indices| {
                let component = indices.component_type().to_gltf();
                Rc::new(Values {
                    count: indices.count(),
                    width: 1,
                    component,
                    is_normalised: false,
                    bytes: indices.bytes().to_vec(),
                })
            })
        } else {
            primitive.get("indices").map(|link| source.values(link, 1)).transpose()?
        };
        let Some(positions) = geometry.attribute("POSITION", 3, source)? else { return Ok(None) };
        geometry.vertices = positions.count;
        let count = stored.as_ref().map_or(positions.count, |stored| stored.count);
        source.budget.charge(count, if mode == 4 { 4 } else { 16 }, SECTION)?;
        let run = Vec::from_iter(
            (0..count).map(|at| stored.as_ref().map_or(at as u32, |stored| stored.whole(at))),
        );
        if let Some(index) = run.iter().find(|&&index| index as usize >= positions.count) {
            return Err(primitive.fault(format_args!(
                "expected an index below {}, found {index}",
                positions.count
            )));
        }
        geometry.connect(mode, run)?;
        Ok(Some(geometry))
    }

    fn connect(&mut self, mode: usize, mut run: Vec<u32>) -> Result<()> {
        self.topology = match mode {
            0 => Topology::Points,
            1..=3 => Topology::Lines,
            4..=6 => Topology::Triangles,
            _ => return Err(self.primitive.fault(format_args!("there is no mode {mode}"))),
        };
        self.left_over = match mode {
            1 => run.len() % 2,
            4 => run.len() % 3,
            _ => 0,
        };
        run.truncate(run.len() - self.left_over);
        let thirds = 2..run.len();
        self.indices = match mode {
            2 | 3 => {
                run.extend(run.first().copied().filter(|_| mode == 2));
                run.windows(2).flatten().copied().collect()
            }
            // Every other triangle of a strip is wound the other way.
            5 => thirds
                .flat_map(|at| [run[at - 2], run[at - 1 + at % 2], run[at - at % 2]])
                .collect(),
            6 => thirds.flat_map(|at| [run[at - 1], run[at], run[0]]).collect(),
            _ => run,
        };
        Ok(())
    }

    pub fn has(&self, name: &str) -> bool {
        self.primitive.get("attributes").is_some_and(|attributes| attributes.get(name).is_some())
    }

    pub fn attribute(
        &self,
        name: &str,
        width: usize,
        source: &mut Source<'_>,
    ) -> Result<Option<Rc<Values>>> {
        match self.decoded.iter().find(|(known, _)| known == name) {
            Some((_, values)) => self.whole_length(name, values.clone()),
            None => self.stored(self.primitive.require("attributes")?, name, width, source),
        }
    }

    /// An attribute of the primitive or of one of its morph targets.
    pub fn stored(
        &self,
        set: Object<'_>,
        name: &str,
        width: usize,
        source: &mut Source<'_>,
    ) -> Result<Option<Rc<Values>>> {
        set.get(name).map_or(Ok(None), |link| self.whole_length(name, source.values(link, width)?))
    }

    fn whole_length(&self, name: &str, values: Rc<Values>) -> Result<Option<Rc<Values>>> {
        if values.count < self.vertices {
            let message =
                format_args!("{name} has {} elements for {} vertices", values.count, self.vertices);
            return Err(self.primitive.fault(message));
        }
        Ok(Some(values))
    }
}
