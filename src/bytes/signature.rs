//! The first bytes of Roblox's union data.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Blob {
    /// CSGMDL.
    Graphics,
    Solid,
    /// CSGPHS, but for version 0, which has no geometry.
    Physics,
}

impl Blob {
    #[inline]
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x15, 0x7D, 0x29, 0x15, 0x75, 0x6C, ..] => Some(Self::Graphics),
            [b'C', b'S', b'G', b'P', b'H', b'S', 0, 0, 0, 0, ..] => None,
            [b'C', b'S', b'G', b'P', b'H', b'S', ..] => Some(Self::Physics),
            // Text that merely has the word there starts with no control character.
            [0..9, ..] if bytes.get(14..23) == Some(b"SolidMesh") => Some(Self::Solid),
            _ => None,
        }
    }
}
