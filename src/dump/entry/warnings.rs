//! Gathers all the warnings of an entry, and applies the dump's policy to them.

use super::Entry;
use crate::asset::interchange;
use crate::error::{Error, Remedy, Result, Skip, Warning, WarningCode};

impl Entry<'_> {
    /// What the entry's container says of it, or of itself, except for what the dump's
    /// [policy](crate::dump::Dump::with_warning_policy) allows. Records and conversions include
    /// these.
    pub fn warnings(&self) -> &[Warning] {
        &self.origin.notes.always
    }

    /// Adds the container's warnings to those that work on the entry has given, and applies the
    /// policy to them all.
    pub(crate) fn apply_policy(&self, mut warnings: Vec<Warning>) -> Result<Vec<Warning>> {
        warnings.extend_from_slice(self.warnings());
        self.policy.apply(warnings)
    }

    /// Returns the warnings to report beside an error from work on this entry, as a record or a
    /// conversion does. If the entry was only to be skipped and the policy denies one of them,
    /// `error` becomes that denial.
    pub fn warnings_beside(&self, error: &mut Error) -> Vec<Warning> {
        if !error.denied_warnings().is_empty() {
            return error.denied_warnings().to_vec();
        }
        if error.skip() == Some(Skip::NoMesh) && self.is_importable() {
            *error = error.clone().with_remedy(Remedy::Import);
        }
        let mut warnings = self.warnings().to_vec();
        // How a name was decoded matters only if an output or a report is named after it.
        warnings.retain(|warning| warning.code() != WarningCode::GuessedEncoding);
        if error.skip().is_none() || (self.is_named() && error.skip() != Some(Skip::Filtered)) {
            return warnings;
        }
        warnings.extend(not_opened(error));
        match self.policy.apply(warnings) {
            Ok(given) => given,
            Err(denial) => {
                *error = denial;
                error.denied_warnings().to_vec()
            }
        }
    }

    /// Whether this is a glTF or an OBJ that the dump was not asked to read.
    fn is_importable(&self) -> bool {
        let name = self.path();
        match self.bytes() {
            _ if self.import.is_some() => false,
            Ok(bytes) => interchange::format(interchange::start(bytes), name).is_some(),
            // The file was too large to load on the chance, so only its name is known.
            Err(_) => self.size > 0 && interchange::has_extension(name),
        }
    }
}

/// The warning for a skipped file that may hold meshes all the same.
fn not_opened(reason: &Error) -> Option<Warning> {
    let advice = match reason.skip()? {
        Skip::Unopened => "; unpack it first",
        Skip::OutOfReach => "",
        Skip::NoMesh | Skip::Filtered => return None,
    };
    let message = format_args!("not opened: {reason}{advice}");
    Some(Warning::new(WarningCode::NotOpened, "", message).caused_by(reason))
}
