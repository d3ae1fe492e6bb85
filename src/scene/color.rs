//! Between sRGB, which bytes and OBJ files hold, and the linear light of a scene.

use std::sync::LazyLock;

pub(crate) fn to_linear(srgb: f32) -> f32 {
    let srgb = f64::from(srgb);
    (if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }) as f32
}

/// Turns the bytes of an sRGB colour and its alpha into the linear colour that a scene holds.
pub fn linear_color(srgb: [u8; 4]) -> [f32; 4] {
    SRGB.decode(srgb)
}

/// The table from linear light to bytes has this many steps, so that no step spans more than two
/// bytes.
const STEPS: usize = 4096;

/// The conversions of bytes, as tables.
pub(crate) struct Srgb {
    linear: [f32; 256],
    /// The linear value from which a byte gives way to the next.
    ends: [f32; 256],
    /// The byte at the start of each step of linear light.
    bytes: [u8; STEPS + 1],
}

pub(crate) static SRGB: LazyLock<Srgb> = LazyLock::new(|| {
    let table = |shift: f32| std::array::from_fn(|byte| to_linear((byte as f32 + shift) / 255.0));
    let ends: [f32; 256] = table(0.5);
    let byte_at = |step| ends.partition_point(|&end| end <= step as f32 / STEPS as f32) as u8;
    Srgb { linear: table(0.0), ends, bytes: std::array::from_fn(byte_at) }
});

impl Srgb {
    /// Turns an sRGB colour into linear light. Alpha is linear on both sides.
    #[inline]
    pub fn decode(&self, [r, g, b, alpha]: [u8; 4]) -> [f32; 4] {
        let [r, g, b] = [r, g, b].map(|byte| self.linear[usize::from(byte)]);
        [r, g, b, f32::from(alpha) / 255.0]
    }

    #[inline]
    fn byte(&self, linear: f32) -> u8 {
        let low = self.bytes[((linear * STEPS as f32) as usize).min(STEPS)];
        low.saturating_add((linear >= self.ends[usize::from(low)]).into())
    }

    /// Turns linear light into the nearest sRGB colour.
    #[inline]
    pub fn encode(&self, [r, g, b, alpha]: [f32; 4]) -> [u8; 4] {
        [self.byte(r), self.byte(g), self.byte(b), (alpha * 255.0 + 0.5) as u8]
    }

    /// Turns linear light into sRGB from 0 to 1. A value that came from a byte gives exactly that
    /// byte over 255.
    pub fn fraction(&self, linear: f32) -> f32 {
        let byte = self.byte(linear);
        if self.linear[usize::from(byte)] == linear {
            return f32::from(byte) / 255.0;
        }
        let linear = f64::from(linear);
        (if linear <= 0.0031308 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 })
            as f32
    }
}

#[test]
fn every_byte_survives_and_the_table_rounds_as_the_formula_does() {
    assert!((0..=255).all(|byte| SRGB.encode(SRGB.decode([byte; 4])) == [byte; 4]));
    assert!((SRGB.decode([128; 4])[0] - 0.21586).abs() < 1e-5);
    for linear in (0..=99_991).map(|step| step as f32 / 99_991.0) {
        assert!((f32::from(SRGB.byte(linear)) - 255.0 * SRGB.fraction(linear)).abs() < 0.5001);
    }
}
