//! Chooses how to read a source file, when the user has not said.
//!
//! A file with a `{` is modern, and any other is classic. Case is kept if the file can be read
//! so, because a wrong exact reading fails visibly while a wrong folded one may not. Comments nest
//! unless the file can only be read without that.

use super::{Options, codes};
use crate::diagnostic::{Code, Diagnostic, Reporter, Severity};
use crate::dialect::{Choice, Dialect};
use crate::ir::{Features, Module};
use crate::sema::{self, START, Settings};
use crate::source::{Loader, Position};
use crate::syntax::ast::DeclarationKind;
use crate::syntax::{self, Lexer, Observations, Tags, ast};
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
    observations: Observations,
    parses: bool,
    /// It defines a procedure that would be a global's, were case folded.
    miscased: bool,
}

impl Attempt<'_> {
    /// Which errors to show when neither reading is clean. Source that looks classic is taken as such.
    fn is_better_than_folded(&self, folded: &Self) -> bool {
        let looks_classic = !folded.observations.brace && folded.observations.classic_spelling;
        if self.parses != folded.parses {
            return self.parses;
        }
        self.reporter.errors() <= if looks_classic { 0 } else { folded.reporter.errors() }
    }
}

struct Parsed<'a, 'l> {
    program: ast::Program<'a>,
    observations: Observations,
    reporter: Reporter<'l>,
}

/// Whether an error is of a kind that reading with the wrong case causes.
fn may_come_from_case(code: &Code) -> bool {
    [sema::codes::UNDECLARED_NAME.name, sema::codes::CINTSYS_ONLY.name].contains(&code.name)
}

impl<'l> Reader<'l> {
    /// Also says which dialect was chosen, and why.
    pub fn read(&mut self) -> (Attempt<'l>, String) {
        let forced = match self.options.dialect {
            Choice::Auto => None,
            Choice::Classic => Some(Dialect::CLASSIC),
            Choice::Modern => Some(Dialect::MODERN),
            Choice::Tx2 => Some(Dialect::TX2),
        };
        let (mut attempt, reading) = match forced {
            Some(dialect) => {
                (self.attempt(dialect), format!("{}, as `--dialect` says", dialect.name))
            }
            None => self.choose(),
        };
        if !attempt.parses && forced != Some(Dialect::TX2) {
            self.suggest_tx2(&mut attempt);
        }
        (attempt, reading)
    }

    fn choose(&mut self) -> (Attempt<'l>, String) {
        let age = |brace| if brace { Dialect::MODERN } else { Dialect::CLASSIC };
        let nesting = |brace| Dialect { nests_comments: true, ..age(brace) };
        let mut brace = syntax::has_brace(&self.loader.sources.file(self.loader.main).text);
        let (mut attempt, mut case) = self.choose_case(nesting(brace));
        // The guess saw neither the files that GET names nor conditional compilation.
        if attempt.observations.brace != brace && (attempt.parses || !brace) {
            brace = !brace;
            (attempt, case) = self.choose_case(nesting(brace));
        }
        if attempt.reporter.errors() > 0 && attempt.observations.nested_comment {
            let flat = self.choose_case(Dialect { nests_comments: false, ..age(brace) });
            if flat.0.reporter.errors() == 0 {
                (attempt, case) = flat;
            }
        }
        let braces = if brace { "has braces" } else { "has no braces" };
        let reading = format!("{}, because it {braces}; {case}", attempt.dialect.name);
        (attempt, reading)
    }

    fn choose_case(&mut self, age: Dialect) -> (Attempt<'l>, String) {
        let (exact, folded) =
            (Dialect { folds_case: false, ..age }, Dialect { folds_case: true, ..age });
        let arena = Bump::new();
        let mut parsed = self.parse(exact, &arena, |code| code.severity == Severity::Error);
        let mut obstacle = parsed.reporter.first_error().cloned();
        let parses = obstacle.is_none();
        if parses && (parsed.observations.brace || !defines_capital_start(&parsed.program)) {
            parsed.reporter.stops_at = may_come_from_case;
            let trial = self.check(&parsed, exact, &arena);
            obstacle =
                trial.reporter.last_error().filter(|it| may_come_from_case(it.code)).cloned();
            if obstacle.is_none() && !trial.miscased {
                return (trial, "case is kept, because the file can be read so".to_owned());
            }
        }
        if !parses || parsed.observations.case_matters {
            parsed = self.parse(folded, &arena, |_| false);
        }
        parsed.reporter.stops_at = |_| false;
        let mut second = self.check(&parsed, folded, &arena);
        if second.reporter.errors() > 0 {
            let first = self.attempt(exact);
            if first.is_better_than_folded(&second) {
                return (first, "case is kept, because folding it is no better".to_owned());
            }
        }
        let reason = match &obstacle {
            Some(obstacle) => format!("otherwise {}", summary(obstacle)),
            None => "a procedure's name differs only in case from a global's".to_owned(),
        };
        if second.observations.brace && second.reporter.errors() == 0 {
            second.reporter.enter_section(0);
            second.reporter.report(self.folded_case(obstacle, &reason));
        }
        (second, format!("case is folded, because {reason}"))
    }

    fn folded_case(&self, obstacle: Option<Diagnostic>, reason: &str) -> Diagnostic {
        let message = "this file has braces, but can only be read with case ignored";
        let warning = Diagnostic::new(&codes::FOLDED_CASE, message);
        let advice = "if that is a typing mistake, mend it; `--dialect modern` makes it an error";
        match obstacle.and_then(|obstacle| Some((obstacle.primary?.place, obstacle.message))) {
            Some((place, message)) => warning.at(place, format!("with case kept, {message}")),
            None => warning.at(self.beginning(), reason),
        }
        .help(advice)
    }

    /// Replaces the syntax errors of TX-2 source by one that says what is wrong.
    fn suggest_tx2(&mut self, attempt: &mut Attempt<'l>) {
        let arena = Bump::new();
        let parsed = self.parse(Dialect::TX2, &arena, |code| code.severity == Severity::Error);
        if parsed.reporter.errors() > 0 {
            return;
        }
        let label = attempt.reporter.first_error().and_then(|error| error.primary.clone());
        let place = label.map_or(self.beginning().into(), |label| label.place);
        let problem = Diagnostic::new(
            &codes::WRONG_DIALECT,
            "this is TX-2 source, which needs `--dialect tx2`",
        );
        attempt.reporter = self.reporter();
        attempt.reporter.report(problem.at(place, "only the TX-2 dialect allows this"));
    }

    fn beginning(&self) -> Position {
        Position { path: self.loader.sources.file(self.loader.main).name(), line: 1, column: 1 }
    }

    fn attempt(&mut self, dialect: Dialect) -> Attempt<'l> {
        let arena = Bump::new();
        let parsed = self.parse(dialect, &arena, |_| false);
        self.check(&parsed, dialect, &arena)
    }

    fn reporter(&self) -> Reporter<'l> {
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

    fn parse<'a>(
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
                Some(word) => dialect.unreserved[word] = true,
                None => return Parsed { program, observations, reporter },
            }
        }
    }

    /// A tree with holes is not checked, since each hole would be blamed on other lines too.
    fn check<'a>(&self, parsed: &Parsed<'a, 'l>, dialect: Dialect, arena: &'a Bump) -> Attempt<'l> {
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

/// The commonest sign that case must be folded, which saves checking the file twice.
fn defines_capital_start(program: &ast::Program) -> bool {
    let is_start = |new: ast::NewName| new.name.word.text == "START";
    program.sections.iter().any(|section| {
        let mut has_header = false;
        let verdict = section.declarations.iter().find_map(|declaration| {
            has_header |= declaration.built_in;
            match declaration.kind {
                DeclarationKind::List(_, items) => {
                    items.iter().any(|it| is_start(it.name)).then_some(false)
                }
                DeclarationKind::Let(all) => {
                    all.iter().any(|it| is_start(it.name)).then_some(has_header)
                }
                DeclarationKind::Section(_) | DeclarationKind::Needs(_) => None,
            }
        });
        verdict == Some(true)
    })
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

fn summary(error: &Diagnostic) -> String {
    match error.position() {
        Some(Position { line, .. }) => format!("line {line} is in error ({})", error.message),
        None => error.message.clone(),
    }
}
