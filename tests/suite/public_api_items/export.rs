//! The items of `zeromesh::export`.

use super::any;
use zeromesh::export::*;
use zeromesh::{Result, Warning, roblox, scene};

fn picture_type(it: &Picture) {
    implements!(it: Plain + Clone + Eq);
    let _: u32 = Picture::MAX_SIZE;
    let _: u32 = it.width();
    let _: u32 = it.height();
    let _: &[[u8; 4]] = it.pixels();
    let _: Result<Vec<u8>> = it.to_png();
}

fn exported_type(it: &Exported) {
    implements!(it: Plain + Clone + Default);
    let _: &Vec<u8> = &it.bytes;
    let _: &Vec<(String, Vec<u8>)> = &it.companions;
    let _: &Vec<Warning> = &it.warnings;
    let _: &Option<Vec<String>> = &it.missing;
}

fn functions() {
    let _: Result<Vec<u8>> = glb(any::<&scene::Scene>());
    let _: Result<Vec<u8>> = gltf(any::<&scene::Scene>());
    let _: Vec<Warning> = gltf_losses(any::<&scene::Scene>());
    let _: Result<Exported> = obj(any::<&scene::Scene>(), any::<&str>());
    let _: Picture = contact_sheet(any::<&[(String, Picture)]>(), any::<usize>());
    let _: Result<Picture> = preview(any::<&scene::Scene>(), any::<u32>());
    let _: Result<Exported> = roblox(any::<&scene::Scene>(), any::<roblox::Version>());
}
