//! Where the Roblox client keeps its cache.

use crate::container::cache::files::{DATABASE, FOLDER};
use crate::error::{Error, ErrorKind, Result};
use crate::file::paths::resolve;
use std::env;
use std::path::PathBuf;

/// A database, its folder, and the folders that older clients and those without a database use.
const STORES: [&str; 4] = [DATABASE, FOLDER, "http", "http-wob"];

/// Joins each of `paths`, which have `/` between their names, to a root that may be unknown.
fn below(root: Option<PathBuf>, paths: &[&str]) -> Vec<PathBuf> {
    let Some(root) = root else { return Vec::new() };
    paths.iter().map(|path| root.join(PathBuf::from_iter(path.split('/')))).collect()
}

/// The folders that may hold stores on this system. The sign-in data lies in them too, so they are
/// never read as a whole.
fn homes() -> Vec<PathBuf> {
    let temporary = below(Some(env::temp_dir()), &["Roblox"]);
    if cfg!(windows) {
        let store_app = "Packages/ROBLOXCORPORATION.ROBLOX_55nm5eh3cm0pr/LocalState";
        let local = env::var_os("LOCALAPPDATA").map(PathBuf::from);
        [below(local, &["Roblox", "RobloxPCGDK", store_app]), temporary].concat()
    } else if cfg!(target_os = "macos") {
        [below(env::home_dir(), &["Library/Roblox"]), temporary].concat()
    } else {
        let flatpaks = [
            ".var/app/org.vinegarhq.Sober/data/sober/appData",
            ".var/app/org.vinegarhq.Sober/cache/sober",
            ".var/app/org.vinegarhq.Vinegar/data/vinegar/appdata/Roblox",
        ];
        below(env::home_dir(), &flatpaks)
    }
}

/// The cache databases and folders of the Roblox clients that are installed, for
/// [`Dump::new`](crate::dump::Dump::new). If there are none, the error says where they would be.
pub fn roblox_cache() -> Result<Vec<PathBuf>> {
    let homes = homes();
    let mut stores = Vec::new();
    // Two of the paths can lead to one folder.
    let mut seen = std::collections::HashSet::new();
    for home in &homes {
        for name in STORES {
            let store = home.join(name);
            if resolve(&store).is_some_and(|resolved| seen.insert(resolved)) {
                stores.push(store);
            }
        }
    }
    if stores.is_empty() {
        let homes = Vec::from_iter(homes.iter().map(|home| home.to_string_lossy())).join(", ");
        let message =
            format_args!("no Roblox cache was found; looked for {} in {homes}", STORES.join(", "));
        return Err(Error::new(ErrorKind::Io, "", message));
    }
    Ok(stores)
}
