//! Whether control can run off the end of a sequence of commands.
//!
//! The answer is for warnings alone. It takes STOP and its like at their word, and overlooks
//! jumps out of inner expressions.

use crate::frontend::bcpl::sema::checked::{Command, CommandKind, Expression, Target};
use crate::ir::Variable;
use rustc_hash::FxHashSet;

/// The ways in which control may leave some commands.
pub struct Outcome {
    /// By running off their end.
    pub completes: bool,
    /// By returning from the procedure.
    pub returns: bool,
}

/// `may_return` says whether a call of the procedure in a variable may return.
pub fn outcome(commands: &[Command], may_return: impl FnMut(Variable) -> bool) -> Outcome {
    let mut flow = Flow { may_return, returns: false, reached: FxHashSet::default() };
    let completes = flow.sequence(commands, true);
    Outcome { completes, returns: flow.returns }
}

struct Flow<F> {
    may_return: F,
    returns: bool,
    /// Every jump but GOTO goes forwards, so a target is known to be reached before its mark.
    reached: FxHashSet<Target>,
}

impl<F: FnMut(Variable) -> bool> Flow<F> {
    /// Whether evaluating an expression may come to an end.
    fn yields(&mut self, expression: Expression) -> bool {
        let Expression::Call(call) = expression else { return true };
        let Expression::Variable(callee) = call.callee else { return true };
        !call.never_returns && (self.may_return)(callee)
    }

    fn sequence(&mut self, commands: &[Command], is_reached: bool) -> bool {
        commands.iter().fold(is_reached, |is_reached, command| self.command(command, is_reached))
    }

    /// Whether the end is reached, given whether the start is.
    fn command(&mut self, command: &Command, is_reached: bool) -> bool {
        match command.kind {
            CommandKind::Evaluate(value) => is_reached && self.yields(value),
            CommandKind::Assign(_) | CommandKind::Allocate(..) => is_reached,
            CommandKind::Scope(_, body) => self.sequence(body, is_reached),
            CommandKind::Choose(arms, otherwise) => {
                let (mut goes_on, mut completes) = (is_reached, false);
                for (condition, body) in arms {
                    completes |= self.sequence(body, goes_on && condition.truth() != Some(false));
                    goes_on &= condition.truth() != Some(true);
                }
                completes | self.sequence(otherwise, goes_on)
            }
            CommandKind::Loop(repeated) => {
                let ends_round = self.sequence(repeated.body, is_reached);
                (is_reached || ends_round) && repeated.before.truth() != Some(true)
                    || ends_round && repeated.after.truth() != Some(true)
            }
            CommandKind::Count(count) => self.sequence(count.body, is_reached) || is_reached,
            CommandKind::Switch(switch) => {
                let targets =
                    switch.cases.iter().map(|&(_, target)| target).chain([switch.default]);
                self.reached.extend(targets.filter(|_| is_reached));
                false
            }
            CommandKind::Mark(target) => is_reached || self.reached.contains(&target),
            CommandKind::Label(_) => true,
            CommandKind::Jump(target) => {
                self.reached.extend(is_reached.then_some(target));
                false
            }
            CommandKind::Return(value) => {
                self.returns |= is_reached && self.yields(value);
                false
            }
            CommandKind::Goto(_) | CommandKind::Finish => false,
        }
    }
}
