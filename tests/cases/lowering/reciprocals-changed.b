// spec: a divisor that changes behind the loop's back is still used, and faults once it is 0
// exit: 70
// stderr: division by zero
GET "libhdr"
STATIC { divisor = 4 }

LET lower() BE divisor := divisor - 1

LET start() BE FOR i = 1 TO 9 DO
{ writen(1000 / divisor); newline() // remark: reciprocal
  lower()
}
