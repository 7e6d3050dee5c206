//! Links Windows executables and DLLs, with the driver of LLD that takes GNU ld's options.

use super::link::{LinkFiles, LinkJob, Linkage, run_tool};
use super::runtime::Scratch;
use super::{link_errors, tools};
use crate::base::diagnostic::Diagnostic;

/// The import libraries of the DLLs of Windows itself. They come last, so that the user's own
/// definitions win.
const SYSTEM_LIBRARIES: [&str; 2] = ["kernel32.lib", "ucrtbase.lib"];

/// Links for Windows. `options` are those of the target's description.
pub fn link(job: &LinkJob, options: &[&str], files: &LinkFiles) -> Result<(), Diagnostic> {
    let scratch = Scratch(job.scratch);
    let mut linker = tools::lld("ld.lld")?;
    linker.args(options).args(["--gc-sections", "--error-limit=0"]);
    // Objects for Microsoft's ABI name its C library, which is not here.
    linker.arg("-Xlink=-nodefaultlib");
    linker.args(files.output_options()).args(job.debug_and_map_options(files));
    if let Linkage::Shared { name, symbols } = job.linkage {
        let exports = format!("LIBRARY \"{name}\"\nEXPORTS\n{}\n", symbols.join("\n"));
        linker.arg(scratch.write("exports.def", exports.as_bytes())?);
        linker.arg("--out-implib").arg(files.import_library());
        linker.arg(scratch.runtime_file(job.target, "dll_start.o")?);
    }
    linker.args(&files.objects).args(job.folder_options());
    linker.args(job.inputs_without_c_library()).arg(&files.runtime);
    for name in SYSTEM_LIBRARIES {
        linker.arg(scratch.runtime_file(job.target, name)?);
    }
    run_tool(&mut linker, job.log)
        .map_err(|said| link_errors::translate(job, &said.replace("__declspec(dllimport) ", "")))
}
