//! The Algol 68 front end under the fuzzer.

use super::Reader;
use super::guided::{render_every_way, samples};
use super::mutate::Mutator;
use super::readers::{builds, dictionary, settings};
use crate::base::Level;
use crate::base::diagnostic::Diagnostic;
use crate::base::input::Input;
use crate::frontend::algol68::{self, Goal};
use crate::ir;
use fastrand::Rng;
use std::path::Path;

const WORDS: &str = r#"BEGIN END IF THEN ELIF ELSE FI CASE IN OUSE OUT ESAC FOR FROM BY TO DOWNTO
    WHILE UNTIL DO OD PAR EXIT GOTO GO SKIP NIL EMPTY TRUE FALSE MODE OP PRIO PROC REF FLEX STRUCT
    UNION LOC HEAP LONG SHORT INT REAL BOOL CHAR BITS BYTES STRING COMPL FORMAT FILE SEMA VOID OF AT
    IS ISNT LWB UPB ELEM ABS LENG SHORTEN ANDF ASSERT ALIEN CO COMMENT PR PRAGMAT A B 'BEGIN' .END
    ( ) [ ] [] [,] [1:0] [@0] () | |: , ; : := :=: :/=: = /= + - * / % ** +:= +=: @ $ $g$ $n(1)(d)$
    f( c( %d " "" "a" # ¢ × ≤ ↑ ⏨ 0 1 -1 9223372036854775807 9223372036854775808 1.5 .5 1e999 1e 2r1
    16rffffffffffffffffff 3r1 x x: print printf read newline stop precision é NEW MOD2 QUOTE . ,)"#;

/// A build takes hundreds of times as long as reading a file.
const ACCEPTED_FOR_EACH_BUILD: u32 = 10;

/// Every phase of the front end, and now and then the rest of the compiler. Nothing is run.
pub struct Sources {
    samples: Vec<Vec<u8>>,
    dictionary: Vec<&'static [u8]>,
}

impl Sources {
    pub fn new() -> Self {
        Self { samples: samples("tests/cases/algol68", "a68"), dictionary: dictionary(WORDS) }
    }
}

impl Reader for Sources {
    const FILE_NAME: &str = "input.a68";
    const QUICK_COUNT: u64 = 200;

    fn try_one(&self, rng: &mut Rng, path: &Path) -> bool {
        let sample = &self.samples[rng.usize(..self.samples.len())];
        let bytes =
            Mutator { samples: &self.samples, dictionary: &self.dictionary }.mutant(rng, sample);
        std::fs::write(path, &bytes).expect("a scratch file");
        let mut settings = settings(if rng.u32(..4) == 0 { 32 } else { 64 });
        let mut seldom = || rng.u32(..8) == 0;
        (settings.algol68.strict, settings.algol68.unchecked) = (seldom(), seldom());
        (settings.code.checks, settings.code.debug) = (seldom(), seldom());

        let (input, options) = (Input { path: path.to_owned(), bytes }, settings.algol68_options());
        if let Some(&goal) = [Goal::Tokens, Goal::Ast, Goal::Names].get(rng.usize(..30)) {
            algol68::analyse(&input, &options, goal);
        }
        let analysis = algol68::analyse(&input, &options, Goal::Module);
        analysis.diagnostics.iter().for_each(render_every_way);
        let has_error = analysis.diagnostics.iter().any(Diagnostic::is_error);
        assert_eq!(has_error, analysis.module.is_none(), "there is code or an error, and not both");
        let Some(module) = analysis.module else { return false };
        ir::verify(&module, settings.cell).expect("well-formed IR");
        if rng.u32(..ACCEPTED_FOR_EACH_BUILD) == 0 {
            settings.code.level = rng.choice([Level::O0, Level::O0, Level::O2]);
            assert!(builds(&settings, path), "an accepted program must build");
        }
        true
    }
}
