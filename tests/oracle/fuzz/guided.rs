//! The readers that the coverage-guided fuzzer in `tests/fuzz` can feed. To add one, write its
//! function and give it a row in [`READERS`].
//!
//! Each takes any bytes, tells whether it accepted them, and panics only if the compiler is at
//! fault. An input's length chooses the options, so that any file will serve as a sample.

use crate::base::Level;
use crate::base::cell::CellFormat;
use crate::base::diagnostic::{self, Diagnostic, Format};
use crate::base::files::Disk;
use crate::base::input::Input;
use crate::cli::Project;
use crate::driver::{Settings, testing};
use crate::frontend::algol68::{self, Goal};
use crate::frontend::bcpl::dialect::Choice;
use crate::frontend::bcpl::{self, svd};
use crate::target::Target;
use crate::{ide, ir, object};
use std::path::{Path, PathBuf};

/// Something that reads users' files.
pub struct Reader {
    /// How `ci/fuzz` names it.
    pub name: &'static str,
    /// Inputs to start from. It accepts at least one.
    pub samples: fn() -> Vec<Vec<u8>>,
    /// Its second argument is an empty folder.
    read: fn(&[u8], &Path) -> bool,
}

/// Every reader.
pub const READERS: &[Reader] = &[
    Reader { name: "bcpl", samples: bcpl_samples, read: bcpl_source },
    Reader { name: "bcpl-optimiser", samples: bcpl_samples, read: bcpl_program },
    Reader { name: "algol68", samples: algol68_samples, read: algol68_source },
    Reader { name: "algol68-optimiser", samples: algol68_samples, read: algol68_program },
    Reader { name: "formatter", samples: bcpl_samples, read: formatted_source },
    Reader { name: "object", samples: object_samples, read: section_object },
    Reader { name: "board", samples: || samples("lib/boards", "toml"), read: board_file },
    Reader { name: "project", samples: || vec![PROJECT.into()], read: project_file },
    Reader { name: "svd", samples: || samples("tests/boards", "svd"), read: svd_file },
    Reader { name: "cache", samples: || vec![vec![0; 40]], read: cache_entry },
];

/// As much as the command line gives the compiler. The tests' interpreter recurses too.
pub const STACK_BYTES: usize = 256 << 20;

const PROJECT: &str = r#"version = 1
files = ["main.b"]
target = "microbit"
optimise = "s"
debug = true
cell-bits = 32
include = ["."]
define = ["TAG", "size=3"]
"#;

impl Reader {
    /// Reads one input.
    pub fn accepts(&self, bytes: &[u8]) -> bool {
        let folder = tempfile::tempdir().expect("a scratch folder");
        with_large_stack(|| (self.read)(bytes, folder.path()))
    }
}

/// Runs `work` on a stack of [`STACK_BYTES`].
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        thread.expect("a thread").join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// The files with this extension below a folder of the repository, in order of name.
pub fn samples(folder: &str, extension: &str) -> Vec<Vec<u8>> {
    let mut pending = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)];
    let mut paths = Vec::new();
    while let Some(path) = pending.pop() {
        if let Ok(entries) = path.read_dir() {
            pending.extend(entries.map(|entry| entry.expect("a folder entry").path()));
        } else if path.extension().is_some_and(|it| it == extension) {
            paths.push(path);
        }
    }
    paths.sort();
    assert!(!paths.is_empty(), "no samples in {folder}");
    paths.iter().map(|path| std::fs::read(path).expect("a sample")).collect()
}

/// Panics unless a diagnostic renders as valid JSON, and as text without control characters.
pub fn render_every_way(diagnostic: &Diagnostic) {
    let short = diagnostic::render(diagnostic, Format::Short, false);
    let human = diagnostic::render(diagnostic, Format::Human, false);
    let is_raw = |letter: char| letter.is_control() && !matches!(letter, '\n' | '\t');
    assert!(!short.contains(is_raw) && !human.contains(is_raw), "a control character: {human:?}");
    let json = diagnostic::render(diagnostic, Format::Json, false);
    serde_json::from_str::<serde_json::Value>(&json).expect("well-formed JSON");
}

fn bcpl_samples() -> Vec<Vec<u8>> {
    samples("tests/cases", "b")
}

fn algol68_samples() -> Vec<Vec<u8>> {
    samples("tests/cases/algol68", "a68")
}

fn object_samples() -> Vec<Vec<u8>> {
    let files = samples("tests/cli/version-1", "o");
    let payloads = files.iter().flat_map(|file| object::decode(file).expect("a sound object"));
    payloads.map(|contents| object::body(&contents)).collect()
}

fn save(bytes: &[u8], folder: &Path, name: &str) -> PathBuf {
    let path = folder.join(name);
    std::fs::write(&path, bytes).expect("a scratch file");
    path
}

fn input(bytes: &[u8], folder: &Path, name: &str) -> Input {
    Input { path: folder.join(name), bytes: bytes.to_vec() }
}

/// The lists' lengths have no common factor, so every combination arises.
fn settings_for(bytes: &[u8], widths: [u32; 3]) -> Settings {
    use Choice::{Auto, Classic, Modern};
    let length = bytes.len();
    let cell = CellFormat { bits: widths[length % 3], big_endian: false };
    let mut settings = Settings::new(Target::host(), cell);
    settings.dialect = [Auto, Auto, Auto, Classic, Modern][length % 5];
    settings.code.level = Some([Level::O2, Level::O0, Level::O2, Level::Os][length % 4]);
    settings.code.checks = length.is_multiple_of(7);
    settings
}

fn bcpl_settings(bytes: &[u8], widths: [u32; 3]) -> Settings {
    let mut settings = settings_for(bytes, widths);
    if memchr::memmem::find(bytes, b"--dialect tx2").is_some() {
        settings.dialect = Choice::Tx2;
        settings.cell = CellFormat { bits: 36, big_endian: true };
    }
    settings
}

/// Holds a front end to its promise: sound code, or an error and no code.
fn judge(diagnostics: &[Diagnostic], modules: &[ir::Module], cell: CellFormat) -> bool {
    diagnostics.iter().for_each(render_every_way);
    modules.iter().for_each(|module| ir::verify(module, cell).expect("well-formed IR"));
    let has_error = diagnostics.iter().any(Diagnostic::is_error);
    assert!(!has_error || modules.is_empty(), "code despite an error");
    !has_error
}

fn bcpl_source(bytes: &[u8], folder: &Path) -> bool {
    let settings = bcpl_settings(bytes, [64, 32, 16]);
    let options = testing::frontend_options(&settings);
    let output = bcpl::compile(&input(bytes, folder, "input.b"), &options);
    judge(&output.diagnostics, &output.sections, settings.cell)
}

/// The optimiser verifies its own result.
fn bcpl_program(bytes: &[u8], folder: &Path) -> bool {
    let settings = bcpl_settings(bytes, [64, 32, 64]);
    testing::prepared(&settings, &[save(bytes, folder, "input.b")]).is_ok()
}

fn algol68_source(bytes: &[u8], folder: &Path) -> bool {
    let mut settings = settings_for(bytes, [64, 32, 64]);
    settings.algol68.strict = bytes.len().is_multiple_of(5);
    let source = input(bytes, folder, "input.a68");
    let analysis = algol68::analyse(&source, &settings.algol68_options(), Goal::Module);
    judge(&analysis.diagnostics, analysis.module.as_slice(), settings.cell)
}

fn algol68_program(bytes: &[u8], folder: &Path) -> bool {
    let mut settings = settings_for(bytes, [64, 32, 64]);
    settings.algol68.is_used = true;
    testing::prepared(&settings, &[save(bytes, folder, "input.a68")]).is_ok()
}

fn formatted_source(bytes: &[u8], folder: &Path) -> bool {
    let options = testing::frontend_options(&bcpl_settings(bytes, [64; 3]));
    let format = |bytes: &[u8]| ide::format(&input(bytes, folder, "input.b"), &options);
    let formatted = format(bytes).inspect_err(|errors| errors.iter().for_each(render_every_way));
    let Ok(once) = formatted else { return false };
    assert!(format(&once).is_ok_and(|twice| twice == once), "formatting again makes a change");
    true
}

/// The body is given a true checksum, so that the decoder is reached.
fn section_object(body: &[u8], _: &Path) -> bool {
    let Ok(payloads) = object::decode(&object::seal(body)) else { return false };
    // Printing follows every index, so it panics at one that the verifier let through.
    let mut sections = payloads.iter().flat_map(|contents| &contents.sections);
    sections.all(|section| !section.to_string().is_empty())
}

fn board_file(bytes: &[u8], folder: &Path) -> bool {
    let path = save(bytes, folder, "board.toml");
    Target::find(path.to_str().expect("a plain path")).inspect_err(render_every_way).is_ok()
}

fn project_file(bytes: &[u8], folder: &Path) -> bool {
    save(b"", folder, "main.b");
    Project::read(&save(bytes, folder, "bcpl.toml"), &Disk).inspect_err(render_every_way).is_ok()
}

fn svd_file(bytes: &[u8], folder: &Path) -> bool {
    let Ok(header) = svd::header(&String::from_utf8_lossy(bytes)) else { return false };
    let settings = Settings::new(Target::host(), CellFormat { bits: 64, big_endian: false });
    let options = testing::frontend_options(&settings);
    let output = bcpl::check(&input(header.as_bytes(), folder, "chip.h"), &options);
    assert!(!output.diagnostics.iter().any(Diagnostic::is_error), "a bad header:\n{header}");
    true
}

/// The input gives the entry's new length, and the bits of it to flip.
fn cache_entry(flips: &[u8], folder: &Path) -> bool {
    // With its length and the checksum, this takes as many bytes as the sample has.
    const VALUE: &str = "what a build would keep";
    let found = testing::cached(folder, VALUE, |path| {
        let entry = std::fs::read(path).expect("the entry");
        let pairs = flips.iter().zip(entry.iter().cycle());
        let damaged: Vec<_> = pairs.map(|(flip, byte)| flip ^ byte).collect();
        std::fs::write(path, damaged).expect("the damaged entry");
    });
    found.inspect(|value| assert_eq!(value, VALUE)).is_some()
}

#[test]
fn each_reader_tells_good_input_from_bad() {
    for reader in READERS {
        let name = reader.name;
        assert!((reader.samples)().iter().any(|sample| reader.accepts(sample)), "{name}");
        assert!(!reader.accepts(b"LET = ("), "{name}");
    }
}
