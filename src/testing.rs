//! Helpers that the unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// Configures a property test to run `cases` cases. The random seed is fixed, so every run tries
/// the same ones.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1569), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected} ± {tolerance}");
}
