//! Warns where a guess about a file's dialect decides what the program means.

use super::attempt::{Attempt, Goal, Reader};
use super::codes;
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::source::{Position, Span};
use crate::frontend::bcpl::dialect::Dialect;
use crate::frontend::bcpl::sema::START;
use crate::ir::{Instruction, Location, Module, Op, Operand, Terminator, Variable};

/// A rule in which the dialects differ: how to make it classic, and what it does in modern and in
/// classic source.
struct Rule(fn(&mut Dialect), &'static str, &'static str);

const OLD: Dialect = Dialect::CLASSIC;
const RULES: [Rule; 10] = [
    Rule(|it| it.square_brackets_subscript = false, "`f[x]` is `f!x`", "it is a call"),
    Rule(|it| it.precedence = OLD.precedence, "`s%v!i` is `(s%v)!i`", "it is `s%(v!i)`"),
    Rule(|it| it.escape_e_flushes = true, "`*E` is ESC", "it flushes the output"),
    Rule(|it| it.double_dot_ends_name = false, "`a..b` is a range", "it is one name"),
    Rule(
        |it| it.floating_modes = false,
        "a floating operand makes plain arithmetic floating",
        "the arithmetic is on integers",
    ),
    Rule(|it| it.fix = OLD.fix, "FIX rounds", "it truncates"),
    Rule(|it| it.reverses_shifts = false, "a negative count shifts the other way", "it gives 0"),
    Rule(
        |it| it.repeats_middle_operand = false,
        "the middle operand of `a < f() < b` is evaluated twice",
        "it is evaluated once",
    ),
    Rule(
        |it| it.reads_arguments_late = false,
        "`g(x, f())` reads `x` after calling `f`",
        "it reads `x` first",
    ),
    Rule(
        |it| it.loop_encloses_condition = true,
        "BREAK or LOOP in a condition belongs to the loop outside",
        "it belongs to the condition's own loop",
    ),
];

/// A file's braces are strays if it has this many times as many of the old brackets, or has only
/// one pair.
const STRAY_RATIO: usize = 10;
const STATE_IT: &str = "start the file with `//bcpl:dialect classic` or `//bcpl:dialect modern`";

impl<'l> Reader<'l> {
    /// Warns if `other`, which reads comments the other way and also compiles, has different code.
    /// `comment` is the first comment that ends in two places.
    pub fn doubt_comments(&mut self, chosen: &mut Attempt<'l>, other: Dialect, comment: Span) {
        if self.tokens(chosen.dialect) == self.tokens(other) {
            return;
        }
        let (flat, nested) = ("ends at the first `*/`", "runs on to a later `*/`");
        let (here, there, dialect) = match chosen.dialect.nests_comments {
            true => (nested, flat, "1979 BCPL"),
            false => (flat, nested, "Cintsys"),
        };
        let message = format!("this comment holds a `/*`, and {here}; in {dialect} it {there}");
        let warning = Diagnostic::new(&codes::AMBIGUOUS_COMMENT, message)
            .at(Place::of(&self.loader.sources, comment), "the file compiles either way")
            .help(format!("remove the inner `/*`, or {STATE_IT}"));
        chosen.reporter.enter_section(0);
        chosen.reporter.report(warning);
    }

    /// If a few braces have made a file of `$(` modern, warns of each rule that changes its code.
    pub fn doubt_braces(&mut self, chosen: &mut Attempt<'l>) {
        let [braces, old_brackets] = chosen.observations.brackets;
        let Some(brace) = chosen.observations.first_brace else { return };
        let are_strays = old_brackets >= braces * STRAY_RATIO || (braces == 1 && old_brackets > 0);
        if !are_strays || chosen.reporter.errors() > 0 {
            return;
        }
        let modern = self.code(chosen.dialect);
        let mut changes = Vec::new();
        for Rule(make_classic, here, there) in RULES {
            let mut dialect = chosen.dialect;
            make_classic(&mut dialect);
            let classic = self.code(dialect);
            let mut sections = modern.iter().zip(&classic);
            let place = sections.find_map(|(one, other)| first_difference(one, other));
            changes.extend(place.map(|place| (place, here, there)));
        }
        let status = modern.iter().find_map(failing_status);
        changes.extend(status.map(|it| (it, "START's result is the exit status", "it is ignored")));
        chosen.reporter.enter_section(0);
        for (place, here, there) in changes {
            let message = format!("a brace makes this file modern, so {here}; without it, {there}");
            chosen.reporter.report(
                Diagnostic::new(&codes::STRAY_BRACE, message)
                    .at(place, "")
                    .related(Place::of(&self.loader.sources, brace), "the brace")
                    .help(format!("write `$(` and `$)` throughout, or {STATE_IT}")),
            );
        }
    }

    /// The file's sections in a dialect, or none if it has errors there.
    fn code(&mut self, dialect: Dialect) -> Vec<Module> {
        let goal = std::mem::replace(&mut self.goal, Goal::Code);
        let sections = self.attempt(dialect).sections;
        self.goal = goal;
        sections
    }
}

/// Where two translations of a section first part.
fn first_difference(one: &Module, other: &Module) -> Option<Position> {
    let in_data = one.data.values().zip(other.data.values()).find_map(|(a, b)| {
        let (left, right) = (&a.contents, &b.contents);
        let is_same = left.entries() == right.entries()
            && left.stored_characters() == right.stored_characters();
        (!is_same).then_some(a.location)
    });
    let mut statics = one.statics.values().zip(other.statics.values());
    let in_statics = || statics.find(|(a, b)| a.initial != b.initial).map(|(a, _)| a.location);
    let in_code = || {
        let procedures = one.procedures.values().zip(other.procedures.values());
        let mut blocks = procedures.flat_map(|(a, b)| a.blocks.values().zip(b.blocks.values()));
        blocks.find_map(|(a, b)| {
            let mut pairs = a.instructions.iter().zip(&b.instructions);
            let differing = pairs.find(|(a, b)| a.op != b.op).map(|(a, _)| a.location);
            let ends_alike =
                a.instructions.len() == b.instructions.len() && a.terminator == b.terminator;
            differing.or((!ends_alike).then_some(a.location))
        })
    };
    in_data.or_else(in_statics).or_else(in_code).map(|location| position(one, location))
}

/// Where START gives a result that may not be 0, other than by ending with a call.
fn failing_status(section: &Module) -> Option<Position> {
    let Operand::Procedure(start) = section.initial_value(Variable::Global(START))? else {
        return None;
    };
    let location = section.procedures[start].blocks.values().find_map(|block| {
        let Terminator::Return(result) = block.terminator else { return None };
        let is_call = |it: &Instruction| {
            matches!(it.op, Op::Call { .. }) && result == Operand::Value(it.result)
        };
        let is_harmless = result == Operand::ZERO || block.instructions.iter().any(is_call);
        (!is_harmless).then_some(block.location)
    })?;
    Some(position(section, location))
}

fn position(section: &Module, Location { file, line, column }: Location) -> Position {
    Position { path: section.files[file].clone(), line, column }
}
