//! The lines of an OBJ file, which are nearly all numbers.

pub(super) struct Text {
    pub bytes: Vec<u8>,
    /// The floats that were written last, by a hash of their bits. Most come again, since a mesh
    /// repeats a vertex for each of its normals and UVs.
    recent: Vec<(u32, Short<19>)>,
}

/// Text in a fixed room. Copying all of that and cutting it back is quicker than copying just
/// enough.
#[derive(Clone, Copy)]
pub(super) struct Short<const N: usize> {
    text: [u8; N],
    length: u8,
}

impl<const N: usize> Short<N> {
    const EMPTY: Self = Self { text: [0; N], length: 0 };

    #[inline]
    fn push(&mut self, before: u8, text: &str) {
        let start = usize::from(self.length);
        self.text[start] = before;
        self.text[start + 1..][..text.len()].copy_from_slice(text.as_bytes());
        self.length += 1 + text.len() as u8;
    }

    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        let end = out.len() + usize::from(self.length);
        out.extend_from_slice(&self.text);
        out.truncate(end);
    }
}

/// Appends a vertex's numbers as a face names them, such as ` 7/7/7`. Both are counted from 1.
#[inline]
pub(super) fn add_corner(corners: &mut Vec<Short<35>>, vertex: u32, uv: Option<u32>) {
    let [mut first, mut second] = [itoa::Buffer::new(); 2];
    let vertex_text = first.format(vertex);
    let uv_text = uv.map_or("", |uv| if uv == vertex { vertex_text } else { second.format(uv) });
    let corner = corners.push_mut(Short::EMPTY);
    corner.push(b' ', vertex_text);
    corner.push(b'/', uv_text);
    corner.push(b'/', vertex_text);
}

impl Text {
    /// `size` is a guess.
    pub fn new(size: usize) -> Self {
        const LARGEST_GUESS: usize = 64 << 20;
        let bytes = Vec::with_capacity(size.min(LARGEST_GUESS));
        let mut zero = Short::EMPTY;
        zero.push(b' ', "0");
        let recent = vec![(0, zero); (size / 32).clamp(1, 4096).next_power_of_two()];
        Self { bytes, recent }
    }

    pub fn line(&mut self, parts: &[&str]) {
        for part in parts {
            self.bytes.extend_from_slice(part.as_bytes());
        }
        self.bytes.push(b'\n');
    }

    /// One line for each item, which starts with `key`.
    #[inline]
    pub fn lines<T, const N: usize>(
        &mut self,
        key: &[u8; N],
        items: impl Iterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for item in items {
            self.bytes.extend_from_slice(key);
            write(self, item);
            self.bytes.push(b'\n');
        }
    }

    /// Each in the fewest digits that read back the same. All are finite.
    #[inline]
    pub fn floats(&mut self, floats: &[f32]) {
        for &float in floats {
            let bits = float.to_bits();
            let place = (bits.wrapping_mul(0x9E37_79B1) >> 20) as usize & (self.recent.len() - 1);
            let (known, short) = &mut self.recent[place];
            if *known == bits {
                short.write(&mut self.bytes);
                continue;
            }
            let mut digits = zmij::Buffer::new();
            let text = digits.format_finite(float);
            let text = text.strip_suffix(".0").unwrap_or(text);
            *known = bits;
            short.length = 0;
            short.push(b' ', text);
            short.write(&mut self.bytes);
        }
    }

    pub fn integer(&mut self, integer: u32) {
        self.bytes.push(b' ');
        self.bytes.extend_from_slice(itoa::Buffer::new().format(integer).as_bytes());
    }
}
