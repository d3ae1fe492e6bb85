//! Vector code chosen at run time. Each kernel is tested equal to a scalar twin.

mod bounds;
pub(crate) mod decimal;
mod extremes;
mod triples;
mod units;

pub(crate) use bounds::position_bounds;
pub(crate) use extremes::{
    Index, first_out_of_range, first_run_past, highest_index, index_range, max_of_leading_bytes,
};
pub(crate) use triples::read_triples;
pub(crate) use units::normalise;

/// Every instruction set that this machine can run.
#[cfg(test)]
fn levels() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;
    let best = Level::new();
    #[allow(unused_mut, reason = "only x86 has levels in between")]
    let mut levels = vec![Level::baseline(), best];
    #[cfg(target_arch = "x86_64")]
    levels.extend(
        best.as_sse4_2().map(Level::Sse4_2).into_iter().chain(best.as_avx2().map(Level::Avx2)),
    );
    levels
}

/// The settings of every property test in the library: a fixed seed, and no files written.
#[cfg(test)]
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
