//! Any of the formats, recognised by content. Each has a file here, and one that stands in for it
//! when its feature is off.

pub(crate) mod format;
#[cfg_attr(not(feature = "freelancer"), path = "no_freelancer.rs")]
mod freelancer;
pub(crate) mod identity;
#[cfg(any(feature = "dump", feature = "interchange"))]
pub(crate) mod interchange;
mod owned;
pub(crate) mod report;
mod roblox;
#[cfg_attr(not(feature = "roblox-csg"), path = "no_roblox_csg.rs")]
mod roblox_csg;
#[cfg_attr(not(feature = "second-life"), path = "no_second_life.rs")]
mod second_life;
#[cfg_attr(not(feature = "stf"), path = "no_stf.rs")]
mod stf;
pub(crate) mod view;

pub use format::Format;
pub use owned::OwnedAsset;
pub use report::{MeshReport, Report};

use crate::bytes::foreign;
use crate::error::{Result, Warning};
use crate::limits::Limits;
use crate::scratch::Scratch;
use view::{View, with_view};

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
    Roblox(crate::roblox::Mesh<'a>),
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
        let format = Format::detect(bytes).ok_or_else(|| foreign::refusal(bytes))?;
        match format {
            Format::Roblox => {
                crate::roblox::Mesh::parse_in(bytes, limits, scratch).map(Self::Roblox)
            }
            Format::SecondLife => second_life::parse(bytes, limits),
            Format::Stf => stf::parse(bytes, limits),
            Format::Freelancer => freelancer::parse(bytes, limits),
            Format::RobloxUnion | Format::RobloxCollision => {
                roblox_csg::parse(format, bytes, limits, scratch)
            }
            Format::Gltf | Format::Obj | Format::RobloxModel => Err(foreign::refusal(bytes)),
        }
    }

    /// Drops the asset, and leaves what it has decoded in `scratch`.
    pub fn recycle(self, scratch: &Scratch) {
        with_view!(self, view => view.recycle(scratch))
    }

    /// The format.
    pub fn format(&self) -> Format {
        with_view!(self, view => view.format())
    }

    /// Checks that every index and range is in bounds. Returns what is odd but usable.
    pub fn validate(&self) -> Result<Vec<Warning>> {
        with_view!(self, view => view.validate())
    }

    /// The version as [`Report::version`] gives it.
    pub(crate) fn version(&self) -> String {
        with_view!(self, view => view.version_name())
    }

    /// The limits under which the asset was parsed.
    pub(crate) fn limits(&self) -> &Limits {
        with_view!(self, view => view.limits())
    }

    /// The bytes of memory that the asset holds out of proportion to the size of its file.
    pub(crate) fn decoded_size(&self) -> usize {
        with_view!(self, view => view.decoded_size())
    }

    /// Whether a pose may set a FACS control or a blendshape of this name.
    pub(crate) fn has_control(&self, name: &str) -> bool {
        with_view!(self, view => view.has_control(name))
    }

    pub(crate) fn as_roblox(&self) -> Option<&crate::roblox::Mesh<'_>> {
        with_view!(self, view => view.as_roblox())
    }
}
