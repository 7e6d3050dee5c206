//! Keeps an export such as `log` from capturing the library's calls of C's function of that name.

use super::Export;
use crate::ir::{External, Module};

/// The functions of `runtime-c/maths`. They call each other, so an export of one may affect any.
const MATHS: &str = "acos asin atan atan2 ceil ceilf copysign copysignf cos cosh exp fabs fabsf \
    floor floorf log log10 pow round roundf sin sinh sqrt sqrtf tan tanh trunc truncf";
/// Begins the name of each function in the runtime's spare copy.
const SPARE_PREFIX: &str = "bcpl_spare_";

/// Makes the library call the spare copy, if any export needs that.
pub fn avoid_exports(library: &mut Module, exports: &[Export]) {
    let is_maths = |symbol: &str| MATHS.split_whitespace().any(|name| name == symbol);
    if !exports.iter().any(|export| is_maths(&export.symbol)) {
        return;
    }
    for external in library.externals.values_mut() {
        if let External::Typed(function) = external
            && is_maths(&function.symbol)
        {
            function.symbol.insert_str(0, SPARE_PREFIX);
        }
    }
}
