//! Callees that are not written in BCPL, and the strings that declare them.

use super::runtime;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum External {
    /// A C function of unknown type, which takes and returns machine words.
    Untyped {
        symbol: String,
    },
    Typed(CFunction),
    Primitive(Primitive),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CFunction {
    pub symbol: String,
    /// `None` is `void`, which BCPL sees as 0.
    pub result: Option<CType>,
    pub parameters: Vec<CType>,
    /// For a variadic function, how many of the parameters come before the `...`.
    pub fixed_parameters: Option<usize>,
}

/// How a cell crosses to C and back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum CType {
    Int,
    /// A signed integer as wide as a pointer.
    Word,
    Float,
    Double,
    /// A BCPL address on this side, and a pointer to the same cell on the other. Null is 0.
    Pointer,
}

/// An operation that the compiler supplies to the library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Primitive {
    /// `(number)`: what a cell of the global vector holds now. The library's other uses of its
    /// own routines bypass the vector. The number is a constant.
    Global,
    /// `(a, b, c)`: `a * b / c` with a double-length product. Faults if `c` is 0.
    MulDiv,
    /// `(byte address)`: one volatile access, zero-extended.
    ReadDevice { bits: u32 },
    /// `(byte address, value)`: one volatile access.
    WriteDevice { bits: u32 },
    /// `()`: whether the section that defines START is modern.
    IsModern,
    /// `()`: whether the program could ask for a floating-point format.
    UsesFloats,
    /// `()`: whether the program's source has the character that flushes a stream.
    UsesFlushCharacter,
}

const PRIMITIVES: [(&str, Primitive); 11] = [
    ("%global", Primitive::Global),
    ("%muldiv", Primitive::MulDiv),
    ("%read8", Primitive::ReadDevice { bits: 8 }),
    ("%read16", Primitive::ReadDevice { bits: 16 }),
    ("%read32", Primitive::ReadDevice { bits: 32 }),
    ("%write8", Primitive::WriteDevice { bits: 8 }),
    ("%write16", Primitive::WriteDevice { bits: 16 }),
    ("%write32", Primitive::WriteDevice { bits: 32 }),
    ("%is_modern", Primitive::IsModern),
    ("%uses_floats", Primitive::UsesFloats),
    ("%uses_flush_character", Primitive::UsesFlushCharacter),
];

impl Primitive {
    /// Only the library may declare one.
    pub fn named(name: &str) -> Option<Self> {
        PRIMITIVES.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub fn name(self) -> &'static str {
        PRIMITIVES.iter().find(|entry| entry.1 == self).map_or("%unknown", |entry| entry.0)
    }
}

impl External {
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
        runtime::never_returns(self.name())
    }

    /// The C symbol, or the primitive's name.
    pub fn name(&self) -> &str {
        match self {
            Self::Untyped { symbol } | Self::Typed(CFunction { symbol, .. }) => symbol,
            Self::Primitive(primitive) => primitive.name(),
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

fn symbol(text: &str) -> Result<String, String> {
    let starts_well = text.starts_with(|first: char| !first.is_ascii_digit());
    if starts_well && text.chars().all(is_symbol_character) {
        Ok(text.to_owned())
    } else {
        Err(format!("{text:?} is not the name of a C function"))
    }
}

/// `*` is BCPL's escape character, so `pointer` is the easier spelling of `void *`.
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
