//! Whether control can run off the end of a sequence of commands.
//!
//! The answer is for warnings alone. It takes STOP and its like at their word, and overlooks
//! jumps out of inner expressions.

use crate::frontend::bcpl::sema::checked::{Command, CommandKind, Expression, Target};
use rustc_hash::FxHashSet;

pub fn can_complete(commands: &[Command]) -> bool {
    Flow::default().sequence(commands, true)
}

#[derive(Default)]
struct Flow {
    /// Every jump but GOTO goes forwards, so a target is known to be reached before its mark.
    reached: FxHashSet<Target>,
}

impl Flow {
    fn sequence(&mut self, commands: &[Command], is_reached: bool) -> bool {
        commands.iter().fold(is_reached, |is_reached, command| self.command(command, is_reached))
    }

    /// Whether the end is reached, given whether the start is.
    fn command(&mut self, command: &Command, is_reached: bool) -> bool {
        match command.kind {
            CommandKind::Evaluate(Expression::Call(call)) => is_reached && !call.never_returns,
            CommandKind::Evaluate(_) | CommandKind::Assign(_) | CommandKind::Allocate(..) => {
                is_reached
            }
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
            CommandKind::Goto(_) | CommandKind::Return(_) | CommandKind::Finish => false,
        }
    }
}
