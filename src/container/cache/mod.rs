//! The Roblox client's cache database. Its members are the rows that hold their entry themselves.

mod copy;
pub(crate) mod files;
mod rows;

use super::member::Members;
use super::store::Store;
use crate::error::{Error, Result, Skip, Warning, WarningCode, counted};
use crate::limits::Limits;
use copy::PrivateCopy;
use files::{FOLDER, SECTION};
pub(super) use files::{folders_of, has_database_name, recognises};
use rows::Rows;
use std::path::Path;

/// `file` is where the database is on disk, with its log and its folder.
pub(super) fn members(store: Store, file: Option<&Path>, limits: &Limits) -> Result<Members> {
    let rows = Rows::open(
        file.map_or_else(|| PrivateCopy::of_store(store), PrivateCopy::of_path)?,
        limits,
    )?;
    let has_folder = file.is_some_and(|file| !folders_of(file).is_empty());
    let count = if has_folder { 0 } else { rows.count_elsewhere() };
    let lack = if file.is_some() {
        "was not found beside it"
    } else {
        "is read only if it is in the archive too"
    };
    let mut note = (count > 0).then(|| {
        let rows = counted(count as usize, "row keeps its entry", "rows keep their entries");
        format!("{rows} in a folder `{FOLDER}`, which {lack}")
    });
    // The first member carries the note. Without one, it is the reason why there is none.
    let mut rows = rows.fuse();
    Ok(Box::new(std::iter::from_fn(move || match rows.next() {
        Some(Ok(mut member)) => {
            member.notes.always.extend(
                note.take().map(|note| Warning::new(WarningCode::ExternalData, SECTION, note)),
            );
            Some(Ok(member))
        }
        None => note.take().map(|note| Err(Error::skipped(Skip::OutOfReach, note))),
        fault => fault,
    })))
}
