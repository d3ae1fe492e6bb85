//! LLSD as a whole file, and as the blocks of an asset: a level, then after `SKIN` the others.
#![no_main]

use zeromesh_fuzz::{exercise, second_life};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    zeromesh::second_life::llsd::Value::parse(data, &exercise::limits())
        .into_iter()
        .for_each(exercise::of_llsd);
    if zeromesh::Format::detect(data) == Some(zeromesh::Format::SecondLife) {
        exercise::everything(data);
    }
    let (level, rest) =
        data.split_at(data.windows(4).position(|mark| mark == b"SKIN").unwrap_or(data.len()));
    let rest = rest.get(4..).unwrap_or_default();
    exercise::everything(&second_life(&[
        ("high_lod", level),
        ("skin", rest),
        ("physics_convex", rest),
    ]));
});
