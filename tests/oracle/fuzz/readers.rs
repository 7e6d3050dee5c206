//! The readers under test, with their samples and dictionaries.

use super::Reader;
use super::guided::{render_every_way, samples};
use super::mutate::Mutator;
use crate::base::Level;
use crate::base::cell::CellFormat;
use crate::base::diagnostic::Diagnostic;
use crate::base::input::Input;
use crate::driver::{Settings, testing};
use crate::frontend::bcpl;
use crate::frontend::bcpl::dialect;
use crate::ir::{self, Id};
use crate::object::{self, CodeOptions, Contents};
use crate::oracle::tree::Word;
use crate::oracle::{generator, interpreter, print};
use crate::target::Target;
use fastrand::Rng;
use std::path::{Path, PathBuf};

const BCPL_WORDS: &str = r#"LET AND BE VEC VALOF RESULTIS TABLE MANIFEST STATIC GLOBAL EXTERNAL
    SECTION NEEDS GET IF UNLESS TEST THEN DO ELSE OR WHILE UNTIL REPEAT REPEATWHILE REPEATUNTIL FOR
    TO BY SWITCHON INTO CASE DEFAULT ENDCASE BREAK LOOP RETURN FINISH GOTO SKIP MATCH EVERY NEXT EXIT
    FLT FIX FLOAT ABS #ABS REM MOD XOR EQV NEQV NOT LV RV LH RH Q1 Q4 EQ LS GR LSHIFT SLCT OF TRUE
    FALSE NIL BITSPERBCPLWORD $( $) $(a $)a { } {1 }1 ( ) [ ] , ,, ; : :: := +:= !:= #:= = ~= < <= <<
    >> <> + - * / % ! @ ? & | || ~ \ /\ \/ -> => .. . # #+ #* #< #X #B #O #( → Σ ∧ ∨ ^ " ' *n *x *#
    *## *" *' // /* */ $$t $$t:= $<t $>t $~t $<t' 0 1 -1 36 64 255 256 32768 2147483648 34359738368
    9223372036854775807 9223372036854775808 #XFFFFFFFFFFFFFFFFF 1.5 .5 1e999 1e- 1_ "" "libhdr"
    "input.b" "%n%s%" "word_f(word,...)" x x: start writef level longjump aptovec sys “ é 　"#;
const TOML_WORDS: &str = r#"= [ ] [[ ]] { } , . " ' """ # true false 0 1 -1 8 16 32 64 0x 0xffffffff
    0x100000000 9223372036854775807 1.5 "" "0K" "4096M" "99999999999G" "-1K" [] {} "board.toml"
    "microbit" "msp430-sim" inherits version é \u0000"#;
const AWKWARD_BYTES: [&[u8]; 12] = [
    b"\n",
    b"\r",
    b"\0",
    b"\x0c",
    b"\x1a",
    b"\x1b[2J",
    b"\xff\xfe",
    b"\xef\xbb\xbf",
    b"\x7f",
    b"\x80\x01",
    b"\xff\xff\xff\xff\x0f",
    b"\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01",
];

/// A build takes hundreds of times as long as reading a file.
const ACCEPTED_FOR_EACH_BUILD: u32 = 25;

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn dictionary(words: &'static str) -> Vec<&'static [u8]> {
    words.split_ascii_whitespace().map(str::as_bytes).chain(AWKWARD_BYTES).collect()
}

pub fn settings(bits: u32) -> Settings {
    let mut settings = Settings::new(Target::host(), CellFormat { bits, big_endian: bits == 36 });
    if bits == 36 {
        settings.dialect = dialect::Choice::Tx2;
    }
    settings
}

fn compile(settings: &Settings, path: &Path, bytes: Vec<u8>) -> bcpl::Output {
    let input = Input { path: path.to_owned(), bytes };
    bcpl::compile(&input, &testing::frontend_options(settings))
}

/// Whatever gets past the readers must be code that LLVM accepts.
fn is_built<T>(outcome: Result<T, String>) -> bool {
    outcome.inspect_err(|errors| assert!(!errors.contains("[code-generation]"), "{errors}")).is_ok()
}

pub fn builds(settings: &Settings, path: &Path) -> bool {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    is_built(testing::executable(settings, &[path.to_owned()], scratch.path()))
}

/// The lexer, the parser and the checker, in every dialect.
pub struct Sources {
    usual: Vec<Vec<u8>>,
    tx2: Vec<Vec<u8>>,
    dictionary: Vec<&'static [u8]>,
}

impl Sources {
    pub fn new() -> Self {
        let is_tx2 = |text: &Vec<u8>| memchr::memmem::find(text, b"--dialect tx2").is_some();
        let (mut tx2, mut usual): (Vec<_>, _) =
            samples("tests/cases", "b").into_iter().partition(is_tx2);
        for seed in 0..10 {
            let generated = |bits| generator::generate(seed, Word { bits, big_endian: true }).0;
            usual.push(print::source(&generated(16), print::Heap::Ample).into_bytes());
            tx2.push(print::source(&generated(36), print::Heap::Ample).into_bytes());
        }
        Self { usual, tx2, dictionary: dictionary(BCPL_WORDS) }
    }

    fn write_mutant(&self, rng: &mut Rng, path: &Path) -> (Settings, Vec<u8>) {
        let mut settings = settings([16, 32, 32, 64, 64, 36][rng.usize(..6)]);
        // Now and then a file is in the wrong dialect.
        let samples =
            if (settings.cell.bits == 36) == (rng.u32(..20) > 0) { &self.tx2 } else { &self.usual };
        if settings.cell.bits != 36 {
            use dialect::Choice::{Auto, Classic, Modern};
            settings.dialect = [Auto, Auto, Auto, Classic, Modern][rng.usize(..5)];
        }
        settings.omit_dead_code = rng.u32(..10) == 0;
        let sample = &samples[rng.usize(..samples.len())];
        let bytes = Mutator { samples, dictionary: &self.dictionary }.mutant(rng, sample);
        std::fs::write(path, &bytes).expect("a scratch file");
        (settings, bytes)
    }
}

impl Reader for Sources {
    const FILE_NAME: &str = "input.b";
    const QUICK_COUNT: u64 = 400;

    fn try_one(&self, rng: &mut Rng, path: &Path) -> bool {
        let (settings, bytes) = self.write_mutant(rng, path);
        if rng.u32(..10) == 0 {
            let input = Input { path: path.to_owned(), bytes: bytes.clone() };
            bcpl::dump_tokens(&input, &testing::frontend_options(&settings));
            bcpl::dump_ast(&input, &testing::frontend_options(&settings));
        }
        let output = compile(&settings, path, bytes);
        output.diagnostics.iter().for_each(render_every_way);
        for section in &output.sections {
            ir::verify(section, settings.cell).expect("well-formed IR");
        }
        let has_error = output.diagnostics.iter().any(Diagnostic::is_error);
        assert!(!has_error || output.sections.is_empty(), "code despite an error");
        !has_error
    }
}

/// Every phase, on the strange programs that the front end accepts. They are not run.
pub struct Programs(pub Sources);

impl Reader for Programs {
    const FILE_NAME: &str = "input.b";
    const QUICK_COUNT: u64 = 40;

    fn try_one(&self, rng: &mut Rng, path: &Path) -> bool {
        let (mut settings, _) = self.0.write_mutant(rng, path);
        if settings.cell.bits == 16 {
            settings.target = Target::find("msp430-sim").ok().flatten().expect("a built-in target");
        }
        settings.code.level = rng.choice([Level::O0, Level::O2, Level::Os]);
        (settings.code.checks, settings.code.debug) = (rng.u32(..5) == 0, rng.u32(..5) == 0);
        builds(&settings, path)
    }
}

pub struct Boards {
    samples: Vec<Vec<u8>>,
    dictionary: Vec<&'static [u8]>,
}

impl Boards {
    pub fn new() -> Self {
        let mut samples = samples("lib/boards", "toml");
        samples.push(b"version = 1\ninherits = \"microbit\"\n".to_vec());
        Self { samples, dictionary: dictionary(TOML_WORDS) }
    }
}

impl Reader for Boards {
    const FILE_NAME: &str = "board.toml";
    const QUICK_COUNT: u64 = 500;

    fn try_one(&self, rng: &mut Rng, path: &Path) -> bool {
        let Self { samples, dictionary } = self;
        let sample = &samples[rng.usize(..samples.len())];
        std::fs::write(path, Mutator { samples, dictionary }.mutant(rng, sample)).expect("a file");
        let found = Target::find(path.to_str().expect("a plain path"));
        let Ok(Some(target)) = found.inspect_err(render_every_way) else { return false };
        if rng.u32(..ACCEPTED_FOR_EACH_BUILD) == 0 {
            let cell = target.cell(None).expect("the pointer's width");
            builds(&Settings::new(target, cell), &in_repository("examples/hello.b"));
        }
        true
    }
}

fn object_contents(source: Vec<u8>) -> Contents {
    let settings = settings(64);
    let sections = compile(&settings, Path::new("sample.b"), source).sections;
    let (target, options) = (settings.target.name.clone(), CodeOptions::default());
    Contents { target, cell: settings.cell, options, sections }
}

pub struct Objects {
    bodies: Vec<Vec<u8>>,
}

impl Objects {
    pub fn new() -> Self {
        let body = |source| object::body(&object_contents(source));
        let folders = ["tests/cases/standard", "tests/cases/packets"];
        Self { bodies: folders.iter().flat_map(|it| samples(it, "b")).map(body).collect() }
    }
}

impl Reader for Objects {
    const FILE_NAME: &str = "input.o";
    const QUICK_COUNT: u64 = 1000;

    fn try_one(&self, rng: &mut Rng, path: &Path) -> bool {
        let mutator = Mutator { samples: &self.bodies, dictionary: &AWKWARD_BYTES };
        let body = &self.bodies[rng.usize(..self.bodies.len())];
        // Sealing after the damage repairs the checksum, so that the decoder is reached.
        let file = match rng.u32(..5) {
            0 => mutator.mutant(rng, &object::seal(body)),
            _ => object::seal(&mutator.mutant(rng, body)),
        };
        std::fs::write(path, &file).expect("a scratch file");
        let Ok(payloads) = object::decode(&file) else { return false };
        // Printing follows every index, so it panics at one that the verifier let through.
        let mut sections = payloads.iter().flat_map(|contents| &contents.sections);
        assert!(sections.all(|section| !section.to_string().is_empty()));
        if rng.u32(..ACCEPTED_FOR_EACH_BUILD) == 0 {
            let mut settings = settings(64);
            settings.code.level = rng.choice([Level::O0, Level::O2]);
            is_built(testing::object(&settings, &[path.to_owned()]));
        }
        true
    }
}

#[test]
fn an_object_with_gaps_in_its_values_is_compacted_and_runs() {
    let source = br#"GET "libhdr"
        LET f(a, b) = a = 0 -> b, a * b + f(a - 1, b + 1)
        LET start() BE writef("%n %n", f(3, 4), f(1, 9))"#;
    let mut contents = object_contents(source.to_vec());
    for procedure in contents.sections[0].procedures.values_mut() {
        procedure.value_count = u32::MAX;
        procedure.for_each_value_mut(|value| *value = ir::Value::new(value.index() * 1_000_003));
    }
    let file = object::encode(&contents);
    for procedure in object::decode(&file).expect("an object")[0].sections[0].procedures.values() {
        assert_eq!(procedure.value_count as usize, procedure.instructions().count());
    }
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let path = scratch.path().join("gaps.o");
    std::fs::write(&path, file).expect("a scratch file");
    let linked = testing::linked(&settings(64), &[path]).expect("a program");
    assert_eq!(interpreter::run(&linked, b""), Ok((0, b"35 19".to_vec())));
}
