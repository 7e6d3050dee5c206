//! The dialect phase.
