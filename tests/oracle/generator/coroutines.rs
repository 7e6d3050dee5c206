//! Calls that run on another coroutine's stack, and so must behave just as plain calls do.

use super::{Generator, Service};
use crate::oracle::tree::{
    Command, Expression, MOST_CARRIED_ARGUMENTS, Routine, assign, call, first_of, with_cells,
};

impl Generator {
    pub(super) fn call_across_coroutines(&mut self) -> Option<Command> {
        let any_call =
            self.call_where(|it| !it.variadic && it.parameters.len() <= MOST_CARRIED_ARGUMENTS, 1);
        let (callee, mut arguments) = match any_call.filter(|_| self.percent(75)) {
            Some((Expression::Call(callee, arguments), _)) => (*callee, arguments),
            _ => (first_of(self.mix).into(), vec![self.number(1)]),
        };
        arguments.truncate(MOST_CARRIED_ARGUMENTS);
        arguments.insert(0, callee);
        let carrier = self.pick(&[Routine::Inside, Routine::Outside]);
        // Only one of the two could be left by LONGJUMP, and that would leak its coroutine.
        let (label, saved) = (self.service(Service::JumpLabel), self.new_area("k"));
        let commands = vec![
            assign(label, 0),
            Command::Call(call(carrier, arguments)),
            assign(label, first_of(saved)),
        ];
        self.program.has_carriers = true;
        Some(with_cells(saved, vec![label.into()], commands))
    }
}
