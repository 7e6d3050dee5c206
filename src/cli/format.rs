//! `bcpl fmt`: formats files in place.

use super::arguments::Formatting;
use super::console::{self, Console};
use super::{CommandError, FAILURE, SUCCESS, print};
use crate::base::diagnostic::{Diagnostic, printable};
use crate::base::files::Disk;
use crate::base::input::Input;
use crate::driver::{self, Observer, Settings, temporary};
use crate::frontend::bcpl;
use crate::ide;
use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// The extensions of the files that a program may have besides its BCPL source.
const OTHER_KINDS: [&str; 6] = ["a68", "ll", "bc", "o", "a", "so"];

/// Whether a file is meant as BCPL source, going by its name.
pub fn is_bcpl(path: &Path) -> bool {
    path.extension().is_none_or(|extension| !OTHER_KINDS.iter().any(|other| extension == *other))
}

/// Formats or checks every file, going on after one that fails.
pub fn run(formatting: Formatting) -> Result<i32, CommandError> {
    let Formatting { files, check, dialect, include_dirs, tags } = formatting;
    let settings = Settings { dialect, include_dirs, tags, ..super::server::default_settings() };
    let options = settings.frontend_options(settings.code);
    let (console, mut status) = (Console::default(), SUCCESS);
    for path in &files {
        let outcome = format(path, &options).and_then(|(input, formatted)| {
            if check && formatted != input.bytes {
                let name = printable(&input.path.to_string_lossy());
                console::write(&format!("`{name}` is not formatted\n"));
                status = FAILURE;
            } else if !check && driver::is_standard_stream(path) {
                status = print(formatted).map_or(FAILURE, |_| status);
            } else if formatted != input.bytes {
                replace(path, &formatted).map_err(|error| refusal(path, &error.to_string()))?;
            }
            Ok(())
        });
        for error in outcome.err().unwrap_or_default() {
            console.diagnostic(&error);
            status = FAILURE;
        }
    }
    Ok(status)
}

/// Gives a file as it is, and as it should be.
fn format(path: &Path, options: &bcpl::Options) -> Result<(Input, Vec<u8>), Vec<Diagnostic>> {
    if !is_bcpl(path) {
        return Err(refusal(path, "only BCPL source can be formatted"));
    }
    let input = match driver::is_standard_stream(path) {
        true => Input::read_from(Path::new("<stdin>"), io::stdin()),
        false => Input::read(&Disk, path),
    };
    let input = input.map_err(|error| vec![error])?;
    let formatted = ide::format(&input, options)?;
    Ok((input, formatted))
}

fn refusal(path: &Path, why: &str) -> Vec<Diagnostic> {
    let message = format!("`{}` is left as it is: {why}", path.display());
    vec![Diagnostic::new(&ide::CANNOT_FORMAT, message)]
}

/// Replaces a file's contents in one step, keeping its permissions and any link to it.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let file = path.canonicalize()?;
    let metadata = file.metadata()?;
    if !metadata.is_file() || metadata.permissions().readonly() {
        return Err(io::Error::other("it is not a file that may be written"));
    }
    temporary::without_interruption(|| {
        let folder = file.parent().unwrap_or(&file);
        let mut staged = tempfile::Builder::new().prefix(".bcpl-").tempfile_in(folder)?;
        staged.write_all(bytes)?;
        // Only root may give a file away, and anybody else's new file is rightly their own.
        let _ = std::os::unix::fs::chown(staged.path(), Some(metadata.uid()), Some(metadata.gid()));
        fs::set_permissions(staged.path(), metadata.permissions())?;
        staged.persist(&file).map(drop).map_err(|failed| failed.error)
    })
}
