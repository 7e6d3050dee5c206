//! Callees that are not in cell IR, and the strings that declare them.

use super::runtime::{Function, Named};
use super::{Bulk, Check};

/// Something that can be called, but has no body in cell IR.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum External {
    /// A C function of unknown type, which takes and returns machine words.
    Untyped {
        symbol: String,
    },
    Typed(CFunction),
    Primitive(Primitive),
    /// `()`: whether the program has this flag. The link replaces each call by its answer.
    Flag(String),
    /// The library's procedure of this name. The link replaces it by that procedure.
    Import(String),
    /// An operation that tests its operands. If the test fails, it calls the library's procedure
    /// `report` with its site and the operands. The link makes the site the first argument.
    Check {
        test: Check,
        report: String,
    },
    /// Many iterations of a loop at once. Only the optimiser makes these.
    Bulk(Bulk),
}

/// A C function whose prototype is known.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CFunction {
    pub symbol: String,
    /// `None` is `void`, which the program sees as 0.
    pub result: Option<CType>,
    pub parameters: Vec<CType>,
    /// For a variadic function, how many of the parameters come before the `...`.
    pub fixed_parameters: Option<usize>,
}

/// A C type to which a cell can be converted, and back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CType {
    Int,
    /// A signed integer as wide as a pointer.
    Word,
    Float,
    Double,
    /// A cell address on this side, and a pointer to the same cell on the other. Null is 0.
    Pointer,
}

/// An operation that the compiler supplies to the library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// `(number)`: what a cell of the global vector holds now. The library's other uses of its
    /// own routines bypass the vector. The number is a constant.
    Global,
    /// `()`: how many cells the address of the first parameter reaches, surplus arguments included.
    Parameters,
    /// `(a, b, c)`: `a * b / c` with a double-length product. Faults if `c` is 0.
    MulDiv,
    /// `(divisor)`: a multiplier that stands for division by it, or 0 if there is none.
    Reciprocal,
    /// `(a, b, prepared, reciprocal)`: `a / b`, which is quicker if `b` equals `prepared`.
    DivideByReciprocal,
    /// `(from, to, value)`: suspends the native stack in three machine words at `from`, and resumes
    /// the one at `to` with `value`. Gives the value with which this one is next resumed.
    SwitchStacks,
    /// `(byte address)`: one volatile access, zero-extended.
    ReadDevice { bits: u32 },
    /// `(byte address, value)`: one volatile access.
    WriteDevice { bits: u32 },
    /// `(a, b)`: whether `a < b` as unsigned numbers.
    Below,
    /// `(a, b)`: the high cell of the unsigned product.
    MultiplyHigh,
    /// `(high, low, divisor)`: the unsigned quotient of a double-length number, on x86-64. `high`
    /// must be below the divisor.
    DividePair,
    /// `(x)`: the square root of a float.
    SquareRoot,
    /// `()`: the site of the program's latest call into the library.
    Site,
    /// `()`: a table that holds the number of source files, and then their paths. A site is a line
    /// times that number, plus the index of a file.
    Files,
    /// `(mark, mark_cells)`: calls `mark(value)` for each of the program's statics that may hold an
    /// address, and `mark_cells(address, count)` for each of its areas of zeros. Only a garbage
    /// collector uses it, and it has no result.
    Statics,
}

const PRIMITIVES: &[(&str, Primitive)] = &[
    ("%below", Primitive::Below),
    ("%multiply-high", Primitive::MultiplyHigh),
    ("%divide-pair", Primitive::DividePair),
    ("%square-root", Primitive::SquareRoot),
    ("%site", Primitive::Site),
    ("%files", Primitive::Files),
    ("%statics", Primitive::Statics),
    ("%global", Primitive::Global),
    ("%parameters", Primitive::Parameters),
    ("%muldiv", Primitive::MulDiv),
    ("%reciprocal", Primitive::Reciprocal),
    ("%divide", Primitive::DivideByReciprocal),
    ("%switch", Primitive::SwitchStacks),
    ("%read8", Primitive::ReadDevice { bits: 8 }),
    ("%read16", Primitive::ReadDevice { bits: 16 }),
    ("%read32", Primitive::ReadDevice { bits: 32 }),
    ("%write8", Primitive::WriteDevice { bits: 8 }),
    ("%write16", Primitive::WriteDevice { bits: 16 }),
    ("%write32", Primitive::WriteDevice { bits: 32 }),
];

impl Primitive {
    pub fn name(self) -> &'static str {
        PRIMITIVES.iter().find(|entry| entry.1 == self).map_or("%unknown", |entry| entry.0)
    }
}

impl External {
    /// Reads a primitive such as `%muldiv`, a test such as `%flag floats`, or a check with its
    /// report, such as `%add overflowed`. Only the library may declare these.
    pub fn parse_built_in(text: &str) -> Option<Self> {
        if let Some(flag) = text.strip_prefix("%flag ") {
            return Some(Self::Flag(flag.to_owned()));
        }
        if let Some((test, report)) = text.split_once(' ') {
            return Some(Self::Check { test: Check::named(test)?, report: report.to_owned() });
        }
        PRIMITIVES.iter().find(|entry| entry.0 == text).map(|entry| Self::Primitive(entry.1))
    }

    /// Reads a C symbol such as `labs`, or a prototype such as `double pow(double, double)`.
    /// The error says what is wrong with the text.
    pub fn parse(text: &str) -> Result<Self, String> {
        let Some((head, rest)) = text.split_once('(') else {
            return Ok(Self::Untyped { symbol: symbol(text.trim())? });
        };
        let list = rest.trim_end().strip_suffix(')').ok_or("the prototype must end with `)`")?;
        let head = head.trim();
        let (result, name) = head.split_at(head.trim_end_matches(is_symbol_character).len());
        let mut function = CFunction {
            symbol: symbol(name)?,
            result: if result.trim() == "void" { None } else { Some(c_type(result)?) },
            parameters: Vec::new(),
            fixed_parameters: None,
        };
        if !matches!(list.trim(), "" | "void") {
            for parameter in list.split(',').map(str::trim) {
                if parameter == "..." && function.fixed_parameters.is_none() {
                    function.fixed_parameters = Some(function.parameters.len());
                } else {
                    function.parameters.push(c_type(parameter)?);
                }
            }
        }
        Ok(Self::Typed(function))
    }

    /// Whether it is one of the runtime's functions that never return.
    pub fn ends_program(&self) -> bool {
        Function::named(self.name()).is_some_and(Function::never_returns)
    }

    /// Whether it only computes a number from its arguments, though it may fault.
    pub fn is_arithmetic(&self) -> bool {
        use Primitive::{Below, DivideByReciprocal, MulDiv, MultiplyHigh, Reciprocal, SquareRoot};
        matches!(
            self,
            Self::Primitive(
                Below | DivideByReciprocal | MulDiv | MultiplyHigh | Reciprocal | SquareRoot
            )
        )
    }

    /// The C symbol, or the primitive's name.
    pub fn name(&self) -> &str {
        match self {
            Self::Untyped { symbol } | Self::Typed(CFunction { symbol, .. }) => symbol,
            Self::Primitive(primitive) => primitive.name(),
            Self::Flag(_) => "%flag",
            Self::Bulk(bulk) => bulk.name(),
            Self::Import(name) => name,
            Self::Check { test, .. } => test.name(),
        }
    }
}

impl CFunction {
    /// Whether calling it needs cells that can hold a floating-point number.
    pub fn uses_floats(&self) -> bool {
        let mut types = self.parameters.iter().chain(&self.result);
        types.any(|kind| matches!(kind, CType::Float | CType::Double))
    }
}

fn is_symbol_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Checks that the text is a C identifier.
fn symbol(text: &str) -> Result<String, String> {
    let starts_well = text.starts_with(|first: char| !first.is_ascii_digit());
    if starts_well && text.chars().all(is_symbol_character) {
        Ok(text.to_owned())
    } else {
        Err(format!("{text:?} is not the name of a C function"))
    }
}

/// Reads a type. `pointer` is accepted for `void *`, because `*` may be the escape character of the
/// string that holds the prototype.
fn c_type(text: &str) -> Result<CType, String> {
    match text.trim() {
        "int" => Ok(CType::Int),
        "word" | "intptr_t" | "size_t" => Ok(CType::Word),
        "float" => Ok(CType::Float),
        "double" => Ok(CType::Double),
        "pointer" => Ok(CType::Pointer),
        other if other.ends_with('*') => Ok(CType::Pointer),
        other => Err(format!(
            "{other:?} is not one of the types `int`, `word`, `float`, `double` and `pointer`"
        )),
    }
}
