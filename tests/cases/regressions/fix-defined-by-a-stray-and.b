// spec: a misplaced definition of FIX is an error, and once made the front end start again for ever
// error: 3
AND FIX(A) = A
