//! Writes a build's output files. Each is either written whole or left untouched, and no input is
//! ever overwritten.

use super::{codes, describe, is_standard_stream, temporary};
use crate::base::diagnostic::Diagnostic;
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// The files that a build will write, held in memory until it has succeeded.
#[derive(Default)]
pub struct Outputs(Vec<Output>);

struct Output {
    path: PathBuf,
    bytes: Vec<u8>,
    /// The file's permissions, before the umask is applied.
    mode: u32,
}

impl Outputs {
    pub fn add(&mut self, path: &Path, bytes: Vec<u8>) {
        self.0.push(Output { path: path.to_owned(), bytes, mode: 0o666 });
    }

    pub fn add_executable(&mut self, path: &Path, bytes: Vec<u8>) {
        self.0.push(Output { path: path.to_owned(), bytes, mode: 0o777 });
    }

    /// Writes all the outputs. Regular files are first written under temporary names, and then
    /// renamed together.
    pub fn write(self, inputs: &[PathBuf]) -> Result<(), Diagnostic> {
        self.check_no_input_is_overwritten(inputs)?;
        let mut streams = Vec::new();
        let mut files: Vec<(&Output, PathBuf)> = Vec::new();
        for output in &self.0 {
            match output.file_to_replace().map_err(|error| output.failure(&error))? {
                None => streams.push(output),
                Some(file) if files.iter().any(|(_, other)| *other == file) => {
                    let message = format!("two outputs are both `{}`", output.path.display());
                    return Err(Diagnostic::new(&codes::OUTPUT_CLASH, message)
                        .help("give each a name of its own"));
                }
                Some(file) => files.push((output, file)),
            }
        }
        // Writing to a stream may block for ever, so do it while a signal can still end the build.
        for output in streams {
            match output.write_in_place() {
                Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                    return Err(output.failure(&error));
                }
                _ => {}
            }
        }
        temporary::without_interruption(|| {
            let mut staged = Vec::new();
            for (output, file) in &files {
                staged.push(output.stage(file).map_err(|error| output.failure(&error))?);
            }
            for ((output, file), staged) in files.iter().zip(staged) {
                staged.persist(file).map_err(|failed| output.failure(&failed.error))?;
            }
            Ok(())
        })
    }

    fn check_no_input_is_overwritten(&self, inputs: &[PathBuf]) -> Result<(), Diagnostic> {
        for output in self.0.iter().filter(|output| !is_standard_stream(&output.path)) {
            let Some(file) = file_identity(&output.path) else { continue };
            if let Some(input) = inputs.iter().find(|input| file_identity(input) == Some(file)) {
                let (output, input) = (output.path.display(), input.display());
                let message = format!("writing `{output}` would overwrite the input `{input}`");
                return Err(Diagnostic::new(&codes::OUTPUT_CLASH, message)
                    .help("choose another name for the output"));
            }
        }
        Ok(())
    }
}

impl Output {
    /// Returns the regular file that the path names once symbolic links are followed; it need not
    /// exist yet. Returns `None` for a device, a pipe or an open stream, which is written in place.
    fn file_to_replace(&self) -> io::Result<Option<PathBuf>> {
        let path = &self.path;
        let names_open_file = path.starts_with("/dev") || path.starts_with("/proc");
        if is_standard_stream(path) || (names_open_file && path.is_symlink()) {
            return Ok(None);
        }
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(found) if found.is_file() => path.canonicalize().map(Some),
            Ok(_) => Ok(None),
            Err(error) if path.as_os_str().as_encoded_bytes().ends_with(b"/") => Err(error),
            Err(error) => {
                let path = std::path::absolute(path)?;
                let (folder, name) = path.parent().zip(path.file_name()).ok_or(error)?;
                Ok(Some(folder.canonicalize()?.join(name)))
            }
        }
    }

    fn write_in_place(&self) -> io::Result<()> {
        if is_standard_stream(&self.path) {
            let mut out = io::stdout().lock();
            out.write_all(&self.bytes).and_then(|()| out.flush())
        } else {
            fs::write(&self.path, &self.bytes)
        }
    }

    /// Writes the bytes to a temporary file in the same folder as `file`, so that renaming it is
    /// atomic.
    fn stage(&self, file: &Path) -> io::Result<TempPath> {
        let mut staged = tempfile::Builder::new()
            .prefix(".bcpl-")
            .permissions(Permissions::from_mode(self.mode))
            .tempfile_in(file.parent().unwrap_or(file))?;
        staged.as_file_mut().write_all(&self.bytes)?;
        Ok(staged.into_temp_path())
    }

    fn failure(&self, error: &io::Error) -> Diagnostic {
        let message = format!("cannot write `{}`: {}", self.path.display(), describe(error));
        Diagnostic::new(&codes::UNWRITABLE_OUTPUT, message)
    }
}

/// Returns a regular file's device and inode numbers, which are the same for all of its names.
fn file_identity(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|found| (found.dev(), found.ino()))
}
