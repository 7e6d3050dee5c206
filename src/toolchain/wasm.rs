//! Links WebAssembly modules, with `wasm-ld`.

use super::link::{LinkFiles, LinkJob, run_tool};
use super::{link_errors, tools};
use crate::base::diagnostic::Diagnostic;

/// Links a WASI command. `options` are those of the target's description.
pub fn link(job: &LinkJob, options: &[&str], files: &LinkFiles) -> Result<(), Diagnostic> {
    let mut linker = tools::lld("wasm-ld")?;
    linker.args(options).args(["--gc-sections", "--error-limit=0"]);
    linker.args(files.output_options()).args(job.debug_and_map_options(files));
    linker.args(&files.objects).args(job.folder_options());
    linker.args(job.inputs_without_c_library()).arg(&files.runtime);
    run_tool(&mut linker, job.log).map_err(|said| link_errors::translate(job, &said))
}
