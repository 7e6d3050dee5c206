//! The cli phase.
