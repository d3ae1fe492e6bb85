//! Version 1: a face count, then three bracketed triples for each corner.

use super::vertex::{Face, Geometry, PlainVertex, VertexStore};
use super::{Mesh, Version};
use crate::bytes::text::{Encoding, excerpt};
use crate::error::{Error, Place, Result, counted};
use crate::kernels::{decimal, read_triples};
use crate::scratch::Scratch;

/// Nine times `[0,0,0]`.
const SHORTEST_FACE: usize = 63;

pub(super) fn parse(mesh: &mut Mesh<'_>, scratch: &Scratch) -> Result<()> {
    let (version, at) = Version::text(mesh.source)?;
    let encoding = Encoding::of(mesh.source);
    let mut budget = mesh.limits.budget();
    if encoding.is_wide() {
        budget.charge(mesh.source.len(), 2, ("version", 0))?;
    }
    let text = encoding.decode(mesh.source);
    let mut tokens = Tokens { text: &text, at, encoding };

    let faces = tokens.face_count()?;
    budget.charge(
        faces,
        3 * size_of::<PlainVertex>() + size_of::<Face>(),
        tokens.place("vertices"),
    )?;
    mesh.version = version;
    mesh.geometry_offset = encoding.file_offset(tokens.at);
    let scale = if version == Version::V1_00 { 0.5 } else { 1.0 };
    let vertices = tokens.vertices(faces * 3, scale, scratch)?;
    let faces = (0..faces as u32).map(|face| Face::new([3 * face, 3 * face + 1, 3 * face + 2]));
    mesh.geometry = Geometry {
        vertices: VertexStore::Plain(vertices.into()),
        faces: scratch.collect(faces).into(),
    };

    if !tokens.skip_space().is_empty() {
        mesh.end = encoding.file_offset(tokens.at).min(mesh.source.len());
    }
    Ok(())
}

/// The numbers of a text that is exactly one corner.
#[inline(never)]
fn one_corner(text: &[u8]) -> Option<[f32; 8]> {
    let mut tokens = Tokens { text, at: 0, encoding: Encoding::of(b"") };
    tokens.corner().ok().filter(|_| tokens.at == text.len())
}

struct Tokens<'t> {
    text: &'t [u8],
    at: usize,
    encoding: Encoding,
}

impl<'t> Tokens<'t> {
    fn place(&self, section: &'static str) -> Place {
        (section, self.encoding.file_offset(self.at)).into()
    }

    #[inline]
    fn skip_space(&mut self) -> &'t [u8] {
        let rest = self.text[self.at..].trim_ascii_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn face_count(&mut self) -> Result<usize> {
        let rest = self.skip_space();
        let length = rest.iter().take_while(|b| b.is_ascii_digit()).count();
        let place = self.place("face count");
        if rest.is_empty() {
            return Err(Error::truncated(place, "expected a number, found the end of the file"));
        }
        let count = String::from_utf8_lossy(&rest[..length]).parse::<u32>().ok();
        let Some(count) = count.filter(|&count| count <= u32::MAX / 3).map(|count| count as usize)
        else {
            let message = format!("expected a number of faces, found {}", excerpt(rest));
            return Err(Error::invalid(place, message));
        };
        self.at += length;
        let left = rest.len() - length;
        if count > left / SHORTEST_FACE {
            let message = format!(
                "{} cannot fit in the {}",
                counted(count, "face", "faces"),
                counted(left, "character that follows", "characters that follow")
            );
            return Err(Error::truncated(place, message));
        }
        Ok(count)
    }

    fn vertices(
        &mut self,
        count: usize,
        scale: f32,
        scratch: &Scratch,
    ) -> Result<Vec<PlainVertex>> {
        let vertex = |[x, y, z, nx, ny, nz, u, v]: [f32; 8]| {
            PlainVertex::new([x * scale, y * scale, z * scale], [nx, ny, nz], [u, 1.0 - v])
        };
        let mut vertices = scratch.array(count);
        self.at = read_triples(self.text, self.at, count, &mut vertices, vertex, one_corner);
        while vertices.len() < count {
            vertices.push(vertex(self.corner()?));
        }
        Ok(vertices)
    }

    /// A position, a normal and a texture coordinate, whose third number means nothing.
    fn corner(&mut self) -> Result<[f32; 8]> {
        let ([x, y, z], [nx, ny, nz], [u, v, _]) = (self.triple()?, self.triple()?, self.triple()?);
        Ok([x, y, z, nx, ny, nz, u, v])
    }

    #[inline]
    fn triple(&mut self) -> Result<[f32; 3]> {
        let start = self.at;
        self.punctuation(b'[', start)?;
        let mut numbers = [0.0; 3];
        for (number, after) in numbers.iter_mut().zip(*b",,]") {
            let parsed = decimal::parse_prefix(self.skip_space());
            let (value, length) = parsed.ok_or_else(|| self.unexpected("a number", start))?;
            *number = value;
            self.at += length;
            self.punctuation(after, start)?;
        }
        Ok(numbers)
    }

    #[inline]
    fn punctuation(&mut self, wanted: u8, triple: usize) -> Result<()> {
        if self.skip_space().first() != Some(&wanted) {
            return Err(self.unexpected(&format!("`{}`", char::from(wanted)), triple));
        }
        self.at += 1;
        Ok(())
    }

    /// Explains a fault in the triple that starts at `triple`.
    #[cold]
    fn unexpected(&self, wanted: &str, triple: usize) -> Error {
        let (place, rest) = (self.place("vertices"), &self.text[self.at..]);
        let triple = self.text[triple..].trim_ascii_start();
        let Some(close) = triple.iter().position(|&b| b == b']') else {
            return Error::truncated(place, "the file ends before its last vertex");
        };
        let triple = &triple[..=close];
        let commas = triple.iter().filter(|&&b| b == b',').count();
        let between_digits =
            triple.windows(3).any(|w| matches!(w, [b'0'..=b'9', b',', b'0'..=b'9']));
        if between_digits && !triple.contains(&b'.') && (commas > 2 || triple.contains(&b';')) {
            let message = format!(
                "{} is written with decimal commas, which cannot be told from the separators; \
                 export the mesh again with decimal points",
                excerpt(triple)
            );
            return Error::invalid(place, message);
        }
        Error::invalid(place, format_args!("expected {wanted}, found {}", excerpt(rest)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn number() -> impl Strategy<Value = String> {
        prop_oneof![
            60 => r" ?-?[0-9](\.[0-9]{0,11})?",
            3 => r"\s?-?[0-9]{1,3}\.[0-9]{1,6}(e-0?0[0-9])?[ \n]?".prop_filter("ASCII", |s| s.is_ascii() && !s.contains('\x0b')),
        ]
    }

    /// The vertices through the kernel and through the tokeniser alone, as bits or an error.
    fn both_ways(text: &[u8], count: usize) -> [Result<Vec<PlainVertex>, String>; 2] {
        let tokens = || Tokens { text, at: 0, encoding: Encoding::of(b"") };
        let mut scalar = tokens();
        let corners = (0..count).map(|_| {
            let n = scalar.corner()?;
            Ok(PlainVertex::new([n[0], n[1], n[2]], [n[3], n[4], n[5]], [n[6], 1.0 - n[7]]))
        });
        [tokens().vertices(count, 1.0, &Scratch::default()), corners.collect()]
            .map(|result| result.map_err(|e| e.to_string()))
    }

    proptest! {
        #![proptest_config(crate::kernels::seeded(60))]
        #[test]
        fn kernel_equals_tokeniser_and_std(
            distinct in prop::collection::vec(prop::array::uniform9(number()), 1..60),
            picks in prop::collection::vec(any::<prop::sample::Index>(), 1..160),
            damage in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(b"[],.- e0x\n\0\xb0".to_vec())), 40),
        ) {
            let corners = Vec::from_iter(picks.iter().map(|pick| pick.get(&distinct).clone()));
            let text: String = corners.as_flattened().chunks(3).map(|n| format!("[{}]", n.join(","))).collect();
            let [kernel, scalar] = both_ways(text.as_bytes(), corners.len());
            prop_assert_eq!(&kernel, &scalar);
            for (vertex, written) in kernel.unwrap().iter().zip(&corners) {
                let read = [vertex.position(), vertex.normal()].concat();
                for (read, written) in read.iter().zip(written) {
                    prop_assert_eq!(read.to_bits(), written.trim().parse::<f32>().unwrap().to_bits());
                }
            }
            for (at, byte) in damage {
                let mut damaged = text.clone().into_bytes();
                *at.get_mut(&mut damaged) = byte;
                let [kernel, scalar] = both_ways(&damaged, corners.len());
                prop_assert_eq!(kernel, scalar);
            }
        }
    }
}
