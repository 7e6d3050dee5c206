//! Chooses how to read a source file, when the user has not said.
//!
//! A file with a `{` is modern, and any other is classic. Case is kept if the file can be read
//! so, because keeping it wrongly gives errors, while folding it wrongly may silently merge two
//! names. Comments nest in a modern file and not in a classic one, unless the file can only be
//! read the other way.

use super::attempt::{Attempt, Reader};
use super::{codes, stated};
use crate::base::diagnostic::{Code, Diagnostic, Place, Severity};
use crate::base::source::Position;
use crate::frontend::bcpl::dialect::{Choice, Dialect};
use crate::frontend::bcpl::sema;
use crate::frontend::bcpl::syntax::ast::DeclarationKind;
use crate::frontend::bcpl::syntax::{self, ast};
use bumpalo::Bump;

impl<'l> Reader<'l> {
    /// Reads the file in the dialect that the user asked for, or else in the one that suits it.
    /// Also says, in words for the user, which dialect that was and why.
    pub fn read(&mut self) -> (Attempt<'l>, String) {
        let (authority, objection) = self.obey_statement();
        let forced = match self.choice {
            Choice::Auto => None,
            Choice::Classic => Some(Dialect::CLASSIC),
            Choice::Modern => Some(Dialect::MODERN),
            Choice::Tx2 => Some(Dialect::TX2),
        };
        let (mut attempt, reading) = match forced {
            Some(dialect) => {
                (self.attempt(dialect), format!("{}, as {authority} says", dialect.name))
            }
            None => self.choose(),
        };
        if let Some(error) = objection {
            attempt.reporter = self.reporter();
            attempt.reporter.report(error);
        } else if !attempt.parses && !attempt.is_refused() && forced != Some(Dialect::TX2) {
            self.suggest_tx2(&mut attempt);
        }
        (attempt, reading)
    }

    /// Takes the dialect from the file's own statement, if it has one. Gives what decided the
    /// dialect, and the error in a statement that cannot be obeyed.
    fn obey_statement(&mut self) -> (&'static str, Option<Diagnostic>) {
        let sources = &self.loader.sources;
        let file = sources.file(self.loader.main);
        let Some(statement) = stated::find(&file.text) else { return ("`--dialect`", None) };
        let problem = match statement.choice {
            None => Some("the dialects are `classic`, `modern`, `tx2` and `auto`"),
            // That option also sets the width of a cell, for the whole program.
            Some(Choice::Tx2) if self.choice != Choice::Tx2 => {
                Some("this is TX-2 source, which needs `--dialect tx2`")
            }
            Some(choice) => {
                self.choice = choice;
                None
            }
        };
        let place = || Place::of_word(sources, file.base + statement.offset as u32);
        let error = problem.map(|it| Diagnostic::new(&codes::WRONG_DIALECT, it).at(place(), ""));
        ("its comment", error)
    }

    /// Decides between classic and modern, and whether comments nest, by trying them.
    fn choose(&mut self) -> (Attempt<'l>, String) {
        let mut chosen = self.choose_age(true);
        if let Some(comment) = chosen.0.observations.nested_comment
            && !chosen.0.is_refused()
        {
            let mut other = self.choose_age(false);
            let [nested_compiles, flat_compiles] =
                [&chosen.0, &other.0].map(|attempt| attempt.reporter.errors() == 0);
            if flat_compiles && !(nested_compiles && other.0.observations.brace) {
                std::mem::swap(&mut chosen, &mut other);
            }
            if nested_compiles && flat_compiles {
                self.doubt_comments(&mut chosen.0, other.0.dialect, comment);
            }
        }
        let (mut attempt, case) = chosen;
        self.doubt_braces(&mut attempt);
        let braces = if attempt.dialect.cintsys_library { "has braces" } else { "has no braces" };
        let reading = format!("{}, because it {braces}; {case}", attempt.dialect.name);
        (attempt, reading)
    }

    /// Reads the file as modern if it has a brace, and otherwise as classic.
    fn choose_age(&mut self, nests_comments: bool) -> (Attempt<'l>, String) {
        let family = |brace| Dialect {
            nests_comments,
            ..if brace { Dialect::MODERN } else { Dialect::CLASSIC }
        };
        let brace = syntax::has_brace(&self.loader.sources.file(self.loader.main).text);
        let guess = self.choose_case(family(brace));
        // The guess saw neither the files that GET names nor conditional compilation.
        match guess.0.observations.brace != brace && !guess.0.is_refused() {
            true => self.choose_case(family(!brace)),
            false => guess,
        }
    }

    /// Reads the file in `family` with case kept, and again with case folded if that fails. Gives
    /// the better attempt and the reason for it.
    fn choose_case(&mut self, family: Dialect) -> (Attempt<'l>, String) {
        let (exact, folded) =
            (Dialect { folds_case: false, ..family }, Dialect { folds_case: true, ..family });
        let arena = Bump::new();
        let mut parsed = self.parse(exact, &arena, |code| code.severity == Severity::Error);
        let mut obstacle = parsed.reporter.first_error().cloned();
        if obstacle.as_ref().is_some_and(is_refusal) {
            return (self.check(&parsed, exact, &arena), "it is beyond a limit".to_owned());
        }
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

    /// The warning for a modern file that needs its case folded. `obstacle` is the error that
    /// keeping case gave.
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
        const SIGNS: [&str; 9] = ["→", "Σ", "∧", "∨", "GET '", "EXTERNAL", "||", ",,", " EQ "];
        let text = &self.loader.sources.file(self.loader.main).text;
        if !SIGNS.iter().any(|sign| text.contains(sign)) {
            return;
        }
        let arena = Bump::new();
        let parsed = self.parse(Dialect::TX2, &arena, |code| code.severity == Severity::Error);
        if parsed.reporter.errors() > 0 {
            return;
        }
        let label = attempt.reporter.first_error().and_then(|error| error.primary.clone());
        let place = label.map_or_else(|| self.beginning(), |label| label.place);
        let message = "this is TX-2 source, which needs `--dialect tx2`";
        let problem = Diagnostic::new(&codes::WRONG_DIALECT, message);
        attempt.reporter = self.reporter();
        attempt.reporter.report(problem.at(place, "only the TX-2 dialect allows this"));
    }

    /// The first word of the main file, for a diagnostic about the file as a whole.
    fn beginning(&self) -> Place {
        let sources = &self.loader.sources;
        Place::of_word(sources, sources.file(self.loader.main).base)
    }
}

impl Attempt<'_> {
    /// Whether the file is beyond a limit, which no other dialect would mend.
    fn is_refused(&self) -> bool {
        self.reporter.last_error().is_some_and(is_refusal)
    }

    /// Whether this attempt, with case kept, should be reported in place of `folded`, which has
    /// errors. One that parses wins, then the one with fewer errors. But source that looks classic
    /// stays folded unless keeping case gives no errors at all.
    fn is_better_than_folded(&self, folded: &Self) -> bool {
        let looks_classic = !folded.observations.brace && folded.observations.classic_spelling;
        if self.parses != folded.parses {
            return self.parses;
        }
        self.reporter.errors() <= if looks_classic { 0 } else { folded.reporter.errors() }
    }
}

/// Whether an error says that the source is beyond a limit.
fn is_refusal(error: &Diagnostic) -> bool {
    use syntax::codes::{GET_TOO_DEEP, NESTING_TOO_DEEP, SOURCE_TOO_LARGE};
    [SOURCE_TOO_LARGE.name, GET_TOO_DEEP.name, NESTING_TOO_DEEP.name].contains(&error.code.name)
}

/// Whether an error is of a kind that reading with the wrong case causes.
fn may_come_from_case(code: &Code) -> bool {
    [sema::codes::UNDECLARED_NAME.name, sema::codes::CINTSYS_ONLY.name].contains(&code.name)
}

/// Whether the program defines `START` after the built-in header, which declares `start`. This is
/// the commonest sign that case must be folded, and seeing it saves checking the file twice.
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

/// An error as a phrase, for the reason that `-v` prints.
fn summary(error: &Diagnostic) -> String {
    match error.position() {
        Some(Position { line, .. }) => format!("line {line} is in error ({})", error.message),
        None => error.message.clone(),
    }
}
