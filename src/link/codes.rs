//! What can be wrong with the way that sections meet.

use crate::diagnostic::{Code, Severity};

pub static CODES: &[&Code] = &[
    &MISSING_START,
    &UNMET_NEEDS,
    &DEFINED_TWICE,
    &LIBRARY_NAME_DEFINED_TWICE,
    &UNSET_EXTERNAL,
    &UNKNOWN_EXPORT,
];

pub static MISSING_START: Code = Code {
    name: "missing-start",
    severity: Severity::Error,
    explanation: "\
A program runs by a call of global 1, which LIBHDR names START. One section must define it, in the
scope of that declaration. To compile a section that is only a part of a program, use `-c`.

```bcpl-wrong
GET \"LIBHDR\"
LET MAIN() BE WRITES(\"Hello*N\")
```

```bcpl-right
GET \"LIBHDR\"
LET START() BE WRITES(\"Hello*N\")
```
",
};

pub static UNMET_NEEDS: Code = Code {
    name: "unmet-needs",
    severity: Severity::Error,
    explanation: "\
`NEEDS \"name\"` asks for the section that begins `SECTION \"name\"`, in either case. It must be among
the inputs, or in a folder named with `-L`.

```bcpl-wrong
NEEDS \"TABLES\"
GET \"LIBHDR\"
LET START() BE NEWLINE()
```

```bcpl-right
NEEDS \"TABLES\"
GET \"LIBHDR\"
LET START() BE NEWLINE()
.
SECTION \"TABLES\"
MANIFEST $( SIZE = 8 $)
```
",
};

pub static DEFINED_TWICE: Code = Code {
    name: "defined-twice",
    severity: Severity::Error,
    explanation: "\
A procedure or label in the scope of a GLOBAL declaration of its name initialises that cell. Only one
section may do so. Often two names have been given one number by mistake. The same holds for a name
that TX-2 segments declare EXTERNAL.

```bcpl-wrong
GET \"LIBHDR\"
GLOBAL $( PUSH : 100 $)
LET PUSH() = 1
LET START() BE WRITEN(PUSH())
.
GLOBAL $( POP : 100 $)
LET POP() = 2
```

```bcpl-right
GET \"LIBHDR\"
GLOBAL $( PUSH : 100 $)
LET PUSH() = 1
LET START() BE WRITEN(PUSH())
.
GLOBAL $( POP : 101 $)
LET POP() = 2
```
",
};

pub static LIBRARY_NAME_DEFINED_TWICE: Code = Code {
    name: "library-name-defined-twice",
    severity: Severity::Warning,
    explanation: "\
A procedure that has the name of a library routine replaces that routine for the whole program. If a
second section does the same, it keeps its procedure to itself, since both authors probably did not
know that the header has the name.

```bcpl-wrong
GET \"LIBHDR\"
LET RANDOM() = 4
LET START() BE WRITEN(RANDOM())
.
GET \"LIBHDR\"
LET RANDOM() = 6
```

```bcpl-right
GET \"LIBHDR\"
LET RANDOM() = 4
LET START() BE WRITEN(RANDOM())
.
GET \"LIBHDR\"
LET DICE() = 6
```
",
};

pub static UNSET_EXTERNAL: Code = Code {
    name: "unset-external",
    severity: Severity::Error,
    explanation: "\
In the TX-2 dialect, segments share a name by declaring it EXTERNAL, and one of them must define it,
as a function, a routine, a label or a static. No segment of this program does. Add the segment that
defines it to the command line, and check the spelling: letter case matters.
",
};

pub static UNKNOWN_EXPORT: Code = Code {
    name: "unknown-export",
    severity: Severity::Error,
    explanation: "\
`--export NAME` lets C call a BCPL procedure. The procedure must be defined in the scope of a GLOBAL
declaration of its name; any other is private to its section.
",
};
