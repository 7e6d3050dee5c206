//! Runs generated programs in every way, and compares what they print with the model's answer.

use super::print::Heap;
use super::tree::{Program, Word};
use super::{catching, conventions, generator, interpreter, print, reduce};
use crate::base::Level;
use crate::base::diagnostic::{self, Format, WarningLevels};
use crate::driver::{Settings, testing};
use crate::frontend::bcpl::dialect;
use crate::target::{Platform, Target};
use crate::toolchain;

/// A generated program takes milliseconds, so this is only for one that was compiled into a hang.
const MOST_CPU_SECONDS: u64 = 5;
const SEEDS_BETWEEN_REPORTS: u64 = 50;
/// A board with less RAM than this has no room for some programs, above all with `--checks`.
const AMPLE_RAM_BYTES: u32 = 4096;
const FAULTS_OF_ROOM: [&str; 2] =
    ["fault: stack overflow", "fault: the heap is too small for the library's own tables"];

#[derive(Clone, Copy, Debug)]
enum Way {
    Interpreted,
    Compiled(Level),
    /// With `--checks` and `-g`, neither of which may change a sound program.
    Checked(Level),
    /// At `-O2`, with `--expose-globals`.
    Exposed,
    /// At `-O3`, with every instruction of this processor if the target is the host.
    Native,
}

#[derive(Debug, PartialEq)]
enum Failure {
    DoesNotBuild(String),
    Misbehaves(String),
    /// A small board said that it has no room, which is a sound answer.
    NoRoom,
}

#[derive(Default)]
struct Tally {
    failed_seeds: Vec<u64>,
    builds_without_room: u64,
}

#[test]
fn generated_programs_agree_on_the_host() {
    hunt(&[64, 32, 64, 32, 36].map(|bits| Subject::new("host", bits)), 10);
}

/// `BCPL_TARGET` narrows it to one target.
#[test]
fn generated_programs_agree_under_emulation() {
    let wanted = std::env::var("BCPL_TARGET").ok();
    let mut targets = Target::built_in();
    targets.retain(|target| target.can_run() && !target.runs_natively());
    targets.retain(|target| wanted.as_ref().is_none_or(|name| *name == target.name));
    assert!(!targets.is_empty(), "BCPL_TARGET names no target that runs under an emulator");
    for target in targets {
        // Half of the programs for a 64-bit target have cells that are narrower than its pointers.
        let widths = [target.pointer_bits, target.pointer_bits.min(32)];
        hunt(&widths.map(|bits| Subject::new(&target.name, bits)), 1);
    }
}

#[test]
fn generated_programs_agree_on_the_conventions() {
    let seeds = super::seeds(4);
    for seed in seeds.clone() {
        let subject = Subject::new("host", [64, 32][seed as usize % 2]);
        let (source, expected) = conventions::generate(seed);
        for way in ways(seed) {
            let verdict = super::with_large_stack(|| subject.check_source(&source, &expected, way));
            assert_eq!(verdict, Ok(()), "seed {seed}, {way:?}:\n{source}");
        }
    }
    println!("{} programs, of which 0 disagree", seeds.count());
}

#[test]
fn every_way_notices_a_wrong_output() {
    let subject = Subject::new("host", 64);
    let (program, mut expected) = generator::generate(0, subject.word());
    expected.insert(0, b'x');
    for way in ways(0) {
        let verdict = super::with_large_stack(|| subject.check(&program, &expected, way));
        assert!(matches!(verdict, Err(Failure::Misbehaves(_))), "{way:?}: {verdict:?}");
    }
}

/// The subjects take turns. Given a single seed, it reduces a program that fails.
fn hunt(subjects: &[Subject], quick_count: u64) {
    let seeds = super::seeds(quick_count);
    let mut tally = Tally::default();
    for seed in seeds.clone() {
        let subject = &subjects[seed as usize % subjects.len()];
        let reduces = seeds.end - seeds.start == 1;
        super::with_large_stack(|| subject.try_seed(seed, reduces, &mut tally));
        let done = seed + 1 - seeds.start;
        if done.is_multiple_of(SEEDS_BETWEEN_REPORTS) || seed + 1 == seeds.end {
            let (failed, left_out) = (tally.failed_seeds.len(), tally.builds_without_room);
            println!("{done} programs, {left_out} builds without room, and {failed} disagree");
        }
    }
    let failed = tally.failed_seeds;
    assert!(failed.is_empty(), "seeds {failed:?} fail; BCPL_SEEDS=N..N+1 reduces one");
    // Each program is built at least four times, so this leaves most of the builds compared.
    assert!(tally.builds_without_room <= seeds.end - seeds.start, "too few builds had room");
}

fn ways(seed: u64) -> impl Iterator<Item = Way> {
    let extra = match seed % 21 {
        0 => Some(Way::Checked(Level::O0)),
        3 | 6 => Some(Way::Checked(Level::O2)),
        10 => Some(Way::Compiled(Level::O1)),
        14 => Some(Way::Compiled(Level::Oz)),
        17 => Some(Way::Exposed),
        19 => Some(Way::Native),
        _ => None,
    };
    let always = [Level::O0, Level::O2, Level::O3, Level::Os].map(Way::Compiled);
    [Way::Interpreted].into_iter().chain(always).chain(extra)
}

struct Subject {
    target: Target,
    bits: u32,
}

impl Subject {
    fn new(target: &str, bits: u32) -> Self {
        Self { target: Target::find(target).ok().flatten().expect("a built-in target"), bits }
    }

    fn word(&self) -> Word {
        Word { bits: self.bits, big_endian: self.bits == 36 || self.target.big_endian }
    }

    fn heap(&self) -> Heap {
        match self.target.board() {
            Some(board) if board.ram.size < AMPLE_RAM_BYTES => Heap::Small,
            _ => Heap::Ample,
        }
    }

    /// Stops at the first way that fails.
    fn try_seed(&self, seed: u64, reduces: bool, tally: &mut Tally) {
        let (program, expected) = generator::generate(seed, self.word());
        for way in ways(seed) {
            match self.check(&program, &expected, way) {
                Ok(()) => {}
                Err(Failure::NoRoom) => tally.builds_without_room += 1,
                Err(failure) => {
                    let (bits, name) = (self.bits, &self.target.name);
                    println!("seed {seed}, {bits} bits on {name}, {way:?}: {failure:?}");
                    if reduces {
                        self.print_reduced(program, way, &failure);
                    }
                    return tally.failed_seeds.push(seed);
                }
            }
        }
    }

    fn print_reduced(&self, program: Program, way: Way, failure: &Failure) {
        let fails_alike = |candidate: &Program, expected: &[u8]| {
            self.check(candidate, expected, way).is_err_and(|other| other.is_like(failure))
        };
        let reduced = reduce::reduce(program, fails_alike);
        let expected = super::model::output_of(&reduced).ok().unwrap_or_default();
        let source = print::source(&reduced, self.heap());
        println!("{source}{:?}", self.check(&reduced, &expected, way));
    }

    fn check(&self, program: &Program, expected: &[u8], way: Way) -> Result<(), Failure> {
        self.check_source(&print::source(program, self.heap()), expected, way)
    }

    fn check_source(&self, source: &str, expected: &[u8], way: Way) -> Result<(), Failure> {
        let ran = catching(|| self.run(source, way)).map_err(Failure::DoesNotBuild)?;
        let lacks_room = match &ran {
            Ok((status, output)) => {
                *status == print::NO_ROOM_STATUS || ends_for_lack_of_room(output)
            }
            Err(Failure::DoesNotBuild(errors)) => errors.contains("[does-not-fit]"),
            Err(_) => false,
        };
        if lacks_room && self.heap() == Heap::Small {
            return Err(Failure::NoRoom);
        }
        let (status, output) = ran?;
        if status == 0 && output == expected {
            return Ok(());
        }
        let (output, expected) = (output.escape_ascii(), expected.escape_ascii());
        Err(Failure::Misbehaves(format!("status {status}, output {output}; expected {expected}")))
    }

    /// Gives the exit status and the output.
    fn run(&self, source: &str, way: Way) -> Result<(i32, Vec<u8>), Failure> {
        let scratch = tempfile::tempdir().expect("a scratch folder");
        let files = [scratch.path().join("generated.b")];
        std::fs::write(&files[0], source).expect("a scratch file");
        let cell = self.target.cell(Some(self.bits)).expect("a width that the target has");
        let mut settings = Settings::new(self.target.clone(), cell);
        if self.bits == 36 {
            settings.dialect = dialect::Choice::Tx2;
        }
        settings.warnings.set(WarningLevels::ALL, diagnostic::Level::Allow);
        let level = match way {
            Way::Interpreted => {
                let linked = testing::linked(&settings, &files).map_err(Failure::DoesNotBuild)?;
                return interpreter::run(&linked, b"").map_err(Failure::Misbehaves);
            }
            Way::Compiled(level) | Way::Checked(level) => level,
            Way::Exposed => Level::O2,
            Way::Native => Level::O3,
        };
        let is_native = matches!(way, Way::Native) && self.target.platform == Platform::Host;
        settings.cpu = is_native.then(|| "native".to_owned());
        settings.code.expose_globals = matches!(way, Way::Exposed);
        settings.tags.extend(self.target.has_coroutines.then(|| print::COROUTINE_TAG.to_owned()));
        settings.code.level = Some(level);
        settings.code.checks = matches!(way, Way::Checked(_));
        settings.code.debug = settings.code.checks;
        let executable = testing::executable(&settings, &files, scratch.path())
            .map_err(Failure::DoesNotBuild)?;
        let ran = toolchain::capture(&self.target, &executable, scratch.path(), MOST_CPU_SECONDS);
        ran.map_err(|error| Failure::Misbehaves(diagnostic::render(&error, Format::Short, false)))
    }
}

impl Failure {
    /// Keeps a reduction from drifting to a program that is merely invalid.
    fn is_like(&self, other: &Self) -> bool {
        fn gist(text: &str) -> String {
            let message = text.split_once("error").map_or(text, |(_place, message)| message);
            message.chars().filter(char::is_ascii_alphabetic).take(30).collect()
        }
        match (self, other) {
            (Self::DoesNotBuild(one), Self::DoesNotBuild(other)) => gist(one) == gist(other),
            (Self::Misbehaves(_), Self::Misbehaves(_)) => true,
            _ => false,
        }
    }
}

/// Whether the last thing that a program printed, apart from a backtrace, is a fault of room.
fn ends_for_lack_of_room(output: &[u8]) -> bool {
    let output = String::from_utf8_lossy(output);
    let last = output.lines().rfind(|line| !line.starts_with("    "));
    last.is_some_and(|line| FAULTS_OF_ROOM.iter().any(|fault| line.ends_with(fault)))
}

#[test]
fn only_a_final_fault_counts_as_lack_of_room() {
    assert!(ends_for_lack_of_room(b"12 bcpl: fault: stack overflow\n"));
    assert!(ends_for_lack_of_room(b"bcpl: fault: stack overflow\n    at f\n    at start\n"));
    assert!(!ends_for_lack_of_room(b"bcpl: fault: stack overflow\n12 34\n"));
    assert!(!ends_for_lack_of_room(b"bcpl: fault: division by zero\n    at start\n"));
}
