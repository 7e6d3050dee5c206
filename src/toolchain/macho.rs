//! Links macOS executables and dynamic libraries, with `ld64.lld`, which also signs them.

use super::link::{LinkFiles, LinkJob, Linkage, run_tool};
use super::runtime::Scratch;
use super::{link_errors, tools};
use crate::base::diagnostic::Diagnostic;

/// Links for macOS. `options` are those of the target's description.
pub fn link(job: &LinkJob, options: &[&str], files: &LinkFiles) -> Result<(), Diagnostic> {
    let mut linker = tools::lld("ld64.lld")?;
    let architecture = if job.target.triple.starts_with("aarch64") { "arm64" } else { "x86_64" };
    linker.args(["-arch", architecture]).args(options).args(["-dead_strip", "--error-limit=0"]);
    // Debugging information would stay behind in the scratch folder's objects, so `-S` drops the
    // references to it. `-Z` keeps this machine's own libraries out of the search.
    linker.args(["-S", "-Z"]).args(files.output_options());
    if job.map.is_some() {
        linker.arg("-map").arg(&files.map);
    }
    if let Linkage::Shared { name, symbols } = job.linkage {
        linker.arg("-install_name").arg(format!("@rpath/{name}"));
        for symbol in symbols {
            linker.arg("-exported_symbol").arg(format!("_{symbol}"));
        }
    }
    linker.args(&files.objects).args(job.folder_options());
    linker.args(job.inputs_without_c_library()).arg(&files.runtime);
    linker.arg(Scratch(job.scratch).runtime_file(job.target, "libSystem.tbd")?);
    run_tool(&mut linker, job.log).map_err(|said| {
        // Mach-O puts an underscore before each of C's names.
        link_errors::translate(job, &said.replace("undefined symbol: _", "undefined symbol: "))
    })
}
