// cells: 32 64
// Cintsys's layouts: %f takes a column more than asked, and halves round up.
GET "libhdr"

LET start() = VALOF
{ LET screen, text = output(), findinoutput("RAM:")
  writef("[%6.2f][%6.2f][%1.0f][%6.2f][%6.2f]*n", 0.125, -0.001, 2.5, 99.996, 0.005001)
  writef("[%10.2e][%10.2e][%1.0e][%10.2e]*n", 0.0, -1234.5, 2.5e-7, 9.999)
  writef("[%6.1f][%9.1e]*n", -1.0 / 0.0, 1.0 / 0.0)
  writef("%n ", sys(Sys_flt, fl_unmk, -1250.0)); writef("%n*n", result2)
  selectoutput(text); writes(" -1_2.50e-1x"); selectoutput(screen)
  rewindstream(text); selectinput(text)
  writef("%5.3f ", readflt()); writef("%n ", result2)
  writef("%3.1f ", readflt()); writef("%n %c*n", result2, rdch())
  RESULTIS 0
}
