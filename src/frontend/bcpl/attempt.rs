//! Reads a source file in one given dialect, as far as the goal asks.

use super::Options;
use crate::base::diagnostic::{Code, Diagnostic, Reporter};
use crate::base::source::Loader;
use crate::frontend::bcpl::dialect::{Choice, Dialect};
use crate::frontend::bcpl::sema::{self, Features, START, Settings};
use crate::frontend::bcpl::syntax::{self, Lexer, Observations, Tags, ast};
use crate::ir::Module;
use bumpalo::Bump;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Diagnostics,
    Code,
    Tokens,
    Tree,
}

pub struct Reader<'l> {
    pub loader: Loader<'l>,
    pub options: &'l Options,
    pub goal: Goal,
}

/// What came of reading the file in one dialect.
pub struct Attempt<'l> {
    pub dialect: Dialect,
    pub reporter: Reporter<'l>,
    pub sections: Vec<Module>,
    pub observations: Observations,
    pub parses: bool,
    /// It defines a procedure that would be a global's, were case folded.
    pub miscased: bool,
}

pub struct Parsed<'a, 'l> {
    pub program: ast::Program<'a>,
    pub observations: Observations,
    pub reporter: Reporter<'l>,
}

impl<'l> Reader<'l> {
    pub fn attempt(&mut self, dialect: Dialect) -> Attempt<'l> {
        let arena = Bump::new();
        let parsed = self.parse(dialect, &arena, |_| false);
        self.check(&parsed, dialect, &arena)
    }

    /// Lets a file that is far too large be refused under a cap on memory.
    pub fn refusal_for_size(&mut self, dialect: Dialect) -> Option<Diagnostic> {
        self.lexer(dialect, &Bump::new(), self.reporter()).refusal_for_size()
    }

    pub fn reporter(&self) -> Reporter<'l> {
        Reporter::new(&self.options.warnings, self.options.max_warnings)
    }

    fn lexer<'a, 'b>(
        &'b mut self,
        dialect: Dialect,
        arena: &'a Bump,
        reporter: Reporter<'l>,
    ) -> Lexer<'a, 'b, 'l> {
        let tags = Tags { program: &self.options.tags, built_in: &self.options.built_in_tags };
        Lexer::new(arena, &mut self.loader, dialect, tags, reporter)
    }

    pub fn parse<'a>(
        &mut self,
        mut dialect: Dialect,
        arena: &'a Bump,
        stops_at: fn(&Code) -> bool,
    ) -> Parsed<'a, 'l> {
        loop {
            let mut reporter = self.reporter();
            reporter.stops_at = stops_at;
            let (program, observations, reporter) =
                syntax::parse(self.lexer(dialect, arena, reporter));
            // The word may have been used before it was declared, so start again.
            match observations.declared_word {
                Some(word) if !dialect.unreserved[word] => dialect.unreserved[word] = true,
                _ => return Parsed { program, observations, reporter },
            }
        }
    }

    /// A tree with holes is not checked, since each hole would be blamed on other lines too.
    pub fn check<'a>(
        &self,
        parsed: &Parsed<'a, 'l>,
        dialect: Dialect,
        arena: &'a Bump,
    ) -> Attempt<'l> {
        let (observations, mut reporter) = (parsed.observations, parsed.reporter.clone());
        let (sources, cell, parses) =
            (&self.loader.sources, self.options.cell, reporter.errors() == 0);
        let is_guess = self.options.dialect == Choice::Auto;
        let settings = Settings {
            dialect: Dialect {
                floating_modes: dialect.floating_modes || observations.flt_tag,
                ..dialect
            },
            cell,
            omit_dead_code: self.options.omit_dead_code,
            header: self.options.built_in_file("libhdr.h"),
            warn_of_similar_names: is_guess && !dialect.folds_case && !observations.brace,
        };
        let mut checked = Vec::new();
        if parses {
            checked = sema::check(&parsed.program, settings, sources, arena, &mut reporter);
        }
        let miscased = is_guess && is_miscased(&checked, observations.brace);
        let mut sections = Vec::new();
        if self.goal == Goal::Code && reporter.errors() == 0 {
            sections.extend(checked.into_iter().map(|section| {
                let (modern, flush_character) =
                    (dialect.cintsys_library, observations.flush_character);
                let features = Features { modern, floats: section.uses_floats, flush_character };
                sema::lower(section, features, cell, sources)
            }));
        }
        Attempt { dialect, reporter, sections, observations, parses, miscased }
    }

    /// The text that the goal asks for, if it asks for one, and the diagnostics about syntax.
    pub fn dump(&mut self, dialect: Dialect) -> Option<(String, Reporter<'l>)> {
        if matches!(self.goal, Goal::Code | Goal::Diagnostics) {
            return None;
        }
        let arena = Bump::new();
        let Parsed { program, reporter, .. } = self.parse(dialect, &arena, |_| false);
        let text = match self.goal {
            Goal::Tree => syntax::dump_tree(&program),
            _ => syntax::dump_tokens(self.lexer(dialect, &arena, self.reporter())),
        };
        Some((text, reporter))
    }
}

/// Modern programs have their own `Delay` beside the library's `delay`, so among them only a
/// START that would otherwise be missing counts.
fn is_miscased(sections: &[sema::Section], brace: bool) -> bool {
    let defines_start = |section: &sema::Section| {
        section.globals.get(&START).is_some_and(|start| !start.definitions.is_empty())
    };
    let mut cells = sections.iter().flat_map(|section| &section.miscased_globals);
    match brace {
        true => cells.any(|&cell| cell == START) && !sections.iter().any(defines_start),
        false => cells.next().is_some(),
    }
}
