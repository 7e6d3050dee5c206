// Sends back what a UART receives, in capitals, until Ctrl-D. It drives the registers itself.
//
//   bcpl run uart-echo.b --target mps2-an385

GET "libhdr"

MANIFEST
{ uart = #x40004000
  uart.data = uart + #x00
  uart.state = uart + #x04
  uart.control = uart + #x08
  uart.divider = uart + #x10

  // In uart.state
  transmit.full = 1; receive.full = 2
  // In uart.control
  transmit.enable = 1; receive.enable = 2

  clock.hertz = 25_000_000; baud = 115_200
  ctrl.d = 4
}

LET receive() = VALOF
{ WHILE (peek32(uart.state) & receive.full) = 0 LOOP
  RESULTIS peek32(uart.data)
}

LET transmit(byte) BE
{ poke32(uart.data, byte)
  UNTIL (peek32(uart.state) & transmit.full) = 0 LOOP
}

LET start() BE
{ poke32(uart.divider, clock.hertz / baud)
  poke32(uart.control, transmit.enable | receive.enable)
  { LET byte = receive()
    IF byte = ctrl.d BREAK
    transmit(capitalch(byte))
  } REPEAT
}
