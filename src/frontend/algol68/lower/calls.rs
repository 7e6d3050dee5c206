//! Routines and calls. A procedure takes its environment, and then its parameters' cells.

use super::{Holding, Job, Lowerer, Value};
use crate::base::cell::Relation;
use crate::frontend::algol68::modes::ModeId;
use crate::frontend::algol68::tree::{Node, RoutineId};
use crate::ir::Operand;

impl Lowerer<'_> {
    pub(super) fn routine(&mut self, id: RoutineId) {
        let routine = &self.program.routines[id.0];
        self.frame.environment = self.parameters("", 1)[0];
        let size = |this: &Self, id: usize| this.cells(this.program.declarations[id].mode);
        let arguments: Vec<_> =
            routine.parameters.iter().map(|it| self.parameters("", size(self, it.0))).collect();
        let stamp = self.summary.routines[id.0].record_escapes.then(|| self.new_stamp()).flatten();
        self.open_record(stamp);
        for (&parameter, cells) in routine.parameters.iter().zip(arguments) {
            self.declare(parameter, false);
            self.ascribe(parameter, &Value { cells, holding: Holding::Lent });
        }
        let body = &routine.body;
        let value = self.value(body);
        self.at(body.span, |this| {
            let cells = this.held(value, body.mode, Holding::Shared).cells;
            this.check_yield(&cells, body.mode, stamp);
            this.yield_cells(&cells);
        });
    }

    pub(super) fn routine_value(&mut self, id: RoutineId) -> [Operand; 2] {
        let environment =
            self.summary.routines[id.0].environment.map(|owner| self.record_of(owner));
        [Operand::Procedure(self.procedure(Job::Routine(id))), environment.unwrap_or(Operand::ZERO)]
    }

    pub(super) fn call(
        &mut self,
        callee: &Node,
        arguments: &[Node],
        result: ModeId,
    ) -> Vec<Operand> {
        let routine = self.value(callee).cells;
        let arguments = self.operand_cells(arguments, self.summary.writes_of_call(callee));
        if self.is_checked() && !matches!(routine[0], Operand::Procedure(_)) {
            let exists = self.compare(routine[0], Relation::NotEqual, Operand::ZERO);
            self.require(exists, "procedure", &[]);
        }
        let first = self.builder.call(routine[0], [&routine[1..], &arguments].concat());
        self.results(first, self.cells(result))
    }
}
