//! `bcpl lsp`: starts the language server, and tells it how each file is compiled.

use super::console::Collector;
use super::project::{self, Project};
use super::{CommandError, FAILURE, SUCCESS};
use crate::base::files::Files;
use crate::driver::{Driver, Settings};
use crate::ide::{Link, Setup};
use crate::lsp;
use crate::target::Target;
use std::path::Path;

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
    let (program, settings, problem) = match found.as_ref().map(|it| Project::read(it, files)) {
        Some(Ok((project, settings))) => (project.files, settings, None),
        other => (Vec::new(), default_settings(), other.and_then(Result::err)),
    };
    depends_on.extend(settings.target.board_files().iter().cloned().chain(found));
    let (objects, program) =
        program.iter().map(|file| files.canonical(file)).partition(|file| is_compiled(file));
    Setup {
        options: settings.frontend_options(settings.code),
        algol68: settings.algol68_options(),
        is_algol68: settings.algol68.is_forced,
        program,
        objects,
        link: linker(settings),
        problem,
        depends_on,
    }
}

fn linker(settings: Settings) -> Link {
    Box::new(move |sources, objects, files| {
        let collector = Collector::default();
        let driver = Driver { settings: &settings, observer: &collector };
        // The diagnostics say all that a failure would.
        let _ = driver.check_unsaved(sources, objects, &files);
        collector.into_diagnostics().iter().map(|it| it.with_text_from(&*files)).collect()
    })
}

/// Whether a file's name says that it is not source.
pub fn is_compiled(path: &Path) -> bool {
    path.extension().is_some_and(|extension| COMPILED.iter().any(|kind| extension == *kind))
}

/// The settings of a command line with no options.
pub fn default_settings() -> Settings {
    let target = Target::host();
    let cell = target.cell(None).expect("a target's own width suits it");
    Settings::new(target, cell)
}
