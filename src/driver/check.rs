//! `bcpl check`: runs only the phases that can report something, and generates no code.

use super::inputs::InputFile;
use super::phases::kind_for_reading;
use super::{Driver, Failed};
use crate::backend;
use crate::base::Level;
use crate::frontend::algol68::Goal;
use crate::frontend::bcpl;
use std::path::PathBuf;

impl Driver<'_> {
    /// Reports the errors and warnings in `files`.
    ///
    /// Several files are linked as a program. A single source file may be only part of one, so it
    /// is checked alone. That needs neither IR nor the library, which keeps it fast for editors.
    pub fn check(self, files: &[PathBuf]) -> Result<(), Failed> {
        let mut inputs = match files {
            [path] => {
                self.observer.phase(Some("reading the source"));
                match InputFile::read(path).map_err(|error| self.fail(error))? {
                    InputFile::Source(input) if !backend::is_llvm_program(&input) => {
                        if self.settings.algol68.applies_to(path) {
                            return self.analyse_algol68(&input, Goal::Check).map(drop);
                        }
                        let options = self.settings.frontend_options(self.settings.code);
                        let output = bcpl::check(&input, &options);
                        self.observer.decision(&input.path, &output.reading);
                        return self.report(&output.diagnostics);
                    }
                    other => self.load_file(path, other)?,
                }
            }
            _ => self.load(files)?,
        };
        if !inputs.llvm.is_empty() {
            return self.generate_from_llvm(&inputs, backend::Output::LlvmBitcode).map(drop);
        }
        self.satisfy_needs(&mut inputs)?;
        let mut code = inputs.code_options(self.settings.code);
        code.level = Some(Level::O0);
        let kind = kind_for_reading(&inputs.sections);
        let program = self.link(inputs.sections, code, kind, &self.settings.exports)?;
        // The process is about to end, so there is no need to spend time freeing the result.
        self.prepare(program, code).map(std::mem::forget)
    }
}
