//! The optimise phase.
