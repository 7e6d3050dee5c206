//! The files that are written to a board's flash.

use std::collections::BTreeMap;
use std::path::Path;

use ihex::Record;
use object::Endianness;
use object::elf::PT_LOAD;
use object::read::elf::{ElfFile32, FileHeader, ProgramHeader};

use crate::base::diagnostic::Diagnostic;
use crate::target::Target;
use crate::toolchain::codes::CANNOT_MAKE_IMAGE;

/// What unwritten flash holds.
const ERASED: u8 = 0xFF;
const LARGEST_BINARY: u64 = 256 << 20;
const HEX_LINE_BYTES: u32 = 16;
const UF2_PAGE_BYTES: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageFormat {
    Binary,
    IntelHex,
    Uf2,
}

impl ImageFormat {
    /// The format that an output's extension asks for.
    pub fn from_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "bin" => Some(Self::Binary),
            "hex" => Some(Self::IntelHex),
            "uf2" => Some(Self::Uf2),
            _ => None,
        }
    }
}

/// Converts a board's executable to a file that can be written to its flash.
pub fn image(target: &Target, elf: &[u8], format: ImageFormat) -> Result<Vec<u8>, Diagnostic> {
    let failure = |message: String| Diagnostic::new(&CANNOT_MAKE_IMAGE, message);
    let board = target.board().ok_or_else(|| {
        failure(format!("`{}` is not a board, so it has no flash image", target.name))
    })?;
    let pieces = loaded_pieces(elf).filter(|pieces| !pieces.is_empty());
    let pieces = pieces.ok_or_else(|| failure("the linker put nothing in flash".to_owned()))?;
    match format {
        ImageFormat::Binary => binary(&pieces).map_err(failure),
        ImageFormat::IntelHex => Ok(intel_hex(&pieces)),
        ImageFormat::Uf2 => Ok(uf2(&pieces, board.uf2_family)),
    }
}

/// Bytes to be written at an address.
pub struct Piece<'a> {
    pub address: u32,
    pub bytes: &'a [u8],
}

/// All that an executable loads, in order of address.
pub fn loaded_pieces(elf: &[u8]) -> Option<Vec<Piece<'_>>> {
    let file = ElfFile32::<Endianness>::parse(elf).ok()?;
    let endian = file.elf_header().endian().ok()?;
    let mut pieces = Vec::new();
    for segment in file.elf_program_headers() {
        if segment.p_type(endian) == PT_LOAD && segment.p_filesz(endian) != 0 {
            let bytes = segment.data(endian, elf).ok()?;
            pieces.push(Piece { address: segment.p_paddr(endian), bytes });
        }
    }
    pieces.sort_by_key(|piece| piece.address);
    Some(pieces)
}

impl Piece<'_> {
    /// Its parts, none of which crosses a multiple of `size`.
    fn split(&self, size: u32) -> impl Iterator<Item = Piece<'_>> {
        let (mut address, mut rest) = (self.address, self.bytes);
        std::iter::from_fn(move || {
            let length = rest.len().min((size - address % size) as usize);
            let part = Piece { address, bytes: rest.split_off(..length)? };
            address = address.wrapping_add(length as u32);
            (length > 0).then_some(part)
        })
    }
}

/// The bytes from the lowest address to the highest, with gaps left as erased flash.
fn binary(pieces: &[Piece]) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    for piece in pieces {
        let offset = piece.address - pieces[0].address;
        if u64::from(offset) > LARGEST_BINARY {
            return Err(format!(
                "a `.bin` file cannot span both {:#x} and {:#x}: use `.hex` or `.uf2`",
                pieces[0].address, piece.address
            ));
        }
        bytes.resize(offset as usize, ERASED);
        bytes.extend(piece.bytes);
    }
    Ok(bytes)
}

/// Intel HEX: lines of text with 16-bit offsets, and a record wherever the upper bits change.
fn intel_hex(pieces: &[Piece]) -> Vec<u8> {
    let mut records = Vec::new();
    let mut current_page = 0;
    for line in pieces.iter().flat_map(|piece| piece.split(HEX_LINE_BYTES)) {
        let page = (line.address >> u16::BITS) as u16;
        if page != current_page {
            records.push(Record::ExtendedLinearAddress(page));
            current_page = page;
        }
        records.push(Record::Data { offset: line.address as u16, value: line.bytes.to_vec() });
    }
    records.push(Record::EndOfFile);
    let text = ihex::create_object_file_representation(&records);
    text.expect("the lines are short, and the last record ends the file").into_bytes()
}

/// UF2, which a boot loader takes as a file on a USB drive: a block of 512 bytes for each page.
fn uf2(pieces: &[Piece], family: Option<u32>) -> Vec<u8> {
    const MAGIC: [u32; 3] = [0x0A32_4655, 0x9E5D_5157, 0x0AB1_6F30];
    const HAS_FAMILY: u32 = 0x2000;
    const BLOCK_BYTES: usize = 512;

    // Boot loaders want whole, aligned pages.
    let mut pages = BTreeMap::new();
    for part in pieces.iter().flat_map(|piece| piece.split(UF2_PAGE_BYTES)) {
        let offset = part.address % UF2_PAGE_BYTES;
        let page = pages.entry(part.address - offset).or_insert([ERASED; UF2_PAGE_BYTES as usize]);
        page[offset as usize..][..part.bytes.len()].copy_from_slice(part.bytes);
    }
    let (flags, family) = family.map_or((0, 0), |family| (HAS_FAMILY, family));
    let count = pages.len() as u32;
    let mut file = Vec::new();
    for (number, (address, page)) in (0..).zip(pages) {
        let end = file.len() + BLOCK_BYTES;
        let header = [MAGIC[0], MAGIC[1], flags, address, UF2_PAGE_BYTES, number, count, family];
        file.extend(header.iter().flat_map(|word| word.to_le_bytes()));
        file.extend(page);
        file.resize(end - size_of::<u32>(), 0);
        file.extend(MAGIC[2].to_le_bytes());
    }
    file
}
