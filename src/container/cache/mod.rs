//! The Roblox client's cache database. Its members are the rows that hold their entry themselves.

mod copy;
mod rows;

use super::member::{Members, Rules};
use super::store::Volume;
use crate::error::{Error, Result};
use copy::Copy;
use rows::Rows;

const SECTION: &str = "cache database";
const SIGNATURE: &[u8] = b"SQLite format 3\0";

/// Whether a path ends in the name that the client gives its database.
pub(crate) fn has_own_name(path: &str) -> bool {
    const NAME: &str = "rbx-storage.db";
    let (folder, name) = path.as_bytes().split_at(path.len().saturating_sub(NAME.len()));
    name.eq_ignore_ascii_case(NAME.as_bytes()) && matches!(folder, [] | [.., b'/' | b'\\' | b'!'])
}

/// A database under another name is known by its schema, which lies at its start.
pub(super) fn recognises(head: &[u8]) -> bool {
    let schema = &head[..head.len().min(1 << 16)];
    let mentions = |word: &&str| memchr::memmem::find(schema, word.as_bytes()).is_some();
    head.starts_with(SIGNATURE) && ["files", "content", "atime", "category"].iter().all(mentions)
}

fn foreign() -> Error {
    Error::unrecognised("an SQLite database")
}

pub(super) fn members(volume: Volume, rules: Rules) -> Result<Members> {
    let copy = match volume {
        Volume::Database(path) => Copy::of_path(&path)?,
        volume => Copy::of_store(volume.into_store(&rules)?)?,
    };
    Ok(Box::new(Rows::open(copy, &rules.limits)?))
}
