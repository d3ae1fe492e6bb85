//! The numbers of an accessor, read where they lie.

use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Component {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
}

impl Component {
    /// The component type with this number. glTF numbers them in the order of the enum.
    pub fn of_code(code: usize) -> Option<Self> {
        const FIRST: usize = 5120;
        use Component::*;
        [I8, U8, I16, U16, I32, U32, F32].get(code.checked_sub(FIRST)?).copied()
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
        }
    }

    /// Reads one component as an unsigned integer. Bytes that are missing stand for 0.
    #[inline]
    pub fn integer(self, bytes: &[u8]) -> u32 {
        match (self, bytes) {
            (Self::I8 | Self::U8, &[a, ..]) => a.into(),
            (Self::I16 | Self::U16, &[a, b, ..]) => u16::from_le_bytes([a, b]).into(),
            (Self::F32, &[a, b, c, d, ..]) => f32::from_le_bytes([a, b, c, d]) as u32,
            (_, &[a, b, c, d, ..]) => u32::from_le_bytes([a, b, c, d]),
            _ => 0,
        }
    }

    #[inline]
    fn float(self, bytes: &[u8], is_normalised: bool) -> f32 {
        let (value, full) = match self {
            Self::F32 => return f32::from_bits(Self::U32.integer(bytes)),
            Self::I8 => ((self.integer(bytes) as i8).into(), i8::MAX.into()),
            Self::U8 => (self.integer(bytes) as f32, u8::MAX.into()),
            Self::I16 => ((self.integer(bytes) as i16).into(), i16::MAX.into()),
            Self::U16 => (self.integer(bytes) as f32, u16::MAX.into()),
            Self::I32 => (self.integer(bytes).cast_signed() as f32, i32::MAX as f32),
            Self::U32 => (self.integer(bytes) as f32, u32::MAX as f32),
        };
        if is_normalised { (value / full).max(-1.0) } else { value }
    }
}

/// The elements of an accessor.
pub(super) struct Values<'b> {
    pub count: usize,
    /// The components of an element.
    pub width: usize,
    pub component: Component,
    pub is_normalised: bool,
    /// The stored elements. This is empty if the accessor has no view, and so starts as all zeros.
    pub bytes: Cow<'b, [u8]>,
    pub stride: usize,
    /// Elements that stand in for those in `bytes`, sorted by their number.
    pub replaced: Vec<(u32, &'b [u8])>,
}

impl Values<'_> {
    #[inline]
    fn element(&self, element: usize) -> &[u8] {
        match self.replaced.binary_search_by_key(&element, |&(number, _)| number as usize) {
            Ok(found) => self.replaced[found].1,
            Err(_) => self.bytes.get(element.saturating_mul(self.stride)..).unwrap_or_default(),
        }
    }

    #[inline]
    fn part<'e>(&self, element: &'e [u8], place: usize) -> &'e [u8] {
        element.get(place * self.component.size()..).unwrap_or_default()
    }

    #[inline]
    pub fn integer(&self, element: usize, place: usize) -> u32 {
        self.component.integer(self.part(self.element(element), place))
    }

    /// Reads an element as floats. Components that it lacks are 1, as a missing alpha is.
    #[inline]
    pub fn get<const N: usize>(&self, element: usize) -> [f32; N] {
        let element = self.element(element);
        std::array::from_fn(|place| {
            if place < self.width {
                self.component.float(self.part(element, place), self.is_normalised)
            } else {
                1.0
            }
        })
    }

    /// For an accessor that is zero but for its sparse entries, the numbers of those.
    pub fn sparse_elements(&self) -> Option<impl ExactSizeIterator<Item = u32>> {
        self.bytes.is_empty().then(|| self.replaced.iter().map(|&(number, _)| number))
    }
}
