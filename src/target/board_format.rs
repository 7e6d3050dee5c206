//! Version 1 of the board file, as it is written. Any key but `version` may be left to a parent.

use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};
use toml::Spanned;

use super::board::{Port, RegisterWrite, Timer};
use super::microcontroller::Microcontroller;

pub const VERSION: i64 = 1;

/// Read first and alone, so that a later format is refused for its version and not for its keys.
#[derive(Deserialize)]
pub struct Header {
    pub version: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct BoardFile {
    #[serde(rename = "version")]
    _version: i64,
    pub inherits: Key<String>,
    pub cpu: Key<Microcontroller>,
    pub interrupt_lines: Key<u32>,
    #[serde(default)]
    pub flash: RegionTable,
    #[serde(default)]
    pub ram: RegionTable,
    pub stack: Key<Size>,
    pub vector_stack: Key<Size>,
    pub heap: Key<Size>,
    pub setup: Key<Vec<RegisterWrite>>,
    #[serde(default)]
    pub console: ConsoleTable,
    pub timer: Key<Timer>,
    pub finisher: Key<u32>,
    pub uf2_family: Key<u32>,
    pub emulator: Key<Vec<String>>,
}

/// A key that a file may leave out, with its position for errors.
pub type Key<T> = Option<Spanned<T>>;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RegionTable {
    pub origin: Key<u32>,
    pub size: Key<Size>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct ConsoleTable {
    pub kind: Key<ConsoleKind>,
    pub transmit: Key<Port>,
    pub receive: Key<Port>,
    pub end_of_input: Key<EndOfInput>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ConsoleKind {
    Uart,
    Semihosting,
    None,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(untagged, expecting = "expected a byte from 0 to 255, or \"none\"")]
pub enum EndOfInput {
    Byte(u8),
    Word(NoneWord),
}

/// Accepts only the string `"none"`.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum NoneWord {
    None,
}

/// A number of bytes, written `4096`, `"4K"` or `"1M"`.
#[derive(Clone, Copy)]
pub struct Size(pub u32);

impl<'de> Deserialize<'de> for Size {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(SizeVisitor)
    }
}

struct SizeVisitor;

impl Visitor<'_> for SizeVisitor {
    type Value = Size;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a size below 4 GB, such as 4096, \"16K\" or \"1M\"")
    }

    fn visit_i64<E: de::Error>(self, bytes: i64) -> Result<Size, E> {
        let size = u32::try_from(bytes).map(Size);
        size.map_err(|_| E::invalid_value(de::Unexpected::Signed(bytes), &self))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Size, E> {
        let scaled = |(suffix, unit): (char, u32)| {
            text.strip_suffix(suffix)?.parse::<u32>().ok()?.checked_mul(unit)
        };
        let size = [('K', 1 << 10), ('M', 1 << 20)].into_iter().find_map(scaled).map(Size);
        size.ok_or_else(|| E::invalid_value(de::Unexpected::Str(text), &self))
    }
}
