//! The payload that `bcpl build -c` puts in an object: cell IR for the final link to optimise.
//!
//! Payloads are found by their markers, so this module knows nothing of the native formats that
//! carry them, and reads an archive of objects as it reads one. Whatever it returns has passed
//! the checksum and the IR's verifier. The frame is the same in every version; only the body
//! differs, and each version's module converts it to and from [`Contents`].

mod v1;

use crate::base::Level;
use crate::base::cell::CellFormat;
use crate::ir::{self, Id};
use memchr::memmem;

/// The version that is written. Every earlier one must go on being read.
pub const VERSION: u32 = 1;

const START_MARKER: &[u8] = b"\x89BCPL sections\0\xfe";
/// Reveals a payload whose start is damaged. Its file would otherwise be taken for a C object.
const END_MARKER: &[u8] = b"\x89BCPL finished\0\xfe";

/// What one payload holds.
#[derive(Debug)]
pub struct Contents {
    /// The target's name.
    pub target: String,
    pub cell: CellFormat,
    pub options: CodeOptions,
    pub sections: Vec<ir::Module>,
}

/// The options that take effect when code is generated. That is at the final link, so an object
/// passes on those that it was compiled with.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CodeOptions {
    /// `None` leaves it to the target.
    pub level: Option<Level>,
    pub debug: bool,
    pub checks: bool,
    pub args_as_input: bool,
    pub expose_globals: bool,
}

/// Why a payload cannot be read.
#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    /// Says what is wrong, as a clause.
    Damaged(String),
    UnknownVersion(u32),
}

/// A whole payload.
pub fn encode(contents: &Contents) -> Vec<u8> {
    seal(&body(contents))
}

/// The part of a payload that lies inside the frame.
pub fn body(contents: &Contents) -> Vec<u8> {
    v1::encode(contents)
}

/// Frames a body.
pub fn seal(body: &[u8]) -> Vec<u8> {
    let (version, length) = (VERSION.to_le_bytes(), (body.len() as u64).to_le_bytes());
    let checksum = checksum(&version, body).to_le_bytes();
    [START_MARKER, &version, &length, &checksum, body, END_MARKER].concat()
}

/// Every payload in a file, in order. A source file or a C object has none.
pub fn decode(file: &[u8]) -> Result<Vec<Contents>, Error> {
    let mut payloads = Vec::new();
    let mut rest = file;
    loop {
        let start = memmem::find(rest, START_MARKER);
        if memmem::find(&rest[..start.unwrap_or(rest.len())], END_MARKER).is_some() {
            return Err(damaged("the start of its sections is missing"));
        }
        let Some(start) = start else { return Ok(payloads) };
        let frame = Frame::split(&rest[start + START_MARKER.len()..])
            .ok_or_else(|| damaged("its sections are cut short"))?;
        payloads.push(frame.open()?);
        rest = frame.rest;
    }
}

/// The parts of a payload. The start marker is followed by the version, the body's length and the
/// checksum, all little-endian, and then by the body and the end marker.
struct Frame<'a> {
    version: [u8; 4],
    checksum: u32,
    body: &'a [u8],
    /// What follows it in the file.
    rest: &'a [u8],
}

impl<'a> Frame<'a> {
    /// Divides the bytes that follow a start marker. Returns `None` if they are cut short.
    fn split(bytes: &'a [u8]) -> Option<Self> {
        let (&version, bytes) = bytes.split_first_chunk()?;
        let (&length, bytes) = bytes.split_first_chunk()?;
        let (&checksum, bytes) = bytes.split_first_chunk()?;
        let (body, bytes) = bytes.split_at_checked(u64::from_le_bytes(length).try_into().ok()?)?;
        let rest = bytes.strip_prefix(END_MARKER)?;
        Some(Self { version, checksum: u32::from_le_bytes(checksum), body, rest })
    }

    /// Decodes and verifies the body.
    fn open(&self) -> Result<Contents, Error> {
        if checksum(&self.version, self.body) != self.checksum {
            return Err(damaged("its checksum is wrong"));
        }
        let contents = match u32::from_le_bytes(self.version) {
            1 => v1::decode(self.body),
            unknown => return Err(Error::UnknownVersion(unknown)),
        };
        let mut contents = contents.ok_or_else(|| damaged("its sections cannot be decoded"))?;
        if !matches!(contents.cell.bits, 16 | 32 | 36 | 64) {
            return Err(damaged("its cells have an impossible width"));
        }
        for section in &mut contents.sections {
            // Later phases size their tables by the count of values, so a damaged count could
            // exhaust the memory.
            section.procedures.values_mut().for_each(renumber_values);
            ir::verify(section, contents.cell)
                .map_err(|fault| damaged(&format!("a section is malformed: {fault}")))?;
        }
        Ok(contents)
    }
}

/// Closes the gaps between the numbers of a procedure's values, and keeps their order. A value that
/// is defined twice or not at all stays so, for the verifier to find.
fn renumber_values(procedure: &mut ir::Procedure) {
    let mut values = Vec::new();
    procedure.for_each_value_mut(|value| values.push(value.index()));
    values.sort_unstable();
    values.dedup();
    procedure.for_each_value_mut(|value| {
        *value = ir::Value::new(values.partition_point(|&other| other < value.index()));
    });
    procedure.value_count = values.len() as u32;
}

fn checksum(version: &[u8], body: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(version);
    hasher.update(body);
    hasher.finalize()
}

fn damaged(reason: &str) -> Error {
    Error::Damaged(reason.to_owned())
}
