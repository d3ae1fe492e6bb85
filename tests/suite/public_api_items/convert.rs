//! The items of `zeromesh::convert`.

use super::any;
use std::path::Path;
use std::path::PathBuf;
use zeromesh::convert::*;
use zeromesh::{Asset, Result, Warning, dump, export, roblox, scene};

fn conversion_type(it: &Conversion) {
    implements!(it: Plain + Clone);
    let _: Conversion = Conversion::new(any::<Converter>());
    let _: Conversion = Conversion::extraction();
    let _: Conversion = any::<Conversion>().with_options(any::<scene::Options>());
    let _: Conversion = any::<Conversion>().with_resume(any::<bool>());
    let _: Result<export::Exported> = it.export(any::<&dump::Entry<'_>>(), any::<&str>());
    let _: Converted = it.to_file(any::<&dump::Entry<'_>>(), any::<&Path>(), any::<&Guard>());
}

fn converter_type(it: &Converter) {
    implements!(it: Plain + Copy);
    let _: Result<Vec<Warning>> = it.convert(any::<&Asset<'_>>(), any::<&Path>(), any::<&Guard>());
    let _: Converter = Converter::new(any::<Target>());
    let _: Converter = any::<Converter>().with_level(any::<usize>());
    let _: Converter = any::<Converter>().with_mesh_version(any::<roblox::Version>());
    let _: Converter = any::<Converter>().with_vertex_colors(any::<bool>());
    let _: Converter = any::<Converter>().with_resume(any::<bool>());
    let _: Result<export::Exported> = it.export(any::<&Asset<'_>>(), any::<&str>());
}

fn target_type(it: &Target) {
    implements!(it: Plain + Copy + Eq + FromStr);
    let _ = [Target::Glb, Target::Gltf, Target::Obj, Target::Mesh];
    let _: &'static str = any::<Target>().extension();
    let _: Option<Target> = Target::of_path(any::<&Path>());
}

fn guard_type(it: &Guard) {
    implements!(it: Plain + Clone + Default);
    let _: Result<()> = it.check(any::<&Path>());
}

fn converted_type(it: &Converted) {
    implements!(it: Plain + Clone);
    let _: &String = &it.path;
    let _: &u64 = &it.bytes;
    let _: &bool = &it.is_named;
    let _: &Result<Status> = &it.outcome;
    let _: &Vec<Warning> = &it.warnings;
    let _: String = it.to_json();
}

fn status_type(it: &Status) {
    implements!(it: Plain + Clone);
    let _: &PathBuf = &it.output;
    let _: &bool = &it.resumed;
    let _: &bool = &it.replaced;
    let _: &Vec<Warning> = &it.warnings;
    let _: &Option<Vec<String>> = &it.missing;
}

fn functions() {
    let _: Option<PathBuf> = default_output(any::<&Path>(), any::<&str>());
    let _: Result<()> = write_file(any::<&Path>(), any::<&[u8]>());
}
