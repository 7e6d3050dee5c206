// spec: tx2 2.1.1, 2.1.2
// flags: --dialect tx2
// cells: 36
GET 'libhdr'
LET start() BE
{1 LET LOOP, Loop, ENDCASE = 1, 2, 3 // Later reserved words are names here.
   LET sum = LOOP
           + Loop
           × ENDCASE
   IF sum EQ 7 UNLESS sum LS 0 THEN writen(sum)
   { {2 wrch(Σ a) || wrch(Σ*s) }2 }
   // The same symbols in ASCII.
   { wrch(sum EQ 7 -> $y, $n); GOTO done; wrch($!)
done: writen(12 & 10 \/ 1 /\ 3)
     { newline() }1
