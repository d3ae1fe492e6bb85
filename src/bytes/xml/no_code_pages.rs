//! Stands in for `code_pages` in a build without the `dump` feature, because the tables are large.

use std::borrow::Cow;

pub(super) fn as_declared(_: &[u8]) -> Option<Cow<'_, str>> {
    None
}
