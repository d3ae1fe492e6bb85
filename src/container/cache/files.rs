//! Knowing a cache database, and finding the folders that hold its large entries.

use std::path::{Path, PathBuf};

pub(super) const SECTION: &str = "cache database";
pub(crate) const DATABASE: &str = "rbx-storage.db";
pub(crate) const FOLDER: &str = "rbx-storage";

/// Whether a path ends in the name that the client gives its database.
pub(crate) fn has_database_name(path: &[u8]) -> bool {
    let (folder, name) = path.split_at(path.len().saturating_sub(DATABASE.len()));
    name.eq_ignore_ascii_case(DATABASE.as_bytes())
        && matches!(folder, [] | [.., b'/' | b'\\' | b'!'])
}

/// A database under another name is known by its schema, which lies at its start.
pub(crate) fn recognises(head: &[u8]) -> bool {
    /// The schema starts in the first page, and SQLite has no larger pages.
    const LARGEST_PAGE: usize = 1 << 16;
    let schema = &head[..head.len().min(LARGEST_PAGE)];
    let mentions = |word: &&str| memchr::memmem::find(schema, word.as_bytes()).is_some();
    head.starts_with(b"SQLite format 3\0")
        && ["files", "content", "atime", "category"].iter().all(mentions)
}

/// Lists the folders that hold a database's large entries. One may lie beside it, and the clients
/// for macOS and for Linux (Sober) keep one elsewhere.
pub(crate) fn folders_of(database: &Path) -> Vec<PathBuf> {
    if !has_database_name(database.as_os_str().as_encoded_bytes()) {
        return Vec::new();
    }
    let absolute = std::path::absolute(database).unwrap_or_default();
    let home = absolute.parent().unwrap_or(&absolute);
    let apart = if home.ends_with("data/sober/appData") {
        home.ancestors().nth(3).map(|root| root.join("cache/sober"))
    } else {
        let is_macos = std::env::home_dir().is_some_and(|user| home == user.join("Library/Roblox"));
        is_macos.then(|| std::env::temp_dir().join("Roblox"))
    };
    let folders = [Some(database.with_file_name(FOLDER)), apart.map(|apart| apart.join(FOLDER))];
    folders.into_iter().flatten().filter(|folder| folder.is_dir()).collect()
}
