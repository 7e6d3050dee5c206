//! `bcpl lsp`: starts the language server, and tells it how each file is compiled.

use super::project::{self, Project};
use super::{CommandError, FAILURE, SUCCESS};
use crate::base::files::Files;
use crate::driver::Settings;
use crate::ide::Setup;
use crate::lsp;
use crate::target::Target;
use std::path::{Path, PathBuf};

/// The extensions of the files that a program may have besides its source.
const COMPILED: [&str; 5] = ["ll", "bc", "o", "a", "so"];

pub fn serve() -> Result<i32, CommandError> {
    // Writing fails only when the client has gone, and then there is nobody to tell.
    let was_shut_down = lsp::serve(std::io::stdin(), &mut std::io::stdout(), configure);
    Ok(if was_shut_down.unwrap_or(false) { SUCCESS } else { FAILURE })
}

/// Reads the project that a folder is in. Without a sound one, files get the default options.
fn configure(folder: &Path, files: &dyn Files) -> Setup {
    let found = project::find(folder, files);
    // A project file that appears in a nearer folder would take over.
    let candidates = folder.ancestors().map(|folder| folder.join(project::FILE_NAME));
    let mut depends_on: Vec<_> = candidates.take_while(|it| Some(it) != found.as_ref()).collect();
    let (mut program, settings, problem) = match found.as_ref().map(|it| Project::read(it, files)) {
        Some(Ok((project, settings))) => (project.files, settings, None),
        other => (Vec::new(), default_settings(), other.and_then(Result::err)),
    };
    depends_on.extend(settings.target.board_files().iter().cloned().chain(found));
    program
        .retain(|file| !COMPILED.iter().any(|kind| file.extension().is_some_and(|it| it == *kind)));
    let program: Vec<PathBuf> = program.iter().map(|file| files.canonical(file)).collect();
    Setup {
        options: settings.frontend_options(settings.code),
        algol68: settings.algol68_options(),
        is_algol68: settings.algol68.is_forced,
        program,
        problem,
        depends_on,
    }
}

/// The settings of a command line with no options.
pub fn default_settings() -> Settings {
    let target = Target::host();
    let cell = target.cell(None).expect("a target's own width suits it");
    Settings::new(target, cell)
}
