//! Reading a Roblox model, with its assets from the asset server.

use bevy_asset::io::AssetReaderError;
use bevy_asset::{AssetPath, LoadContext, ReadAssetBytesError};
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use zeromesh::scene::Options;
use zeromesh::{Limits, Result, Scene, import};

/// Not every source of assets can list a folder, so these are tried after an asset's number.
const ENDINGS: [&str; 9] =
    ["", ".mesh", ".png", ".jpg", ".jpeg", ".dds", ".tga", ".rbxm", ".rbxmx"];

async fn fetch(
    name: &str,
    folders: &[PathBuf],
    context: &mut LoadContext<'_>,
) -> io::Result<Option<Vec<u8>>> {
    let paths = folders
        .iter()
        .flat_map(|folder| ENDINGS.map(|ending| folder.join(format!("{name}{ending}"))));
    for path in Vec::from_iter(paths) {
        let path =
            AssetPath::from_path_buf(path).with_source(context.path().source().clone_owned());
        match context.read_asset_bytes(path).await {
            Ok(bytes) => return Ok(Some(bytes)),
            Err(ReadAssetBytesError::AssetReaderError(AssetReaderError::NotFound(_))) => {}
            Err(error) => return Err(io::Error::other(error)),
        }
    }
    Ok(None)
}

/// Any format. Assets are looked for beside the file, in `assets` there, and in `folders`.
pub(crate) async fn read(
    bytes: &[u8],
    folders: &[&str],
    limits: &Limits,
    context: &mut LoadContext<'_>,
) -> Result<Scene> {
    let beside = context.path().path().parent().unwrap_or(Path::new(""));
    let folders = Vec::from_iter(
        [beside.into(), beside.join("assets")].into_iter().chain(folders.iter().map(PathBuf::from)),
    );
    let mut files = HashMap::<String, io::Result<Option<Vec<u8>>>>::new();
    loop {
        let mut wanted = Vec::new();
        let find = |request: &import::Request| match files.get(request.path()) {
            Some(Ok(file)) => Ok(file.clone()),
            Some(Err(error)) => Err(io::Error::other(error.to_string())),
            None => {
                wanted.push(request.path().to_owned());
                Ok(None)
            }
        };
        let scene = import::with_files(bytes, find, &Options::default(), limits);
        let mut has_news = false;
        for name in wanted {
            let file = fetch(&name, &folders, context).await;
            has_news |= !matches!(file, Ok(None));
            files.insert(name, file);
        }
        if !has_news {
            return scene;
        }
    }
}
