// Reads a micro:bit's buttons, then shows a heart on its LEDs for half a second.
//
//   bcpl run gpio.b --target microbit

GET "libhdr"

MANIFEST
{ gpio = #x50000000
  gpio.set = gpio + #x508
  gpio.clear = gpio + #x50C
  gpio.in = gpio + #x510
  gpio.make.output = gpio + #x518
  gpio.configure = gpio + #x700 // A register for each pin
  input.pulled.up = #xC

  button.a = 17; button.b = 26

  // The 25 LEDs are wired as 3 rows of 9 columns. One is lit when its row's pin is high and its
  // column's is low, so the rows must take turns.
  rows = 3; first.row.pin = 13; first.column.pin = 4
  all.rows = #b111 << first.row.pin
  all.columns = #b111111111 << first.column.pin
}

LET is.pressed(pin) = VALOF
{ poke32(gpio.configure + 4 * pin, input.pulled.up)
  RESULTIS ((peek32(gpio.in) >> pin) & 1) = 0
}

// Turns a picture of 25 characters into the columns that each row lights.
LET wire(picture, lit) BE
{ // The row and column, from 1, of each LED in reading order
  LET places = TABLE #x11, #x24, #x12, #x25, #x13,
                     #x34, #x35, #x36, #x37, #x38,
                     #x22, #x19, #x23, #x39, #x21,
                     #x18, #x17, #x16, #x15, #x14,
                     #x33, #x27, #x31, #x26, #x32
  FOR row = 0 TO rows - 1 DO lit!row := 0
  FOR led = 0 TO 24 IF picture%(led + 1) = '#' DO
  { LET row, column = (places!led >> 4) - 1, (places!led & 15) - 1
    lit!row := lit!row | (1 << (first.column.pin + column))
  }
}

LET show(picture, milliseconds) BE
{ LET lit = VEC rows - 1
  wire(picture, lit)
  poke32(gpio.make.output, all.rows | all.columns)
  FOR turn = 0 TO milliseconds / 4 - 1 DO
  { LET row = turn REM rows
    poke32(gpio.set, all.columns)
    poke32(gpio.clear, lit!row)
    poke32(gpio.set, 1 << (first.row.pin + row))
    delay(4)
    poke32(gpio.clear, all.rows)
  }
}

LET start() BE
{ writef("A is %s*n", is.pressed(button.a) -> "down", "up")
  writef("B is %s*n", is.pressed(button.b) -> "down", "up")
  show(".#.#.*
       *#####*
       *#####*
       *.###.*
       *..#..", 500)
}
