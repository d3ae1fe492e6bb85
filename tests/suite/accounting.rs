//! Every input is accounted for, whatever is damaged and however many threads there are.

use crate::common::seeded;
use crate::promise::{check_run, containers};
use proptest::prelude::*;

#[test]
fn a_cut_or_changed_container_gives_all_its_members_or_a_failure() {
    let folder = tempfile::tempdir().unwrap();
    for container in containers() {
        for at in 0..container.bytes.len() {
            container.check(folder.path(), at, &[]);
            for bits in [1 << (at % 8), 0x10, 0xFF] {
                container.check(folder.path(), usize::MAX, &[(at, bits)]);
            }
        }
    }
}

#[test]
fn damage_to_a_cache_does_not_hide_its_table() {
    let folder = tempfile::tempdir().unwrap();
    let cache = containers().pop().unwrap();
    let table = cache.bytes.windows(10).position(|text| text == b"tablefiles").unwrap();
    // The schema's count of rows becomes 0, and then the table's kind and its name become blobs.
    for change in [(104, 2), (table - 6, 1), (table - 5, 1)] {
        cache.check(folder.path(), usize::MAX, &[change]);
    }
}

#[test]
fn a_tag_that_ends_too_soon_does_not_hide_its_union() {
    let folder = tempfile::tempdir().unwrap();
    let model = containers().into_iter().find(|own| own.kind == "rbxmx").unwrap();
    for (at, byte) in model.bytes.iter().enumerate() {
        model.check(folder.path(), usize::MAX, &[(at, byte ^ b'>')]);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    #[cfg_attr(not(target_os = "linux"), ignore = "the inputs' names differ only in case")]
    fn any_threads_give_the_same_run_and_the_totals_add_up(dice in prop::collection::vec(any::<u8>(), 1..500)) {
        check_run(&dice);
    }
}
