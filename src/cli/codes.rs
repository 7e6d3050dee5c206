//! The command line's own diagnostics.

crate::base::diagnostic::codes! {
    BAD_PROJECT: Error "bad-project",
}
