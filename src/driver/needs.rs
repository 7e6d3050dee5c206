//! Finds the sections that NEEDS asks for on the `-L` path.
//!
//! A need that nothing there meets is left for the link to report.

use super::inputs::{InputFile, Inputs, is_named_as_binary};
use super::{Driver, Failed};
use crate::base::input::Input;
use crate::frontend::bcpl;
use crate::ir;
use crate::object::Contents;
use std::path::{Path, PathBuf};

const SOURCE_EXTENSIONS: [&str; 2] = ["b", "bcpl"];

impl Driver<'_> {
    /// Sections that are found may need others in turn.
    pub(super) fn satisfy_needs(self, inputs: &mut Inputs) -> Result<(), Failed> {
        let mut index = 0;
        while let Some(section) = inputs.sections.get(index) {
            for need in section.needs.clone() {
                if has_section(&inputs.sections, &need.section) {
                    continue;
                }
                if let Some(mut found) = self.find_section(&need.section)? {
                    found.sections.retain(|new| {
                        new.name.as_ref().is_none_or(|name| !has_section(&inputs.sections, name))
                    });
                    inputs.append(found);
                }
            }
            index += 1;
        }
        Ok(())
    }

    /// If no file will do, the complaint is about the first one that should have.
    fn find_section(self, name: &str) -> Result<Option<Inputs>, Failed> {
        let mut complaint = None;
        for path in self.settings.library_dirs.iter().flat_map(|folder| candidates(folder, name)) {
            let file = match InputFile::read(&path) {
                Ok(InputFile::Source(input)) if self.may_declare(&input, name) => {
                    InputFile::Source(input)
                }
                Ok(InputFile::Source(_)) => continue,
                Ok(InputFile::Binary { payloads, is_native }) => {
                    let holds = |contents: &Contents| has_section(&contents.sections, name);
                    let Some(contents) = payloads.into_iter().find(holds) else { continue };
                    if let Err(error) = self.check_fit(&path, &contents) {
                        complaint.get_or_insert(error);
                        continue;
                    }
                    InputFile::Binary { payloads: vec![contents], is_native }
                }
                Err(error) => {
                    complaint = complaint.or(is_named_after(&path, name).then_some(error));
                    continue;
                }
            };
            self.observer.decision(&path, &format!("meets NEEDS {name:?}"));
            return self.load_file(&path, file).map(Some);
        }
        complaint.map_or(Ok(None), |error| Err(self.fail(error)))
    }

    /// A file with errors cannot say which sections it has. If it looks like the right one, the
    /// user wants to hear of them.
    fn may_declare(self, input: &Input, name: &str) -> bool {
        let text = String::from_utf8_lossy(&input.bytes).to_ascii_lowercase();
        let looks_right = is_named_after(&input.path, name)
            || text.split("section").skip(1).any(|after| {
                after.trim_start().starts_with(&format!("\"{}\"", name.to_ascii_lowercase()))
            });
        looks_right && {
            let output = bcpl::compile(input, &self.settings.frontend_options(self.settings.code));
            output.sections.is_empty() || has_section(&output.sections, name)
        }
    }
}

fn has_section(sections: &[ir::Module], name: &str) -> bool {
    let mut names = sections.iter().filter_map(|section| section.name.as_ref());
    names.any(|found| found.eq_ignore_ascii_case(name))
}

fn is_named_after(path: &Path, section: &str) -> bool {
    path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(section))
}

/// Files named after the section come first, and objects before source.
fn candidates(folder: &Path, section: &str) -> Vec<PathBuf> {
    let is_candidate = |path: &PathBuf| match path.extension() {
        None => is_named_after(path, section),
        Some(extension) => {
            is_named_as_binary(path)
                || SOURCE_EXTENSIONS.iter().any(|source| extension.eq_ignore_ascii_case(source))
        }
    };
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries
        .map(|entry| folder.strip_prefix(".").unwrap_or(folder).join(entry.file_name()))
        .filter(|path| is_candidate(path) && path.is_file())
        .collect();
    paths.sort_by_cached_key(|path| {
        (!is_named_after(path, section), !is_named_as_binary(path), path.clone())
    });
    paths
}
