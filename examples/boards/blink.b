// Blinks a board's LED five times. It builds unchanged for every board that has one.
//
//   bcpl flash blink.b --target pico

GET "libhdr"

LET start() BE FOR blink = 1 TO 5 DO
{ setled(TRUE)
  delay(100)
  setled(FALSE)
  delay(100)
}
