//! The analysis phase.
