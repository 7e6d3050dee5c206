//! The driver's diagnostics, which are about files, not about what is in the source.

crate::base::diagnostic::codes! {
    UNREADABLE_INPUT: Error "unreadable-input",
    DAMAGED_OBJECT: Error "damaged-object",
    NEWER_OBJECT: Error "newer-object",
    MISMATCHED_OBJECT: Error "mismatched-object",
    UNUSED_INPUT: Warning "unused-input",
    STALE_OBJECT: Warning "stale-object",
    BAD_EXPORT: Error "bad-export",
    BAD_SVD_FILE: Error "bad-svd-file",
    OUTPUT_CLASH: Error "output-clash",
    UNWRITABLE_OUTPUT: Error "unwritable-output",
    SCRATCH_FOLDER: Error "scratch-folder",
}
