//! Lets a later section of a file redefine a global procedure of an earlier one.
//!
//! Cintsys loads a file's sections in order, so the last definition stays in the global. Programs
//! use that to replace a routine of a library whose source they GET.

use crate::base::diagnostic::{Diagnostic, Place, Reporter};
use crate::base::source::Sources;
use crate::frontend::bcpl::sema::checked::Section;
use crate::frontend::bcpl::sema::{START, codes};
use rustc_hash::FxHashMap;

/// Drops each definition that a later section replaces, with a warning.
///
/// Two STARTs, or two names for one number, are more likely a mistake, and the link refuses them.
/// The link also has its own rule for the library's names.
pub fn keep_the_last(sections: &mut [Section], sources: &Sources, reporter: &mut Reporter) {
    let mut definers: FxHashMap<i32, usize> = FxHashMap::default();
    for number in 0..sections.len() {
        reporter.enter_section(number);
        let (earlier, rest) = sections.split_at_mut(number);
        let own = rest[0].globals.iter().filter(|(cell, it)| **cell != START && !it.built_in);
        for (&cell, global) in own {
            let Some(new) = global.definitions.last() else { continue };
            let Some(definer) = definers.insert(cell, number) else { continue };
            let Some(replaced) = earlier[definer].globals.get_mut(&cell) else { continue };
            let name = sources.text(new.span);
            let old = replaced.definitions.last().map(|old| old.span);
            if let Some(old) = old.filter(|&old| sources.text(old).eq_ignore_ascii_case(name)) {
                replaced.definitions.clear();
                let message = format!("`{name}` replaces the definition in an earlier section");
                reporter.report(
                    Diagnostic::new(&codes::REDEFINED_GLOBAL, message)
                        .at(Place::of(sources, new.span), "every section uses this one")
                        .related(Place::of(sources, old), "this one is never used")
                        .help("if both are wanted, rename one of them"),
                );
            }
        }
    }
}
