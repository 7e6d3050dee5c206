//! The mistakes that only a whole program shows, such as a global that two sections define.
//!
//! Finding them takes several times as long as checking a file, so the editor asks for it when it
//! has nothing else to do.

use super::workspace::{Checked, Workspace};
use crate::base::diagnostic::Diagnostic;
use std::collections::BTreeSet;
use std::path::PathBuf;

/// What linking said of one program.
pub(super) struct Linked {
    pub checked: Checked,
    /// It may be out of date, but is shown until it is replaced, so that it does not flicker.
    pub is_stale: bool,
}

impl Workspace {
    /// Links one program that is due for it. Says whether there was one.
    pub fn link_next(&mut self) -> bool {
        let programs = self.programs();
        self.links.retain(|program, _| programs.contains(program));
        let is_due = |program: &Vec<_>| self.links.get(program).is_none_or(|it| it.is_stale);
        let Some(program) = programs.into_iter().find(is_due) else { return false };
        let checks: Vec<_> = program.iter().map(|root| self.check(root)).collect();
        let files_read: Vec<_> = checks.iter().flat_map(|it| it.files_read.clone()).collect();
        let linked = |diagnostics| Linked {
            checked: Checked { diagnostics, files_read: files_read.clone() },
            is_stale: false,
        };
        // If linking panics, this stays, and it is not tried again until something changes.
        self.links.insert(program.clone(), linked(Vec::new()));
        if !checks.iter().flat_map(|it| &it.diagnostics).any(Diagnostic::is_error) {
            let setup = self.setup_of_root(&program[0]);
            let objects = if setup.program == program { &setup.objects[..] } else { &[] };
            let diagnostics = (setup.link)(&program, objects, self.files());
            self.links.insert(program, linked(diagnostics));
        }
        true
    }

    /// What linking has found so far, each with the first root of its program.
    pub(super) fn link_diagnostics(&mut self) -> Vec<(Diagnostic, PathBuf)> {
        let mut found = Vec::new();
        for program in self.programs() {
            let diagnostics = self.links.get(&program).map(|it| &it.checked.diagnostics);
            found.extend(
                diagnostics.into_iter().flatten().map(|it| (it.clone(), program[0].clone())),
            );
        }
        found
    }

    /// The roots of each project, and each other open root by itself. Algol 68 needs no linking.
    fn programs(&mut self) -> BTreeSet<Vec<PathBuf>> {
        let mut programs = BTreeSet::new();
        for root in self.roots() {
            let setup = self.setup_of_root(&root);
            if self.is_named(&root) && self.algol68_options(&root).is_none() {
                let is_in_project = setup.program.contains(&root);
                programs.insert(if is_in_project { setup.program.clone() } else { vec![root] });
            }
        }
        programs
    }
}
