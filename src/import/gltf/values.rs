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
    /// glTF numbers them in this order.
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

    /// Bytes that are missing stand for 0.
    #[inline]
    pub fn whole(self, bytes: &[u8]) -> u32 {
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
            Self::F32 => return f32::from_bits(Self::U32.whole(bytes)),
            Self::I8 => ((self.whole(bytes) as i8).into(), i8::MAX.into()),
            Self::U8 => (self.whole(bytes) as f32, u8::MAX.into()),
            Self::I16 => ((self.whole(bytes) as i16).into(), i16::MAX.into()),
            Self::U16 => (self.whole(bytes) as f32, u16::MAX.into()),
            Self::I32 => (self.whole(bytes).cast_signed() as f32, i32::MAX as f32),
            Self::U32 => (self.whole(bytes) as f32, u32::MAX as f32),
        };
        if is_normalised { (value / full).max(-1.0) } else { value }
    }
}

pub(super) struct Values<'b> {
    pub count: usize,
    /// The components of an element.
    pub width: usize,
    pub component: Component,
    pub is_normalised: bool,
    /// Empty if all is zero.
    pub bytes: Cow<'b, [u8]>,
    pub stride: usize,
    /// Elements that stand in for those in `bytes`, sorted by their number.
    pub replaced: Vec<(u32, &'b [u8])>,
}

impl Values<'_> {
    #[inline]
    fn element(&self, element: usize) -> &[u8] {
        match self.replaced.binary_search_by_key(&element, |own| own.0 as usize) {
            Ok(found) => self.replaced[found].1,
            Err(_) => self.bytes.get(element.saturating_mul(self.stride)..).unwrap_or_default(),
        }
    }

    #[inline]
    fn part<'e>(&self, element: &'e [u8], place: usize) -> &'e [u8] {
        element.get(place * self.component.size()..).unwrap_or_default()
    }

    #[inline]
    pub fn whole(&self, element: usize, place: usize) -> u32 {
        self.component.whole(self.part(self.element(element), place))
    }

    /// Components that an element lacks are 1, as an alpha is.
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

    /// The only elements that are not zero, if they are listed.
    pub fn sparse_elements(&self) -> Option<impl ExactSizeIterator<Item = u32>> {
        self.bytes.is_empty().then(|| self.replaced.iter().map(|own| own.0))
    }
}
