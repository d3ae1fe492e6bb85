//! Any tree of folders, archives and clashing names gives the same run on any threads.
#![no_main]

libfuzzer_sys::fuzz_target!(|dice: &[u8]| zeromesh_fuzz::promise::check_run(dice));
