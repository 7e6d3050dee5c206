//! Loops: ordinary ones, ones at the ends of the number range, and ones that invite hoisting.

use super::Generator;
use super::addresses::{ANY_AREA, Reach};
use super::features::Feature;
use super::scope::{Home, Kind, Known, Shape};
use crate::oracle::tree::Operator::{Add, Equal, Greater, GreaterOrEqual, Less, Subtract};
use crate::oracle::tree::{
    Area, Command, Expression, address_of, assign, byte, conditional, count_up, first_of, increase,
    indirect, plus, subscript, when, with_cells,
};

impl Generator {
    /// Makes a loop's body, in which the first cell of `counter` holds a `kind`.
    fn loop_body(
        &mut self,
        counter: Area,
        kind: Kind,
        body: impl FnOnce(&mut Self) -> Vec<Command>,
    ) -> Vec<Command> {
        self.nested(|this| {
            this.context.names.push(Known::fixed(first_of(counter), kind, Home::Local));
            this.context.in_loop = true;
            this.context.loop_depth += 1;
            body(this)
        })
    }

    fn step(&mut self) -> i64 {
        if self.is_tx2() { 1 } else { self.pick(&[1, 1, 1, 1, -1, -1, 2, 3, -2]) }
    }

    /// A FOR whose counter stays between `low` and `high`.
    fn for_between(&mut self, counter: Area, low: i64, high: i64, body: Vec<Command>) -> Command {
        let step = self.step();
        let mut near = |end: i64, least: i64| match self.percent(25) && high > low {
            true => self.index(least, least + 1, 1),
            false => end.into(),
        };
        let (low, high) = (near(low, low), near(high, high - 1));
        let (from, to) = if step > 0 { (low, high) } else { (high, low) };
        Command::For { counter, from, to, step, body: body.into() }
    }

    pub(super) fn for_loop(&mut self) -> Command {
        let (counter, low) = (self.new_area("i"), self.pick(&[0, 0, 1, -2]));
        let high = low + self.rng.i64(1..5);
        let mut body = self.loop_body(counter, Kind::Index(low, high), |this| this.commands(3));
        if self.sometimes(Feature::AssignedCounters, 60) {
            // A push takes the counter beyond the limit, where the rest of the body may use it.
            let high = high - 1;
            let place = self.counter_place(counter);
            let push = when(self.condition(0), assign(place, plus(first_of(counter), 1)));
            body.insert(self.rng.usize(..=body.len()), push);
            return count_up(counter, low, high, body);
        }
        self.for_between(counter, low, high, body)
    }

    pub(super) fn counted_while(&mut self) -> Command {
        let (area, rounds) = (self.new_area("w"), self.rng.i64(1..5));
        let mut body = self.loop_body(area, Kind::Index(1, rounds), |this| this.commands(3));
        body.insert(0, increase(first_of(area), 1));
        let limit = self.disguised(rounds);
        let repetition = match self.rng.u32(..3) {
            0 => Command::While(Less.of(first_of(area), limit), body.into()),
            1 => Command::RepeatWhile(body.into(), Less.of(first_of(area), limit)),
            _ => {
                let stop = Box::new(GreaterOrEqual.of(first_of(area), limit));
                Command::While(Expression::Not(stop), body.into())
            }
        };
        with_cells(area, vec![0.into()], vec![repetition])
    }

    /// A FOR that ends at or near the largest or smallest number. If a step passes that, the
    /// counter wraps and the loop goes on until its BREAK.
    pub(super) fn loop_at_limit(&mut self) -> Command {
        let (rounds, counter, word) = (self.new_area("w"), self.new_area("i"), self.program.word);
        let step = self.step();
        let end = if step > 0 { word.max() } else { word.min() };
        let first = end - step.signum() * self.rng.i64(0..4);
        let last = end - step.signum() * self.pick(&[0, 0, 0, 1, 2]);
        let most_rounds = self.rng.i64(2..6);

        let mut body = vec![increase(first_of(rounds), 1)];
        body.push(when(Greater.of(first_of(rounds), most_rounds), Command::Break));
        body.extend(self.record(first_of(counter).into()));
        body.extend(self.record(Less.of(first_of(counter), 0)));
        // The distance travelled leaves the range that the limits suggest.
        let travelled = self.new_area("x");
        let span = (most_rounds - 1) * step;
        let kind = Kind::Index(span.min(0), span.max(0));
        let rest = self.loop_body(travelled, kind, |this| this.commands(2));
        body.push(with_cells(travelled, vec![Subtract.of(first_of(counter), first)], rest));

        let (from, to) = (self.disguised(first), self.disguised(last));
        let repetition = Command::For { counter, from, to, step, body: body.into() };
        with_cells(rounds, vec![0.into()], vec![repetition])
    }

    /// A FOR whose body sends the counter to the largest number, and brings it back once it wraps.
    pub(super) fn loop_that_is_pushed_round(&mut self) -> Command {
        let (counter, last) = (self.new_area("i"), self.rng.i64(1..5));
        let name = first_of(counter);
        let pushed =
            conditional(Equal.of(name, self.rng.i64(0..=last)), self.program.word.max(), name);
        let mut body = Vec::from_iter(self.record(plus(name, 1)));
        body.push(assign(self.counter_place(counter), conditional(Less.of(name, 0), last, pushed)));
        count_up(counter, 0, self.disguised(last), body)
    }

    fn counter_place(&mut self, counter: Area) -> Expression {
        match self.sometimes(Feature::AddressOfLocal, 50) {
            true => subscript(address_of(first_of(counter)), self.disguised(0)),
            false => first_of(counter).into(),
        }
    }

    /// A loop without calls that stores along a vector, which may overlap whatever else it reads.
    pub(super) fn kernel(&mut self) -> Option<Command> {
        self.nested(|this| {
            this.context.without_calls = true;
            let Reach { base, low, high } = this.reach(Shape::numbers(2), ANY_AREA, 0)?;
            let counter = this.new_area("i");
            let (target, low, high) = match this.sometimes(Feature::Bytes, 25) {
                true => {
                    let bytes = (high + 1) * this.program.word.bytes();
                    (byte(base, first_of(counter)), 0, bytes.min(60) - 1)
                }
                false => {
                    let shift = this.pick(&[0, 0, 1, -3]);
                    (subscript(base, plus(first_of(counter), shift)), low - shift, high - shift)
                }
            };
            let body = this.loop_body(counter, Kind::Index(low, high), |this| {
                let invariant = this.readable_place(0).unwrap_or_else(|| this.number(0));
                let mut store = match this.sometimes(Feature::Floats, 50) {
                    true => assign(target, this.bits_of_real()),
                    false => assign(target, Add.of(invariant, this.number(2))),
                };
                if this.percent(15) {
                    store = when(this.condition(0), store);
                }
                let others = (0..this.rng.u32(..3)).filter_map(|_| this.assignment());
                let mut body: Vec<_> = others.chain([store]).collect();
                this.rng.shuffle(&mut body);
                body
            });
            Some(this.for_between(counter, low, high, body))
        })
    }

    /// A loop in which the address itself moves.
    pub(super) fn pointer_walk(&mut self) -> Option<Command> {
        let cells = self.rng.i64(2..5);
        let first = self.pointer(Shape::numbers(cells), ANY_AREA, 0)?;
        let (start, cursor) = (self.new_area("p"), self.new_area("p"));
        let mut body = self.loop_body(cursor, Kind::Pointer(Shape::numbers(1)), |this| {
            let cell = || indirect(first_of(cursor));
            let mut body = vec![assign(cell(), Add.of(cell(), this.number(1)))];
            // LOOP would skip the step.
            this.context.in_loop = false;
            body.extend(this.commands(1));
            body
        });
        if let Some([first, last]) = self.span_of_variables().filter(|_| self.percent(40)) {
            let (step, body) = (self.step(), body.into());
            let (from, to) = if step > 0 { (first, last) } else { (last, first) };
            return Some(Command::For { counter: cursor, from, to, step, body });
        }
        let walk = if self.rng.bool() {
            count_up(cursor, first_of(start), plus(first_of(start), cells - 1), body)
        } else {
            body.push(increase(first_of(cursor), 1));
            let more = Less.of(first_of(cursor), plus(first_of(start), cells));
            with_cells(
                cursor,
                vec![first_of(start).into()],
                vec![Command::While(more, body.into())],
            )
        };
        Some(with_cells(start, vec![first], vec![walk]))
    }
}
