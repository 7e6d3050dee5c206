//! What a module declares: procedures, cells and data.

use super::{
    Block, BlockId, DataId, External, ExternalId, FileId, LocalId, Operand, ProcedureId, ScopeId,
    StaticId, Table, Variable, VectorId, View,
};
use std::collections::{BTreeMap, BTreeSet};

/// One section of a program or, after merging, all of it.
#[derive(Clone, Debug, Default, Hash)]
pub struct Module {
    /// The name by which another section can need this one.
    pub name: Option<String>,
    pub needs: Vec<Need>,
    /// Facts about the source, in words that only its front end and its library understand. A
    /// program has the flags of all its sections, and [`External::Flag`] tests one.
    pub flags: BTreeSet<String>,
    /// Paths as the user would write them.
    pub files: Table<FileId, String>,
    pub procedures: Table<ProcedureId, Procedure>,
    pub statics: Table<StaticId, Static>,
    /// The cells of the global vector that the module uses or declares for itself, by number.
    /// Only the built-in header has negative numbers, which programs can reach by name alone.
    pub globals: BTreeMap<i32, Global>,
    pub data: Table<DataId, Data>,
    pub externals: Table<ExternalId, External>,
    /// How a debugger should show a local or a static, by its place and its name. Only a module
    /// that is linked by name keeps these.
    pub views: BTreeMap<(Location, String), View>,
}

/// Lines and columns count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub file: FileId,
    pub line: u32,
    pub column: u32,
}

/// A declaration that the program must include another section.
#[derive(Clone, Debug, Hash)]
pub struct Need {
    pub section: String,
    pub location: Location,
}

/// A cell of the global vector, which all sections share by number.
#[derive(Clone, Debug, Hash)]
pub struct Global {
    pub name: String,
    pub location: Location,
    /// The name comes from the built-in header.
    pub built_in: bool,
    /// What the cell holds before the program starts. The last one wins.
    pub definitions: Vec<Definition>,
    /// What it holds if there is no definition. It is 0 unless the language settles otherwise.
    pub unset_value: i64,
}

/// A place where the source gives a global its initial value.
#[derive(Clone, Copy, Debug, Hash)]
pub struct Definition {
    /// A procedure or a label.
    pub value: Operand,
    pub location: Location,
}

/// A cell that lasts for the whole run, and is not in the global vector.
#[derive(Clone, Debug, Hash)]
pub struct Static {
    pub name: String,
    pub location: Location,
    pub kind: StaticKind,
    /// Never a value, nor the address of anything but data. `None` leaves 0.
    pub initial: Option<Operand>,
}

/// What a static is for, which decides its neighbours and who shares it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StaticKind {
    /// A section's variables lie side by side, in the order of the table.
    Variable,
    /// The cell that names a procedure, a label or an external. It has no neighbours.
    Name,
    /// One cell for all sections that use this name. Exactly one of them initialises it.
    Shared,
}

/// Writable cells that last for the whole run. Equal ones are never merged.
#[derive(Clone, Debug, Hash)]
pub struct Data {
    pub contents: DataContents,
    pub location: Location,
}

#[derive(Clone, Debug, Hash)]
pub enum DataContents {
    /// A counted string. In the store, its length comes before these characters.
    String(Vec<u16>),
    /// Numbers, and addresses of other data.
    Table(Vec<Operand>),
    Zeros {
        cells: u64,
    },
}

/// A procedure's variables, and its code as a graph of blocks.
#[derive(Clone, Debug, Default, Hash)]
pub struct Procedure {
    pub name: String,
    pub location: Location,
    /// A call pads missing arguments with 0. Parameters lie side by side, and the address of one
    /// also reaches any surplus arguments.
    pub parameters: Vec<LocalId>,
    pub locals: Table<LocalId, Local>,
    /// Other locals that lie side by side, for a program that takes the address of one.
    pub runs: Vec<Vec<LocalId>>,
    pub vectors: Table<VectorId, Vector>,
    pub scopes: Table<ScopeId, Scope>,
    /// Execution starts at [`BlockId::ENTRY`], to which nothing jumps.
    pub blocks: Table<BlockId, Block>,
    /// Values are numbered below this.
    pub value_count: u32,
    /// Set by linking.
    pub in_library: bool,
    /// The program starts here. Set by linking.
    pub is_entry: bool,
    /// It is seldom called. Set by the front end.
    pub is_cold: bool,
    /// It belongs to a large part of the library, where a quick build counts for more than quick
    /// code. Set by the front end.
    pub is_light: bool,
    /// Under `--checks`, its accesses to the store are checked. Set by the front end.
    pub is_checked: bool,
    /// It is the optimiser's copy of a library procedure for one constant argument.
    pub is_specialised: bool,
    /// The parameters that receive an object by reference. Set by the optimiser.
    pub by_reference: Vec<LocalId>,
}

/// A cell of one activation. Until it is written, it holds an arbitrary number.
#[derive(Clone, Debug, Default, Hash)]
pub struct Local {
    /// Empty for a temporary.
    pub name: String,
    pub location: Location,
    pub scope: ScopeId,
}

/// Uninitialised cells of one activation, which last while control is in their scope.
#[derive(Clone, Debug, Hash)]
pub struct Vector {
    pub name: String,
    pub cells: u64,
    pub scope: ScopeId,
}

/// A lexical scope of a procedure.
#[derive(Clone, Copy, Debug, Hash)]
pub struct Scope {
    /// An earlier scope; `None` only for [`ScopeId::OUTERMOST`].
    pub parent: Option<ScopeId>,
    pub location: Location,
}

impl Module {
    /// What a static or global holds before the program starts, if anything sets it.
    pub fn initial_value(&self, variable: Variable) -> Option<Operand> {
        match variable {
            Variable::Local(_) => None,
            Variable::Static(id) => self.statics[id].initial,
            Variable::Global(number) => Some(self.globals.get(&number)?.definitions.last()?.value),
        }
    }

    /// What a static or global holds before the program starts, if nothing sets it.
    pub fn unset_value(&self, variable: Variable) -> i64 {
        match variable {
            Variable::Global(number) => self.globals.get(&number).map_or(0, |it| it.unset_value),
            Variable::Local(_) | Variable::Static(_) => 0,
        }
    }

    /// The name of a variable as `procedure` sees it; empty if it has none.
    pub fn name_of<'a>(&'a self, procedure: &'a Procedure, variable: Variable) -> &'a str {
        match variable {
            Variable::Local(id) => &procedure.locals[id].name,
            Variable::Static(id) => &self.statics[id].name,
            Variable::Global(number) => self.globals.get(&number).map_or("", |global| &global.name),
        }
    }
}

impl DataContents {
    /// The characters that a string has in the store, its length first; nothing for other data.
    pub fn stored_characters(&self) -> Vec<u16> {
        let Self::String(text) = self else { return Vec::new() };
        [&[text.len() as u16], text.as_slice()].concat()
    }

    /// The addresses and numbers that a table starts with; nothing for other data.
    pub fn entries(&self) -> &[Operand] {
        if let Self::Table(entries) = self { entries } else { &[] }
    }
}
