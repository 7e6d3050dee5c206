//! The C header that goes with a library.

use super::exports::c_spelling;
use super::{codes, is_standard_stream};
use crate::base::cell::CellFormat;
use crate::base::diagnostic::Diagnostic;
use crate::middle::merge::Exported;
use std::path::{Path, PathBuf};

/// Marks a header as generated, and so as safe to replace.
const FIRST_WORDS: &str = "/* Written by `bcpl build --emit ";

/// Returns where the header goes: the `chosen` path, or else beside the library. There is no
/// default if the library is not written to a regular file.
///
/// It is an error if the default path holds a file that the compiler did not write.
pub fn path(chosen: Option<&Path>, library: &Path) -> Result<Option<PathBuf>, Diagnostic> {
    if chosen.is_some() || is_standard_stream(library) || (library.exists() && !library.is_file()) {
        return Ok(chosen.map(Path::to_owned));
    }
    let path = without_version(library).with_extension("h");
    if path.is_file()
        && std::fs::read(&path).is_ok_and(|old| !old.starts_with(FIRST_WORDS.as_bytes()))
    {
        let message =
            format!("the C header would overwrite `{}`, which bcpl did not write", path.display());
        return Err(Diagnostic::new(&codes::OUTPUT_CLASH, message)
            .help("choose another name for the header with `--header`"));
    }
    Ok(Some(path))
}

/// Gives `libprimes.so` for `libprimes.so.1.2`, and any other name as it is.
fn without_version(library: &Path) -> PathBuf {
    let name = library.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let bare = name.trim_end_matches(|last: char| last == '.' || last.is_ascii_digit());
    if bare.ends_with(".so") { library.with_file_name(bare) } else { library.to_owned() }
}

/// Returns the header's text. `path` gives the name of its include guard. Only a shared library has
/// a `fault_function`.
pub fn text(
    path: &Path,
    cell: CellFormat,
    exports: &[Exported],
    fault_function: Option<&str>,
) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let guard = format!("BCPL_{}", c_spelling(&name).to_ascii_uppercase());
    let storage_bits = cell.storage_bytes() * u8::BITS;
    let mut prototypes: String = exports.iter().map(prototype).collect();
    prototypes.extend(fault_function.map(fault_prototype));
    let kind = if fault_function.is_some() { "dylib" } else { "staticlib" };
    format!(
        r#"{FIRST_WORDS}{kind}`. Do not edit. */

#ifndef {guard}
#define {guard}

#include <stdint.h>

#ifndef BCPL_CELL_BITS
#define BCPL_CELL_BITS {bits}

typedef int{storage_bits}_t bcpl_cell;

/* A BCPL address counts cells, not bytes. The memory must be aligned for a cell. */
static inline bcpl_cell bcpl_address(const void *pointer) {{
    return (bcpl_cell)((uintptr_t)pointer / sizeof(bcpl_cell));
}}

static inline bcpl_cell *bcpl_pointer(bcpl_cell address) {{
    return (bcpl_cell *)((uintptr_t)address * sizeof(bcpl_cell));
}}
#endif

#ifdef __cplusplus
extern "C" {{
#endif

{prototypes}
#ifdef __cplusplus
}}
#endif

#endif
"#,
        bits = cell.bits
    )
}

fn fault_prototype(symbol: &str) -> String {
    format!(
        "
/* A call that meets a fault returns 0. This then says what the fault was, until the same thread's
   next call. It gives a null pointer if that thread's last call succeeded. */
const char *{symbol}(void);
"
    )
}

/// Returns the C declaration of an exported procedure. Its parameters are named in comments, where
/// no keyword or macro can clash with them.
fn prototype(export: &Exported) -> String {
    let parameter = |name: &String| format!("bcpl_cell /* {} */", c_spelling(name));
    let parameters: Vec<_> = export.parameters.iter().map(parameter).collect();
    let list = if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
    format!("bcpl_cell {}({list});\n", export.symbol)
}
