//! Facts about the whole program, which decide what the optimiser and the back end may do.
//!
//! Nothing here changes the program. Every answer is conservative, given one assumption: from a
//! variable's address, the program reaches only that variable's neighbours, and never a global that
//! holds a procedure.

mod calls;
mod cell_graph;
mod counted_loops;
mod exposure;
mod flow;
mod locals;
mod natural_loops;
mod neighbours;
mod origins;
mod owned;
mod paths;
mod range;
mod reach;
mod unset;
mod uses;

pub use calls::{CallGraph, Procedures};
pub use cell_graph::{CellGraph, Node};
pub use counted_loops::{CountedLoop, Limit, counted_loops};
pub use exposure::Exposure;
pub use flow::Cells;
pub use locals::{addressed, assigned_once, assignments};
pub use natural_loops::{Loop, natural_loops};
pub use neighbours::Neighbours;
pub use origins::{Origin, Origins};
pub use owned::Owned;
pub use paths::{blocks_between, predecessors};
pub use range::{Range, Ranges};
pub use reach::Reach;
pub use unset::read_while_unset;
pub use uses::{Use, for_each_use};

use crate::ir::{Operand, Variable};
use crate::middle::merge::Program;

/// The options that make more of the program reachable or exposed than its code shows.
#[derive(Clone, Copy, Debug)]
pub struct Demands {
    /// Calls of the library's address check will be added.
    pub checks: bool,
    /// Keep the whole global vector in the store.
    pub expose_globals: bool,
}

/// What can run, and what addresses can reach.
pub struct Facts {
    pub reach: Reach,
    pub exposure: Exposure,
}

impl Facts {
    /// Analyses a program. Each analysis can add to the other, so they repeat until neither does.
    pub fn of(program: &Program, demands: Demands) -> Self {
        let mut reach = Reach::of(program, demands);
        loop {
            let exposure = Exposure::of(program, &reach, demands.expose_globals);
            // An exposed cell can be read through an address, so a procedure that it holds can run.
            if !reach.read_also(program, exposure.exposed_statics_and_globals()) {
                return Self { reach, exposure };
            }
        }
    }

    /// Whether a static or global can change while the program runs.
    pub fn varies(&self, variable: Variable) -> bool {
        self.reach.written.contains(&variable) || self.exposure.is_exposed(Owned::shared(variable))
    }

    /// Whether nothing ever gives a static or global a value.
    pub fn is_unset(&self, program: &Program, variable: Variable) -> bool {
        program.module.initial_value(variable).is_none() && !self.varies(variable)
    }

    /// Returns the initial value of a static or global, if it has one and never changes.
    pub fn constant(&self, program: &Program, variable: Variable) -> Option<Operand> {
        program.module.initial_value(variable).filter(|_| !self.varies(variable))
    }
}
