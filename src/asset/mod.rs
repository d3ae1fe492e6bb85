//! Any of the formats, recognised by content.

pub(crate) mod format;
#[cfg(feature = "dump")]
pub(crate) mod identity;
#[cfg(any(feature = "dump", feature = "interchange"))]
pub(crate) mod interchange;
pub(crate) mod report;

pub use format::Format;
pub use report::{MeshReport, Report};

use crate::bytes::foreign;
use crate::error::{Error, Result, Warning};
use crate::limits::Limits;
use crate::roblox;
use crate::scratch::Scratch;

/// A parsed file of any format.
///
/// ```
/// let file = zeromesh::MeshFile::read("corpus/roblox/torus-3.00.mesh")?;
/// let report = zeromesh::Asset::parse(file.bytes())?.report()?;
/// assert_eq!(report.format, zeromesh::Format::Roblox);
/// assert_eq!(report.meshes[0].triangles, [576, 144, 36]);
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "boxing would make parsing allocate")]
pub enum Asset<'a> {
    /// A Roblox FileMesh.
    Roblox(roblox::Mesh<'a>),
    /// A Second Life mesh asset or viewer cache file.
    #[cfg(feature = "second-life")]
    SecondLife(crate::second_life::Mesh<'a>),
    /// A Second Life `.slm` container.
    #[cfg(feature = "second-life")]
    SecondLifeContainer(crate::second_life::Container<'a>),
    /// An STF file.
    #[cfg(feature = "stf")]
    Stf(crate::stf::Document<'a>),
    /// A Freelancer deformable model.
    #[cfg(feature = "freelancer")]
    Freelancer(crate::freelancer::Mesh<'a>),
    /// The drawn mesh of a Roblox union.
    #[cfg(feature = "roblox-csg")]
    RobloxUnion(crate::roblox_csg::Union<'a>),
    /// The collision hulls of a Roblox union or MeshPart.
    #[cfg(feature = "roblox-csg")]
    RobloxCollision(crate::roblox_csg::Collision<'a>),
}

impl<'a> Asset<'a> {
    /// Recognises the format of unwrapped bytes and parses them.
    ///
    /// Anything else gives [`Unrecognised`](crate::ErrorKind::Unrecognised), with a message that
    /// says what it is.
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::parse_with(bytes, &Limits::default())
    }

    /// Like [`parse`](Self::parse), under other limits, which then also apply to all that is made
    /// from the asset.
    pub fn parse_with(bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        Self::parse_in(bytes, limits, &Scratch::default())
    }

    /// Like [`parse_with`](Self::parse_with), and decodes into memory from `scratch`.
    pub fn parse_in(bytes: &'a [u8], limits: &Limits, scratch: &Scratch) -> Result<Self> {
        match Format::detect(bytes).ok_or_else(|| foreign::refusal(bytes))? {
            Format::Roblox => roblox::Mesh::parse_in(bytes, limits, scratch).map(Self::Roblox),
            #[cfg(feature = "second-life")]
            Format::SecondLife => match crate::second_life::Mesh::parse_with(bytes, limits) {
                Err(error) if error.kind() == crate::error::ErrorKind::Unrecognised => {
                    crate::second_life::Container::parse_with(bytes, limits)
                        .map(Self::SecondLifeContainer)
                }
                outcome => outcome.map(Self::SecondLife),
            },
            #[cfg(feature = "stf")]
            Format::Stf => crate::stf::Document::parse_with(bytes, limits).map(Self::Stf),
            #[cfg(feature = "freelancer")]
            Format::Freelancer => {
                crate::freelancer::Mesh::parse_with(bytes, limits).map(Self::Freelancer)
            }
            #[cfg(feature = "roblox-csg")]
            Format::RobloxUnion => {
                crate::roblox_csg::Union::parse_with(bytes, limits).map(Self::RobloxUnion)
            }
            #[cfg(feature = "roblox-csg")]
            Format::RobloxCollision => {
                crate::roblox_csg::Collision::parse_in(bytes, limits, scratch)
                    .map(Self::RobloxCollision)
            }
            #[cfg(not(feature = "roblox-csg"))]
            Format::RobloxUnion | Format::RobloxCollision => Err(foreign::refusal(bytes)),
            #[allow(unreachable_patterns, reason = "reached when a format's feature is off")]
            format => Err(Error::needs_feature(("header", 0), format.as_str())),
        }
    }

    /// Drops the asset, and leaves what it has decoded in `scratch`.
    pub fn recycle(self, scratch: &Scratch) {
        #[allow(irrefutable_let_patterns, reason = "other formats are optional")]
        if let Self::Roblox(mesh) = self {
            mesh.recycle(scratch);
        }
    }

    /// The memory that it holds beyond what is in proportion to its bytes.
    #[cfg(feature = "dump")]
    pub(crate) fn decoded_size(&self) -> usize {
        match self {
            #[cfg(feature = "roblox-csg")]
            Self::RobloxCollision(collision) => collision.decoded_size(),
            _ => 0,
        }
    }

    /// The format.
    pub fn format(&self) -> Format {
        match self {
            Self::Roblox(_) => Format::Roblox,
            #[cfg(feature = "second-life")]
            Self::SecondLife(_) | Self::SecondLifeContainer(_) => Format::SecondLife,
            #[cfg(feature = "stf")]
            Self::Stf(_) => Format::Stf,
            #[cfg(feature = "freelancer")]
            Self::Freelancer(_) => Format::Freelancer,
            #[cfg(feature = "roblox-csg")]
            Self::RobloxUnion(_) => Format::RobloxUnion,
            #[cfg(feature = "roblox-csg")]
            Self::RobloxCollision(_) => Format::RobloxCollision,
        }
    }

    /// Checks that every index and range is in bounds. Returns what is odd but usable.
    pub fn validate(&self) -> Result<Vec<Warning>> {
        match self {
            Self::Roblox(mesh) => mesh.validate(),
            #[cfg(feature = "second-life")]
            Self::SecondLife(mesh) => mesh.validate(),
            #[cfg(feature = "second-life")]
            Self::SecondLifeContainer(container) => container.validate(),
            #[cfg(feature = "stf")]
            Self::Stf(document) => document.validate(),
            #[cfg(feature = "freelancer")]
            Self::Freelancer(mesh) => mesh.validate(),
            #[cfg(feature = "roblox-csg")]
            Self::RobloxUnion(union) => union.validate(),
            #[cfg(feature = "roblox-csg")]
            Self::RobloxCollision(collision) => collision.validate(),
        }
    }
}
