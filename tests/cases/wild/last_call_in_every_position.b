// A routine's last call may come before RETURN or ENDCASE, or in a block. START still exits with 0.
GET "libhdr"
STATIC { kept }

LET same(n) = n

LET pick(n) BE
{ IF n = 1 DO { same(1); RETURN }
  SWITCHON n INTO
  { CASE 2: same(2); ENDCASE
    CASE 3: { LET three = 3; same(three) }
            ENDCASE
    CASE 4: pick.again(); ENDCASE
    CASE 5: kept := same(5)
  }
}

AND pick.again() BE same(4)

LET start() BE
{ writef("%n %n %n %n %n %n*n", pick(1), pick(2), pick(3), pick(4), pick(5), pick(6))
  same(9)
}
