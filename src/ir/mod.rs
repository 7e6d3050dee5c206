//! The cell IR: typeless code over cells, which knows nothing of any language's syntax or of LLVM.
//!
//! A [`Module`] is one section or, after linking, the whole program. Its procedures are graphs
//! of blocks. A [`Value`] is assigned once and lives only in its block; whatever crosses from one
//! block to another does so in a [`Local`].

mod builder;
mod bulk;
mod check;
mod code;
mod external;
mod module;
mod print;
pub mod runtime;
mod shape;
mod table;
mod verify;
mod walk;

pub use builder::ProcedureBuilder;
pub use bulk::{Bulk, Element, Item, Test, Watched, sequences_tested};
pub use check::Check;
pub use code::{Block, Instruction, Object, Op, Operand, Place, Terminator, Variable};
pub use external::{CFunction, CType, External, Primitive};
pub use module::{
    Data, DataContents, Definition, Global, Local, Location, Module, Need, Procedure, Scope,
    Static, StaticKind, Vector,
};
pub use print::Listing;
pub use shape::{Shape, View};
pub use table::{
    BlockId, DataId, ExternalId, FileId, Id, LocalId, ProcedureId, ScopeId, StaticId, Table, Value,
    VectorId,
};
pub use verify::verify;
