// spec: docs/language.md: in modern source, locals follow the parameters and the outer locals
GET "libhdr"

LET after(a, b) = VALOF { LET c, d = 3, 4; LET p = @a; RESULTIS p!2 * 10 + p!3 }

LET inner() = VALOF { LET a = 1; { LET b = 2; RESULTIS (@a)!1 } }

LET vector() = VALOF { LET a, b = 1, 2; LET v = VEC 2; LET p = @a; RESULTIS p!2 = v }

LET sum(v, n) = n = 0 -> 0, !v + sum(v + 1, n - 1)

LET siblings(a) = VALOF
{ LET total = 0
  { LET b, c = 10, 20; total := sum(@a, 4) }
  { LET d = 300; { LET e, f = 4000, 5000; RESULTIS sum(@a, 5) } }
}

// Surplus arguments come before the locals, whether the call is by name or not.
LET named(n) = VALOF { LET kept = 7; RESULTIS sum(@n + 1, n) + kept }

LET passed(n) = VALOF { LET kept = 7; RESULTIS sum(@n + 1, n) + kept }

LET apply(f) = f(2, 10, 20)

LET start() BE
  writef("%n %n %n %n %n %n*n", after(1, 2), inner(), vector(), siblings(1) = 4332 + 5000,
         named(2, 10, 20), apply(passed))
