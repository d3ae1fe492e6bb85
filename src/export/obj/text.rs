//! The lines of an OBJ file, which are nearly all numbers.

use crate::error::Result;
use crate::limits::Budget;

/// Lines are paid for this many at a time.
const LINES: usize = 1024;

pub(super) struct Text {
    pub bytes: Vec<u8>,
    budget: Budget,
    paid: usize,
    floats: zmij::Buffer,
}

/// A vertex's numbers as a face names them, such as ` 7/7/7`.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    text: [u8; 35],
    length: u8,
}

impl Corner {
    /// Both are counted from 1.
    pub fn new(vertex: u32, uv: Option<u32>) -> Self {
        let [mut first, mut second] = [itoa::Buffer::new(); 2];
        let vertex_text = first.format(vertex);
        let uv_text =
            uv.map_or("", |uv| if uv == vertex { vertex_text } else { second.format(uv) });
        let mut corner = Self { text: [0; 35], length: 0 };
        for (before, number) in [(b' ', vertex_text), (b'/', uv_text), (b'/', vertex_text)] {
            for byte in [before].into_iter().chain(number.bytes()) {
                corner.text[usize::from(corner.length)] = byte;
                corner.length += 1;
            }
        }
        corner
    }
}

impl Text {
    /// `size` is a guess.
    pub fn new(size: usize, budget: Budget) -> Self {
        let bytes = Vec::with_capacity(size.min(budget.left));
        Self { bytes, budget, paid: 0, floats: zmij::Buffer::new() }
    }

    fn pay(&mut self) -> Result<()> {
        let unpaid = self.bytes.len() - std::mem::replace(&mut self.paid, self.bytes.len());
        self.budget.charge(unpaid, 1, "OBJ text")
    }

    pub fn line(&mut self, parts: &[&str]) -> Result<()> {
        parts.iter().for_each(|part| self.bytes.extend_from_slice(part.as_bytes()));
        self.bytes.push(b'\n');
        self.pay()
    }

    /// One line for each item, which starts with `key`.
    #[inline]
    pub fn lines<T, const N: usize>(
        &mut self,
        key: &[u8; N],
        items: impl Iterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) -> Result<()> {
        for (number, item) in items.enumerate() {
            self.bytes.extend_from_slice(key);
            write(self, item);
            self.bytes.push(b'\n');
            if number % LINES == LINES - 1 {
                self.pay()?;
            }
        }
        self.pay()
    }

    /// Each in the fewest digits that read back the same. All are finite.
    #[inline]
    pub fn floats(&mut self, floats: &[f32]) {
        for &float in floats {
            let text = self.floats.format_finite(float);
            self.bytes.push(b' ');
            self.bytes.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
        }
    }

    /// Copying a fixed length and cutting it back is quicker than copying just enough.
    #[inline]
    pub fn corner(&mut self, corner: &Corner) {
        let end = self.bytes.len() + usize::from(corner.length);
        self.bytes.extend_from_slice(&corner.text);
        self.bytes.truncate(end);
    }

    pub fn integer(&mut self, integer: u32) {
        self.bytes.push(b' ');
        self.bytes.extend_from_slice(itoa::Buffer::new().format(integer).as_bytes());
    }
}
