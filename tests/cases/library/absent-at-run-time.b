// needs: hosted
// exit: 70
// stderr: Sys_sound
// Where the operation of sys is not a constant, the others work, and an absent one is a fault.
GET "libhdr"

LET start() BE
{ LET operations = TABLE Sys_sawrch, Sys_sound
  FOR i = 0 TO 1 DO sys(operations!i, '*n')
}
