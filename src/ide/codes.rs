//! What the formatter can report, besides errors of syntax.

crate::base::diagnostic::codes! {
    CANNOT_FORMAT: Error "cannot-format",
}
