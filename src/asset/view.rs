//! What every format can be asked, and the one place that turns an [`Asset`](super::Asset) into
//! the view that it holds.

use super::{Format, MeshReport};
use crate::error::{Result, Warning};
use crate::limits::Limits;
use crate::scratch::Scratch;

/// The parsed view of a file. Each format's file in this folder implements it.
pub(crate) trait View: Sized {
    fn format(&self) -> Format;

    /// The version as [`Report::version`](super::Report::version) gives it.
    fn version_name(&self) -> String;

    /// The limits under which the file was parsed.
    fn limits(&self) -> &Limits;

    /// Validates the view, and sums up each of its meshes.
    fn survey(&self) -> Result<(Vec<Warning>, Vec<MeshReport>)>;

    /// How many stored positions no face uses. Where levels have positions of their own, only those
    /// of level 0 count. The view is valid.
    fn unused_vertices(&self) -> Result<usize>;

    /// Whether a pose may set a FACS control or a blendshape of this name.
    fn has_control(&self, _name: &str) -> bool {
        false
    }

    /// Whether the file is a container that holds meshes, and not a mesh itself.
    fn is_container(&self) -> bool {
        false
    }

    /// The bytes of memory that the view holds out of proportion to the size of its file.
    fn decoded_size(&self) -> usize {
        0
    }

    fn as_roblox(&self) -> Option<&crate::roblox::Mesh<'_>> {
        None
    }

    /// Drops the view, and leaves the arrays that it has decoded for the next one.
    fn recycle(self, _scratch: &Scratch) {}
}

/// Evaluates `$body` with `$view` bound to whichever view `$asset` holds.
macro_rules! with_view {
    ($asset:expr, $view:ident => $body:expr) => {
        match $asset {
            $crate::Asset::Roblox($view) => $body,
            #[cfg(feature = "second-life")]
            $crate::Asset::SecondLife($view) => $body,
            #[cfg(feature = "second-life")]
            $crate::Asset::SecondLifeContainer($view) => $body,
            #[cfg(feature = "stf")]
            $crate::Asset::Stf($view) => $body,
            #[cfg(feature = "freelancer")]
            $crate::Asset::Freelancer($view) => $body,
            #[cfg(feature = "roblox-csg")]
            $crate::Asset::RobloxUnion($view) => $body,
            #[cfg(feature = "roblox-csg")]
            $crate::Asset::RobloxCollision($view) => $body,
        }
    };
}

pub(crate) use with_view;
