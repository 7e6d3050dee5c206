//! Translates the typed tree to cell IR.
//!
//! A value is a fixed list of cells, which [`layout`] describes. Only the routines that the program
//! mentions are translated, and the prelude's have no run-time checks.

mod appending;
mod calls;
mod clauses;
mod constants;
mod emit;
mod ghosts;
mod homes;
mod layout;
mod loops;
mod names;
mod primitives;
mod rows;
mod scopes;
mod storage;
mod unset;
mod values;
mod views;

use super::modes::{ModeId, Modes};
use super::prelude;
use super::summary::Summary;
use super::tree::{DeclarationId, Node, Program, RoutineId};
use crate::base::cell::CellFormat;
use crate::base::source::{Sources, Span};
use crate::ir::{
    External, ExternalId, FileId, Id, Location, Module, Operand, Place, Procedure,
    ProcedureBuilder, ProcedureId,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// Marks every module that this front end makes.
pub const LANGUAGE_FLAG: &str = "algol68";
/// Asks the library for the Report's layout of numbers.
const REPORT_FLAG: &str = "report";

#[derive(Clone, Copy)]
pub struct Options {
    pub cell: CellFormat,
    pub checks: Checks,
    /// The Report's layout of numbers is wanted, not Genie's.
    pub strict: bool,
    pub precision: Option<u32>,
    pub optimises_transput: bool,
    pub favours_speed: bool,
    /// A debugger is to see the identifiers.
    pub debug: bool,
}

/// Which faults the program looks for. Each level includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Checks {
    None,
    /// Bounds, NIL, overflow and scope.
    #[default]
    Usual,
    /// Also unset variables, and the result of each operation on reals.
    Thorough,
}

/// Whether the elements of a value's rows may change or go away. Later ones are less safe.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holding {
    /// Nothing else has them, so a variable may adopt them.
    Fresh,
    /// They never change.
    Shared,
    /// They may be a variable's, but do not change until the current routine ends.
    Lent,
    /// They are a variable's, and an assignation may change them.
    Live,
}

#[derive(Clone)]
struct Value {
    cells: Vec<Operand>,
    holding: Holding,
}

/// A procedure to be made.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Job {
    Routine(RoutineId),
    /// Makes a copy of a row of this mode, and gives the address of its elements.
    Copy(ModeId),
    /// Assigns each element of one row of this mode to those of another.
    Assign(ModeId),
    /// Makes room for a string to grow.
    Reserve,
}

/// What is known only while one procedure is being made.
struct Frame {
    routine: RoutineId,
    checks: Checks,
    /// The record of the routine's environment, and its own.
    environment: Operand,
    record: Operand,
    /// The innermost local range's stamp, if it has one.
    stamp: Option<Operand>,
    /// The outer identifiers that were read before the current loop.
    preloaded: Option<FxHashMap<DeclarationId, Vec<Operand>>>,
    /// The names that the open assigning operators are updating.
    updating: Vec<names::Name>,
    /// Present while the tests before a loop are being made.
    trial: Option<loops::Trial>,
    assumptions: loops::Assumptions,
    /// The units that may give the routine its result, if that has rows.
    results: FxHashSet<*const Node>,
}

struct Lowerer<'a> {
    program: &'a Program,
    modes: &'a Modes,
    summary: &'a Summary,
    sources: &'a Sources,
    options: Options,
    module: Module,
    externals: FxHashMap<External, ExternalId>,
    /// The statics that have been asked for by name.
    statics: FxHashMap<String, Place>,
    procedures: FxHashMap<Job, ProcedureId>,
    /// A routine is first mentioned within the one that encloses it, so it is made after that one.
    jobs: VecDeque<Job>,
    homes: FxHashMap<DeclarationId, homes::Home>,
    constants: constants::Pool,
    builder: ProcedureBuilder,
    frame: Frame,
}

pub fn lower(program: &Program, sources: &Sources, options: Options) -> Module {
    let summary = Summary::of(program);
    let files = sources.files().iter().map(|file| file.name()).collect();
    let flags = options
        .strict
        .then_some(REPORT_FLAG)
        .into_iter()
        .chain([LANGUAGE_FLAG])
        .map(str::to_owned)
        .collect();
    let mut lowerer = Lowerer {
        program,
        modes: &program.modes,
        summary: &summary,
        sources,
        options,
        module: Module { files, flags, ..Module::default() },
        externals: FxHashMap::default(),
        statics: FxHashMap::default(),
        procedures: FxHashMap::default(),
        jobs: VecDeque::new(),
        homes: FxHashMap::default(),
        constants: constants::Pool::default(),
        builder: ProcedureBuilder::new("", Location::default(), options.cell),
        frame: Frame::new(RoutineId::MAIN, options.checks),
    };
    let main = lowerer.procedure(Job::Routine(RoutineId::MAIN));
    while let Some(job) = lowerer.jobs.pop_front() {
        lowerer.make(job);
    }
    lowerer.entry(main);
    lowerer.module
}

impl Frame {
    fn new(routine: RoutineId, checks: Checks) -> Self {
        let (environment, record) = (Operand::ZERO, Operand::ZERO);
        Self {
            routine,
            checks,
            environment,
            record,
            stamp: None,
            preloaded: None,
            updating: Vec::new(),
            trial: None,
            assumptions: loops::Assumptions::default(),
            results: FxHashSet::default(),
        }
    }
}

impl Value {
    fn shared(cells: Vec<Operand>) -> Self {
        Self { cells, holding: Holding::Shared }
    }

    /// A part of this value, which no variable may adopt.
    fn part(&self, cells: Vec<Operand>) -> Self {
        Self { cells, holding: self.holding.max(Holding::Shared) }
    }
}

impl Lowerer<'_> {
    /// The procedure for a job, which will be made if it has not been.
    fn procedure(&mut self, job: Job) -> ProcedureId {
        *self.procedures.entry(job).or_insert_with(|| {
            self.jobs.push_back(job);
            self.module.procedures.push(Procedure::default())
        })
    }

    fn make(&mut self, job: Job) {
        let (name, routine) = match job {
            Job::Routine(id) => (&*self.program.routines[id.0].name, id),
            Job::Copy(_) => ("copy.row", RoutineId::MAIN),
            Job::Assign(_) => ("assign.row", RoutineId::MAIN),
            Job::Reserve => ("reserve", RoutineId::MAIN),
        };
        let span = self.program.routines[routine.0].span;
        let is_prelude = self.sources.is_built_in(span);
        self.builder = ProcedureBuilder::new(name, self.location(span), self.options.cell);
        self.frame =
            Frame::new(routine, if is_prelude { Checks::None } else { self.options.checks });
        match job {
            Job::Routine(id) => self.routine(id),
            Job::Copy(mode) => self.copying_procedure(mode),
            Job::Assign(mode) => self.assigning_procedure(mode),
            Job::Reserve => self.reserving_procedure(),
        }
        let in_library = is_prelude || !matches!(job, Job::Routine(_));
        let is_light = !self.options.optimises_transput
            && prelude::is_light(self.sources, &self.program.routines[routine.0]);
        self.module.procedures[self.procedures[&job]] =
            Procedure { in_library, is_light, ..self.finish() };
    }

    /// Makes the procedure at which the program starts.
    fn entry(&mut self, main: ProcedureId) {
        let span = self.program.routines[RoutineId::MAIN.0].span;
        self.builder = ProcedureBuilder::new("start", self.location(span), self.options.cell);
        if let Some(digits) = self.options.precision {
            self.import("long.long.set.precision", vec![Operand::Number(digits.into())]);
        }
        self.read_long_denotations();
        self.builder.call(Operand::Procedure(main), Vec::new());
        let procedure = Procedure { is_entry: true, in_library: true, ..self.finish() };
        self.module.procedures.push(procedure);
    }

    fn finish(&mut self) -> Procedure {
        let empty = ProcedureBuilder::new("", Location::default(), self.options.cell);
        std::mem::replace(&mut self.builder, empty).finish()
    }

    fn location(&self, span: Span) -> Location {
        let file = self.sources.index_of(span);
        let (line, column) =
            self.sources.file(file).line_and_column(span.start, self.builder.location.line);
        Location { file: FileId::new(file.0), line, column }
    }

    /// Gives the code that `lower` makes the location of `span`.
    fn at<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        let location = self.location(span);
        let outer = std::mem::replace(&mut self.builder.location, location);
        let result = lower(self);
        self.builder.location = outer;
        result
    }
}
