//! Keeps an export such as `log` from capturing the library's calls of C's function of that name.

use super::Export;
use crate::base::cell::BinaryOp;
use crate::ir::{CFunction, CType, External, Module, Op, Operand};
use crate::middle::merge::Program;

/// The functions of `runtime-c/maths`. They call each other, so an export of one may affect any.
const MATHS: &str = "acos asin atan atan2 ceil ceilf copysign copysignf cos cosh exp fabs fabsf \
    floor floorf fmod fmodf log log10 pow round roundf sin sinh sqrt sqrtf tan tanh trunc truncf";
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

/// LLVM computes `#MOD` by calling `fmod` or `fmodf`. If either is exported, this makes the whole
/// program call the spare copy. A remainder is exact, so the wider function serves for both.
pub fn avoid_exported_remainder(program: &mut Program) {
    if !program.exports.iter().any(|export| matches!(export.symbol.as_str(), "fmod" | "fmodf")) {
        return;
    }
    let module = &mut program.module;
    let callee = Operand::External(module.externals.push(External::Typed(CFunction {
        symbol: format!("{SPARE_PREFIX}fmod"),
        result: Some(CType::Double),
        parameters: vec![CType::Double; 2],
        fixed_parameters: None,
    })));
    for instruction in module.procedures.values_mut().flat_map(|it| it.instructions_mut()) {
        if let Op::Binary(BinaryOp::FloatRemainder, left, right) = instruction.op {
            instruction.op = Op::Call { callee, arguments: vec![left, right] };
        }
    }
}
