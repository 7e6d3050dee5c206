// Raises an interrupt on an MPS2, whose handler does nothing but write to the FPGA's LEDs.

GET "libhdr"

LET handler() BE poke32(#x40028000, 1)

LET start() BE
{ sethandler(16, handler)
  poke32(#xE000E200, 1)
  memorybarrier()
}
