//! What choosing a reading can report.

crate::diagnostic::codes! {
    WRONG_DIALECT: Error "wrong-dialect",
    FOLDED_CASE: Warning "folded-case",
}
