//! The toolchain phase.
