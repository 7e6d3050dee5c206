//! The frontend phase.
