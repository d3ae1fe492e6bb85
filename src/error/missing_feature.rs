//! The error of the modules that stand in for a cargo feature which is off.

use super::{Error, Place, Remedy};

impl Error {
    /// For input that this build recognises but was compiled without.
    pub(crate) fn needs_feature(place: impl Into<Place>, feature: &'static str) -> Self {
        Self::unsupported(place, format_args!("this build lacks the `{feature}` cargo feature"))
            .with_remedy(Remedy::Feature(feature))
    }
}
