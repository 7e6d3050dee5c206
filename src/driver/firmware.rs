//! `bcpl flash` and `bcpl svd`.

use super::outputs::Outputs;
use super::{Driver, Failed, Observer, codes, describe, is_standard_stream};
use crate::base::diagnostic::Diagnostic;
use crate::frontend::bcpl::svd;
use crate::toolchain::{Connection, Programmer};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Far more than any vendor publishes.
const LARGEST_SVD_FILE: u64 = 256 << 20;

impl Driver<'_> {
    /// Builds a program and writes it to the board. Gives a sentence that says what was done.
    pub fn flash(
        self,
        files: &[PathBuf],
        connection: &Connection,
        size: bool,
    ) -> Result<String, Failed> {
        let target = &self.settings.target;
        let programmer = Programmer::find(target, connection).map_err(|error| self.fail(error))?;
        let mut inputs = self.load_program(files)?;
        let code = inputs.code_options(self.settings.code);
        let objects = self.program_objects(&mut inputs, code)?;
        let scratch = self.scratch()?;
        let executable = self.link_natively(&objects, &inputs, None, scratch.path())?;
        let bytes = scratch.read(&executable).map_err(|error| self.fail(error))?;
        if size {
            self.observer.sizes(&crate::toolchain::size_report(target, &bytes));
        }
        self.observer.phase(None);
        programmer.write(&bytes, scratch.path(), &self).map_err(|error| self.fail(error))
    }
}

/// Writes the header for a chip's SVD file.
pub fn write_register_header(
    file: &Path,
    output: &Path,
    observer: &dyn Observer,
) -> Result<(), Failed> {
    let written = register_header(file).and_then(|text| {
        let mut outputs = Outputs::default();
        outputs.add(output, text.into_bytes());
        outputs.write(&[file.to_owned()])
    });
    written.map_err(|error| {
        observer.diagnostic(&error);
        Failed
    })
}

fn register_header(file: &Path) -> Result<String, Diagnostic> {
    let failure = |why: String| {
        Diagnostic::new(
            &codes::BAD_SVD_FILE,
            format!("cannot read the SVD file `{}`: {why}", file.display()),
        )
    };
    let mut bytes = Vec::new();
    std::fs::File::open(if is_standard_stream(file) { Path::new("/dev/stdin") } else { file })
        .and_then(|file| file.take(LARGEST_SVD_FILE + 1).read_to_end(&mut bytes))
        .map_err(|error| failure(describe(&error)))?;
    if bytes.len() as u64 > LARGEST_SVD_FILE {
        return Err(failure("it is larger than 256 MB".to_owned()));
    }
    svd::header(&decoded(&bytes)).map_err(failure)
}

/// The text of an XML file, which is UTF-16 if it starts with that mark. Older files have Latin-1
/// in their descriptions, which the header does not need.
fn decoded(bytes: &[u8]) -> String {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&rest.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => wide(rest, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    }
}
