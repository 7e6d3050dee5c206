//! The diagnostics of linking and running.

crate::base::diagnostic::codes! {
    CANNOT_LINK_TARGET: Error "cannot-link-target",
    MISSING_TOOL: Error "missing-tool",
    UNDEFINED_SYMBOL: Error "undefined-symbol",
    MISSING_LIBRARY: Error "missing-library",
    DOES_NOT_FIT: Error "does-not-fit",
    LINK_FAILED: Error "link-failed",
    FLOAT_CONVENTION: Error "float-convention",
    UNPLACED_SECTION: Error "unplaced-section",
    MIXED_FLOAT_CONVENTIONS: Warning "mixed-float-conventions",
    SECTION_IN_FLASH: Warning "section-in-flash",
    UNUSED_HANDLER: Warning "unused-handler",
    CANNOT_FLASH: Error "cannot-flash",
    CANNOT_MAKE_IMAGE: Error "cannot-make-image",
    CANNOT_RUN: Error "cannot-run",
}
