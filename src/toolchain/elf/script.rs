//! The linker script for a board.

use crate::target::{Family, Target};

/// An MSP430's vectors, and the signatures beside them, lie at the end of flash.
const MSP430_VECTOR_BYTES: u32 = 64;
const MSP430_RESET_VECTOR: u32 = 0xFFFE;

/// The linker script that is used unless `-T` gives another; `None` if the target is not a board.
pub fn linker_script(target: &Target) -> Option<String> {
    let board = target.board()?;
    let (flash, ram) = (board.flash, board.ram);
    let (mut flash_bytes, mut vector_region) = (flash.size, String::new());
    let vectors = match board.family {
        Family::CortexM | Family::RiscV => "FLASH",
        Family::Msp430 => {
            flash_bytes = flash_bytes.saturating_sub(MSP430_VECTOR_BYTES);
            vector_region =
                format!("  RESET (r) : ORIGIN = {MSP430_RESET_VECTOR:#x}, LENGTH = 2\n");
            "RESET"
        }
    };
    let heap = match board.heap {
        Some(bytes) => format!(". += {bytes};"),
        None => ". = MAX(., ORIGIN(RAM) + LENGTH(RAM));".to_owned(),
    };
    Some(format!(
        "\
ENTRY(_start)

MEMORY {{
  FLASH (rx) : ORIGIN = {flash_origin:#x}, LENGTH = {flash_bytes}
  RAM (rw) : ORIGIN = {ram_origin:#x}, LENGTH = {ram_bytes}
{vector_region}}}

SECTIONS {{
  .vectors : {{ KEEP(*(.vectors)) *(.vectors.interrupts) }} > {vectors}
  .text : {{ *(.text .text.*) }} > FLASH
  .rodata : {{ *(.rodata .rodata.* .srodata .srodata.*) }} > FLASH

  /* The stack comes first, so that it overflows out of RAM and not into data. */
  .stack (NOLOAD) : {{ bcpl_stack_start = .; . += {stack}; bcpl_stack_end = .; }} > RAM
  .data : {{
    bcpl_data_start = .; *(.data .data.* .sdata .sdata.*) bcpl_data_end = .;
  }} > RAM AT > FLASH
  bcpl_data_image = LOADADDR(.data);
  .bss (NOLOAD) : {{
    bcpl_bss_start = .; *(.bss .bss.* .sbss .sbss.* COMMON) bcpl_bss_end = .;
  }} > RAM AT > RAM
  .vector_stack (NOLOAD) : ALIGN(8) {{ bcpl_vector_stack_start = .; . += {vector_stack}; }} > RAM
  .heap (NOLOAD) : {{ bcpl_heap_start = .; {heap} bcpl_heap_end = .; }} > RAM

  /DISCARD/ : {{ *(.ARM.exidx* .ARM.extab* .eh_frame) }}
}}
",
        flash_origin = flash.origin,
        ram_origin = ram.origin,
        ram_bytes = ram.size,
        stack = board.stack,
        vector_stack = board.vector_stack,
    ))
}
