//! The link phase.
