//! The driver's diagnostics, which are about files, not about what is in the source.

use crate::diagnostic::{Code, Severity};

pub static CODES: &[&Code] = &[
    &UNREADABLE_INPUT,
    &DAMAGED_OBJECT,
    &NEWER_OBJECT,
    &MISMATCHED_OBJECT,
    &UNUSED_INPUT,
    &BAD_EXPORT,
    &OUTPUT_CLASH,
    &UNWRITABLE_OUTPUT,
    &SCRATCH_FOLDER,
];

pub static UNREADABLE_INPUT: Code = Code {
    name: "unreadable-input",
    severity: Severity::Error,
    explanation: "\
Each file named on the command line must be readable, and be BCPL source, an object from
`bcpl build -c`, or a C object or library. Arguments for the program itself follow `--`.

Wrong: `bcpl run sort.b names.txt`. Right: `bcpl run sort.b -- names.txt`.
",
};

pub static DAMAGED_OBJECT: Code = Code {
    name: "damaged-object",
    severity: Severity::Error,
    explanation: "\
An object from `bcpl build -c` holds its sections under a checksum. This one was cut short or
changed after it was written, so nothing in it can be trusted. Delete it and compile its source
again.
",
};

pub static NEWER_OBJECT: Code = Code {
    name: "newer-object",
    severity: Severity::Error,
    explanation: "\
Objects carry a format version. A compiler links objects of its own version and of every earlier
one, but cannot know what a later one means. Compile the source again with this compiler, or link
with the newer one.
",
};

pub static MISMATCHED_OBJECT: Code = Code {
    name: "mismatched-object",
    severity: Severity::Error,
    explanation: "\
Constants are folded and strings are laid out for one target and one cell width, so every object
and the link must be given the same `--target`, `--cell-bits` and, for TX-2 source, `--dialect`.

Wrong: `bcpl build -c --cell-bits 32 a.b`, then `bcpl build a.o`.
Right: `bcpl build -c --cell-bits 32 a.b`, then `bcpl build --cell-bits 32 a.o`.
",
};

pub static UNUSED_INPUT: Code = Code {
    name: "unused-input",
    severity: Severity::Warning,
    explanation: "\
C objects and libraries go into an executable and into nothing else, and only source has tokens and
a syntax tree.

Wrong: `bcpl build -c main.b helper.o -o main.o`.
Right: `bcpl build -c main.b`, then `bcpl build main.o helper.o`.
",
};

pub static BAD_EXPORT: Code = Code {
    name: "bad-export",
    severity: Severity::Error,
    explanation: "\
A static library exports every global procedure but START, unless `--export` chooses some. Each dot
in a name becomes `_`. There must be at least one such procedure, and each needs a name of its own
that C allows.

Wrong, for a procedure called `double`: `bcpl build --emit staticlib sums.b`.
Right: `bcpl build --emit staticlib sums.b --export double=sums_double`.
",
};

pub static OUTPUT_CLASH: Code = Code {
    name: "output-clash",
    severity: Severity::Error,
    explanation: "\
A build never overwrites a file that it reads, under any name, nor writes two outputs to one file.
The output is named after the first input unless `-o` says otherwise, so source without an
extension needs `-o`.

Wrong: `bcpl build queens`. Right: `bcpl build queens -o queens.run`.
",
};

pub static UNWRITABLE_OUTPUT: Code = Code {
    name: "unwritable-output",
    severity: Severity::Error,
    explanation: "\
An output is written beside its final name and then renamed, so that a failure leaves the old file
whole. Its folder must exist, be writable and have room.
",
};

pub static SCRATCH_FOLDER: Code = Code {
    name: "scratch-folder",
    severity: Severity::Error,
    explanation: "\
Linking takes place in a private folder, which is removed afterwards, and `bcpl run` starts the
program from there. The folder is made in the one that the environment variable TMPDIR names, or
else in /tmp.
",
};
