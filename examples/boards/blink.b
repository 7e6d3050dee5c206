// Blinks the top left LED of a micro:bit five times.
//
//   bcpl build blink.b --target microbit -o blink.hex

GET "libhdr"

MANIFEST
{ gpio = #x50000000
  gpio.set = gpio + #x508
  gpio.clear = gpio + #x50C
  gpio.make.output = gpio + #x518

  // An LED is lit when its row's pin is high and its column's is low.
  row = 1 << 13; column = 1 << 4
}

LET start() BE
{ poke32(gpio.make.output, row | column)
  poke32(gpio.clear, column)
  FOR blink = 1 TO 5 DO
  { poke32(gpio.set, row)
    delay(100)
    poke32(gpio.clear, row)
    delay(100)
  }
}
