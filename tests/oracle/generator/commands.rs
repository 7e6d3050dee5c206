//! Sequences, blocks, assignments and conditionals, and the choice among all commands.

use super::Generator;
use super::addresses::ANY_AREA;
use super::features::Feature;
use super::scope::{Context, Home, Kind, Known, LETTERS, ROWS, Shape};
use crate::oracle::tree::Operator::{Add, And, Multiply};
use crate::oracle::tree::{
    Area, Block, Command, Declaration, Expression, Variable, assign, byte, call, count_up,
    first_of, plus, subscript, when,
};

const DEEPEST_NESTING: u32 = 4;

impl Generator {
    /// At least one command, and about `count` while the budget lasts.
    pub(super) fn commands(&mut self, count: u32) -> Vec<Command> {
        self.nested(|this| {
            this.context.nesting += 1;
            let mut commands = vec![this.command()];
            while this.budget > 0 && commands.len() < count as usize && this.percent(85) {
                commands.push(this.command());
            }
            commands
        })
    }

    fn command(&mut self) -> Command {
        use Feature::*;
        self.budget = self.budget.saturating_sub(1);
        let Context { nesting, loop_depth, pure_from, .. } = self.context;
        let nests = u32::from(self.budget > 0 && nesting < DEEPEST_NESTING);
        let loops = nests * u32::from(loop_depth < 2);
        let effects = u32::from(pure_from.is_none());
        let made = self.choose(&[
            (14, &Self::assignment),
            (effects * 4, &|this| Some(this.number(2)).map(|value| this.mix(value))),
            (if loop_depth < 2 { 10 } else { 1 }, &Self::call_command),
            (nests * 4, &|this| Some(this.test())),
            (nests * 4, &|this| Some(Command::Block(this.locals(3)))),
            (nests * self.weight(Vectors, 3), &|this| Some(Command::Block(this.vector(3)))),
            (nests * self.weight(Switches, 3), &|this| Some(this.switch())),
            (loops * 4, &|this| Some(this.for_loop())),
            (loops * self.weight(WhileLoops, 3), &|this| Some(this.counted_while())),
            (loops * self.weight(LoopsAtLimits, 4), &|this| Some(this.loop_at_limit())),
            (loops * self.weight(AssignedCounters, 2), &|this| {
                Some(this.loop_that_is_pushed_round())
            }),
            (effects * self.weight(Rows, 1), &|this| Some(this.chain_that_the_loop_completes())),
            (loops * effects * self.weight(Kernels, 6), &Self::kernel),
            (loops * effects * self.weight(Sweeps, 6), &|this| Some(this.sweep())),
            (loops * effects * self.weight(ExposedInLoops, 5), &Self::loop_over_exposed_variable),
            (loops * effects * self.weight(Records, 4), &|this| Some(this.loop_over_record())),
            (loops * effects * self.weight(InvariantDivisors, 4), &|this| {
                Some(this.loop_that_divides())
            }),
            (loops * effects * self.weight(PointerWalks, 4), &Self::pointer_walk),
            (loops * effects * self.weight(Lists, 3), &|this| Some(this.list())),
            (nests * effects * self.weight(Heap, 3), &|this| Some(this.heap_vector())),
            (nests * effects * self.weight(Aptovec, 3), &Self::aptovec),
            (nests * effects * self.weight(OuterPointers, 2), &Self::lend_to_outer_pointer),
            (effects * self.weight(Rows, 1), &|this| Some(this.row_that_hits_itself())),
            (self.weight(Exits, 3), &Self::exit),
            (loops * self.weight(Gotos, 3), &|this| Some(this.gotos())),
            (loops * self.weight(LabelValues, 3), &|this| Some(this.label_values())),
            (u32::from(!self.context.labels_ahead.is_empty()) * 5, &Self::jump_ahead),
            (nests * effects * self.weight(Longjumps, 4), &|this| Some(this.catch())),
            (effects * self.weight(Longjumps, 4), &|this| Some(this.throw())),
            (effects * self.weight(ReassignedProcedures, 3), &Self::reassign_procedure),
            (effects * self.weight(Coroutines, 6), &Self::call_across_coroutines),
            (effects * self.weight(Floats, 4), &|this| {
                Some(this.bits_of_real()).map(|it| this.mix(it))
            }),
            (effects * self.weight(Writef, 4), &|this| Some(this.writef())),
        ]);
        made.unwrap_or(Command::Nothing)
    }

    pub(super) fn mix(&self, value: impl Into<Expression>) -> Command {
        Command::Call(call(first_of(self.mix), vec![value.into()]))
    }

    /// Makes the numbers in an area, read by name, count towards the result.
    pub(super) fn observe(&mut self, area: Area) -> Option<Command> {
        let cells = self.context.names.iter().filter(|known| known.variable.area == area);
        let named = cells.filter(|known| known.holds_number() && known.home != Home::Gap);
        let names = named.map(|known| Expression::from(known.variable));
        let sum = names.reduce(|sum, name| Add.of(Multiply.of(sum, 3), name))?;
        self.record(sum)
    }

    /// Makes a number count towards the result, if there is a way.
    pub(super) fn record(&mut self, value: Expression) -> Option<Command> {
        if self.context.pure_from.is_none() {
            return Some(self.mix(value));
        }
        let known = self.find(|known, context| {
            known.kind == Kind::Number && known.assignable && context.may_change(known)
        })?;
        Some(assign(known.variable, Add.of(known.variable, value)))
    }

    pub(super) fn declare(&mut self, variable: Variable, kind: Kind, home: Home) {
        let assignable = self.percent(if kind == Kind::Number { 65 } else { 45 });
        self.context.names.push(Known { variable, kind, home, assignable });
    }

    pub(super) fn assignment(&mut self) -> Option<Command> {
        let effects = u32::from(self.context.pure_from.is_none());
        let writes_strings = effects * u32::from(self.has(Feature::WrittenConstants));
        self.choose(&[
            (6, &|this| {
                let known =
                    this.find(|known, context| known.assignable && context.may_change(known))?;
                let Known { variable, kind, .. } = known;
                Some(match kind {
                    Kind::Number => this.store_number(variable.into()),
                    _ => assign(variable, this.value(kind, variable.area, 1)),
                })
            }),
            (8, &|this| this.writable_place(1).map(|place| this.store_number(place))),
            (effects * self.weight(Feature::Rows, 2), &|this| {
                let rows = this.reach(Shape { cells: 1, ..Shape::ROWS }, ANY_AREA, 0)?;
                let youngest = if let Expression::Name(name) = rows.base { name.area } else { 0 };
                Some(assign(this.cell(rows, 1), this.value(Kind::Pointer(Shape::ROW), youngest, 0)))
            }),
            (writes_strings * self.weight(Feature::Strings, 2), &|this| {
                let string = this.find(|known, _| known.kind == Kind::Text)?.variable;
                Some(assign(byte(string, this.index(1, LETTERS, 1)), this.letter()))
            }),
        ])
    }

    pub(super) fn letter(&mut self) -> Expression {
        plus(And.of(self.number(1), 15), 'A' as i64)
    }

    fn store_number(&mut self, place: Expression) -> Command {
        if self.sometimes(Feature::Floats, 20) {
            return assign(place, self.bits_of_real());
        }
        if self.sometimes(Feature::Updates, 50) {
            let operator = self.operator();
            return Command::Update(operator, place, self.right_operand(operator, 1));
        }
        match place {
            // Accumulating keeps an earlier wrong value from being overwritten unseen.
            Expression::Name(name) if self.percent(50) => {
                assign(name, Add.of(name, self.number(2)))
            }
            _ => assign(place, self.number(2)),
        }
    }

    fn test(&mut self) -> Command {
        let (condition, then) = (self.condition(1), self.commands(2));
        let otherwise = if self.rng.bool() { self.commands(2) } else { Vec::new() };
        Command::Test(condition, then.into(), otherwise.into())
    }

    fn switch(&mut self) -> Command {
        let scale = self.pick(&[1, 1, 1, -1, 1000]);
        let index = self.index(0, 4, 1);
        let value = if scale == 1 { index } else { Multiply.of(index, scale) };
        let mut constants: Vec<_> = (0..5).map(|case| Some(case * scale)).chain([None]).collect();
        self.rng.shuffle(&mut constants);
        constants.truncate(self.rng.usize(2..6));
        self.nested(|this| {
            this.context.in_switch = !this.is_tx2();
            let arms = constants.into_iter().map(|constant| {
                let mut commands = this.commands(1);
                if this.context.in_switch && this.percent(65) {
                    commands.push(Command::Endcase);
                }
                (constant, commands.into())
            });
            Command::Switch(value, arms.collect())
        })
    }

    /// A block with a run of LETs.
    pub(super) fn locals(&mut self, commands: u32) -> Block {
        self.locals_around(|this| this.commands(commands))
    }

    pub(super) fn locals_around(&mut self, body: impl FnOnce(&mut Self) -> Vec<Command>) -> Block {
        self.nested(|this| {
            let (area, joined) = (this.new_area("x"), this.rng.bool());
            let (mut values, mut waiting) = (Vec::new(), Vec::new());
            let is_record = this.percent(30);
            for index in 0..this.rng.usize(1..6) {
                let kind = if is_record { Kind::Number } else { this.kind(Feature::LocalPointers) };
                let depth = this.rng.u32(..2);
                values.push(this.value(kind, ANY_AREA, depth));
                this.declare(Variable { area, index }, kind, Home::Local);
                if joined {
                    waiting.extend(this.context.names.pop());
                }
            }
            this.context.names.extend(waiting);
            let mut commands = body(this);
            // Names that are never mentioned again must still keep their places.
            if this.percent(85) {
                let result = commands.pop_if(|last| matches!(last, Command::Resultis(_)));
                commands.extend(this.observe(area).into_iter().chain(result));
            }
            Block { declarations: vec![Declaration::Cells { area, values, joined }], commands }
        })
    }

    /// A block with a VEC.
    pub(super) fn vector(&mut self, commands: u32) -> Block {
        let shape = match self.sometimes(Feature::Rows, 25) {
            true => Shape::ROWS,
            false => Shape::numbers(self.vector_cells()),
        };
        let area = self.new_area("v");
        let commands = self.using_vector(first_of(area), shape, |this| this.commands(commands));
        Block { declarations: vec![Declaration::Vector { area, cells: shape.cells }], commands }
    }

    pub(super) fn vector_cells(&mut self) -> i64 {
        // A vectorised loop needs many rounds before it runs at all.
        if self.sometimes(Feature::Kernels, 40) { self.rng.i64(17..42) } else { self.rng.i64(2..9) }
    }

    /// Fills a new vector, makes `body` with it in scope, and then looks at what it holds.
    pub(super) fn using_vector(
        &mut self,
        vector: Variable,
        shape: Shape,
        body: impl FnOnce(&mut Self) -> Vec<Command>,
    ) -> Vec<Command> {
        let mut commands = Vec::new();
        let (counter, last) = (self.new_area("i"), shape.cells - 1);
        let element = || subscript(vector, first_of(counter));
        if shape.of_rows {
            for row in 0..ROWS {
                let value = self.value(Kind::Pointer(Shape::ROW), ANY_AREA, 0);
                commands.push(assign(subscript(vector, row), value));
            }
        } else {
            let value = Add.of(Multiply.of(first_of(counter), self.rng.i64(1..50)), self.number(0));
            commands.push(count_up(counter, 0, last, vec![assign(element(), value)]));
        }
        self.nested(|this| {
            this.context.names.push(Known::fixed(vector, Kind::Pointer(shape), Home::Vector));
            commands.extend(body(this));
        });
        if !shape.of_rows {
            let look = self.record(element());
            commands.extend(look.map(|look| count_up(counter, 0, last, vec![look])));
        }
        commands
    }

    pub(super) fn valof(&mut self) -> Option<Expression> {
        self.budget = self.budget.checked_sub(2)?;
        Some(self.nested(|this| {
            let (names, loop_depth) = (std::mem::take(&mut this.context.names), 2);
            let (pure_from, result) = (Some(this.next_area()), Some((Kind::Number, ANY_AREA)));
            let nesting = DEEPEST_NESTING - 2;
            this.context =
                Context { names, pure_from, result, nesting, loop_depth, ..Context::default() };
            Expression::Valof(this.locals_around(|this| {
                let mut commands = this.commands(2);
                commands.push(Command::Resultis(this.number(1)));
                commands
            }))
        }))
    }

    fn exit(&mut self) -> Option<Command> {
        let Context { in_loop, in_switch, may_return, result, .. } = self.context;
        let exit = self.choose(&[
            (u32::from(in_loop) * 3, &|_| Some(Command::Break)),
            (u32::from(in_loop && !self.is_tx2()) * 3, &|_| Some(Command::Loop)),
            (u32::from(in_switch) * 3, &|_| Some(Command::Endcase)),
            (u32::from(may_return), &|_| Some(Command::Return)),
            (1, &|this| result.map(|(kind, area)| Command::Resultis(this.value(kind, area, 1)))),
        ])?;
        Some(when(self.condition(1), exit))
    }
}
