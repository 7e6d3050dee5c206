//! START: it sets up the outer cells, runs the main commands, and prints the checksum.

use super::features::Feature;
use super::scope::{Home, Kind, Known, ROW_CELLS, Shape};
use super::{Generator, Service};
use crate::oracle::tree::Operator::{And, Equal, Multiply, NotEqual, ShiftRight};
use crate::oracle::tree::{
    Area, Block, Command, Declaration, Dialect, Expression, OuterCells, Procedure, Variable,
    WRCH_AREA, address_of, assign, call, conditional, count_up, first_of, increase, indirect, plus,
    with_cells,
};

impl Generator {
    /// Replaces WRCH with a routine that has effects of its own.
    fn replace_wrch(&mut self) -> Vec<Command> {
        let (name, area, old) =
            (self.new_area("f"), self.new_area("a"), self.service(Service::OldWrch));
        let mut body = vec![self.mix(first_of(area))];
        let counted = self.find(|known, _| known.kind == Kind::Number && known.assignable);
        body.extend(counted.map(|known| increase(known.variable, 1)));
        body.push(Command::Call(call(old, vec![first_of(area).into()])));
        self.define(name, (area, 1), false, body.into());
        let wrch = first_of(WRCH_AREA);
        let place = match self.has(Feature::AddressOfProcedure) {
            true => indirect(address_of(wrch)),
            false => wrch.into(),
        };
        vec![assign(old, wrch), assign(place, first_of(name))]
    }

    /// 27 takes 111 steps of the Collatz map to reach 1, which is more than LLVM will simulate.
    fn compute_opaque_zero(&mut self) -> Command {
        let (zero, area) = (self.service(Service::OpaqueZero), self.new_area("x"));
        let n = first_of(area);
        let next =
            conditional(Equal.of(And.of(n, 1), 0), ShiftRight.of(n, 1), plus(Multiply.of(n, 3), 1));
        let steps =
            Command::While(NotEqual.of(n, 1), vec![assign(n, next), increase(zero, 1)].into());
        with_cells(area, vec![27.into()], vec![steps, increase(zero, -111)])
    }

    /// Gives the outer cells their first values, each from those that are already set.
    fn initialise_outer_cells(&mut self, vectors: &[Known]) -> Vec<Command> {
        let all = std::mem::take(&mut self.context.names);
        let is_ready = |known: &Known| known.kind == Kind::Number || known.home == Home::Definition;
        self.context.names = all.iter().copied().filter(is_ready).chain(vectors.to_vec()).collect();
        self.context.without_calls = true;
        let mut commands = Vec::new();
        for known in all.iter().filter(|known| matches!(known.home, Home::Global | Home::Static)) {
            if known.kind != Kind::Number || known.home == Home::Global && self.percent(75) {
                let value = self.value(known.kind, known.variable.area, 0);
                commands.push(assign(known.variable, value));
            }
        }
        self.context.names = all.into_iter().chain(vectors.to_vec()).collect();
        self.context.without_calls = false;
        commands
    }

    fn main_commands(
        &mut self,
        vectors: &[Known],
        outer: [Area; 2],
        hook: Vec<Command>,
    ) -> Vec<Command> {
        let mut commands = self.initialise_outer_cells(vectors);
        commands.extend(hook);
        self.budget = self.rng.u32(5..14);
        commands.push(Command::Block(self.locals_around(|this| {
            let mut commands = this.commands(5);
            for _ in 0..3 {
                let catches = this.sometimes(Feature::Longjumps, 40);
                commands.extend(if catches { Some(this.catch()) } else { this.call_command() });
            }
            commands.extend(this.commands(3));
            commands
        })));
        commands.extend(outer.into_iter().filter_map(|area| self.observe(area)));
        commands
    }

    pub(super) fn define_start(&mut self, [numbers, rows]: [Area; 2], outer: [Area; 2]) {
        let hook = if self.has(Feature::ReplacedWrch) { self.replace_wrch() } else { Vec::new() };
        let mut body = Block::from(self.clear_globals());
        if self.has(Feature::OpaqueNumbers) {
            body.commands.push(self.compute_opaque_zero());
        }
        let shape = Shape::numbers(self.vector_cells() + ROW_CELLS);
        let mut wanted = Vec::new();
        if [Feature::Vectors, Feature::OuterPointers, Feature::Rows].iter().any(|&it| self.has(it))
        {
            wanted.push((numbers, shape));
        }
        if self.has(Feature::Rows) {
            wanted.push((rows, Shape::ROWS));
        }
        let declare =
            |&(area, shape): &(Area, Shape)| Declaration::Vector { area, cells: shape.cells };
        body.declarations = wanted.iter().map(declare).collect();
        // Until the outer cells are set, only their numbers may be used.
        let all = self.context.names.clone();
        self.context.names.retain(|known| known.kind == Kind::Number);
        body.commands.extend(self.within_vectors(&wanted, |this| {
            let is_vector = |known: &Known| known.home == Home::Vector;
            let vectors: Vec<_> = this.context.names.iter().copied().filter(is_vector).collect();
            this.context.names = all;
            this.main_commands(&vectors, outer, hook)
        }));

        body.commands.push(self.report());
        if self.sometimes(Feature::Exits, 30) {
            body.commands.push(Command::Finish);
        }
        let (name, parameters) = (self.new_area(""), self.new_area("a"));
        self.program.area_names[name] = "start".to_owned();
        let start = Procedure {
            name,
            global: None,
            in_earlier_section: false,
            parameters,
            parameter_count: 0,
            is_function: false,
            body,
        };
        self.program.procedures.push(start);
    }

    /// Only a classic program may count on its globals starting as 0.
    fn clear_globals(&self) -> Vec<Command> {
        let mut commands = Vec::new();
        for cells in &self.program.outer_cells {
            if let (&OuterCells::Globals { area, ref named, .. }, Dialect::Modern) =
                (cells, self.program.dialect)
            {
                commands.extend((0..named.len()).map(|index| assign(Variable { area, index }, 0)));
            }
        }
        commands
    }

    /// Writes `=` and the checksum, four bits to a letter. WRITEF would double the time to compile.
    fn report(&mut self) -> Command {
        let (copy, counter) = (self.new_area("x"), self.new_area("i"));
        let write = |code: Expression| Command::Call(call(first_of(WRCH_AREA), vec![code]));
        let bits = ShiftRight.of(first_of(copy), Multiply.of(first_of(counter), 4));
        let letter = write(plus(And.of(bits, 15), 'a' as i64));
        let letters = count_up(counter, 0, i64::from(self.program.word.bits / 4 - 1), vec![letter]);
        let commands = vec![write(('=' as i64).into()), letters, write(('\n' as i64).into())];
        with_cells(copy, vec![self.service(Service::Checksum).into()], commands)
    }

    fn within_vectors(
        &mut self,
        vectors: &[(Area, Shape)],
        body: impl FnOnce(&mut Self) -> Vec<Command>,
    ) -> Vec<Command> {
        match *vectors {
            [] => body(self),
            [(area, shape), ref rest @ ..] => {
                self.using_vector(first_of(area), shape, |this| this.within_vectors(rest, body))
            }
        }
    }
}
