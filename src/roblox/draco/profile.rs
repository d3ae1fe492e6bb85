//! The one kind of stream that Roblox writes, decoded straight into vertices.
//!
//! Every function returns `None` for anything else, valid or not, and `draco-core` then decides.

use super::reader::Reader;
use super::symbols::Symbols;
use super::{Decoded, Face, Vertex, fits};
use crate::bytes::{F32, U16, U32};
use crate::limits::Limits;
use crate::roblox::PlainVertex;
use crate::scratch::Scratch;
use fearless_simd::{Level, dispatch, f32x4, i32x4, prelude::*, u32x4};

/// Bitstream 2.2, a triangle mesh, the sequential method, no metadata.
const HEADER: &[u8] = b"DRACO\x02\x02\x01\x00\x00\x00";
const UNCOMPRESSED_INDICES: &[u8] = &[1];
#[rustfmt::skip]
const ATTRIBUTES: &[u8] = &[
    1, 5, // one decoder with five attributes: kind, data type, components, normalised, id
    0, 9, 3, 0, 0,
    4, 9, 3, 0, 1,
    3, 9, 2, 0, 2,
    4, 2, 4, 0, 3,
    2, 2, 4, 0, 4,
    0, 2, 0, 1, 1, // their codings: raw, quantised, raw, integer, integer
];
/// Difference prediction, the wrap transform, entropy-coded values.
const PREDICTION: &[u8] = &[0, 1, 1];

pub(super) fn decode(stream: &[u8], limits: &Limits, scratch: &Scratch) -> Option<Decoded> {
    dispatch!(Level::new(), simd => decode_with(simd, stream, limits, scratch))
}

#[inline(always)]
fn decode_with<S: Simd>(
    simd: S,
    stream: &[u8],
    limits: &Limits,
    scratch: &Scratch,
) -> Option<Decoded> {
    let mut reader = Reader(stream);
    reader.expect(HEADER)?;
    let (face_count, points) = (reader.varint()? as usize, reader.varint()? as usize);
    // Raw positions and UVs take 20 bytes a point, so the stream's length bounds the work.
    if face_count == 0
        || points == 0
        || points > stream.len() / 20
        || !fits(points, face_count, limits)
    {
        return None;
    }
    reader.expect(UNCOMPRESSED_INDICES)?;
    let faces = read_faces(&mut reader, face_count, points, scratch)?;
    reader.expect(ATTRIBUTES)?;

    let positions: &[[F32; 3]] = reader.slice(points)?;
    let normals = Differences::<3>::read(&mut reader, points)?;
    let uvs: &[[F32; 2]] = reader.slice(points)?;
    let tangents = Differences::<4>::read(&mut reader, points)?;
    let colors = Differences::<4>::read(&mut reader, points)?;
    let [x, y, z, range] = reader.slice::<[F32; 4]>(1)?[0].map(F32::get);
    let bits = reader.byte().filter(|bits| (1..=30).contains(bits))?;
    let step = range / ((1 << bits) - 1) as f32;
    if !tangents.holds_bytes()
        || !colors.holds_bytes()
        || ![x, y, z, range].iter().all(|v| v.is_finite())
        || range <= 0.0
    {
        return None;
    }

    let mut vertices = scratch.array(points);
    vertices.extend(positions.iter().zip(uvs).map(|(&position, &uv)| Vertex {
        plain: PlainVertex { position, normal: Default::default(), uv, tangent: [0; 4] },
        color: [colors.min as u8; 4],
    }));
    let origin = f32x4::from_slice(simd, &[x, y, z, 0.0]);
    if let Symbols::Tagged(tagged) = &normals.symbols {
        // Each of the tangents' symbols waits for the last, and the normals fit into those gaps.
        let mut points = tagged.points();
        let mut sum = normals.sum(simd);
        tangents.apply(
            simd,
            &mut vertices,
            #[inline(always)]
            move |vertex, values| {
                vertex.plain.tangent = bytes(values);
                vertex.plain.normal = normal(sum.add(points.next(simd)), step, origin);
            },
        )?;
    } else {
        normals.apply(
            simd,
            &mut vertices,
            #[inline(always)]
            |vertex, values| vertex.plain.normal = normal(values, step, origin),
        )?;
        tangents.apply(
            simd,
            &mut vertices,
            #[inline(always)]
            |vertex, values| vertex.plain.tangent = bytes(values),
        )?;
    }
    if !colors.is_constant() {
        colors.apply(
            simd,
            &mut vertices,
            #[inline(always)]
            |vertex, values| vertex.color = bytes(values),
        )?;
    }
    Some((vertices, faces))
}

#[inline(always)]
fn bytes<S: Simd>(values: i32x4<S>) -> [u8; 4] {
    [values[0] as u8, values[1] as u8, values[2] as u8, values[3] as u8]
}

#[inline(always)]
fn normal<S: Simd>(values: i32x4<S>, step: f32, origin: f32x4<S>) -> [F32; 3] {
    let normal = values.to_float::<f32x4<S>>() * step + origin;
    [normal[0], normal[1], normal[2]].map(F32::new)
}

/// Also returns the highest index.
#[inline(always)]
fn widened<T: Copy, N: Copy + Ord + Default + Into<u32>>(
    faces: &[[T; 3]],
    get: impl Fn(T) -> N,
    scratch: &Scratch,
) -> (Vec<Face>, u32) {
    /// So many faces are widened as one run of numbers, which is what vectorises.
    const RUN: usize = 16;
    let mut wide = scratch.array::<Face>(faces.len());
    let (runs, rest) = faces.as_chunks::<RUN>();
    for run in runs {
        let mut indices = [[0; 4]; 3 * RUN];
        for (wide, &narrow) in indices.iter_mut().zip(run.as_flattened()) {
            *wide = get(narrow).into().to_le_bytes();
        }
        let run: [Face; RUN] = zerocopy::transmute!(indices);
        wide.extend_from_slice(&run);
    }
    wide.extend(rest.iter().map(|face| Face::new(face.map(|index| get(index).into()))));
    let mut highest = N::default();
    for &index in faces.as_flattened() {
        highest = highest.max(get(index));
    }
    (wide, highest.into())
}

/// The width of an index follows the number of points.
#[inline(always)]
fn read_faces(
    reader: &mut Reader<'_>,
    count: usize,
    points: usize,
    scratch: &Scratch,
) -> Option<Vec<Face>> {
    let (faces, highest) = match points {
        ..256 => widened(reader.slice::<[u8; 3]>(count)?, |index| index, scratch),
        256..65_536 => widened(reader.slice::<[U16; 3]>(count)?, U16::get, scratch),
        65_536..0x20_0000 => {
            let face = |_| Some([reader.varint()?, reader.varint()?, reader.varint()?]);
            widened(&(0..count).map(face).collect::<Option<Vec<_>>>()?, |index| index, scratch)
        }
        _ => widened(reader.slice::<[U32; 3]>(count)?, U32::get, scratch),
    };
    ((highest as usize) < points).then_some(faces)
}

/// An attribute of `N` integers, each stored as its difference from the point before, wrapped
/// into `min..=max`.
struct Differences<'a, const N: usize> {
    symbols: Symbols<'a, N>,
    min: i32,
    max: i32,
}

impl<'a, const N: usize> Differences<'a, N> {
    #[inline(always)]
    fn read(reader: &mut Reader<'a>, points: usize) -> Option<Self> {
        reader.expect(PREDICTION)?;
        let symbols = Symbols::read(reader, points)?;
        let [min, max] = reader.slice::<[[u8; 4]; 2]>(1)?[0].map(i32::from_le_bytes);
        // No difference may exceed the span, so that one wrap always brings a sum back into it.
        let usual = 0 <= min
            && min <= max
            && max < 1 << 24
            && symbols.ceiling() <= 2 * (max - min + 1) as usize;
        usual.then_some(Self { symbols, min, max })
    }

    fn holds_bytes(&self) -> bool {
        self.max <= 255
    }

    /// Whether every value is `min`, as every colour is in most files.
    fn is_constant(&self) -> bool {
        self.symbols.is_all_zero()
    }

    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S) -> Sum<S> {
        // The first prediction is 0 clamped into the range, which is `min`.
        Sum {
            values: i32x4::splat(simd, 0),
            min: i32x4::splat(simd, self.min),
            span: i32x4::splat(simd, self.max - self.min + 1),
        }
    }

    #[inline(always)]
    fn apply<S: Simd>(
        self,
        simd: S,
        vertices: &mut [Vertex],
        mut store: impl FnMut(&mut Vertex, i32x4<S>),
    ) -> Option<()> {
        let mut sum = self.sum(simd);
        self.symbols.for_each(
            simd,
            vertices,
            #[inline(always)]
            move |vertex, symbols| store(vertex, sum.add(symbols)),
        )
    }
}

/// The values of the last point, which share one vector.
struct Sum<S: Simd> {
    /// Relative to `min`.
    values: i32x4<S>,
    min: i32x4<S>,
    span: i32x4<S>,
}

impl<S: Simd> Sum<S> {
    /// Returns the values of the next point.
    #[inline(always)]
    fn add(&mut self, symbols: u32x4<S>) -> i32x4<S> {
        let symbols: i32x4<S> = symbols.bitcast();
        let difference = (symbols >> 1) ^ -(symbols & 1);
        // Made positive first, off the chain that runs from point to point.
        let sum: u32x4<S> =
            (self.values + (difference + (self.span & (difference >> 31)))).bitcast();
        self.values = sum.min(sum - self.span.bitcast::<u32x4<S>>()).bitcast();
        self.values + self.min
    }
}
