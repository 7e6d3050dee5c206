//! `bcpl new`: makes a project that builds and runs.

use super::console::{self, Console};
use super::{CommandError, SUCCESS, project, settings};
use crate::base::diagnostic::printable;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

const PROGRAM: &str = "\
GET \"libhdr\"

LET start() = VALOF
{ writes(\"Hello, world!*n\")
  RESULTIS 0
}
";

/// Makes a project in `folder`, which may exist already. It replaces no file.
pub fn create(folder: &Path, target: Option<&str>) -> Result<i32, CommandError> {
    let failure = |error: io::Error| {
        let folder = printable(&folder.to_string_lossy());
        console::write(&format!("bcpl: error: cannot make a project in `{folder}`: {error}\n"));
        CommandError::Failed
    };
    // The executable is named after the first file, so that file is named after the folder.
    let whole_path = std::path::absolute(folder).map_err(failure)?;
    let name = whole_path.file_name().and_then(|name| name.to_str()).unwrap_or("main");
    let source = format!("{name}.b");
    let mut text = format!("version = {}\nfiles = [{}]\n", project::VERSION, quoted(&source));
    if let Some(target) = target {
        settings::target(target, &Console::default())?;
        // The project will look for a board file from its own folder.
        let board_file = fs::canonicalize(target).ok().filter(|_| target.ends_with(".toml"));
        let target = board_file.as_deref().map_or(target.into(), Path::to_string_lossy);
        text += &format!("target = {}\n", quoted(&target));
    }
    let files = [(project::FILE_NAME, text.as_str()), (&source, PROGRAM)];
    if let Some((taken, _)) =
        files.iter().find(|file| folder.join(file.0).symlink_metadata().is_ok())
    {
        return Err(failure(io::Error::other(format!("it already has a `{}`", printable(taken)))));
    }
    fs::create_dir_all(folder).map_err(failure)?;
    for (name, text) in files {
        let file = fs::File::create_new(folder.join(name));
        file.and_then(|mut file| file.write_all(text.as_bytes())).map_err(failure)?;
    }
    let folder = printable(&folder.to_string_lossy());
    console::write(&format!("Made a project in `{folder}`. Go there, and try `bcpl run`.\n"));
    Ok(SUCCESS)
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}
