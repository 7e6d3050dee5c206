//! What the generator knows about the names in scope. This only steers it: the model decides
//! whether a program is well defined.

use crate::oracle::tree::{Area, Expression, Variable};

/// How many rows a vector of rows has, and how many cells each row.
pub const ROWS: i64 = 3;
pub const ROW_CELLS: i64 = 6;
/// Every string has at least this many letters.
pub const LETTERS: i64 = 5;

/// What a cell is meant to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    /// A number between these, inclusive.
    Index(i64, i64),
    Pointer(Shape),
    Text,
    /// A procedure with this signature.
    Procedure(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub cells: i64,
    /// Its cells point to rows of numbers, and are not numbers themselves.
    pub of_rows: bool,
    pub writable: bool,
}

impl Shape {
    pub const ROW: Self = Self::numbers(ROW_CELLS);
    pub const ROWS: Self = Self { cells: ROWS, of_rows: true, writable: true };

    pub const fn numbers(cells: i64) -> Self {
        Self { cells, of_rows: false, writable: true }
    }

    pub const fn read_only(cells: i64) -> Self {
        Self { cells, of_rows: false, writable: false }
    }

    pub fn suits(self, wanted: Self) -> bool {
        self.cells >= wanted.cells
            && self.of_rows == wanted.of_rows
            && (self.writable || !wanted.writable)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Global,
    /// A global without a name.
    Gap,
    Static,
    Parameter,
    Local,
    /// The cell that a VEC declares.
    Vector,
    /// The cell that a procedure's definition declares.
    Definition,
}

#[derive(Clone, Copy, Debug)]
pub struct Known {
    pub variable: Variable,
    pub kind: Kind,
    pub home: Home,
    /// If not, only a store through an address changes it, which is what folding must notice.
    pub assignable: bool,
}

impl Known {
    pub fn fixed(variable: Variable, kind: Kind, home: Home) -> Self {
        Self { variable, kind, home, assignable: false }
    }

    pub fn holds_number(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Index(..))
    }
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub parameters: Vec<Kind>,
    pub result: Option<Kind>,
    /// It changes nothing outside itself, so it may be an operand.
    pub pure: bool,
    /// The first argument counts the numbers that follow, whatever the parameters.
    pub variadic: bool,
}

/// Where the generator is.
#[derive(Clone, Default)]
pub struct Context {
    pub names: Vec<Known>,
    /// In code that must have no effect, the first area that is its own.
    pub pure_from: Option<Area>,
    /// What RESULTIS gives, and the youngest area to which it may point.
    pub result: Option<(Kind, Area)>,
    pub may_return: bool,
    pub in_loop: bool,
    pub in_switch: bool,
    /// Labels further on, to which a jump cannot make a loop.
    pub labels_ahead: Vec<Expression>,
    pub loop_depth: u32,
    pub nesting: u32,
    /// In a loop that the optimiser should be able to see through.
    pub without_calls: bool,
}

impl Context {
    pub fn may_change(&self, known: &Known) -> bool {
        self.pure_from.is_none_or(|first| known.variable.area >= first)
    }
}
