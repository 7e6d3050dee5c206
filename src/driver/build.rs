//! `bcpl build`: which phases each kind of output takes, and what it is called.

use super::inputs::{InputFile, Inputs};
use super::outputs::Outputs;
use super::phases::{Product, kind_for_reading};
use super::{Driver, Failed, Observer, STANDARD_STREAM, codes, dependencies, is_standard_stream};
use crate::backend;
use crate::base::Level;
use crate::base::diagnostic::Diagnostic;
use crate::base::input::Input;
use crate::frontend::algol68::Goal;
use crate::frontend::bcpl;
use crate::middle::merge;
use crate::object::{self, Contents};
use crate::target::{LinkerKind, Target};
use crate::toolchain::{self, ImageFormat};
use std::ffi::{OsStr, OsString};
use std::mem::take;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    Executable,
    Object,
    Assembly,
    LlvmIr,
    LlvmBitcode,
    StaticLibrary,
    SharedLibrary,
    CellIr,
    Ast,
    Tokens,
    Names,
}

/// What to build, and where to put it.
pub struct Request {
    /// At least one.
    pub files: Vec<PathBuf>,
    pub emit: Emit,
    pub output: Option<PathBuf>,
    pub header: Option<PathBuf>,
    pub dep_file: Option<PathBuf>,
    pub map: Option<PathBuf>,
    pub size: bool,
    pub without_library: bool,
    /// The project file that all this came from, which is an input too.
    pub project: Option<PathBuf>,
}

/// One output in the making, with whatever goes beside it.
pub(super) struct Job<'a> {
    pub request: &'a Request,
    pub files: &'a [PathBuf],
    pub path: PathBuf,
    pub outputs: &'a mut Outputs,
}

type Dump = fn(&Input, &bcpl::Options) -> (String, Vec<Diagnostic>);

impl Request {
    fn uses_standard_output(&self) -> bool {
        let paths = [&self.output, &self.dep_file, &self.map];
        paths.into_iter().flatten().any(|path| is_standard_stream(path))
    }
}

impl Emit {
    fn default_path(self, first_file: &Path, target: &Target) -> PathBuf {
        let (prefix, suffix) = match self {
            Self::Executable => ("", target.linker.map_or("", |linker| &linker.executable_suffix)),
            Self::Object => ("", ".o"),
            Self::Assembly => ("", ".s"),
            Self::LlvmIr => ("", ".ll"),
            Self::LlvmBitcode => ("", ".bc"),
            Self::StaticLibrary => ("lib", ".a"),
            Self::SharedLibrary => match target.linker {
                Some(linker) if linker.kind == LinkerKind::Coff => ("", &*linker.shared_suffix),
                linker => ("lib", linker.map_or("", |linker| &linker.shared_suffix)),
            },
            Self::CellIr => ("", ".cell-ir"),
            Self::Ast => ("", ".ast"),
            Self::Tokens => ("", ".tokens"),
            Self::Names => ("", ".names"),
        };
        OsString::from_iter([prefix.as_ref(), stem(first_file), suffix.as_ref()]).into()
    }
}

pub fn stem(file: &Path) -> &OsStr {
    file.file_stem().filter(|_| !is_standard_stream(file)).unwrap_or("stdin".as_ref())
}

impl Driver<'_> {
    pub fn build(self, request: &Request) -> Result<(), Failed> {
        let is_one_for_each = request.emit == Emit::Object && request.output.is_none();
        let group_size = if is_one_for_each { 1 } else { request.files.len() };
        let mut outputs = Outputs::default();
        let mut rules = Vec::new();
        let mut files_read = Vec::new();
        let mut outcome = Ok(());
        for files in request.files.chunks(group_size) {
            let path = request
                .output
                .clone()
                .unwrap_or_else(|| request.emit.default_path(&files[0], &self.settings.target));
            match self.make(Job { request, files, path: path.clone(), outputs: &mut outputs }) {
                Ok(mut read) => {
                    read.extend(self.settings.target.board_files().iter().cloned());
                    read.extend(request.project.clone());
                    rules.extend(dependencies::rules(&path, &read, files));
                    files_read.extend(read);
                }
                Err(failed) => outcome = Err(failed),
            }
        }
        outcome?;
        if let Some(path) = &request.dep_file {
            outputs.add(path, rules);
        }
        if request.files.iter().any(|file| is_standard_stream(file)) {
            // The shell may have connected it to the very file that is to be written.
            files_read.push("/dev/stdin".into());
        }
        self.observer.phase(None);
        outputs.write(&files_read).map_err(|error| self.fail(error))
    }

    /// Gives the files that were read.
    fn make(self, mut job: Job) -> Result<Vec<PathBuf>, Failed> {
        let mut inputs = match job.request.emit {
            Emit::Ast | Emit::Tokens | Emit::Names => Inputs::default(),
            Emit::Object => self.load(job.files)?,
            _ => self.load_program(job.files)?,
        };
        if !matches!(job.request.emit, Emit::Executable | Emit::SharedLibrary) {
            self.judge(inputs.only_native.iter().map(|path| unused(path)).collect())?;
        }
        let bytes = match job.request.emit {
            Emit::Object | Emit::StaticLibrary | Emit::SharedLibrary | Emit::CellIr
                if !inputs.llvm.is_empty() =>
            {
                return Err(self.refuse_llvm(&inputs, "give this kind of output"));
            }
            Emit::Object | Emit::StaticLibrary | Emit::SharedLibrary if inputs.has_algol68() => {
                return Err(self.refuse_algol68_part());
            }
            Emit::Executable => self.executable(&mut job, &mut inputs)?,
            Emit::Object => self.object(&mut inputs)?,
            Emit::Assembly => self.listing(&job, &mut inputs, backend::Output::Assembly)?,
            Emit::LlvmIr => self.listing(&job, &mut inputs, backend::Output::LlvmIr)?,
            Emit::LlvmBitcode => self.listing(&job, &mut inputs, backend::Output::LlvmBitcode)?,
            Emit::StaticLibrary => self.static_library(&mut job, &mut inputs)?,
            Emit::SharedLibrary => self.shared_library(&mut job, &mut inputs)?,
            Emit::CellIr => self.cell_ir(&job, &mut inputs)?,
            Emit::Ast => self.dump(&job, &mut inputs, bcpl::dump_ast, Goal::Ast)?,
            Emit::Tokens => self.dump(&job, &mut inputs, bcpl::dump_tokens, Goal::Tokens)?,
            Emit::Names => self.dump(&job, &mut inputs, bcpl::dump_names, Goal::Names)?,
        };
        if job.request.emit == Emit::Executable && self.image_format(&job.path).is_none() {
            job.outputs.add_executable(&job.path, bytes);
        } else {
            job.outputs.add(&job.path, bytes);
        }
        Ok(inputs.files_read)
    }

    fn executable(self, job: &mut Job, inputs: &mut Inputs) -> Result<Vec<u8>, Failed> {
        let target = &self.settings.target;
        let code = inputs.code_options(self.settings.code);
        let objects = self.program_objects(inputs, code)?;
        inputs.files_read.extend(self.linker_inputs());
        let scratch = self.scratch()?;
        let read = |path: &Path| scratch.read(path).map_err(|error| self.fail(error));
        let map = job.request.map.as_ref().map(|_| scratch.path().join("report.map"));
        let executable =
            read(&self.link_natively(&objects, inputs, map.as_deref(), scratch.path())?)?;
        if let Some((wanted, made)) = job.request.map.as_ref().zip(map) {
            job.outputs.add(wanted, read(&made)?);
        }
        if job.request.size {
            let table = toolchain::size_report(target, &executable);
            if job.request.uses_standard_output() {
                self.observer.sizes(&table);
            } else {
                job.outputs.add(Path::new(STANDARD_STREAM), table.into_bytes());
            }
        }
        match self.image_format(&job.path) {
            Some(format) => {
                toolchain::image(target, &executable, format).map_err(|error| self.fail(error))
            }
            None => Ok(executable),
        }
    }

    fn image_format(self, path: &Path) -> Option<ImageFormat> {
        ImageFormat::from_path(path).filter(|_| self.settings.target.is_board())
    }

    /// The final link uses only the payload. Machine code is for another linker, so it is made
    /// only for what could be a whole program, and for a target that we cannot link ourselves.
    fn object(self, inputs: &mut Inputs) -> Result<Vec<u8>, Failed> {
        let (target, exports) = (&self.settings.target, &self.settings.exports);
        let code = inputs.code_options(self.settings.code);
        let contents = Contents {
            target: target.name.clone(),
            cell: self.settings.cell,
            options: code,
            sections: take(&mut inputs.sections),
        };
        let payload = object::encode(&contents);
        if bcpl::program::defines_start(&contents.sections) || !target.can_link() {
            let alone = Driver { observer: &Withheld::new(self), ..self };
            let prepared = alone
                .link(contents.sections, code, merge::Kind::Open, exports)
                .and_then(|program| alone.prepare(program, code));
            match prepared {
                Ok(prepared) => {
                    let product = Product { payload: Some(&payload), ..Product::OBJECT };
                    return self.generate(&prepared, code, product);
                }
                Err(failed) if !target.can_link() => return Err(failed),
                Err(Failed) => {}
            }
        }
        backend::payload_object(target, &payload).map_err(|error| self.fail(error))
    }

    fn listing(
        self,
        job: &Job,
        inputs: &mut Inputs,
        output: backend::Output,
    ) -> Result<Vec<u8>, Failed> {
        if !inputs.llvm.is_empty() {
            return match job.request.without_library {
                true => Err(self.refuse_llvm(inputs, "be parted from the library")),
                false => self.generate_from_llvm(inputs, output),
            };
        }
        let code = inputs.code_options(self.settings.code);
        let kind = kind_for_reading(&inputs.sections);
        let program = self.link(take(&mut inputs.sections), code, kind, &self.settings.exports)?;
        let without_library = job.request.without_library;
        let product = Product { output, without_library, ..Product::OBJECT };
        self.generate(&self.prepare(program, code)?, code, product)
    }

    fn cell_ir(self, job: &Job, inputs: &mut Inputs) -> Result<Vec<u8>, Failed> {
        let code = inputs.code_options(self.settings.code);
        if code.level == Some(Level::O0) {
            let texts: Vec<_> = inputs.sections.iter().map(ToString::to_string).collect();
            return Ok(texts.join("\n").into_bytes());
        }
        let kind = kind_for_reading(&inputs.sections);
        let program = self.link(take(&mut inputs.sections), code, kind, &self.settings.exports)?;
        let prepared = self.prepare(program, code)?;
        let text = if job.request.without_library {
            format!("{prepared:#}")
        } else {
            prepared.to_string()
        };
        Ok(text.into_bytes())
    }

    /// Works on source that has no meaning, as long as it can be scanned or parsed.
    fn dump(
        self,
        job: &Job,
        inputs: &mut Inputs,
        dump: Dump,
        goal: Goal,
    ) -> Result<Vec<u8>, Failed> {
        let options = self.settings.frontend_options(self.settings.code);
        let mut text = String::new();
        for path in job.files {
            match InputFile::read(path).map_err(|error| self.fail(error))? {
                InputFile::Source(input) if self.settings.algol68.applies_to(path) => {
                    let analysis = self.analyse_algol68(&input, goal)?;
                    text += &analysis.listing;
                    inputs.files_read.extend(analysis.files_read);
                }
                InputFile::Source(input) => {
                    let (dumped, diagnostics) = dump(&input, &options);
                    self.report(&diagnostics)?;
                    text += &dumped;
                    inputs.files_read.extend(bcpl::check(&input, &options).files_read);
                }
                InputFile::Binary { .. } => self.judge(vec![unused(path)])?,
            }
            inputs.files_read.extend((!is_standard_stream(path)).then(|| path.clone()));
        }
        Ok(text.into_bytes())
    }

    /// The script, and the files that `-l` may mean in the `-L` folders.
    pub(super) fn linker_inputs(self) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(self.settings.script.clone());
        for folder in &self.settings.library_dirs {
            for name in &self.settings.libraries {
                files.extend(["a", "so"].map(|suffix| folder.join(format!("lib{name}.{suffix}"))));
            }
        }
        files.retain(|file| file.exists());
        files
    }
}

fn unused(path: &Path) -> Diagnostic {
    let message = format!("`{}` plays no part in this kind of output", path.display());
    Diagnostic::new(&codes::UNUSED_INPUT, message).help("name it when the executable is linked")
}

/// Keeps back what a link says about part of a program, since the other parts may answer it. If
/// there will be no final link of ours to say it again, errors get through.
struct Withheld<'a> {
    observer: &'a dyn Observer,
    passes_errors: bool,
}

impl<'a> Withheld<'a> {
    fn new(driver: Driver<'a>) -> Self {
        Self { observer: driver.observer, passes_errors: !driver.settings.target.can_link() }
    }
}

impl Observer for Withheld<'_> {
    fn diagnostic(&self, diagnostic: &Diagnostic) {
        if self.passes_errors && diagnostic.is_error() {
            self.observer.diagnostic(diagnostic);
        }
    }

    fn phase(&self, name: Option<&'static str>) {
        self.observer.phase(name);
    }
}
