//! The items of `zeromesh::import`.

use super::any;
use std::path::Path;
use zeromesh::import::*;
use zeromesh::{Limits, Result, scene};

fn request_type(it: &Request) {
    implements!(it: Plain + Clone + Eq + Hash);
    let _: &str = it.address();
    let _: Option<u64> = it.id();
    let _: &str = it.path();
}

fn functions() {
    let _: Result<scene::Scene> =
        parse(any::<&[u8]>(), any::<Option<&Path>>(), any::<&scene::Options>(), any::<&Limits>());
}
