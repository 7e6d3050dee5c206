//! The diagnostics of linking and running.

use crate::diagnostic::{Code, Severity};

pub static CODES: &[&Code] = &[
    &CANNOT_LINK_TARGET,
    &MISSING_TOOL,
    &UNDEFINED_SYMBOL,
    &MISSING_LIBRARY,
    &DOES_NOT_FIT,
    &LINK_FAILED,
    &CANNOT_MAKE_IMAGE,
    &CANNOT_RUN,
];

const fn error(name: &'static str, explanation: &'static str) -> Code {
    Code { name, severity: Severity::Error, explanation }
}

pub static CANNOT_LINK_TARGET: Code = error(
    "cannot-link-target",
    "\
The compiler carries a runtime only for the targets that `bcpl targets` lists, and for board files.
For any other triple it can still write LLVM IR, assembly or an object, with `--emit llvm-ir`, `-S`
or `-c`. To make a program of that, implement `runtime-c/runtime.h` and link with the target's own
tools.",
);

pub static MISSING_TOOL: Code = error(
    "missing-tool",
    "\
Linking needs a C compiler on the host and LLD for every other target. Running a program for another
target needs its emulator. Each is looked for on `PATH`. The message names the Debian package, and
`ci/install --all` in the compiler's source installs them all.",
);

pub static UNDEFINED_SYMBOL: Code = error(
    "undefined-symbol",
    "\
An `EXTERNAL` declaration names a C function that no input defines. Name the object that has it on
the command line, or its library with `-l`. Only the host has a C library.

```bcpl-wrong
GET \"libhdr\"
EXTERNAL { magnitude : \"int absolute(int)\" }
LET start() BE writef(\"%n*n\", magnitude(-3))
```

```bcpl-right
GET \"libhdr\"
EXTERNAL { magnitude : \"int abs(int)\" }
LET start() BE writef(\"%n*n\", magnitude(-3))
```",
);

pub static MISSING_LIBRARY: Code = error(
    "missing-library",
    "\
`-l NAME` links `libNAME.a`, or on the host `libNAME.so`. It is looked for in each `-L` folder, and
on the host in the system's folders too.",
);

pub static DOES_NOT_FIT: Code = error(
    "does-not-fit",
    "\
Code, and strings and tables that are never written, must fit the board's flash. RAM must hold the
stack, the vector stack, the heap, and all other data.

`-Oz` makes the smallest code, and `--checks` and `-g` make it larger. The board file's `stack`,
`vector-stack` and `heap` share out the RAM. `--size` and `--map` show where the bytes go.",
);

pub static LINK_FAILED: Code = error(
    "link-failed",
    "\
The linker or the archiver failed, and the message quotes it. The usual causes are an object made
for another target, two objects that define one symbol, and a mistake in a `-T` script. `-v` shows
the command.",
);

pub static CANNOT_MAKE_IMAGE: Code = error(
    "cannot-make-image",
    "\
A `.bin`, `.hex` or `.uf2` file holds what is written to a board's flash, so it needs a board as the
target. A `.bin` file has no addresses, so its contents must also lie close together.",
);

pub static CANNOT_RUN: Code = error(
    "cannot-run",
    "\
`bcpl run` could not start the program, or lost touch with its emulator. A board runs only if its
file has an `emulator`, and a program on a board takes no arguments.",
);
