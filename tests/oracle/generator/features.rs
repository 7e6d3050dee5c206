//! What a program may contain. The optimiser reasons about the whole program, and one escaping
//! address turns much of it off, so each program takes only a few features.

use crate::oracle::tree::{Dialect, Word};
use fastrand::Rng;

macro_rules! features {
    ($($(#[$doc:meta])* $name:ident: $percent:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature {
            $($(#[$doc])* $name,)*
        }

        /// Each feature, and the share of programs that have it.
        const SHARES: &[(Feature, u32)] = &[$((Feature::$name, $percent),)*];
    };
}

features! {
    AddressOfGlobal: 40,
    AddressOfStatic: 30,
    AddressOfLocal: 40,
    AddressOfParameter: 20,
    AddressOfProcedure: 6,
    /// A global that no declaration names, between two that one does.
    GlobalGaps: 15,
    LocalPointers: 50,
    OuterPointers: 25,
    PointerParameters: 50,
    PointerResults: 20,
    /// Variables, parameters and results that hold only a small range.
    IndexVariables: 40,
    /// Subscripts that are in range for reasons that the compiler may not see.
    UnprovedIndexes: 25,
    /// `v!(w - v)` and `@a - @b`.
    Distances: 15,
    PointerWalks: 20,
    Lists: 12,
    Vectors: 65,
    Heap: 15,
    Aptovec: 8,
    Rows: 25,
    /// Loops without calls over vectors that may overlap what else they use.
    Kernels: 45,
    /// Loops that copy, fill, compare or search.
    Sweeps: 35,
    /// Loops that read an exposed variable, and store through an address that may be its own.
    ExposedInLoops: 15,
    Records: 15,
    InvariantDivisors: 15,
    Tables: 25,
    Strings: 20,
    WrittenConstants: 40,
    Bytes: 25,
    Fields: 20,
    Division: 40,
    Shifts: 40,
    ExtremeNumbers: 50,
    /// Numbers that the optimiser cannot work out.
    OpaqueNumbers: 75,
    Updates: 30,
    Valofs: 20,
    Switches: 25,
    WhileLoops: 30,
    Exits: 30,
    Gotos: 15,
    LabelValues: 15,
    Longjumps: 20,
    LoopsAtLimits: 15,
    AssignedCounters: 12,
    Recursion: 25,
    ProcedureValues: 30,
    ReassignedProcedures: 15,
    ManyParameters: 20,
    WrongArgumentCounts: 25,
    /// Arguments reached through the address of the first.
    Variadics: 15,
    Writef: 20,
    ReplacedWrch: 10,
    Floats: 20,
    Coroutines: 8,
    Sections: 15,
}

pub struct Features(Vec<Feature>);

impl Features {
    pub fn choose(rng: &mut Rng, dialect: Dialect, word: Word) -> Self {
        // Some programs are sparser than the shares say, and some richer.
        let scale = rng.u32(70..170);
        let chosen = SHARES.iter().filter(|&&(_, share)| rng.u32(..scale) < share);
        let exists = |feature: &Feature| match feature {
            Feature::Updates | Feature::Coroutines | Feature::Sections => dialect != Dialect::Tx2,
            Feature::Floats => matches!(word.bits, 32 | 64),
            Feature::GlobalGaps => dialect == Dialect::Classic,
            _ => true,
        };
        Self(chosen.map(|&(feature, _)| feature).filter(exists).collect())
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.0.contains(&feature)
    }
}
