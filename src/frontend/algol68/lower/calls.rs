//! Routines and calls. A procedure takes its environment, and then its parameters' cells.

use super::checks::Fault;
use super::holding::{Holding, Value};
use super::layout::Spot;
use super::names::Name;
use super::{Job, Lowerer};
use crate::frontend::algol68::modes::ModeId;
use crate::frontend::algol68::summary::LocalRange;
use crate::frontend::algol68::tree::{DeclarationId, Kind, Node, RoutineId};
use crate::ir::Operand;

impl Lowerer<'_> {
    /// Makes the body of a [`Job::Routine`].
    pub(super) fn routine(&mut self, id: RoutineId) {
        let routine = &self.program.routines[id.0];
        let heading = self.builder.location;
        if self.options.debug {
            // A breakpoint on the routine passes over code that has no line.
            self.builder.location.line = 0;
        }
        self.context.environment = self.parameters("", 1)[0];
        let arguments: Vec<_> = routine.parameters.iter().map(|&it| self.argument(it)).collect();
        let generates = self.summary.generating_ranges.contains(&LocalRange::Call(id));
        let is_stamped = generates || self.summary.routines[id.0].record_escapes;
        let stamp = is_stamped.then(|| self.new_stamp()).flatten();
        self.context.stamp = stamp.filter(|_| generates);
        self.open_record(stamp);
        for (&parameter, cells) in routine.parameters.iter().zip(arguments) {
            self.declare(parameter);
            if cells.len() > 1 {
                self.show(parameter, &cells);
            }
            let value = self.hold_for(parameter, Value { cells, holding: Holding::Lent });
            self.ascribe_unseen(parameter, &value);
        }
        let body = &routine.body;
        self.show_captured(body);
        self.builder.location = heading;
        if self.modes.has_rows(body.mode) {
            self.context.result_units = body.leaves().into_iter().map(std::ptr::from_ref).collect();
        }
        let value = self.value(body);
        self.at(body.span, |this| {
            let cells = this.copy_if_needed(value, body.mode, this.holding_of_result(id)).cells;
            this.check_yield(&cells, body.mode, stamp);
            this.yield_cells(&cells);
        });
    }

    /// Adds the cells of a parameter to the current procedure's, and reads them.
    fn argument(&mut self, id: DeclarationId) -> Vec<Operand> {
        match self.cell_count(self.declaration(id).mode) {
            1 if self.is_shown(id) => {
                let place = self.shown_parameter(id);
                vec![self.builder.read(place)]
            }
            count => self.parameters("", count),
        }
    }

    fn holding_of_result(&self, id: RoutineId) -> Holding {
        if self.summary.routines[id.0].yields_fresh_rows { Holding::Fresh } else { Holding::Shared }
    }

    /// Makes the value of `leaf` fit to be the current routine's result.
    pub(super) fn prepare_result(&mut self, leaf: &Node, value: Value) -> Value {
        let (routine, summary) = (self.context.routine, self.summary);
        match summary.dying_variable(self.program, routine, leaf) {
            // The variable is about to end, so the result can have its rows. Those that need scope
            // checks are still copied, because a copy has no age.
            Some(id) if !self.homes[&id].is_in_frame && !self.has_scope(leaf.mode) => {
                Value::fresh(value.cells)
            }
            _ => self.copy_if_needed(value, leaf.mode, self.holding_of_result(routine)),
        }
    }

    /// The cells of a routine as a value: its procedure and its environment.
    pub(super) fn routine_value(&mut self, id: RoutineId) -> [Operand; 2] {
        let environment =
            self.summary.routines[id.0].environment.map(|owner| self.record_of(owner));
        [Operand::Procedure(self.procedure(Job::Routine(id))), environment.unwrap_or(Operand::ZERO)]
    }

    /// If the last argument is a [`Kind::Input`] that was passed as a copy, the variable is
    /// assigned from that copy after the call.
    pub(super) fn call(&mut self, callee: &Node, arguments: &[Node], result: ModeId) -> Value {
        let routine = self.value(callee).cells;
        self.check_association_scope(callee, arguments);
        let (arguments, input) = match arguments.split_last() {
            Some((Node { kind: Kind::Input(variable), .. }, others)) => (others, Some(&**variable)),
            _ => (arguments, None),
        };
        let mut arguments = self.operand_cells(arguments, self.summary.writes_of_call(callee));
        let copy = input.and_then(|variable| self.pass_input(variable, &mut arguments));
        if self.is_checked() && !matches!(routine[0], Operand::Procedure(_)) {
            let exists = self.is_nonzero(routine[0]);
            self.require(exists, Fault::UnsetProcedure, &[]);
        }
        let first = self.builder.call(routine[0], [&routine[1..], &arguments].concat());
        let cells = self.receive_result(first, self.cell_count(result));
        if let Some((variable, copy)) = input.zip(copy) {
            let (name, mode) = (self.name(variable), self.referent(variable.mode));
            let value = self.load(&copy, mode);
            self.overwrite(&name, mode, &value);
        }
        match callee.kind {
            Kind::Routine(id) => Value { cells, holding: self.holding_of_result(id) },
            _ => Value::shared(cells),
        }
    }

    /// Adds a name for a variable to the arguments. If the variable has no address, the name is for
    /// a copy, which is returned.
    fn pass_input(&mut self, variable: &Node, arguments: &mut Vec<Operand>) -> Option<Name> {
        let (name, mode) = (self.name(variable), self.referent(variable.mode));
        let copy = matches!(name, Name::Registers(_)).then(|| {
            let copy = Name::Stored(Spot::at(self.frame_cells("input", self.cell_count(mode))));
            let value = self.load(&name, mode);
            self.overwrite(&copy, mode, &value);
            copy
        });
        arguments.extend(self.name_cells(copy.clone().unwrap_or(name), mode));
        copy
    }
}
