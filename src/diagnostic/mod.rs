//! The diagnostic phase.
