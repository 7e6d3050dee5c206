//! Generates units that yield a value. They have no side effects, and can neither overflow nor fault.

use crate::generator::{Generator, LONGEST};
use crate::model::{Mode, Node, Unit, Value, pick};
use std::cell::RefCell;
use std::rc::Rc;

/// An INT operator, and what it does.
type Operator = (&'static str, fn(i64, i64) -> i64);
const OPERATORS: [Operator; 3] = [("+", |a, b| a + b), ("-", |a, b| a - b), ("*", |a, b| a * b)];

fn constant(text: impl Into<String>, value: Value) -> Unit {
    Unit::new(text.into(), move |_| value.clone())
}

fn map(text: String, operand: Unit, apply: impl Fn(Value) -> Value + 'static) -> Unit {
    Unit::new(text, move |machine| apply(operand.run(machine)))
}

fn combine(
    text: String,
    a: Unit,
    b: Unit,
    apply: impl Fn(Value, Value) -> Value + 'static,
) -> Unit {
    Unit::new(text, move |machine| apply(a.run(machine), b.run(machine)))
}

/// The INT that sums up a value of this mode.
pub fn digest(mode: Mode, unit: Unit) -> Unit {
    let text =
        if mode == Mode::Choice { format!("open up({unit})") } else { format!("DIGEST {unit}") };
    map(format!("({text})"), unit, |value| Value::Int(value.digest()))
}

impl Generator {
    /// The text can stand as an operand, and has the mode or is a name of it.
    pub fn unit(&mut self, mode: Mode, depth: u32) -> Unit {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(mode) };
        match self.rng.u32(..12) {
            0 | 1 => self.leaf(mode),
            2 => self.conditional(mode, depth),
            3 => self.closed(mode, depth),
            4 | 5 => self.call(mode, depth).unwrap_or_else(|| self.operation(mode, depth)),
            _ => self.operation(mode, depth),
        }
    }

    fn leaf(&mut self, mode: Mode) -> Unit {
        if let Some(found) = self.identifier(|it| it.mode == mode).filter(|_| self.rng.u32(..5) > 0)
        {
            // A cast makes a list's name yield the list, as identity relations and `OF` need.
            let text =
                if mode == Mode::List { format!("LIST ({found})") } else { found.to_string() };
            return Unit::new(text, move |machine| machine.slots[found.slot].clone());
        }
        let n = self.rng.i64(0..40);
        let word: String = (0..self.rng.usize(..6)).map(|_| self.rng.lowercase()).collect();
        match mode {
            Mode::Int => constant(n.to_string(), Value::Int(n)),
            Mode::Bool => constant(if n < 20 { "TRUE" } else { "FALSE" }, Value::Bool(n < 20)),
            Mode::String => constant(format!("STRING ({word:?})"), Value::String(word)),
            Mode::Row => constant(format!("INTS ({n}, 1, 2)"), Value::Row(vec![n, 1, 2])),
            Mode::Pair => constant(format!("PAIR ({n}, {word:?})"), Value::Pair(n, word)),
            Mode::List => constant("LIST (NIL)", Value::List(None)),
            Mode::Choice => constant(format!("CHOICE ({n})"), Value::Int(n)),
        }
    }

    fn conditional(&mut self, mode: Mode, depth: u32) -> Unit {
        let [test, a, b] = [Mode::Bool, mode, mode].map(|mode| self.unit(mode, depth));
        Unit::new(format!("{} ({test} | {a} | {b})", mode.declarer()), move |machine| {
            if test.run(machine).is_true() { &a } else { &b }.run(machine)
        })
    }

    /// A closed clause that declares an identifier.
    fn closed(&mut self, mode: Mode, depth: u32) -> Unit {
        let (own_mode, is_variable) = (self.any_mode(), self.rng.bool());
        let first = self.unit(own_mode, depth);
        let (own, last) =
            self.in_range(|it| (it.declare(own_mode, is_variable), it.unit(mode, depth)));
        let (outer, inner, becomes) =
            (mode.declarer(), own_mode.declarer(), if is_variable { ":=" } else { "=" });
        Unit::new(format!("{outer} ({inner} {own} {becomes} {first}; {last})"), move |machine| {
            let value = first.run(machine);
            machine.within(vec![(own.slot, value)], |machine| last.run(machine))
        })
    }

    fn call(&mut self, mode: Mode, depth: u32) -> Option<Unit> {
        let suitable: Vec<_> = self.scope.functions.iter().filter(|it| it.0 == mode).collect();
        let function = self.rng.choice(suitable)?.1.clone();
        let argument = self.unit(function.parameter.mode, depth);
        Some(Unit::new(format!("{}({argument})", function.name), move |machine| {
            let value = argument.run(machine);
            machine.within(vec![(function.parameter.slot, value)], |it| (function.body)(it))
        }))
    }

    fn operation(&mut self, mode: Mode, depth: u32) -> Unit {
        let n = self.unit(Mode::Int, depth);
        match mode {
            Mode::Int => self.integer(n, depth),
            Mode::Bool => self.truth(n, depth),
            Mode::String => self.string(n, depth),
            Mode::Row => self.row(n, depth),
            Mode::Pair => {
                let name = self.unit(Mode::String, depth);
                combine(format!("PAIR ({n}, {name})"), n, name, |n, mut name| {
                    Value::Pair(n.int(), name.string().clone())
                })
            }
            Mode::List => {
                let tail = self.unit(Mode::List, depth);
                combine(format!("LIST (HEAP NODE := ({n}, {tail}))"), n, tail, |n, tail| {
                    let node = Node { head: RefCell::new(n.int()), tail: tail.list() };
                    Value::List(Some(Rc::new(node)))
                })
            }
            Mode::Choice => {
                let member = [Mode::Int, Mode::String, Mode::Pair][self.rng.usize(..3)];
                let value = self.unit(member, depth);
                map(format!("CHOICE ({value})"), value, |value| value)
            }
        }
    }

    fn integer(&mut self, n: Unit, depth: u32) -> Unit {
        match self.rng.u32(..6) {
            0 => {
                let row = self.unit(Mode::Row, depth);
                let text = format!("(INT i = {n}; INTS r = {row}; r[i MOD UPB r + 1])");
                combine(text, n, row, |n, mut row| {
                    let at = pick(n.int(), row.row().len());
                    Value::Int(row.row()[at])
                })
            }
            1 | 2 => {
                let mode = self.any_mode();
                digest(mode, self.unit(mode, depth))
            }
            3 => {
                let (own, body) =
                    self.in_range(|it| (it.declare(Mode::Int, false), it.unit(Mode::Int, depth)));
                Unit::new(format!("twice((INT {own}) INT: {body}, {n})"), move |machine| {
                    let first = n.run(machine);
                    (0..2)
                        .fold(first, |n, _| machine.within(vec![(own.slot, n)], |it| body.run(it)))
                })
            }
            _ => {
                let (other, (symbol, apply)) =
                    (self.unit(Mode::Int, depth), OPERATORS[self.rng.usize(..3)]);
                combine(format!("(({n} {symbol} {other}) MOD 10007)"), n, other, move |a, b| {
                    Value::Int(apply(a.int(), b.int()).rem_euclid(10007))
                })
            }
        }
    }

    fn truth(&mut self, n: Unit, depth: u32) -> Unit {
        match self.rng.u32(..4) {
            0 => {
                let [a, b] = [Mode::String; 2].map(|mode| self.unit(mode, depth));
                combine(format!("({a} < {b})"), a, b, |mut a, mut b| {
                    Value::Bool(a.string() < b.string())
                })
            }
            1 => {
                let [a, b] = [Mode::List; 2].map(|mode| self.unit(mode, depth));
                let address = |list: &Value| list.list().as_ref().map(Rc::as_ptr);
                combine(format!("({a} IS {b})"), a, b, move |a, b| {
                    Value::Bool(address(&a) == address(&b))
                })
            }
            _ => map(format!("(ODD {n})"), n, |n| Value::Bool(n.int() % 2 != 0)),
        }
    }

    fn string(&mut self, n: Unit, depth: u32) -> Unit {
        let text = self.unit(Mode::String, depth);
        match self.rng.u32(..4) {
            0 => map(format!("whole({n}, 0)"), n, |n| Value::String(n.int().to_string())),
            1 => {
                let pair = self.unit(Mode::Pair, depth);
                map(format!("STRING (name OF {pair})"), pair, |mut it| {
                    Value::String(it.string().clone())
                })
            }
            2 => {
                let source = format!("(INT i = {n}; STRING s = {text}; s[i MOD (UPB s + 1) + 1:])");
                combine(source, n, text, |n, mut text| {
                    let at = pick(n.int(), text.string().len() + 1);
                    Value::String(text.string().split_off(at))
                })
            }
            _ => {
                let other = self.unit(Mode::String, depth);
                combine(format!("clip({text} + {other})"), text, other, |mut a, mut b| {
                    a.string().push_str(b.string());
                    a.string().truncate(LONGEST);
                    a
                })
            }
        }
    }

    fn row(&mut self, n: Unit, depth: u32) -> Unit {
        let row = self.unit(Mode::Row, depth);
        if self.rng.u32(..3) == 0 {
            let text = format!("(INT i = {n}; INTS r = {row}; r[i MOD UPB r + 1:])");
            return combine(text, n, row, |n, mut row| {
                let at = pick(n.int(), row.row().len());
                Value::Row(row.row().split_off(at))
            });
        }
        let other = match self.rng.bool() {
            true => self.unit(Mode::Row, depth),
            false => map(n.to_string(), n, |n| Value::Row(vec![n.int()])),
        };
        combine(format!("join({row}, {other})"), row, other, |mut a, mut b| {
            a.row().append(b.row());
            a.row().truncate(LONGEST);
            a
        })
    }
}
