//! Turns input files into sections. What a file is depends on its contents, not on its name.

use super::{Driver, Failed, codes, describe, is_standard_stream};
use crate::backend;
use crate::base::diagnostic::Diagnostic;
use crate::base::files::Disk;
use crate::base::input::Input;
use crate::frontend::algol68::Goal;
use crate::frontend::bcpl;
use crate::ir;
use crate::object::{self, CodeOptions, Contents};
use ::object::Object;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

const STANDARD_INPUT_NAME: &str = "<stdin>";

const ELF_MAGIC: &[u8] = b"\x7fELF";
const ARCHIVE_MAGIC: &[u8] = b"!<arch>\n";
/// ELF, archives, thin archives, WebAssembly, Mach-O, COFF for x86-64, DLLs from LLD and from other
/// linkers, and LLVM bitcode.
const NATIVE_MAGICS: [&[u8]; 9] = [
    ELF_MAGIC,
    ARCHIVE_MAGIC,
    b"!<thin>\n",
    b"\0asm",
    b"\xcf\xfa\xed\xfe",
    b"\x64\x86",
    b"MZx\0",
    b"MZ\x90\0",
    b"BC\xc0\xde",
];

/// What some input files amount to.
#[derive(Default)]
pub struct Inputs {
    pub sections: Vec<ir::Module>,
    /// The options of each object among them.
    pub object_options: Vec<CodeOptions>,
    /// C objects and libraries, for the system's linker.
    pub native: Vec<PathBuf>,
    /// Those of them that hold no BCPL.
    pub only_native: Vec<PathBuf>,
    /// Whole programs in LLVM IR.
    pub llvm: Vec<Input>,
    pub files_read: Vec<PathBuf>,
}

/// An input file, read but not yet compiled.
pub enum InputFile {
    Source(Input),
    Binary {
        payloads: Vec<Contents>,
        /// It may hold C code.
        is_native: bool,
    },
}

impl Inputs {
    pub fn append(&mut self, other: Self) {
        self.sections.extend(other.sections);
        self.object_options.extend(other.object_options);
        self.native.extend(other.native);
        self.only_native.extend(other.only_native);
        self.llvm.extend(other.llvm);
        self.files_read.extend(other.files_read);
    }

    /// The options that are given, with those that the objects ask for. A level that is not given
    /// comes from the objects if they all agree on one.
    pub fn code_options(&self, given: CodeOptions) -> CodeOptions {
        let objects = &self.object_options;
        let any = |wants: fn(&CodeOptions) -> bool| wants(&given) || objects.iter().any(wants);
        let first_level = objects.first().and_then(|options| options.level);
        let agreed = objects.iter().all(|options| options.level == first_level);
        CodeOptions {
            level: given.level.or(first_level.filter(|_| agreed)),
            debug: any(|options| options.debug),
            checks: any(|options| options.checks),
            args_as_input: any(|options| options.args_as_input),
            expose_globals: any(|options| options.expose_globals),
        }
    }
}

impl InputFile {
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        if is_standard_stream(path) {
            let name = Path::new(STANDARD_INPUT_NAME);
            return Self::classify(Input::read_from(name, std::io::stdin())?);
        }
        let native = read_if_native(path).map_err(|error| {
            let message = format!("cannot read `{}`: {}", path.display(), describe(&error));
            Diagnostic::new(&codes::UNREADABLE_INPUT, message)
        })?;
        Self::classify(match native {
            Some(bytes) => Input { path: path.to_owned(), bytes },
            None => Input::read(&Disk, path)?,
        })
    }

    fn classify(input: Input) -> Result<Self, Diagnostic> {
        if backend::is_llvm_program(&input) {
            return Ok(Self::Source(input));
        }
        let Input { path, bytes } = &input;
        let payloads = object::decode(bytes).map_err(|error| unusable(path, error))?;
        if bytes.starts_with(ELF_MAGIC) {
            check_elf(path, bytes)?;
        }
        if !payloads.is_empty() || has_native_magic(bytes) {
            let is_native = payloads.is_empty() || bytes.starts_with(ARCHIVE_MAGIC);
            return Ok(Self::Binary { payloads, is_native });
        }
        // Reading the remains of an object as source would give a screenful of nonsense.
        let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
        if is_named_as_binary(path) && (bytes.is_empty() || bytes.iter().any(is_binary)) {
            return Err(damaged(path, "it does not start as an object or an archive does"));
        }
        Ok(Self::Source(input))
    }
}

impl Driver<'_> {
    /// Reads every file, so that one run reports the errors of all of them.
    pub(super) fn load(self, files: &[PathBuf]) -> Result<Inputs, Failed> {
        self.observer.phase(Some("reading the source"));
        let mut inputs = Inputs::default();
        let mut outcome = Ok(());
        for path in files {
            let file = InputFile::read(path).map_err(|error| self.fail(error));
            match file.and_then(|file| self.load_file(path, file)) {
                Ok(loaded) => inputs.append(loaded),
                Err(failed) => outcome = Err(failed),
            }
        }
        outcome.map(|()| inputs)
    }

    pub(super) fn load_file(self, path: &Path, file: InputFile) -> Result<Inputs, Failed> {
        let mut inputs = Inputs::default();
        if !is_standard_stream(path) {
            inputs.files_read.push(path.to_owned());
        }
        match file {
            InputFile::Source(input) if backend::is_llvm_program(&input) => inputs.llvm.push(input),
            InputFile::Source(input) if self.settings.algol68.applies_to(path) => {
                let analysis = self.analyse_algol68(&input, Goal::Module)?;
                inputs.sections.extend(analysis.module);
                inputs.files_read.extend(analysis.files_read);
            }
            InputFile::Source(input) => {
                let output =
                    bcpl::compile(&input, &self.settings.frontend_options(self.settings.code));
                self.observer.decision(&input.path, &output.reading);
                if output.sections.is_empty() && is_c_source(&input) {
                    let message = format!("`{}` is C, not BCPL", path.display());
                    return Err(self.fail(
                        Diagnostic::new(&codes::UNREADABLE_INPUT, message)
                            .help("compile it with `cc -c`, and name the object instead"),
                    ));
                }
                self.report(&output.diagnostics)?;
                inputs.sections = output.sections;
                let included = output.files_read.into_iter().filter(|file| *file != input.path);
                inputs.files_read.extend(included);
            }
            InputFile::Binary { payloads, is_native } => {
                inputs.only_native.extend(payloads.is_empty().then(|| path.to_owned()));
                for contents in payloads {
                    self.check_fit(path, &contents).map_err(|error| self.fail(error))?;
                    inputs.object_options.push(contents.options);
                    inputs.sections.extend(contents.sections);
                }
                inputs.native.extend(is_native.then(|| path.to_owned()));
            }
        }
        Ok(inputs)
    }

    /// Constants were folded and strings laid out for one target and one width.
    pub(super) fn check_fit(self, path: &Path, contents: &Contents) -> Result<(), Diagnostic> {
        let (path, target, cell) = (path.display(), &self.settings.target.name, self.settings.cell);
        let (its_target, its_bits) = (&contents.target, contents.cell.bits);
        let (message, option) = if its_target != target {
            let message = format!(
                "`{path}` was compiled for the target {its_target}, and this build is for {target}"
            );
            (message, format!("--target {its_target}"))
        } else if contents.cell != cell {
            let message = format!(
                "`{path}` was compiled with {its_bits}-bit cells, and this build has {}-bit cells",
                cell.bits
            );
            (message, format!("--cell-bits {its_bits}"))
        } else {
            return Ok(());
        };
        Err(Diagnostic::new(&codes::MISMATCHED_OBJECT, message)
            .help(format!("compile it again, or link with `{option}`")))
    }
}

pub fn is_named_as_binary(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "o" || extension == "a")
}

/// Only a guess, for a file that has failed to compile as BCPL.
fn is_c_source(input: &Input) -> bool {
    let mut words = input.bytes.split(u8::is_ascii_whitespace);
    input.path.extension().is_some_and(|extension| extension == "c")
        && !words.any(|word| word.eq_ignore_ascii_case(b"LET"))
}

fn has_native_magic(bytes: &[u8]) -> bool {
    NATIVE_MAGICS.iter().any(|magic| bytes.starts_with(magic))
}

/// Objects and archives are not held to the size limit of source. A pipe is left unread.
fn read_if_native(path: &Path) -> std::io::Result<Option<Vec<u8>>> {
    let metadata = std::fs::metadata(path)?;
    if !metadata.is_file() && !metadata.is_dir() {
        return Ok(None);
    }
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    file.by_ref().take(ARCHIVE_MAGIC.len() as u64).read_to_end(&mut bytes)?;
    if !has_native_magic(&bytes) {
        return Ok(None);
    }
    file.read_to_end(&mut bytes)?;
    Ok(Some(bytes))
}

fn check_elf(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let file = ::object::File::parse(bytes)
        .map_err(|_| damaged(path, "it is cut short, or its ELF headers are wrong"))?;
    if file.kind() == ::object::ObjectKind::Executable {
        let message = format!("`{}` is an executable, not source or an object", path.display());
        return Err(Diagnostic::new(&codes::UNREADABLE_INPUT, message)
            .help("name the program's source files, or run the executable by itself"));
    }
    Ok(())
}

fn unusable(path: &Path, error: object::Error) -> Diagnostic {
    match error {
        object::Error::Damaged(reason) => damaged(path, &reason),
        object::Error::UnknownVersion(version) => {
            let message = format!(
                "`{}` has object format version {version}, and this compiler reads version {}",
                path.display(),
                object::VERSION
            );
            Diagnostic::new(&codes::NEWER_OBJECT, message)
                .help("compile it again, or link with the compiler that made it")
        }
    }
}

fn damaged(path: &Path, reason: &str) -> Diagnostic {
    Diagnostic::new(&codes::DAMAGED_OBJECT, format!("`{}` is damaged: {reason}", path.display()))
        .help("compile it again")
}
