//! Which variables can be reached through an address, and so cannot live in a register.
//!
//! Where every offset used with `@x` is proved, it exposes just the cells that those cover.
//! Otherwise it exposes all of x's neighbours: its run of locals, its section's statics, or every
//! global that is not a procedure's. From global 0 or a procedure's, it exposes all the globals.

use super::flow::{Cells, Flow};
use super::neighbours::Neighbours;
use super::reach::Reach;
use crate::ir::{DataId, Object, ProcedureId, Variable};
use crate::middle::merge::Program;
use rustc_hash::{FxHashMap, FxHashSet};

/// A variable or object, with the procedure whose activations hold it, if it is a dynamic one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Owned<T> {
    pub owner: ProcedureId,
    pub item: T,
}

impl<T> Owned<T> {
    /// For what lasts the whole run.
    pub fn shared(item: T) -> Self {
        Self { owner: ProcedureId::default(), item }
    }
}

impl Owned<Variable> {
    pub fn variable(owner: ProcedureId, item: Variable) -> Self {
        if let Variable::Local(_) = item { Self { owner, item } } else { Self::shared(item) }
    }
}

impl Owned<Object> {
    pub fn object(owner: ProcedureId, item: Object) -> Self {
        match item {
            Object::Variable(Variable::Static(_) | Variable::Global(_)) | Object::Data(_) => {
                Self::shared(item)
            }
            Object::Variable(Variable::Local(_)) | Object::Vector(_) | Object::Referent(_) => {
                Self { owner, item }
            }
        }
    }
}

pub struct Exposure {
    flow: Flow,
    /// Each variable that an address may reach, with a variable whose address does so. That is
    /// another one, if there is another.
    aliased: FxHashMap<Owned<Variable>, Variable>,
}

impl Exposure {
    pub fn of(program: &Program, reach: &Reach, all_globals: bool) -> Self {
        let neighbours = Neighbours::of(program);
        let mut exposure =
            Self { flow: Flow::of(program, reach, &neighbours), aliased: FxHashMap::default() };
        let mut revealed = Vec::new();
        if all_globals {
            for (&number, _) in program.module.globals.range(0..) {
                let global = Owned::shared(Variable::Global(number));
                exposure.aliased.insert(global, Variable::Global(-1));
                revealed.push(global);
            }
        }
        // What an exposed variable holds can be read unseen, and may itself be an address.
        loop {
            exposure.flow.reveal(&revealed);
            revealed = exposure.spread(program, &neighbours);
            if revealed.is_empty() {
                return exposure;
            }
        }
    }

    pub fn is_aliased(&self, variable: Owned<Variable>) -> bool {
        self.aliased.contains_key(&variable)
    }

    /// A variable whose address may be used to reach this one.
    pub fn cause(&self, variable: Owned<Variable>) -> Option<Variable> {
        self.aliased.get(&variable).copied()
    }

    pub fn aliased_statics_and_globals(&self) -> impl Iterator<Item = Variable> {
        self.aliased
            .keys()
            .map(|owned| owned.item)
            .filter(|item| !matches!(item, Variable::Local(_)))
    }

    /// Everything whose address is used.
    pub fn addressed(&self) -> &[Owned<Object>] {
        &self.flow.objects
    }

    pub fn cells_reached_from(&self, object: Owned<Object>) -> Cells {
        self.flow.touch(object).cells
    }

    pub fn may_be_written(&self, data: DataId) -> bool {
        self.flow.touch(Owned::shared(Object::Data(data))).writes
    }

    /// Marks what each address covers, and gives the variables that are newly marked.
    fn spread(&mut self, program: &Program, neighbours: &Neighbours) -> Vec<Owned<Variable>> {
        let mut newly = Vec::new();
        // Once a variable is wholly exposed by a neighbour, its own address has nothing to add.
        let mut wholly = FxHashSet::default();
        for &object in &self.flow.objects {
            let Object::Variable(item) = object.item else { continue };
            let source = Owned { owner: object.owner, item };
            let around = |offsets| {
                neighbours.around(program, &program.module.procedures[object.owner], item, offsets)
            };
            let covered = match self.flow.touch(object).cells {
                Cells::None => Vec::new(),
                Cells::Within(offsets) => around(Some(offsets)),
                Cells::Any if wholly.contains(&source) && is_plain(program, item) => Vec::new(),
                Cells::Any => {
                    let mut all = around(None);
                    all.retain(|&other| is_plain(program, other) || !is_plain(program, item));
                    wholly.extend(all.iter().map(|&item| Owned { item, ..source }));
                    all
                }
            };
            for target in covered.into_iter().chain([item]) {
                let target = Owned { item: target, ..source };
                let cause = self.aliased.entry(target).or_insert_with(|| {
                    newly.push(target);
                    item
                });
                if *cause == target.item {
                    *cause = item;
                }
            }
        }
        newly
    }
}

/// False for global 0 and for the globals that hold procedures and labels.
fn is_plain(program: &Program, variable: Variable) -> bool {
    let Variable::Global(number) = variable else { return true };
    number != 0 && program.module.initial_value(variable).is_none()
}
