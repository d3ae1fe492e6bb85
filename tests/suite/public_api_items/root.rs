//! The items at the crate's root.

use super::any;
use std::borrow::Cow;
use zeromesh::{
    Asset, Bounds, Error, ErrorKind, F32, Format, Limits, MeshFile, MeshReport, Report, Result,
    Scratch, Skip, U16, U32, Warning, freelancer, printable, remove_temporary_files, roblox,
    roblox_csg, second_life, stf,
};

fn asset_type<'a>(it: &Asset<'a>) {
    implements!(it: Plain + Clone);
    let _ = Asset::Roblox(any::<roblox::Mesh<'a>>());
    let _ = Asset::SecondLife(any::<second_life::Mesh<'a>>());
    let _ = Asset::SecondLifeContainer(any::<second_life::Container<'a>>());
    let _ = Asset::Stf(any::<stf::Document<'a>>());
    let _ = Asset::Freelancer(any::<freelancer::Mesh<'a>>());
    let _ = Asset::RobloxUnion(any::<roblox_csg::Union<'a>>());
    let _ = Asset::RobloxCollision(any::<roblox_csg::Collision<'a>>());
    let _: Result<Report> = it.report();
    let _: Result<Asset<'a>> = Asset::parse(any::<&'a [u8]>());
    let _: Result<Asset<'a>> = Asset::parse_with(any::<&'a [u8]>(), any::<&Limits>());
    let _: Result<Asset<'a>> =
        Asset::parse_in(any::<&'a [u8]>(), any::<&Limits>(), any::<&Scratch>());
    any::<Asset<'a>>().recycle(any::<&Scratch>());
    let _: Format = it.format();
    let _: Result<Vec<Warning>> = it.validate();
}

fn format_type(it: &Format) {
    implements!(it: Plain + Copy + Display + Hash + Ord);
    let _ = [
        Format::Roblox,
        Format::SecondLife,
        Format::Stf,
        Format::Freelancer,
        Format::RobloxUnion,
        Format::RobloxCollision,
        Format::Gltf,
        Format::Obj,
        Format::RobloxModel,
    ];
    let _: Option<Format> = Format::detect(any::<&[u8]>());
    let _: &'static str = any::<Format>().as_str();
}

fn mesh_report_type(it: &MeshReport) {
    implements!(it: Plain + Clone + PartialEq);
    let _: &Option<String> = &it.name;
    let _: &usize = &it.vertices;
    let _: &Vec<usize> = &it.triangles;
    let _: &usize = &it.bones;
    let _: &Option<Bounds> = &it.bounds;
    let _: &Option<usize> = &it.hulls;
}

fn report_type(it: &Report) {
    implements!(it: Plain + Clone + PartialEq);
    let _: &Format = &it.format;
    let _: &String = &it.version;
    let _: &Vec<Warning> = &it.warnings;
    let _: &Vec<MeshReport> = &it.meshes;
}

fn f32_type(it: &F32) {
    implements!(it: Plain + Copy + Default + Eq);
    let _: f32 = any::<F32>().get();
}

fn u16_type(it: &U16) {
    implements!(it: Plain + Copy + Default + Eq);
    let _: u16 = any::<U16>().get();
}

fn u32_type(it: &U32) {
    implements!(it: Plain + Copy + Default + Eq);
    let _: u32 = any::<U32>().get();
}

fn error_type(it: &Error) {
    implements!(it: Plain + Clone + Display);
    let _: ErrorKind = it.kind();
    let _: Option<Skip> = it.skip();
    let _: Option<&str> = it.section();
    let _: Option<u64> = it.offset();
}

fn error_kind_type(it: &ErrorKind) {
    implements!(it: Plain + Copy + Display + Eq + Hash);
    let _ = [
        ErrorKind::Unrecognised,
        ErrorKind::Unsupported,
        ErrorKind::Truncated,
        ErrorKind::Invalid,
        ErrorKind::Limit,
        ErrorKind::Io,
    ];
    let _: &'static str = any::<ErrorKind>().as_str();
}

fn skip_type(it: &Skip) {
    implements!(it: Plain + Copy + Eq);
    let _ = [Skip::NoMesh, Skip::Unopened, Skip::Filtered, Skip::OutOfReach];
}

fn warning_type(it: &Warning) {
    implements!(it: Plain + Clone + Display + Eq);
    let _: &str = it.section();
    let _: Option<u64> = it.offset();
}

fn mesh_file_type(it: &MeshFile) {
    implements!(it: Plain + Clone);
    let _: Result<MeshFile> = MeshFile::from_vec(any::<Vec<u8>>(), any::<&Limits>());
    let _: &[u8] = it.bytes();
}

fn bounds_type(it: &Bounds) {
    implements!(it: Plain + Copy + PartialEq);
    let _: [f32; 3] = it.min();
    let _: [f32; 3] = it.max();
}

fn limits_type(it: &Limits) {
    implements!(it: Plain + Copy + Default + Eq);
    let _: usize = it.max_decoded_bytes();
    let _: usize = it.max_depth();
    let _: usize = it.max_wrappers();
    let _: Limits = any::<Limits>().with_max_decoded_bytes(any::<usize>());
    let _: Limits = any::<Limits>().with_max_depth(any::<usize>());
    let _: Limits = any::<Limits>().with_max_wrappers(any::<usize>());
}

fn scratch_type(it: &Scratch) {
    implements!(it: Plain + Default);
}

fn functions<'a>(bytes: &'a [u8]) {
    let _: Result<Cow<'a, [u8]>> = zeromesh::unwrap(bytes, any::<&Limits>());
    remove_temporary_files(|| ());
    let _: Cow<'_, str> = printable(any::<&str>());
}
