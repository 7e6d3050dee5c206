//! Things that real BCPL programs do, and that chance would seldom put together.

use super::addresses::ANY_AREA;
use super::features::Feature;
use super::scope::{Home, Kind, Shape};
use super::{Generator, Service};
use crate::oracle::tree::Operator::{Add, Multiply};
use crate::oracle::tree::{
    Block, Command, Declaration, Expression, Routine, Variable, address_of, assign, byte, call,
    conditional, count_up, first_of, plus, subscript, with_cells,
};

impl Generator {
    /// Builds a list through a tail pointer that starts as the address of the head, as if the
    /// head were the link field of a node.
    pub(super) fn list(&mut self) -> Command {
        let (pool, cells, counter) = (self.new_area("v"), self.new_area("p"), self.new_area("i"));
        let [own_head, tail, node] = [0, 1, 2].map(|index| Variable { area: cells, index });
        let head = if self.rng.bool() { own_head } else { self.service(Service::ListHead) };
        let (link, nodes) = (self.rng.i64(0..2), self.rng.i64(0..4));
        let append = vec![
            assign(node, Add.of(first_of(pool), Multiply.of(first_of(counter), 2))),
            assign(subscript(node, link), 0),
            assign(subscript(node, 1 - link), Add.of(first_of(counter), self.number(1))),
            assign(subscript(tail, link), node),
            assign(tail, node),
        ];
        let visit = vec![self.mix(subscript(node, 1 - link)), assign(node, subscript(node, link))];
        let commands = vec![
            assign(head, 0),
            assign(tail, plus(address_of(head), -link)),
            count_up(counter, 0, self.disguised(nodes - 1), append),
            assign(node, head),
            Command::While(node.into(), visit.into()),
        ];
        let declarations = vec![
            Declaration::Vector { area: pool, cells: 8 },
            Declaration::Cells { area: cells, values: vec![0.into(); 3], joined: true },
        ];
        Command::Block(Block { declarations, commands })
    }

    pub(super) fn heap_vector(&mut self) -> Command {
        let (area, cells) = (self.new_area("h"), self.vector_cells());
        let mut commands =
            self.using_vector(first_of(area), Shape::numbers(cells), |this| this.commands(3));
        commands.push(Command::Call(call(Routine::Freevec, vec![first_of(area).into()])));
        with_cells(area, vec![call(Routine::Getvec, vec![self.disguised(cells - 1)])], commands)
    }

    /// Applies the procedure that `outline` makes for the purpose.
    pub(super) fn aptovec(&mut self) -> Option<Command> {
        let (procedure, bound) = (self.vector_user?, self.index(3, 9, 1));
        let area = self.new_area("r");
        let result = call(Routine::Aptovec, vec![first_of(procedure).into(), bound]);
        Some(with_cells(area, vec![result], vec![self.mix(first_of(area))]))
    }

    /// Points a global or static at something short-lived, for the length of some commands.
    pub(super) fn lend_to_outer_pointer(&mut self) -> Option<Command> {
        let outer = self.find(|known, _| {
            matches!(known.kind, Kind::Pointer(_))
                && matches!(known.home, Home::Global | Home::Static)
        })?;
        let saved = self.new_area("k");
        let mut commands = vec![assign(outer.variable, self.value(outer.kind, ANY_AREA, 0))];
        commands.extend(self.call_command());
        commands.extend(self.commands(2));
        commands.push(assign(outer.variable, first_of(saved)));
        Some(with_cells(saved, vec![outer.variable.into()], commands))
    }

    /// `m!0!i := row`, where `m!0` may be `m` itself, so that a store moves the row.
    pub(super) fn row_that_hits_itself(&mut self) -> Command {
        let (rows, spare, counter) = (self.new_area("v"), self.new_area("v"), self.new_area("i"));
        let [rows_name, spare_name] = [rows, spare].map(first_of);
        let row = self.rng.i64(0..3);
        let cell = |vector| subscript(vector, first_of(counter));
        let first = conditional(self.condition(1), rows_name, spare_name);
        let store = assign(subscript(subscript(rows_name, row), first_of(counter)), spare_name);
        let is_set = conditional(cell(spare_name), first_of(counter), 7);
        let commands = vec![
            count_up(counter, 0, 5, vec![assign(cell(spare_name), 0)]),
            assign(subscript(rows_name, row), first),
            count_up(counter, 0, self.disguised(5), vec![store]),
            count_up(counter, 0, 5, vec![self.mix(is_set)]),
        ];
        let declarations =
            [rows, spare].map(|area| Declaration::Vector { area, cells: 6 }).to_vec();
        Command::Block(Block { declarations, commands })
    }

    /// A loop that follows `v!0!0...`, of which the first link is null until the loop's own store.
    pub(super) fn chain_that_the_loop_completes(&mut self) -> Command {
        let areas = ["v", "v", "x", "i"].map(|prefix| self.new_area(prefix));
        let [links, node, sum, counter] = areas.map(first_of);
        let end = (0..self.rng.u32(1..4)).fold(links.into(), |link, _| subscript(link, 0));
        let body = vec![
            assign(subscript(Add.of(links, self.disguised(0)), counter), node),
            assign(sum, Add.of(sum, subscript(end, plus(counter, 1)))),
        ];
        let commands = vec![
            count_up(counter.area, 1, 4, vec![assign(subscript(node, counter), counter)]),
            assign(subscript(node, 0), node),
            assign(subscript(links, 0), self.disguised(0)),
            count_up(counter.area, 0, self.disguised(3), body),
            self.mix(sum),
        ];
        let mut declarations =
            [links, node].map(|it| Declaration::Vector { area: it.area, cells: 5 }).to_vec();
        declarations.push(Declaration::Cells {
            area: sum.area,
            values: vec![0.into()],
            joined: false,
        });
        Command::Block(Block { declarations, commands })
    }

    pub(super) fn writef(&mut self) -> Command {
        if self.sometimes(Feature::WrittenConstants, 15) {
            return self.writef_with_changed_format();
        }
        let (mut format, mut values) = (String::new(), Vec::new());
        for _ in 0..self.rng.u32(..4) {
            let item = self.pick(&["%n", "%n", "%i1", "%i7", "%x2", "%x4", "%o5", "%c", "%s"]);
            format += item;
            format += self.pick(&["", " ", "ab"]);
            values.push(match item {
                "%c" => self.letter(),
                "%s" => self.string(),
                _ => self.number(1),
            });
        }
        values.insert(0, self.text(&(format + "\n")));
        Command::Call(call(Routine::Writef, values))
    }

    fn writef_with_changed_format(&mut self) -> Command {
        let area = self.new_area("x");
        let arguments: Vec<Expression> = vec![first_of(area).into(), self.letter()];
        let write = Command::Call(call(Routine::Writef, arguments));
        let change = assign(byte(first_of(area), 2), 'c' as i64);
        let commands = if self.rng.bool() { vec![change, write] } else { vec![write, change] };
        with_cells(area, vec![self.text("%n\n")], commands)
    }
}
