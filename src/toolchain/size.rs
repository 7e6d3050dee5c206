//! The report that `--size` prints.

use std::ops::Range;

use object::{Object, ObjectSection, ObjectSymbol, SectionKind};

use super::elf::image::loaded_pieces;
use crate::target::{Board, Target};

/// Says how large an executable is. For a board, it compares flash and RAM with what there is.
pub fn size_report(target: &Target, executable: &[u8]) -> String {
    let report = object::File::parse(executable).ok().and_then(|file| match target.board() {
        Some(board) => board_report(board, &file, executable),
        None => Some(hosted_report(&file)),
    });
    report.unwrap_or_else(|| format!("file: {} bytes\n", executable.len()))
}

/// The total size of the sections of these kinds.
fn bytes_of(file: &object::File, kinds: &[SectionKind]) -> u64 {
    let sections = file.sections().filter(|section| kinds.contains(&section.kind()));
    sections.map(|section| section.size()).sum()
}

fn hosted_report(file: &object::File) -> String {
    let code = bytes_of(file, &[SectionKind::Text]);
    let constants = bytes_of(file, &[SectionKind::ReadOnlyData, SectionKind::ReadOnlyString]);
    let data = bytes_of(file, &[SectionKind::Data, SectionKind::UninitializedData]);
    format!("code: {code} bytes\nconstants: {constants} bytes\ndata: {data} bytes\n")
}

/// Reports a board's flash and RAM. It measures between the runtime's symbols, because a user's
/// linker script must define those but may name its sections anything.
fn board_report(board: &Board, file: &object::File, executable: &[u8]) -> Option<String> {
    let address = |name: &str| Some(file.symbol_by_name(&format!("bcpl_{name}"))?.address());
    let span = |start, end| address(end)?.checked_sub(address(start)?);
    let range = |start, end| Some(address(start)?..address(end)?);
    let flash = occupied(loaded_pieces(executable)?.iter().map(|piece| {
        let start = u64::from(piece.address);
        start..start + piece.bytes.len() as u64
    }));
    // An empty range, so that the alignment before the vector stack counts as data.
    let padding = range("vector_stack_start", "vector_stack_start").unwrap_or_default();
    let data =
        occupied([range("data_start", "data_end")?, range("bss_start", "bss_end")?, padding]);
    let stack = span("stack_start", "stack_end")?;
    let vector_stack = span("vector_stack_start", "heap_start").unwrap_or(0);
    let heap = span("heap_start", "heap_end").unwrap_or(0);
    let (heap_used, heap_note) = match board.heap {
        Some(_) => (heap, format!(", heap {heap}")),
        None => (0, format!("; {heap} left for the heap")),
    };
    Some(format!(
        "flash: {}\nRAM: {}: data {data}, stack {stack}, vector stack {vector_stack}{heap_note}\n",
        share(flash, board.flash.size),
        share(data + stack + vector_stack + heap_used, board.ram.size),
    ))
}

/// The bytes in the ranges, and in any gap between neighbours that is only for alignment.
fn occupied(ranges: impl IntoIterator<Item = Range<u64>>) -> u64 {
    const LARGEST_ALIGNMENT: u64 = 32;
    let mut last_end = None;
    let with_gap = |range: Range<u64>| {
        let gap = last_end.replace(range.end).and_then(|end| range.start.checked_sub(end));
        range.end.saturating_sub(range.start)
            + gap.filter(|&gap| gap < LARGEST_ALIGNMENT).unwrap_or(0)
    };
    ranges.into_iter().map(with_gap).sum()
}

fn share(used: u64, limit: u32) -> String {
    format!("{used} of {limit} bytes ({:.1}%)", 100.0 * used as f64 / f64::from(limit))
}
