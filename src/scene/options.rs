//! What to take from an asset.

use crate::error::{Error, Result, WarningPolicy};
use glam::{DAffine3, DMat3, DVec3, Vec3};

/// The levels of detail to take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Levels {
    #[default]
    All,
    One(usize),
    Last,
}

/// One level of detail, as a user names it: a number from 0, or `last`.
///
/// ```
/// use zeromesh::scene::{Lod, Options};
///
/// assert_eq!("2".parse::<Lod>()?, Lod::Number(2));
/// let coarsest = Options::default().with_lod("last".parse()?);
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lod {
    /// The level with this number, 0 being the finest.
    Number(usize),
    /// The coarsest level that each mesh has.
    Last,
}

impl std::str::FromStr for Lod {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse() {
            Ok(number) => Ok(Self::Number(number)),
            Err(_) if text.eq_ignore_ascii_case("last") => Ok(Self::Last),
            Err(_) => {
                let message = format_args!("expected a number from 0, or `last`, found `{text}`");
                Err(Error::invalid("lod", message))
            }
        }
    }
}

/// What to take from an asset. The default is every level, at rest and where it is.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) levels: Levels,
    pub(crate) pose: Vec<(String, f32)>,
    pub(crate) is_pose_lenient: bool,
    pub(crate) collision: bool,
    pub(crate) movement: Movement,
    /// Whether the output holds no materials, so that images need not be read.
    pub(crate) is_bare: bool,
    /// Whether PNG and JPEG images stay undecoded.
    pub(crate) lacks_pixels: bool,
    /// The texture for surfaces that have none.
    pub(crate) texture: Option<std::sync::Arc<super::Image>>,
    /// The name for a mesh that has none of its own.
    pub(crate) name: Option<String>,
    /// The size of a static Second Life mesh, in metres with Z up. An X below 0 mirrors it.
    pub(crate) size: Option<[f32; 3]>,
    pub(crate) warning_policy: WarningPolicy,
}

impl Options {
    /// Takes only this level of detail, which becomes the one entry of
    /// [`Mesh::levels`](super::Mesh::levels).
    #[must_use]
    pub fn with_level(self, level: usize) -> Self {
        Self { levels: Levels::One(level), ..self }
    }

    /// Takes only the coarsest level that each mesh has.
    #[must_use]
    pub fn with_last_level(self) -> Self {
        Self { levels: Levels::Last, ..self }
    }

    /// Takes only this level: [`with_level`](Self::with_level) or
    /// [`with_last_level`](Self::with_last_level).
    #[must_use]
    pub fn with_lod(self, lod: Lod) -> Self {
        match lod {
            Lod::Number(level) => self.with_level(level),
            Lod::Last => self.with_last_level(),
        }
    }

    /// Sets a FACS control, by its short or full name, or an STF blendshape. The nodes then hold
    /// the posed transforms and morph weights. A name that the asset lacks is an error.
    #[must_use]
    pub fn with_pose(mut self, control: impl Into<String>, weight: f32) -> Self {
        self.pose.push((control.into(), weight));
        self
    }

    /// Lets a mesh go without the controls that it lacks, which
    /// [`Scene::unset_controls`](super::Scene::unset_controls) then names.
    #[must_use]
    pub fn with_lenient_pose(self, is_pose_lenient: bool) -> Self {
        Self { is_pose_lenient, ..self }
    }

    /// Turned off, leaves each PNG and JPEG as its [file](super::Image::file), without pixels. That
    /// is all that exports need.
    #[must_use]
    pub fn with_pixels(self, has_pixels: bool) -> Self {
        Self { lacks_pixels: !has_pixels, ..self }
    }

    /// Sets the name of a mesh that has none of its own.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Takes a Second Life asset's physics shape instead of what is drawn.
    #[must_use]
    pub fn with_collision(self, collision: bool) -> Self {
        Self { collision, ..self }
    }

    /// Sets which warnings make building the scene fail, and which the scene does not carry.
    #[must_use]
    pub fn with_warning_policy(self, warning_policy: WarningPolicy) -> Self {
        Self { warning_policy, ..self }
    }

    /// Multiplies all lengths, those of bones and poses too, by a factor above 0.
    #[must_use]
    pub fn with_scale(mut self, factor: f32) -> Self {
        self.movement.scale = factor;
        self
    }

    /// Turns everything about Y, counter-clockwise seen from above.
    #[must_use]
    pub fn with_turn(mut self, degrees: f32) -> Self {
        self.movement.degrees = degrees;
        self
    }

    /// After any scale and turn, moves the middle of the first level's bounds to the origin.
    #[must_use]
    pub fn with_center(mut self, center: bool) -> Self {
        self.movement.center = center;
        self
    }

    /// Refuses the values that no asset could be read with, such as a scale of 0. Reading refuses
    /// them too; this lets a program tell wrong usage from a bad file. The error's
    /// [section](Error::section) is the name of the option.
    pub fn check(&self) -> Result<()> {
        for (name, weight) in &self.pose {
            if !weight.is_finite() {
                let message = format_args!("the weight of `{name}` is {weight}");
                return Err(Error::invalid("pose", message));
            }
        }
        self.movement.check()
    }
}

/// A scale, then a turn about Y, then perhaps a move to the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Movement {
    pub scale: f32,
    degrees: f32,
    pub center: bool,
    /// Whether lines and points will be dropped, and so play no part in centring.
    pub has_only_faces: bool,
}

impl Default for Movement {
    fn default() -> Self {
        Self { scale: 1.0, degrees: 0.0, center: false, has_only_faces: false }
    }
}

impl Movement {
    /// Whether everything stays where it is.
    pub fn is_none(&self) -> bool {
        *self == Self { has_only_faces: self.has_only_faces, ..Self::default() }
    }

    pub fn check(&self) -> Result<()> {
        let Self { scale, degrees, .. } = self;
        if !(scale.is_normal() && *scale > 0.0) {
            return Err(Error::invalid(
                "scale",
                format_args!("expected a factor above 0, found {scale}"),
            ));
        }
        if !degrees.is_finite() {
            return Err(Error::invalid("turn", format_args!("expected degrees, found {degrees}")));
        }
        Ok(())
    }

    pub fn too_far() -> Error {
        Error::invalid("scale", "a position is too large for a float once it is scaled")
    }

    /// The turn and the move as one matrix. The `scaled` points are only read for centring.
    pub fn rigid(&self, scaled: impl Iterator<Item = [f32; 3]>) -> DAffine3 {
        // Snapping to zero makes quarter turns exact.
        let snapped = |x: f64| if x.abs() < 1e-12 { 0.0 } else { x };
        let (sin, cos) = f64::from(self.degrees % 360.0).to_radians().sin_cos();
        let [sin, cos] = [sin, cos].map(snapped);
        let turn =
            DMat3::from_cols(DVec3::new(cos, 0.0, -sin), DVec3::Y, DVec3::new(sin, 0.0, cos));
        // Without any point, these two cancel.
        let (mut min, mut max) = (DVec3::MAX, DVec3::MIN);
        if self.center {
            for point in scaled {
                let point = turn * Vec3::from(point).as_dvec3();
                if point.is_finite() {
                    min = min.min(point);
                    max = max.max(point);
                }
            }
        }
        DAffine3::from_mat3_translation(turn, -(min + max) / 2.0)
    }
}
