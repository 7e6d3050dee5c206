// A library for C. Its global procedures are what C can call.

GET "libhdr"

GLOBAL { count_primes: ug; factorise; write_product }

// How many primes there are up to `limit`, or -1 if there is no room to find out.
LET count_primes(limit) = VALOF
{ LET is_crossed_out = getvec(limit / bytesperword)
  LET count = 0
  UNLESS is_crossed_out RESULTIS -1
  FOR n = 0 TO limit DO is_crossed_out%n := FALSE
  FOR n = 2 TO limit UNLESS is_crossed_out%n DO
  { LET multiple = 2 * n
    count := count + 1
    WHILE multiple <= limit DO
    { is_crossed_out%multiple := TRUE
      multiple := multiple + n
    }
  }
  freevec(is_crossed_out)
  RESULTIS count
}

// Puts the prime factors of `number` in the vector, and gives how many there are.
LET factorise(number, factors) = VALOF
{ LET count, divisor = 0, 2
  WHILE number > 1 DO
    TEST number MOD divisor = 0
    THEN factors!count, count, number := divisor, count + 1, number / divisor
    ELSE divisor := divisor > number / divisor -> number, divisor + 1
  RESULTIS count
}

LET write_product(factors, count) BE
  FOR i = 1 TO count DO writef("%n%s", factors!(i - 1), i < count -> " x ", "*n")
