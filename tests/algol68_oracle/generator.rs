//! The state of the generator, and the frame of every program.

use crate::model::{Jump, Machine, Meaning, Mode, Statement, Value};
use fastrand::Rng;

const FUEL: i64 = 60;
/// Strings and rows are cut to this length.
pub const LONGEST: usize = 24;

const DECLARATIONS: &str = r#"MODE INTS = FLEX [1:1] INT, PAIR = STRUCT (INT count, STRING name),
     NODE = STRUCT (INT head, LIST tail), LIST = REF NODE, CHOICE = UNION (INT, STRING, PAIR);
PROC mix = (INT sum, n) INT: (sum * 31 + n) MOD 10007;
OP DIGEST = (INT n) INT: n, DIGEST = (BOOL b) INT: ABS b,
   DIGEST = (STRING s) INT: (INT d := 0; FOR i FROM LWB s TO UPB s DO d := mix(d, ABS s[i]) OD; d),
   DIGEST = (INTS r) INT: (INT d := 0; FOR i TO UPB r DO d := mix(d, r[i]) OD; d),
   DIGEST = (PAIR p) INT: mix(count OF p, DIGEST name OF p),
   DIGEST = (LIST l) INT:
      (INT d := 0; LIST at := l;
       WHILE LIST (at) ISNT NIL DO d := mix(d, head OF at); at := tail OF at OD; d);
PROC open up = (CHOICE c) INT: (c | (INT n): n, (STRING s): DIGEST s, (PAIR p): DIGEST p);
PROC clip = (STRING s) STRING: (UPB s > 24 | s[:24] | s);
PROC join = (INTS a, b) INTS:
   ([1:UPB a + UPB b] INT c; c[:UPB a] := a; c[UPB a + 1:] := b; (UPB c > 24 | c[:24] | c));
PROC twice = (PROC (INT) INT p, INT n) INT: p(p(n));
PROC perform = (PROC VOID p) VOID: p;
"#;

#[derive(Clone, Copy)]
pub struct Identifier {
    pub slot: usize,
    pub mode: Mode,
    pub is_variable: bool,
}

/// A routine that the program has declared, with one parameter of any mode.
#[derive(Clone)]
pub struct Routine<T> {
    pub name: String,
    pub parameter: Identifier,
    pub body: Meaning<T>,
}

/// What the current range can see.
#[derive(Clone, Default)]
pub struct Scope {
    pub identifiers: Vec<Identifier>,
    /// The routines that have no side effects, each with the mode that it yields.
    pub functions: Vec<(Mode, Routine<Value>)>,
    pub procedures: Vec<Routine<Result<(), Jump>>>,
    pub labels: Vec<usize>,
}

pub struct Generator {
    pub rng: Rng,
    pub scope: Scope,
    names: usize,
}

impl Generator {
    /// Returns a number that no other identifier or label has.
    pub fn fresh(&mut self) -> usize {
        self.names += 1;
        self.names - 1
    }

    pub fn declare(&mut self, mode: Mode, is_variable: bool) -> Identifier {
        let identifier = Identifier { slot: self.fresh(), mode, is_variable };
        self.scope.identifiers.push(identifier);
        identifier
    }

    /// Generates something in a range of its own.
    pub fn in_range<T>(&mut self, generate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let result = generate(self);
        self.scope = outer;
        result
    }

    pub fn any_mode(&mut self) -> Mode {
        Mode::ALL[self.rng.usize(..Mode::ALL.len())]
    }

    pub fn identifier(&mut self, is_wanted: impl Fn(&Identifier) -> bool) -> Option<Identifier> {
        let found: Vec<_> = self.scope.identifiers.iter().copied().filter(is_wanted).collect();
        self.rng.choice(found)
    }
}

impl std::fmt::Display for Identifier {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "v{}", self.slot)
    }
}

/// Returns a program's text, and what it must print.
pub fn program(seed: u64) -> (String, String) {
    let mut generator = Generator { rng: Rng::with_seed(seed), scope: Scope::default(), names: 0 };
    let body: Statement = generator.range(&Mode::ALL, 12, 3);
    let slots = vec![Value::Empty; generator.names];
    let mut machine = Machine { slots, fuel: FUEL, output: String::new() };
    assert!(body.run(&mut machine).is_ok(), "every jump lands");
    (format!("BEGIN\n{DECLARATIONS}INT fuel := {FUEL};\n{body}\nEND\n"), machine.output)
}
