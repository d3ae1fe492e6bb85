//! OpenGL's numbers for wrapping and filtering, which glTF uses.

use super::material::Filter::{self, Linear, Nearest};
use super::material::Wrap;

pub(crate) const WRAPS: [(u16, Wrap); 3] =
    [(10497, Wrap::Repeat), (33648, Wrap::Mirror), (33071, Wrap::Clamp)];

/// Each filter's number, with the filter within a mipmap and the one between two mipmaps.
pub(crate) const FILTERS: [(u16, (Filter, Option<Filter>)); 6] = [
    (9728, (Nearest, None)),
    (9729, (Linear, None)),
    (9984, (Nearest, Some(Nearest))),
    (9985, (Linear, Some(Nearest))),
    (9986, (Nearest, Some(Linear))),
    (9987, (Linear, Some(Linear))),
];
