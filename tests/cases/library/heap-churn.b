// Vectors of many sizes come and go, and none ever overlaps another.
GET "libhdr"

MANIFEST { slots = 12 }

LET intact(vector, tag) = VALOF
{ FOR i = 1 TO vector!0 UNLESS vector!i = tag RESULTIS FALSE
  RESULTIS TRUE
}

LET start() = VALOF
{ LET held = VEC slots
  LET room, damaged, refused = maxvec(), 0, 0
  LET ballast = getvec(room - 1200)
  clear_words(held, slots + 1)
  FOR round = 1 TO 1500 DO
  { LET slot, upb = randno(slots), randno(4) = 1 -> randno(90), randno(10) - 1
    IF held!slot UNLESS intact(held!slot, slot) DO damaged := damaged + 1
    freevec(held!slot)
    held!slot := getvec(upb)
    TEST held!slot
    THEN FOR i = 0 TO upb DO held!slot!i := i = 0 -> upb, slot
    ELSE refused := refused + 1
  }
  FOR slot = 1 TO slots DO freevec(held!slot)
  freevec(ballast)
  writef("damaged %n, refused %n, all returned %n*n", damaged, refused, maxvec() = room)
  RESULTIS 0
}
