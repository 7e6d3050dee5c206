//! What choosing a reading can report.

crate::base::diagnostic::codes! {
    WRONG_DIALECT: Error "wrong-dialect",
    FOLDED_CASE: Warning "folded-case",
    AMBIGUOUS_COMMENT: Warning "ambiguous-comment",
    STRAY_BRACE: Warning "stray-brace",
}
