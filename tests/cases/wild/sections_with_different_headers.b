// flags: --deny warnings
// Each section has its own numbers for the library. A name that another section defines is that one's.
GLOBAL { writef: 94; show: 200; time: 201 }
LET show(text) BE writef("%s %n*n", text, time())
.
GET "libhdr"
GLOBAL { show: 200; answer: 201 }
LET answer() = 42
LET start() BE show("mine")
