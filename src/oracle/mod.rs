//! Test oracles.
