//! `bcpl check`: goes only as far as there may be something to report.

use super::inputs::InputFile;
use super::phases::kind_for_reading;
use super::{Driver, Failed};
use crate::base::Level;
use crate::frontend::bcpl;
use std::path::PathBuf;

impl Driver<'_> {
    /// One source file may be any part of a program, so it is not linked, which editors are glad
    /// of: that needs neither IR nor the library.
    pub fn check(self, files: &[PathBuf]) -> Result<(), Failed> {
        let mut inputs = match files {
            [path] => {
                self.observer.phase(Some("reading the source"));
                match InputFile::read(path).map_err(|error| self.fail(error))? {
                    InputFile::Source(input) => {
                        let options = self.settings.frontend_options(self.settings.code);
                        let output = bcpl::check(&input, &options);
                        self.observer.decision(&input.path, &output.reading);
                        return self.report(&output.diagnostics);
                    }
                    binary @ InputFile::Binary { .. } => self.load_file(path, binary)?,
                }
            }
            _ => self.load(files)?,
        };
        self.satisfy_needs(&mut inputs)?;
        let mut code = inputs.code_options(self.settings.code);
        code.level = Some(Level::O0);
        let kind = kind_for_reading(&inputs.sections);
        let program = self.link(inputs.sections, code, kind, &self.settings.exports)?;
        // The process is about to end, which frees it much sooner.
        self.prepare(program, code).map(std::mem::forget)
    }
}
