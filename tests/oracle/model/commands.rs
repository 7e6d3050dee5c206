//! The meaning of blocks and commands.

use super::value::Value;
use super::{Exit, Flow, MOST_COMMANDS, Model, Refusal, Target, UNDEFINED};
use crate::oracle::tree::{Area, Block, Command, Declaration, Dialect, Expression, Operator};

impl Model<'_> {
    pub(super) fn block(&mut self, block: &Block) -> Flow {
        // Counting blocks too stops a loop whose body is empty.
        self.count_step()?;
        self.declare(&block.declarations, &block.commands)
    }

    fn count_step(&mut self) -> Flow {
        self.commands_run += 1;
        if self.commands_run > MOST_COMMANDS {
            Err(Exit::Refused(Refusal::TooLong))
        } else {
            Ok(())
        }
    }

    fn declare(&mut self, declarations: &[Declaration], commands: &[Command]) -> Flow {
        match declarations {
            [] => self.sequence(commands),
            [Declaration::Vector { area, cells }, rest @ ..] => {
                self.with_region(vec![Value::Arbitrary; *cells as usize], |model, vector| {
                    let address = vec![Value::Address(vector, 0)];
                    model.with_area(*area, address, |model, _| model.declare(rest, commands))
                })
            }
            [Declaration::Cells { area, values, joined }, rest @ ..] => {
                self.with_area(*area, vec![Value::Arbitrary; values.len()], |model, region| {
                    for (index, value) in values.iter().enumerate() {
                        let value = if *joined { model.operand(value) } else { model.value(value) };
                        model.regions[region][index] = value?;
                    }
                    model.declare(rest, commands)
                })
            }
        }
    }

    fn sequence(&mut self, commands: &[Command]) -> Flow {
        let (activation, outer_targets) = (self.activation(), self.targets.len());
        let target_at = |command: &Command| match *command {
            Command::Label(label) => Some(Target { activation, label }),
            _ => None,
        };
        self.targets.extend(commands.iter().filter_map(target_at));
        let mut start = 0;
        let flow = loop {
            let flow = commands[start..].iter().try_for_each(|command| self.blaming(command));
            let Err(Exit::Jump(target)) = flow else { break flow };
            match commands.iter().position(|command| target_at(command) == Some(target)) {
                Some(position) => start = position,
                None => break flow,
            }
        };
        self.targets.truncate(outer_targets);
        flow
    }

    fn blaming(&mut self, command: &Command) -> Flow {
        self.count_step()?;
        self.command(command).map_err(|exit| match exit {
            Exit::Refused(Refusal::Undefined(None)) => {
                Exit::Refused(Refusal::Undefined(Some(command)))
            }
            other => other,
        })
    }

    fn command(&mut self, command: &Command) -> Flow {
        match command {
            Command::Nothing | Command::Label(_) => Ok(()),
            Command::Assign(target, value) => {
                let to_name = matches!(target, Expression::Name(_));
                let value = if to_name { self.value(value) } else { self.operand(value) }?;
                self.write(target, value)
            }
            Command::Update(operator, target, value) => {
                let value = self.binary(*operator, target, value)?;
                self.write(target, value)
            }
            Command::Call(call) => self.value(call).map(drop),
            Command::Test(condition, then, otherwise) => {
                let holds = self.truth(condition)?;
                self.block(if holds { then } else { otherwise })
            }
            Command::While(condition, body) => {
                while self.truth(condition)? && self.goes_round(body)? {}
                Ok(())
            }
            Command::RepeatWhile(body, condition) => {
                while self.goes_round(body)? && self.truth(condition)? {}
                Ok(())
            }
            Command::For { counter, from, to, step, body } => {
                self.for_loop(*counter, [from, to], *step, body)
            }
            Command::Switch(value, arms) => self.switch(value, arms),
            Command::Block(block) => self.block(block),
            Command::Goto(label) => {
                let label = self.value(label)?;
                Err(self.jump(self.activation(), label))
            }
            Command::Resultis(value) => Err(Exit::Resultis(self.value(value)?)),
            Command::Break => Err(Exit::Break),
            Command::Loop => Err(Exit::Loop),
            Command::Endcase => Err(Exit::Endcase),
            Command::Return => Err(Exit::Return),
            Command::Finish => Err(Exit::Finish),
        }
    }

    /// Runs a loop's body once, and tells whether the loop goes on.
    fn goes_round(&mut self, body: &Block) -> Flow<bool> {
        match self.block(body) {
            Ok(()) | Err(Exit::Loop) => Ok(true),
            Err(Exit::Break) => Ok(false),
            Err(exit) => Err(exit),
        }
    }

    /// The standard's expansion, in which the counter wraps. On the TX-2 the limit is evaluated
    /// each time round.
    fn for_loop(&mut self, counter: Area, ends: [&Expression; 2], step: i64, body: &Block) -> Flow {
        let (first, mut limit) = (self.operand(ends[0])?, self.operand(ends[1])?);
        let within = if step > 0 { Operator::LessOrEqual } else { Operator::GreaterOrEqual };
        self.with_area(counter, vec![first], |model, region| {
            while model.apply(within, model.regions[region][0], limit)? != Value::Number(0)
                && model.goes_round(body)?
            {
                let counter = model.regions[region][0];
                model.regions[region][0] =
                    model.apply(Operator::Add, counter, Value::Number(step))?;
                if model.program.dialect == Dialect::Tx2 {
                    limit = model.operand(ends[1])?;
                }
            }
            Ok(())
        })
    }

    fn switch(&mut self, value: &Expression, arms: &[(Option<i64>, Block)]) -> Flow {
        let value = self.value(value)?.number().ok_or(UNDEFINED)?;
        let find = |constant| arms.iter().position(|arm| arm.0 == constant);
        let start = find(Some(value)).or_else(|| find(None)).unwrap_or(arms.len());
        match arms[start..].iter().try_for_each(|(_, body)| self.block(body)) {
            Err(Exit::Endcase) => Ok(()),
            flow => flow,
        }
    }
}
