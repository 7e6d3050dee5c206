// A shared library for Python. Its global procedures are what Python can call.

GET "libhdr"

GLOBAL { mean: ug; collatz_steps }

// The mean of the numbers in a vector, rounded towards zero. With no numbers, this is a fault.
LET mean(numbers, count) = VALOF
{ LET sum = 0
  FOR i = 0 TO count - 1 DO sum := sum + numbers!i
  RESULTIS sum / count
}

// How many steps of halving, or of trebling and adding one, take `n` to 1.
LET collatz_steps(n) = VALOF
{ LET steps = 0
  WHILE n > 1 DO n, steps := n MOD 2 = 0 -> n / 2, 3 * n + 1, steps + 1
  RESULTIS steps
}
