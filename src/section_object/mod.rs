//! The section_object phase.
