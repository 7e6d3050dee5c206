// cells: 32
// Modern source rounds after each digit, as Cintsys does, and so can miss the nearest number.
GET "libhdr"
LET start() BE { writef("%x8 %x8 %x8*n", 0.5, 1234.56789, 16777217.0) }
