//! Loops that the optimiser rewrites wholesale: sweeps along vectors, loops over exposed variables
//! or a record's fields, and loops that divide by one number.

use super::Generator;
use super::scope::{Home, Kind};
use crate::oracle::tree::Operator::{
    Add, And, Divide, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Multiply, NotEqual,
    Remainder, Subtract,
};
use crate::oracle::tree::{
    Block, Command, Declaration, Expression, Routine, Variable, address_of, assign, byte, call,
    conditional, count_up, first_of, increase, indirect, plus, subscript, when, with_cells,
};

/// Two vectors, and a way through them.
#[derive(Clone, Copy)]
struct Sweep {
    vectors: [Variable; 2],
    counter: Variable,
    of_bytes: bool,
}

/// How far a sweep's subscripts may be from its counter.
const MOST_OFFSET: i64 = 4;

impl Sweep {
    fn element(self, vector: Variable, index: impl Into<Expression>) -> Expression {
        if self.of_bytes { byte(vector, index) } else { subscript(vector, index) }
    }
}

impl Generator {
    /// A loop that copies, fills, compares or searches, over ranges that may overlap.
    pub(super) fn sweep(&mut self) -> Command {
        let areas = ["v", "v", "i", "x"].map(|prefix| self.new_area(prefix));
        let [first, second, counter, last] = areas.map(first_of);
        let sweep = Sweep { vectors: [first, second], counter, of_bytes: self.percent(60) };
        let cells = if self.program.word.bits == 16 { 12 } else { self.rng.i64(12..28) };
        let length =
            if sweep.of_bytes { (cells * self.program.word.bytes()).min(130) } else { cells };

        // Long runs of one value, with a few others, let searches go some way.
        let mut commands = Vec::new();
        for vector in sweep.vectors {
            let index = self.new_area("i");
            let clear = assign(subscript(vector, first_of(index)), 0);
            commands.push(count_up(index, 0, cells - 1, vec![clear]));
            let value = Divide.of(first_of(index), self.pick(&[1, 40, 200, 200]));
            let fill = assign(sweep.element(vector, first_of(index)), plus(And.of(value, 3), 1));
            commands.push(count_up(index, 0, length - 1, vec![fill]));
            commands.push(assign(sweep.element(vector, self.rng.i64(0..length)), 0));
        }
        let low = self.rng.i64(0..3);
        let high = self.rng.i64(low - 1..length - MOST_OFFSET);
        let body = self.sweep_body(sweep, last);
        commands.push(self.sweep_loop(counter, [low, high], body));
        commands.push(self.mix(last));
        let (index, sum) = (self.new_area("i"), last);
        let both = sweep.vectors.map(|vector| sweep.element(vector, first_of(index)));
        let total = both.into_iter().fold(sum.into(), |sum, it| Add.of(Multiply.of(sum, 5), it));
        commands.extend([count_up(index, 0, length - 1, vec![assign(sum, total)]), self.mix(sum)]);
        let mut declarations: Vec<_> =
            sweep.vectors.map(|it| Declaration::Vector { area: it.area, cells }).into();
        declarations.push(Declaration::Cells {
            area: last.area,
            values: vec![0.into()],
            joined: false,
        });
        Command::Block(Block { declarations, commands })
    }

    fn sweep_body(&mut self, sweep: Sweep, last: Variable) -> Vec<Command> {
        let mut body = Vec::new();
        if self.percent(65) {
            let value = if self.percent(65) { self.swept(sweep) } else { self.fixed_item(sweep) };
            body.push(assign(self.swept(sweep), value));
        }
        for _ in 0..self.rng.usize(usize::from(body.is_empty())..3) {
            let mut leave = vec![assign(last, sweep.counter), Command::Break];
            for _ in 0..self.pick(&[1, 1, 2]) {
                let (relation, right) = match self.rng.u32(..4) {
                    0 => (NotEqual, self.swept(sweep)),
                    1 => (self.pick(&[Less, Greater, LessOrEqual]), self.fixed_item(sweep)),
                    _ => (Equal, self.fixed_item(sweep)),
                };
                let condition = match self.percent(20) {
                    true => relation.of(Subtract.of(self.swept(sweep), right), 0),
                    false => relation.of(self.swept(sweep), right),
                };
                leave = vec![Command::Test(condition, leave.into(), Block::default())];
            }
            body.extend(leave);
        }
        if self.percent(20) {
            body.push(assign(last, self.swept(sweep)));
        }
        // Counters in the store, which the sweep or one another may overlap.
        for _ in 0..self.pick(&[0, 0, 0, 1, 1, 2]) {
            let tally = self.fixed_element(sweep);
            body.push(assign(tally.clone(), plus(tally, self.pick(&[1, 1, -1, 3]))));
        }
        // One iteration does something that no bulk operation can.
        if self.percent(15) {
            body.push(when(Equal.of(sweep.counter, self.rng.i64(0..40)), self.mix(last)));
        }
        self.rng.shuffle(&mut body);
        body
    }

    /// Runs `body` for the counter's values from one end to the other, with a FOR or a WHILE.
    fn sweep_loop(
        &mut self,
        counter: Variable,
        [low, high]: [i64; 2],
        mut body: Vec<Command>,
    ) -> Command {
        let step = if self.is_tx2() { 1 } else { self.pick(&[1, 1, -1]) };
        let (from, to) = if step > 0 { (low, high) } else { (high, low) };
        let (first, limit) = (self.disguised(from), self.disguised(to));
        if self.rng.bool() {
            return Command::For {
                counter: counter.area,
                from: first,
                to: limit,
                step,
                body: body.into(),
            };
        }
        body.push(increase(counter, step));
        let more = match (self.rng.bool(), step) {
            (true, _) => NotEqual.of(counter, plus(limit, step)),
            (false, 1) => LessOrEqual.of(counter, limit),
            (false, _) => GreaterOrEqual.of(counter, limit),
        };
        let repetition = match low <= high && self.percent(30) {
            true => Command::RepeatWhile(body.into(), more),
            false => Command::While(more, body.into()),
        };
        with_cells(counter.area, vec![first], vec![repetition, self.mix(counter)])
    }

    /// An element near the counter. Its offset may come from a place that the loop overwrites.
    fn swept(&mut self, sweep: Sweep) -> Expression {
        let index = match self.percent(15) {
            true => Add.of(sweep.counter, And.of(self.fixed_element(sweep), MOST_OFFSET - 1)),
            false => plus(sweep.counter, self.rng.i64(0..=MOST_OFFSET)),
        };
        sweep.element(self.pick(&sweep.vectors), index)
    }

    fn fixed_item(&mut self, sweep: Sweep) -> Expression {
        match self.pick(&[None, Some(0), Some(0), Some(3), Some(4), Some(256), Some(-1)]) {
            Some(number) => self.disguised(number),
            None => self.fixed_element(sweep),
        }
    }

    /// A cell or a character, whichever the sweep steps through, at a constant subscript.
    fn fixed_element(&mut self, sweep: Sweep) -> Expression {
        let (vector, index) = (self.pick(&sweep.vectors), self.rng.i64(0..12));
        if self.rng.bool() { byte(vector, index) } else { subscript(vector, index) }
    }

    /// A loop that reads a static or global, and stores through an address that at times is its own.
    pub(super) fn loop_over_exposed_variable(&mut self) -> Option<Command> {
        let outer = self.find(|known, _| {
            known.kind == Kind::Number && matches!(known.home, Home::Global | Home::Static)
        })?;
        let (outer, spare, counter) = (outer.variable, self.new_area("v"), self.new_area("i"));
        let is_hit = Equal.of(first_of(counter), self.rng.i64(0..6));
        let target = conditional(is_hit, address_of(outer), first_of(spare));
        let place = if self.rng.bool() { indirect(target) } else { byte(target, 1) };
        let sum = first_of(self.new_area("x"));
        let mut body = vec![
            assign(sum, Add.of(Multiply.of(sum, outer), outer)),
            assign(place, Add.of(outer, first_of(counter))),
            when(Equal.of(And.of(outer, 7), 1), self.mix(outer)),
        ];
        body.extend(self.rng.bool().then(|| increase(outer, 3)));
        self.rng.shuffle(&mut body);
        let clear = assign(indirect(first_of(spare)), 0);
        let commands = vec![clear, count_up(counter, 0, self.disguised(4), body), self.mix(sum)];
        let declarations = vec![
            Declaration::Vector { area: spare, cells: 1 },
            Declaration::Cells { area: sum.area, values: vec![1.into()], joined: false },
        ];
        Some(Command::Block(Block { declarations, commands }))
    }

    /// A loop over the fields of a record from GETVEC, which a second address may also reach.
    pub(super) fn loop_over_record(&mut self) -> Command {
        let [record, other, counter] =
            ["h", "p", "i"].map(|prefix| first_of(self.new_area(prefix)));
        let field = |index: i64| subscript(record, index);
        let mut body = vec![
            assign(field(0), Add.of(field(1), counter)),
            assign(subscript(record, And.of(counter, 1)), Subtract.of(field(2), field(0))),
        ];
        if self.percent(30) {
            let store = assign(subscript(other, 1), counter);
            body.push(with_cells(other.area, vec![plus(record, 1)], vec![store]));
        }
        self.rng.shuffle(&mut body);
        let mut commands: Vec<_> =
            (0..3).map(|index| assign(field(index), self.number(1))).collect();
        commands.push(count_up(counter.area, 0, self.disguised(5), body));
        commands.extend((0..3).map(|index| self.mix(field(index))));
        commands.push(Command::Call(call(Routine::Freevec, vec![record.into()])));
        with_cells(record.area, vec![call(Routine::Getvec, vec![2.into()])], commands)
    }

    /// A loop that divides numbers of either sign by one divisor.
    pub(super) fn loop_that_divides(&mut self) -> Command {
        let (area, counter, word) = (self.new_area("x"), self.new_area("i"), self.program.word);
        let [divisor, dividend] = [0, 1].map(|index| Variable { area, index });
        let power = 1 << self.rng.u32(1..word.bits - 1);
        let any = self.rng.i64(2..=word.max());
        let number = self.pick(&[1, 2, 3, 7, -1, -5, power, power + 1, word.max(), any]);
        let first = self.pick(&[word.min(), word.max(), any, -any]);
        let body = vec![
            self.mix(Divide.of(dividend, divisor)),
            self.mix(Remainder.of(dividend, divisor)),
            assign(dividend, Add.of(Multiply.of(dividend, 12345), divisor)),
        ];
        let values = vec![self.disguised(number), self.disguised(first)];
        with_cells(area, values, vec![count_up(counter, 0, self.disguised(4), body)])
    }
}
