//! Calls each phase with the options that the settings imply, and reports what it finds.

use super::inputs::Inputs;
use super::temporary::Scratch;
use super::{Driver, Failed, Settings};
use crate::base::Level;
use crate::base::diagnostic::{Diagnostic, Reporter};
use crate::base::files::Disk;
use crate::frontend::algol68::{self, Algol68};
use crate::frontend::bcpl;
use crate::frontend::bcpl::program::{self, Bcpl};
use crate::middle::merge;
use crate::middle::optimise;
use crate::middle::optimise::Prepared;
use crate::object::CodeOptions;
use crate::{backend, ir, toolchain};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

/// What the back end should make of a program.
#[derive(Clone, Copy)]
pub struct Product<'a> {
    pub output: backend::Output,
    pub position_independent: bool,
    /// In a shared library, the symbol of the function that tells C of a fault.
    pub fault_function: Option<&'a str>,
    pub without_library: bool,
    pub payload: Option<&'a [u8]>,
}

impl Product<'_> {
    pub const OBJECT: Self = Self {
        output: backend::Output::Object,
        position_independent: false,
        fault_function: None,
        without_library: false,
        payload: None,
    };
}

impl Settings {
    pub(super) fn language(&self) -> Bcpl<'_> {
        Bcpl {
            target_name: &self.target.name,
            hosted: self.target.hosted,
            board: self.target.board(),
            allow_null_reads: self.allow_null_reads,
        }
    }

    pub(super) fn level(&self, code: CodeOptions) -> Level {
        code.level.unwrap_or(if self.target.is_board() { Level::Os } else { Level::O2 })
    }

    pub fn frontend_options(&self, code: CodeOptions) -> bcpl::Options {
        let (target, cell) = (&self.target, self.cell);
        let built_in_tags = [
            ("HOSTED", target.hosted),
            ("COMMANDS", target.runs_commands),
            ("COROUTINES", target.has_coroutines),
            ("INLINE.SWITCH", target.switches_stacks_inline()),
            ("INTERRUPTS", target.has_interrupts),
            ("GRAPHICS", target.has_graphics),
            ("SHARED.LIBRARY", target.is_shared_library()),
            ("BOARD.LED", target.board().is_some_and(|board| board.led.is_some())),
            ("SILENT.FAULTS", target.has_silent_faults()),
            ("CHECKS", code.checks),
            ("ARGS.AS.INPUT", code.args_as_input),
            ("FLOATS", cell.float_format().is_some()),
            ("NINE.BIT", !cell.characters_are_bytes()),
        ];
        bcpl::Options {
            cell,
            dialect: self.dialect,
            include_dirs: self.include_dirs.clone(),
            own_libhdr: self.own_libhdr,
            tags: self.tags.clone(),
            omit_dead_code: self.omit_dead_code,
            max_warnings: self.max_warnings,
            warnings: self.warnings.clone(),
            built_in: bcpl::BUILT_IN_FILES,
            files: Arc::new(Disk),
            built_in_tags: built_in_tags
                .into_iter()
                .filter(|&(_, is_set)| is_set)
                .map(|(tag, _)| tag.to_owned())
                .collect(),
        }
    }
}

impl<'a> Driver<'a> {
    /// The named files, and the sections that they need.
    pub(super) fn load_program(self, files: &[PathBuf]) -> Result<Inputs, Failed> {
        let mut inputs = self.load(files)?;
        self.satisfy_needs(&mut inputs)?;
        Ok(inputs)
    }

    pub(super) fn link(
        self,
        sections: Vec<ir::Module>,
        code: CodeOptions,
        kind: merge::Kind,
        exports: &[program::Export],
    ) -> Result<merge::Program, Failed> {
        if sections.iter().any(algol68::is_source_of) {
            return self.link_algol68(sections, code);
        }
        super::exports::check_for_target(exports, &self.settings.target)
            .map_err(|error| self.fail(error))?;
        self.observer.phase(Some("reading the library"));
        let library = self.library(code)?;
        self.observer.phase(Some("joining the sections"));
        let options = program::LinkOptions { cell: self.settings.cell, kind, exports };
        let linked = program::link(sections, library, &options)
            .map_err(|diagnostics| self.judge(diagnostics).err().unwrap_or(Failed))?;
        self.judge(linked.warnings)?;
        Ok(linked.program)
    }

    /// What the user says about their own source does not apply to the library's.
    pub(super) fn library(self, code: CodeOptions) -> Result<ir::Module, Failed> {
        let options = bcpl::Options {
            tags: Vec::new(),
            warnings: Default::default(),
            ..self.settings.frontend_options(code)
        };
        let mut output = bcpl::compile_library(&options);
        output
            .sections
            .pop()
            .ok_or_else(|| self.report(&output.diagnostics).err().unwrap_or(Failed))
    }

    pub(super) fn prepare(
        self,
        program: merge::Program,
        code: CodeOptions,
    ) -> Result<Prepared, Failed> {
        self.observer.phase(Some("analysing the program"));
        let (is_algol68, bcpl) = (algol68::is_source_of(&program.module), self.settings.language());
        let options = optimise::Options {
            language: if is_algol68 { &Algol68 } else { &bcpl },
            level: self.level(code),
            checks: code.checks && !is_algol68,
            backtrace: code.debug || code.checks,
            expose_globals: code.expose_globals,
            target: &self.settings.target,
        };
        let mut prepared = optimise::prepare(program, &options);
        self.judge(std::mem::take(&mut prepared.diagnostics))?;
        if self.settings.remarks {
            prepared.remarks.iter().for_each(|remark| self.observer.remark(remark));
        }
        Ok(prepared)
    }

    pub(super) fn generate(
        self,
        prepared: &Prepared,
        code: CodeOptions,
        product: Product,
    ) -> Result<Vec<u8>, Failed> {
        self.observer.phase(Some("generating code"));
        let options = self.backend_options(code, product);
        let compiled = backend::compile(prepared, &options).map_err(|error| self.fail(error))?;
        compiled.remarks.iter().for_each(|remark| self.observer.remark(remark));
        Ok(compiled.bytes)
    }

    pub(super) fn backend_options<'p>(
        self,
        code: CodeOptions,
        product: Product<'p>,
    ) -> backend::Options<'p>
    where
        'a: 'p,
    {
        backend::Options {
            target: &self.settings.target,
            cpu: self.settings.cpu.as_deref(),
            level: self.level(code),
            debug: code.debug,
            backtrace: code.debug || code.checks,
            remarks: self.settings.remarks,
            position_independent: product.position_independent,
            fault_function: product.fault_function,
            without_library: product.without_library,
            payload: product.payload,
            output: product.output,
        }
    }

    /// Compiles the inputs as a whole program, to objects that the runtime will start.
    pub(super) fn program_objects(
        self,
        inputs: &mut Inputs,
        code: CodeOptions,
    ) -> Result<Vec<Vec<u8>>, Failed> {
        if !inputs.llvm.is_empty() {
            return self.generate_from_llvm(inputs, backend::Output::Object).map(|it| vec![it]);
        }
        self.compile_program(std::mem::take(&mut inputs.sections), code)
    }

    /// Runs the system's linker, and gives the executable's path in `scratch`.
    pub(super) fn run_linker(
        self,
        objects: &[Vec<u8>],
        inputs: &Inputs,
        map: Option<&Path>,
        scratch: &Path,
    ) -> Result<PathBuf, Failed> {
        let linkage = toolchain::Linkage::of_executable(&self.settings.target);
        self.link_as(linkage, objects, inputs, map, scratch)
    }

    pub(super) fn link_as(
        self,
        linkage: toolchain::Linkage,
        objects: &[Vec<u8>],
        inputs: &Inputs,
        map: Option<&Path>,
        scratch: &Path,
    ) -> Result<PathBuf, Failed> {
        self.observer.phase(Some("linking"));
        let settings = self.settings;
        toolchain::link(&toolchain::LinkJob {
            target: &settings.target,
            linkage,
            program: objects,
            inputs: &inputs.native,
            libraries: &settings.libraries,
            library_dirs: &settings.library_dirs,
            script: settings.script.as_deref(),
            map,
            debug: inputs.code_options(settings.code).debug,
            scratch,
            log: &self,
        })
        .map_err(|error| self.fail(error))
    }

    pub(super) fn scratch(self) -> Result<Scratch, Failed> {
        Scratch::new().map_err(|error| self.fail(error))
    }

    fn level(self, code: CodeOptions) -> Level {
        let level = self.settings.level(code);
        // Only the O3 pipeline lifts Algol 68's bounds checks out of loops.
        if level == Level::O2 && self.settings.algol68.is_used { Level::O3 } else { level }
    }
}

impl toolchain::Log for Driver<'_> {
    fn will_run(&self, command: &Command) {
        self.observer.command(command);
    }

    fn warn(&self, line: &str) {
        self.observer.tool_warning(line);
    }

    fn caution(&self, warning: Diagnostic) -> Result<(), Diagnostic> {
        let mut reporter = Reporter::new(&self.settings.warnings, self.settings.max_warnings);
        reporter.report(warning);
        match reporter.finish().pop() {
            Some(denied) if denied.is_error() => return Err(denied),
            Some(warning) => self.observer.diagnostic(&warning),
            None => {}
        }
        Ok(())
    }
}

/// Sections that are only to be read or checked need not make a whole program.
pub fn kind_for_reading(sections: &[ir::Module]) -> merge::Kind {
    if program::defines_start(sections) { merge::Kind::Executable } else { merge::Kind::Open }
}
