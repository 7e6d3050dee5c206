//! Which variables lie side by side: parameters, runs of locals, a section's statics, and the
//! globals that a program can number.

use super::range::Range;
use crate::ir::{LocalId, Procedure, StaticId, Variable};
use crate::middle::merge::Program;
use rustc_hash::FxHashMap;

/// Answers which variables are adjacent in memory.
pub struct Neighbours {
    /// For each static, the index of its run and its position in that run.
    statics: FxHashMap<StaticId, (usize, usize)>,
}

/// A sequence of variables that occupy consecutive cells.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Run<'a> {
    Locals(&'a [LocalId]),
    /// An index into the program's `static_runs`.
    Statics(usize),
    Globals,
    /// A variable that has no neighbours.
    Alone(Variable),
}

impl Neighbours {
    pub fn of(program: &Program) -> Self {
        let runs = program.static_runs.iter().enumerate();
        let places = runs.flat_map(|(run, ids)| {
            ids.iter().enumerate().map(move |(index, &id)| (id, (run, index)))
        });
        Self { statics: places.collect() }
    }

    /// Returns `@to - @from`, if the two are in the same run.
    pub fn distance(&self, procedure: &Procedure, from: Variable, to: Variable) -> Option<i64> {
        let ((run, from), (other_run, to)) =
            (self.position(procedure, from), self.position(procedure, to));
        (run == other_run).then_some(to - from)
    }

    /// Returns the variables at these offsets from `variable`, or its whole run if `offsets` is
    /// `None`.
    pub fn around(
        &self,
        program: &Program,
        procedure: &Procedure,
        variable: Variable,
        offsets: Option<Range>,
    ) -> Vec<Variable> {
        let Range { low, high } = offsets.unwrap_or(Range { low: i64::MIN, high: i64::MAX });
        let (run, index) = self.position(procedure, variable);
        // The positions that the offsets cover, in a run of the given length.
        let span = |length: usize| {
            let clamp = |bound: i64| index.saturating_add(bound).clamp(0, length as i64) as usize;
            clamp(low)..clamp(high.saturating_add(1))
        };
        match run {
            Run::Locals(run) => {
                run[span(run.len())].iter().map(|&id| Variable::Local(id)).collect()
            }
            Run::Statics(run) => {
                let run = &program.static_runs[run];
                run[span(run.len())].iter().map(|&id| Variable::Static(id)).collect()
            }
            Run::Globals => {
                let span = span(i32::MAX as usize);
                let known = program.module.globals.range(span.start as i32..span.end as i32);
                known.map(|(&number, _)| Variable::Global(number)).collect()
            }
            Run::Alone(variable) => span(1).map(|_| variable).collect(),
        }
    }

    /// Returns a variable's run, and its position in that run.
    fn position<'a>(&self, procedure: &'a Procedure, variable: Variable) -> (Run<'a>, i64) {
        let found = match variable {
            Variable::Local(local) => procedure
                .neighbourhoods()
                .find_map(|run| Some((Run::Locals(run), run.iter().position(|&id| id == local)?))),
            Variable::Static(id) => {
                self.statics.get(&id).map(|&(run, index)| (Run::Statics(run), index))
            }
            Variable::Global(number) => {
                usize::try_from(number).ok().map(|index| (Run::Globals, index))
            }
        };
        found.map_or((Run::Alone(variable), 0), |(run, index)| (run, index as i64))
    }
}
