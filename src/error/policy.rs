//! Which warnings fail their input, and which are not given.

use super::warning::merge_repeats;
use super::{Error, Result, Warning, WarningCode};

/// Which warnings fail their input, and which are not given. By default every warning is given,
/// and none fails.
///
/// A rule for one code beats a rule for all of them, whatever their order. Between two rules of
/// the same rank, denial wins.
///
/// ```
/// use zeromesh::{ErrorKind, WarningCode, WarningPolicy, roblox::Mesh};
///
/// let mut bytes = std::fs::read("corpus/roblox/head-5.00.mesh")?;
/// bytes.extend(b"junk");
/// let mesh = Mesh::parse(&bytes)?;
///
/// let strict = WarningPolicy::default().deny_all();
/// assert_eq!(strict.apply(mesh.validate()?).unwrap_err().kind(), ErrorKind::Denied);
/// assert!(strict.allow(WarningCode::TrailingBytes).apply(mesh.validate()?)?.is_empty());
/// # Ok::<(), zeromesh::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WarningPolicy {
    /// This and `allowed` have one bit for each code.
    denied: u128,
    allowed: u128,
    denies_all: bool,
    allows_all: bool,
}

const _: () = assert!(WarningCode::ALL.len() <= u128::BITS as usize);

fn bit(code: WarningCode) -> u128 {
    1 << code as u32
}

impl WarningPolicy {
    /// Reads rules that a user has typed. Each is the name of a code, or `all`. Any other word is
    /// an error.
    pub fn from_names(
        deny: impl IntoIterator<Item: AsRef<str>>,
        allow: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self> {
        let mut policy = Self::default();
        for name in deny {
            policy = match name.as_ref() {
                "all" => policy.deny_all(),
                name => policy.deny(name.parse()?),
            };
        }
        for name in allow {
            policy = match name.as_ref() {
                "all" => policy.allow_all(),
                name => policy.allow(name.parse()?),
            };
        }
        Ok(policy)
    }

    /// Makes a warning with this code fail its input.
    #[must_use]
    pub fn deny(self, code: WarningCode) -> Self {
        Self { denied: self.denied | bit(code), ..self }
    }

    /// Leaves out the warnings with this code.
    #[must_use]
    pub fn allow(self, code: WarningCode) -> Self {
        Self { allowed: self.allowed | bit(code), ..self }
    }

    /// Denies every code that is not allowed by name.
    #[must_use]
    pub fn deny_all(self) -> Self {
        Self { denies_all: true, ..self }
    }

    /// Allows every code that is not denied by name.
    #[must_use]
    pub fn allow_all(self) -> Self {
        Self { allows_all: true, ..self }
    }

    /// Whether a warning with this code fails its input.
    pub fn denies(&self, code: WarningCode) -> bool {
        self.denied & bit(code) != 0 || (self.denies_all && self.allowed & bit(code) == 0)
    }

    /// Whether a warning with this code is left out.
    pub fn allows(&self, code: WarningCode) -> bool {
        !self.denies(code) && (self.allows_all || self.allowed & bit(code) != 0)
    }

    /// Returns the warnings that are to be given, with repeats merged. If any is denied, the
    /// result is an error of the kind [`Denied`](crate::ErrorKind::Denied) that holds them.
    pub fn apply(&self, mut warnings: Vec<Warning>) -> Result<Vec<Warning>> {
        warnings.retain(|warning| !self.allows(warning.code()));
        merge_repeats(&mut warnings);
        if warnings.iter().any(|warning| self.denies(warning.code())) {
            warnings.retain(|warning| self.denies(warning.code()));
            return Err(Error::denied(warnings));
        }
        Ok(warnings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_named_code_beats_all_and_denial_beats_allowance() {
        const CODE: &str = "trailing-bytes";
        type Names = &'static [&'static str];
        let rows: [(Names, Names, (bool, bool)); 8] = [
            (&[], &[], (false, false)),
            (&["unused-faces"], &["dropped-skin"], (false, false)),
            (&["all"], &[], (true, false)),
            (&[], &["all"], (false, true)),
            (&["all"], &[CODE], (false, true)),
            (&[CODE], &["all"], (true, false)),
            (&[CODE], &[CODE], (true, false)),
            (&["all"], &["all"], (true, false)),
        ];
        for (deny, allow, expected) in rows {
            let policy = WarningPolicy::from_names(deny, allow).unwrap();
            let code = WarningCode::TrailingBytes;
            assert_eq!((policy.denies(code), policy.allows(code)), expected, "{deny:?} {allow:?}");
        }
    }
}
