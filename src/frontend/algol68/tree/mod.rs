//! The checked program: every node has a mode, and every coercion is a node.
//!
//! Transput, format texts and the derived operators have already been rewritten as calls.

mod walk;

use super::modes::{ModeId, Modes};
use super::operations::{Alien, Operation};
use super::syntax::token::Name;
use crate::base::cell::truth;
use crate::base::source::Span;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeclarationId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct RoutineId(pub usize);

impl RoutineId {
    /// The routine that elaborates the prelude and then the program.
    pub const MAIN: Self = Self(0);
}

pub struct Program {
    pub modes: Modes,
    pub declarations: Vec<Declaration>,
    pub routines: Vec<Routine>,
    /// What the names that are rowed refer to, and its fields. Any variable of such a mode may be
    /// an element, or part of one.
    pub rowed_referents: FxHashSet<ModeId>,
    /// A partial call can keep a routine, and so what that captures, beyond its range.
    pub has_partial_calls: bool,
}

/// An identifier, a label or an operator. One that the checker made up has no name.
pub struct Declaration {
    pub name: Name,
    pub span: Span,
    pub mode: ModeId,
    pub meaning: Meaning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// It stands for a value that is known only when the program runs.
    Value,
    Variable {
        heap: bool,
    },
    Label,
    /// It stands for a routine text, so calls of it are direct.
    Routine(RoutineId),
    /// The compiler or the library supplies it.
    Alien(Alien),
}

pub struct Routine {
    pub name: Name,
    pub span: Span,
    pub parameters: Vec<DeclarationId>,
    pub body: Node,
    /// Whether a call is a local range (5.2.3.2). It is not if the checker made the routine up.
    pub is_range: bool,
}

pub struct Node {
    pub kind: Kind,
    pub mode: ModeId,
    pub span: Span,
}

pub enum Kind {
    /// SKIP, EMPTY, a part that was left out, or an error.
    Skip,
    Nil,
    /// A value that is just these cells.
    Cells(Vec<i64>),
    /// An integral or real denotation, to be read at the node's size.
    Number(Name),
    Text(Vec<u8>),
    /// A constant row of integers.
    Table(Vec<i64>),
    Identifier(DeclarationId),
    Jump(DeclarationId),
    Stop,
    Series(Series),
    /// A row display, a structure display or a void collateral clause, as the mode says.
    Display(Vec<Node>),
    /// The units are routines of the mode PROC VOID.
    Parallel(Vec<Node>),
    /// The condition, and the two branches.
    If(Box<[Node; 3]>),
    /// The last branch is the OUT part.
    Case(Box<Node>, Vec<Node>),
    /// There is one more branch than there are specifiers: the OUT part.
    Conformity(Box<Node>, Vec<Specifier>, Vec<Node>),
    Loop(Box<Loop>),
    /// The destination and the source, as in the other forms of assignation below.
    Assign(Box<[Node; 2]>),
    /// Assigns to a name the result of an operation, in which [`Kind::Current`] is its old value.
    Update(Box<[Node; 2]>),
    Current,
    /// `+:=` on a STRING, with a character or a string.
    Append(Box<[Node; 2]>),
    /// An identity relation.
    Is(Box<[Node; 2]>),
    /// A routine text, which defines its routine and yields it.
    RoutineText(RoutineId),
    /// Yields a routine that a [`Kind::Define`] defines.
    Routine(RoutineId),
    Call(Box<Node>, Vec<Node>),
    /// A call of the library's procedure of this name.
    LibraryCall(Name, Vec<Node>),
    Operation(Operation, Vec<Node>),
    /// The cells of the bounds, taken together, are a lower and an upper bound for each dimension.
    Generator {
        heap: bool,
        bounds: Vec<Node>,
    },
    /// Selects the field with this index from a structure, a row of them, or a name for either.
    Select(usize, Box<Node>),
    Slice(Box<Node>, Vec<Indexer>),
    Dereference(Box<Node>),
    /// A variable, as the last argument of a routine that assigns it as its last act and does not
    /// keep its name. The routine may be given a copy.
    Input(Box<Node>),
    Unite(Box<Node>),
    Row(Box<Node>),
    /// A fixed name for the elements that a flexible name now has.
    Fix(Box<Node>),
    /// The same cells with another mode, or none for VOID. A cast is one of these.
    Retype(Box<Node>),
    /// An identity definition: it gives the identifier its value.
    Ascribe(DeclarationId, Box<Node>),
    /// The bounds are as for a generator.
    Variables {
        bounds: Vec<Node>,
        variables: Vec<(DeclarationId, Option<Node>)>,
    },
    /// Marks where `PROC f = ...` stands, which decides what the routine can see. It does nothing.
    Define(RoutineId),
    Label(DeclarationId),
    /// Ends the enclosing series with this value.
    Exit(Box<Node>),
}

/// Steps that are elaborated in order. The last one, or an exit, gives the value.
pub struct Series {
    pub lifetime: Lifetime,
    pub declarations: Vec<DeclarationId>,
    pub steps: Vec<Node>,
}

/// How long the local names of a series last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    Program,
    /// Until the series ends.
    Own,
    /// As long as those of the series around it, since it declares nothing of the user's.
    Enclosing,
}

pub struct Specifier {
    pub mode: ModeId,
    pub declaration: Option<DeclarationId>,
}

pub struct Loop {
    pub counter: Option<DeclarationId>,
    pub from: Node,
    pub by: Node,
    pub to: Option<Node>,
    /// If its mode is BOOL, the loop ends when it yields FALSE.
    pub body: Node,
}

pub enum Indexer {
    Subscript(Node),
    Trimmer(Box<Trimmer<Node>>),
}

/// `lower : upper AT at`, whose parts are nodes or, during lowering, their values.
pub struct Trimmer<T> {
    pub lower: Option<T>,
    pub upper: Option<T>,
    /// The new lower bound. Without it, the elements keep their subscripts.
    pub at: Option<T>,
}

impl Program {
    pub fn is_variable(&self, id: DeclarationId) -> bool {
        matches!(self.declarations[id.0].meaning, Meaning::Variable { .. })
    }

    pub fn is_label(&self, id: DeclarationId) -> bool {
        self.declarations[id.0].meaning == Meaning::Label
    }
}

impl Node {
    pub fn new(kind: Kind, mode: ModeId, span: Span) -> Self {
        Self { kind, mode, span }
    }

    pub fn integer(value: i64, span: Span) -> Self {
        Self::new(Kind::Cells(vec![value]), ModeId::INT, span)
    }

    pub fn truth(value: bool, span: Span) -> Self {
        Self::new(Kind::Cells(vec![truth(value)]), ModeId::BOOL, span)
    }

    pub fn error(span: Span) -> Self {
        Self::new(Kind::Skip, ModeId::ERROR, span)
    }

    /// Moves the node out, and leaves an error in its place.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::error(self.span))
    }

    pub fn operation(operation: Operation, operands: Vec<Self>, mode: ModeId, span: Span) -> Self {
        Self::new(Kind::Operation(operation, operands), mode, span)
    }

    pub fn alien(alien: Alien, operands: Vec<Self>, mode: ModeId, span: Span) -> Self {
        match alien {
            Alien::Operation(operation) => Self::operation(operation, operands, mode, span),
            Alien::Library(name) => Self::new(Kind::LibraryCall(name, operands), mode, span),
        }
    }

    /// Makes it the operand of a node such as a coercion.
    pub fn wrap(self, kind: fn(Box<Self>) -> Kind, mode: ModeId) -> Self {
        let span = self.span;
        Self::new(kind(Box::new(self)), mode, span)
    }

    /// Its value, if it is an integral denotation.
    pub fn denoted_integer(&self) -> Option<i64> {
        match &self.kind {
            _ if self.mode != ModeId::INT => None,
            Kind::Number(text) => text.parse().ok(),
            Kind::Cells(cells) => cells.first().copied(),
            _ => None,
        }
    }

    /// The identifier that it dereferences, if that is all it does.
    pub fn dereferenced_identifier(&self) -> Option<DeclarationId> {
        let Kind::Dereference(name) = &self.kind else { return None };
        name.as_identifier()
    }

    pub fn as_identifier(&self) -> Option<DeclarationId> {
        if let Kind::Identifier(id) = self.kind { Some(id) } else { None }
    }

    /// The name that it assigns to, if it is some form of assignation.
    pub fn destination(&self) -> Option<&Self> {
        match &self.kind {
            Kind::Assign(sides) | Kind::Update(sides) | Kind::Append(sides) => Some(&sides[0]),
            Kind::Input(variable) => Some(variable),
            _ => None,
        }
    }

    /// The identifier whose own cells may change when this name is assigned to. The name is that
    /// identifier, or a field of it, or an assignation that yields one of those.
    pub fn assigned_identifier(&self) -> Option<DeclarationId> {
        match &self.kind {
            Kind::Identifier(id) => Some(*id),
            Kind::Select(_, whole) => whole.assigned_identifier(),
            _ => self.destination()?.assigned_identifier(),
        }
    }
}
