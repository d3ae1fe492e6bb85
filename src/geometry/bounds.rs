//! Axis-aligned boxes.

/// An axis-aligned box around finite coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    min: [f32; 3],
    max: [f32; 3],
}

impl Bounds {
    /// The lowest coordinate on each axis.
    pub fn min(&self) -> [f32; 3] {
        self.min
    }

    /// The highest coordinate on each axis.
    pub fn max(&self) -> [f32; 3] {
        self.max
    }

    /// `None` unless all six numbers are finite.
    pub(crate) fn new(min: [f32; 3], max: [f32; 3]) -> Option<Self> {
        min.iter().chain(&max).all(|x| x.is_finite()).then_some(Self { min, max })
    }

    /// The box around the finite coordinates of `points`; `None` if an axis has none.
    pub(crate) fn around(points: impl IntoIterator<Item = [f32; 3]>) -> Option<Self> {
        let (mut min, mut max) = ([f32::INFINITY; 3], [f32::NEG_INFINITY; 3]);
        points.into_iter().for_each(|point| {
            for (axis, x) in point.into_iter().enumerate().filter(|(_, x)| x.is_finite()) {
                // Unlike `f32::min`, these are one instruction each.
                min[axis] = if x < min[axis] { x } else { min[axis] };
                max[axis] = if x > max[axis] { x } else { max[axis] };
            }
        });
        Self::new(min, max)
    }
}
