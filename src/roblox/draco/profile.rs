//! The one kind of stream that Roblox writes, decoded straight into vertices.
//!
//! Every function returns `None` for anything else, valid or not, and `draco-core` then decides.

use super::symbols::{Reader, Symbols};
use super::{Decoded, Face, Vertex, fits};
use crate::bytes::{F32, U16};
use crate::roblox::PlainVertex;
use crate::{Limits, kernels};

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

pub(super) fn decode(stream: &[u8], limits: &Limits) -> Option<Decoded> {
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
    let faces = read_faces(&mut reader, face_count, points)?;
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

    let raw = positions.iter().zip(uvs).map(|(&position, &uv)| Vertex {
        plain: PlainVertex {
            position,
            normal: Default::default(),
            uv,
            tangent: [tangents.min as u8; 4],
        },
        color: [colors.min as u8; 4],
    });
    let mut vertices: Vec<Vertex> = raw.collect();
    normals.apply(&mut vertices, |vertex, [a, b, c]| {
        vertex.plain.normal =
            [a as f32 * step + x, b as f32 * step + y, c as f32 * step + z].map(F32::new);
    })?;
    if !tangents.is_constant() {
        tangents.apply(&mut vertices, |vertex, values| {
            vertex.plain.tangent = values.map(|v| v as u8)
        })?;
    }
    if !colors.is_constant() {
        colors.apply(&mut vertices, |vertex, values| vertex.color = values.map(|v| v as u8))?;
    }
    Some((vertices, faces))
}

/// The width of an index follows the number of points.
fn read_faces(reader: &mut Reader<'_>, count: usize, points: usize) -> Option<Vec<Face>> {
    let faces: Vec<Face> = match points {
        ..256 => reader
            .slice::<[u8; 3]>(count)?
            .iter()
            .map(|face| Face::new(face.map(u32::from)))
            .collect(),
        256..65_536 => reader
            .slice::<[U16; 3]>(count)?
            .iter()
            .map(|face| Face::new(face.map(|i| i.get().into())))
            .collect(),
        65_536..0x20_0000 => {
            let mut face =
                || Some(Face::new([reader.varint()?, reader.varint()?, reader.varint()?]));
            (0..count).map(|_| face()).collect::<Option<_>>()?
        }
        _ => reader.slice::<Face>(count)?.to_vec(),
    };
    kernels::first_out_of_range(Face::corners(&faces), points).is_none().then_some(faces)
}

/// An attribute of `N` integers, each stored as its difference from the point before, wrapped
/// into `min..=max`.
struct Differences<'a, const N: usize> {
    symbols: Symbols<'a, N>,
    min: i32,
    max: i32,
}

impl<'a, const N: usize> Differences<'a, N> {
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

    #[inline]
    fn apply(self, vertices: &mut [Vertex], store: impl Fn(&mut Vertex, [i32; N])) -> Option<()> {
        let (min, span) = (self.min, self.max - self.min + 1);
        // Relative to `min`. The first prediction is 0 clamped into the range, which is `min`.
        let mut values = [0i32; N];
        let difference = |symbol: u32| (symbol >> 1) as i32 ^ -((symbol & 1) as i32);
        if span.count_ones() == 1 {
            return self.symbols.for_each(vertices, move |vertex, symbols| {
                values = std::array::from_fn(|i| (values[i] + difference(symbols[i])) & (span - 1));
                store(vertex, values.map(|value| value + min));
            });
        }
        self.symbols.for_each(vertices, move |vertex, symbols| {
            values = std::array::from_fn(|i| {
                let sum = values[i] + difference(symbols[i]);
                sum + (span & sum >> 31) - (span & -i32::from(sum >= span))
            });
            store(vertex, values.map(|value| value + min));
        })
    }
}
