//! Generates ranges, routines and statements.

use crate::generator::{Generator, Identifier, LONGEST, Routine};
use crate::model::{Jump, Machine, Mode, Statement, Unit, Value, pick};
use crate::units::digest;
use std::fmt::Write;

/// A statement that cannot jump.
fn simple(text: String, effect: impl Fn(&mut Machine) + 'static) -> Statement {
    Statement::new(text, move |machine| {
        effect(machine);
        Ok(())
    })
}

fn sequence(statements: Vec<Statement>) -> Statement {
    let texts: Vec<_> = statements.iter().map(Statement::to_string).collect();
    Statement::new(texts.join(";\n"), move |machine| {
        statements.iter().try_for_each(|statement| statement.run(machine))
    })
}

fn show(identifier: Identifier) -> Statement {
    let read =
        Unit::new(identifier.to_string(), move |machine| machine.slots[identifier.slot].clone());
    let sum = digest(identifier.mode, read);
    simple(format!("print((whole({sum}, 0), newline))"), move |machine| {
        let n = sum.run(machine).int();
        writeln!(machine.output, "{n}").expect("a string has room");
    })
}

impl Generator {
    /// A closed clause that declares identifiers of these modes and some routines, runs so many
    /// statements, and then shows the identifiers. A jump may cut the statements short.
    pub fn range(&mut self, modes: &[Mode], length: usize, depth: u32) -> Statement {
        let outer = self.scope.clone();
        let (mut text, mut declared) = (String::from("BEGIN\n"), Vec::new());
        for &mode in modes {
            let (first, kind) = (self.unit(mode, 2), self.rng.u32(..5));
            let own = self.declare(mode, kind > 0);
            let (heap, becomes) =
                (if kind == 1 { "HEAP " } else { "" }, if kind > 0 { ":=" } else { "=" });
            text += &format!("{heap}{} {own} {becomes} {first};\n", mode.declarer());
            declared.push((own, first));
        }
        for _ in 0..self.rng.u32(..=depth) {
            text += &self.function();
        }
        let label = self.fresh();
        let has_label = length < 12 && self.rng.u32(..3) == 0;
        self.scope.labels.extend(has_label.then_some(label));
        for _ in 0..self.rng.u32(..=depth) {
            text += &self.procedure(depth - 1);
        }
        let body = sequence((0..length).map(|_| self.statement(depth)).collect());
        let ending = sequence(declared.iter().map(|it| show(it.0)).collect());
        self.scope = outer;

        let place = if has_label { format!("l{label}: ") } else { String::new() };
        Statement::new(format!("{text}{body};\n{place}{ending}\nEND"), move |machine| {
            let slots = declared.iter().map(|it| (it.0.slot, Value::Empty)).collect();
            machine.within(slots, |machine| {
                for (own, first) in &declared {
                    machine.slots[own.slot] = first.run(machine);
                }
                match body.run(machine) {
                    Err(Jump(target)) if target != label => Err(Jump(target)),
                    _ => ending.run(machine),
                }
            })
        })
    }

    /// Declares a routine that has no side effects, and returns its declaration.
    fn function(&mut self) -> String {
        let (name, takes, yields) =
            (format!("f{}", self.fresh()), self.any_mode(), self.any_mode());
        let (parameter, body) = self.in_range(|it| (it.declare(takes, false), it.unit(yields, 2)));
        let (takes, result) = (takes.declarer(), yields.declarer());
        let text = format!("PROC {name} = ({takes} {parameter}) {result}: {body};\n");
        self.scope.functions.push((yields, Routine { name, parameter, body: body.meaning }));
        text
    }

    /// Declares a routine that may call itself while there is fuel, and returns its declaration.
    /// It shows its parameter last, which must not have changed with the variable that it came from.
    fn procedure(&mut self, depth: u32) -> String {
        let (name, mode) = (format!("p{}", self.fresh()), self.any_mode());
        let (parameter, work, again, next) = self.in_range(|it| {
            (it.declare(mode, false), it.block(depth), it.unit(Mode::Bool, 1), it.unit(mode, 1))
        });
        let (declarer, shown) = (mode.declarer(), show(parameter));
        let text = format!(
            "PROC {name} = ({declarer} {parameter}) VOID: IF fuel > 0 THEN fuel -:= 1;\n\
             {work};\nIF ODD fuel AND {again} THEN {name}({next}) FI;\n{shown} FI;\n"
        );
        let parts = Recursion { parameter, work, again, next, shown };
        let body = Statement::new(String::new(), move |machine| parts.run(machine)).meaning;
        self.scope.procedures.push(Routine { name, parameter, body });
        text
    }

    fn block(&mut self, depth: u32) -> Statement {
        let modes: Vec<_> = (0..self.rng.usize(1..3)).map(|_| self.any_mode()).collect();
        let length = self.rng.usize(1..4);
        self.range(&modes, length, depth)
    }

    fn statement(&mut self, depth: u32) -> Statement {
        let chosen = match (self.rng.u32(..16), depth.checked_sub(1)) {
            (0, Some(depth)) => Some(self.repetition(depth)),
            (1, Some(depth)) => Some(self.conformity(depth)),
            (2, Some(depth)) => {
                let body = self.block(depth);
                Some(Statement { text: format!("perform(VOID: {body})"), meaning: body.meaning })
            }
            (3..=5, _) => self.invocation(),
            (6, _) => self.jump(),
            (7..=10, _) => self.update(),
            (11 | 12, _) => self.sweep(),
            _ => self.assignation(),
        };
        chosen.unwrap_or_else(|| simple("SKIP".to_owned(), |_| ()))
    }

    fn repetition(&mut self, depth: u32) -> Statement {
        let limit = self.unit(Mode::Int, 1);
        let (counter, body) = self.in_range(|it| (it.declare(Mode::Int, false), it.block(depth)));
        Statement::new(format!("FOR {counter} TO {limit} MOD 4 DO {body} OD"), move |machine| {
            (1..=limit.run(machine).int() % 4).try_for_each(|n| {
                machine.within(vec![(counter.slot, Value::Int(n))], |machine| body.run(machine))
            })
        })
    }

    /// A loop whose subscripts follow its counter, and whose body may also replace the row. It may
    /// start from beyond the row, and then does nothing until it comes within the bounds.
    fn sweep(&mut self) -> Option<Statement> {
        let row = self.identifier(|it| it.is_variable && it.mode == Mode::Row)?;
        let (excess, step) = (self.rng.usize(..2), self.rng.usize(1..3));
        let other = if self.rng.bool() { self.assignation() } else { self.invocation() }?;
        let text = format!(
            "(INT last = UPB {row}; INT down := last + {excess} + {step};\n\
             FOR i FROM last + {excess} BY -{step} TO 1 DO\n\
             IF (down -:= {step}) <= UPB {row} THEN {row}[i] := ({row}[i] + i) MOD 100 FI;\n\
             {other} OD)"
        );
        Some(Statement::new(text, move |machine| {
            let first = machine.slots[row.slot].row().len() + excess;
            (1..=first).rev().step_by(step).try_for_each(|i| {
                if let Some(element) = machine.slots[row.slot].row().get_mut(i - 1) {
                    *element = (*element + i as i64).rem_euclid(100);
                }
                other.run(machine)
            })
        }))
    }

    fn conformity(&mut self, depth: u32) -> Statement {
        let united = self.unit(Mode::Choice, 2);
        let [(text, for_text), (pair, for_pair)] = [Mode::String, Mode::Pair]
            .map(|mode| self.in_range(|it| (it.declare(mode, false), it.block(depth))));
        let other = self.statement(depth);
        let source = format!(
            "CASE {united} IN (STRING {text}): {for_text}, (PAIR {pair}): {for_pair} OUT {other} ESAC"
        );
        Statement::new(source, move |machine| match united.run(machine) {
            value @ Value::String(_) => {
                machine.within(vec![(text.slot, value)], |it| for_text.run(it))
            }
            value @ Value::Pair(..) => {
                machine.within(vec![(pair.slot, value)], |it| for_pair.run(it))
            }
            _ => other.run(machine),
        })
    }

    fn invocation(&mut self) -> Option<Statement> {
        let procedure = self.rng.choice(&self.scope.procedures)?.clone();
        let depth = self.rng.u32(..3);
        let argument = self.unit(procedure.parameter.mode, depth);
        Some(Statement::new(format!("{}({argument})", procedure.name), move |machine| {
            let value = argument.run(machine);
            machine.within(vec![(procedure.parameter.slot, value)], |it| (procedure.body)(it))
        }))
    }

    fn jump(&mut self) -> Option<Statement> {
        let (label, test) = (*self.rng.choice(&self.scope.labels)?, self.unit(Mode::Bool, 2));
        Some(Statement::new(format!("IF {test} THEN GOTO l{label} FI"), move |machine| {
            if test.run(machine).is_true() { Err(Jump(label)) } else { Ok(()) }
        }))
    }

    fn assignation(&mut self) -> Option<Statement> {
        let name = self.identifier(|it| it.is_variable)?;
        let source = self.unit(name.mode, 3);
        Some(simple(format!("{name} := {source}"), move |machine| {
            machine.slots[name.slot] = source.run(machine);
        }))
    }

    /// Changes part of a variable, in place.
    fn update(&mut self) -> Option<Statement> {
        let has_parts = [Mode::String, Mode::Row, Mode::Pair, Mode::List];
        let name = self.identifier(|it| it.is_variable && has_parts.contains(&it.mode))?;
        let (slot, n, tail) = (name.slot, self.unit(Mode::Int, 2), self.unit(Mode::String, 1));
        Some(match name.mode {
            Mode::Row if self.rng.bool() => {
                simple(format!("{name}[2:] := {name}[:UPB {name} - 1]"), move |machine| {
                    let row = machine.slots[slot].row();
                    let end = row.len() - 1;
                    row.copy_within(..end, 1);
                })
            }
            Mode::Row => {
                simple(format!("(INT i = {n}; {name}[i MOD UPB {name} + 1] := i)"), move |it| {
                    let n = n.run(it).int();
                    let row = it.slots[slot].row();
                    let at = pick(n, row.len());
                    row[at] = n;
                })
            }
            Mode::List => {
                let text = format!("IF LIST ({name}) ISNT NIL THEN head OF {name} := {n} FI");
                simple(text, move |machine| {
                    if let Some(node) = machine.slots[slot].list() {
                        let n = n.run(machine).int();
                        node.head.replace(n);
                    }
                })
            }
            mode => {
                let target =
                    if mode == Mode::Pair { format!("name OF {name}") } else { name.to_string() };
                simple(
                    format!("IF UPB {target} < {LONGEST} THEN {target} +:= {tail} FI"),
                    move |it| {
                        let mut tail = tail.run(it);
                        let text = it.slots[slot].string();
                        if text.len() < LONGEST {
                            text.push_str(tail.string());
                        }
                    },
                )
            }
        })
    }
}

/// The body of a routine that may call itself.
struct Recursion {
    parameter: Identifier,
    work: Statement,
    again: Unit,
    next: Unit,
    shown: Statement,
}

impl Recursion {
    fn run(&self, machine: &mut Machine) -> Result<(), Jump> {
        if machine.fuel <= 0 {
            return Ok(());
        }
        machine.fuel -= 1;
        self.work.run(machine)?;
        if machine.fuel % 2 != 0 && self.again.run(machine).is_true() {
            let value = self.next.run(machine);
            machine.within(vec![(self.parameter.slot, value)], |machine| self.run(machine))?;
        }
        self.shown.run(machine)
    }
}
