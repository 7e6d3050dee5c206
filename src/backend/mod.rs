//! The backend phase.
