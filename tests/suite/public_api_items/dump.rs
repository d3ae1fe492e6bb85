//! The items of `zeromesh::dump`.

use super::any;
use std::path::PathBuf;
use std::sync::Arc;
use zeromesh::dump::*;
use zeromesh::{Asset, Format, Limits, Report, Result, Warning, scene};

fn io_type(it: &Io) {
    implements!(it: Plain + Copy + Default);
    let _: Io = Io::read();
}

fn reference_type(it: &Reference) {
    implements!(it: Plain + Clone + Eq);
    let _: &String = &it.instance;
    let _: &String = &it.property;
    let _: &bool = &it.is_union;
    let _: &String = &it.address;
    let _: &Option<u64> = &it.id;
}

fn assets_type(it: &Assets) {
    implements!(it: Plain + Clone + Default);
    let _: Assets = Assets::from_bytes(any::<Arc<[u8]>>(), any::<&Limits>());
    let _: &[Warning] = it.warnings();
}

fn entry_type<'b>(it: &Entry<'b>) {
    implements!(it: Plain + Clone);
    let _: Option<&Model> = it.model();
    let _: Result<scene::Scene> = it.scene(any::<&scene::Options>());
    it.recycle(any::<scene::Scene>());
    let _: bool = it.is_imported();
    let _: Result<Report> = it.report_of(any::<&scene::Scene>());
    let _: &str = it.path();
    let _: &str = it.relative_path();
    let _: bool = it.is_named();
    let _: u64 = it.size();
    let _: Result<&[u8]> = it.bytes();
    let _: Result<Asset<'_>> = it.asset();
    let _: &[Warning] = it.warnings();
    let _: Record = it.record();
    let _: Entry<'static> = any::<Entry<'b>>().without_bytes();
    let _: Entry<'static> = any::<Entry<'b>>().into_owned();
}

fn model_type(it: &Model) {
    implements!(it: Plain);
    let _: &str = it.path();
    let _: &[Entry<'static>] = it.members();
    let _: &[Reference] = it.references();
    let _: String = it.to_json();
}

fn record_type(it: &Record) {
    implements!(it: Plain + Clone);
    let _: &String = &it.path;
    let _: &u64 = &it.bytes;
    let _: &bool = &it.is_named;
    let _: &Result<Report> = &it.outcome;
    let _: &Vec<Warning> = &it.warnings;
    let _: String = it.to_json();
}

fn only_type(it: &Only) {
    implements!(it: Plain + Clone + Display + FromStr);
    let _: bool = it.has_matched();
}

fn dump_type(it: &Dump) {
    implements!(it: Plain + Clone);
    let _: Dump = Dump::from_bytes(any::<&str>(), any::<Arc<[u8]>>());
    let _: Dump = any::<Dump>().with_jobs(any::<usize>());
    let _: Dump = any::<Dump>().with_batch_size(any::<usize>());
    let _: Dump = any::<Dump>().with_small_results();
    let _: Dump = any::<Dump>().with_only(any::<Only>());
    let _: Dump = any::<Dump>().with_unique(any::<bool>());
    let _: Dump = any::<Dump>().with_part_sizes();
    let _: Dump = any::<Dump>().with_import(any::<Format>());
    let _: Dump = any::<Dump>().with_named_imports();
    let _: Dump = any::<Dump>().with_scenes(any::<Assets>());
    let _: Dump = any::<Dump>().with_io(any::<Io>());
    let _: Dump = any::<Dump>().with_limits(any::<&Limits>());
    let _: Option<Entry<'static>> = any::<Dump>().into_single();
}

fn entries_type(it: &Entries) {
    implements!(it: Debug + Send + Iterator);
}

fn functions() {
    let _: Result<Vec<PathBuf>> = roblox_cache();
}

fn generic_methods(dump: &Dump) {
    let work = |entry: Entry<'_>| entry.path().len();
    let _: std::ops::ControlFlow<usize> = dump.for_each(work, std::ops::ControlFlow::Break);
}
