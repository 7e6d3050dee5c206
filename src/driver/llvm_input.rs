//! Builds from a whole program in LLVM IR, in place of source.

use super::inputs::Inputs;
use super::phases::Product;
use super::{Driver, Failed};
use crate::backend;
use crate::base::diagnostic::Diagnostic;

impl Driver<'_> {
    /// Compiles the LLVM IR among the inputs, of which there must be some.
    pub(super) fn generate_from_llvm(
        self,
        inputs: &Inputs,
        output: backend::Output,
    ) -> Result<Vec<u8>, Failed> {
        let ([input], []) = (inputs.llvm.as_slice(), inputs.sections.as_slice()) else {
            return Err(self.refuse_llvm(inputs, "be joined with other source"));
        };
        self.observer.phase(Some("generating code"));
        let product = Product { output, ..Product::OBJECT };
        let options = self.backend_options(self.settings.code, product);
        backend::compile_llvm(input, &options).map_err(|error| self.fail(error))
    }

    /// Reports that the LLVM IR among the inputs cannot do what was asked.
    pub(super) fn refuse_llvm(self, inputs: &Inputs, what: &str) -> Failed {
        let path = inputs.llvm[0].path.display();
        let message = format!("`{path}` is a whole program in LLVM IR, so it cannot {what}");
        self.fail(Diagnostic::new(&backend::INVALID_LLVM_IR, message))
    }
}
