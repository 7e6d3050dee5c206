// The standard header: every name that the library offers. docs/library.md describes them.
//
// Classic and TX-2 programs read this file too, and may fold its names, so no two names differ
// only in case. Section objects record the numbers, so a number never changes its meaning.

MANIFEST
{ bitsperword = BITSPERBCPLWORD
  bitsperbyte = bitsperword MOD 8 = 0 -> 8, 9
  bytesperword = bitsperword / bitsperbyte
  minint = 1 << (bitsperword - 1)
  maxint = ~minint
  maxstrlength = (1 << bitsperbyte) - 1

  // The shift between cell and character addresses, under Cintsys's two names for it.
  B2Wsh = bytesperword = 2 -> 1, bytesperword = 4 -> 2, 3
  W2Bsh = B2Wsh
  ON64 = bitsperword = 64
  mcaddrinc = bytesperword

  firstfreeglobal = 100
  tg = 200
  ug = 210
}

// The standard, its appendix and Feather's summary. Old programs declare the traditional numbers
// for themselves.
GLOBAL
{ globsize: 0; glob0: 0
  start: 1
  sys: 3
  muldiv: 5
  selectinput: 11; selectoutput: 12; rdch: 13; wrch: 14; unrdch: 15; input: 16; output: 17
  rdbin: 18; wrbin: 19; endrecord: 20; rdblock: 21; wrblock: 22
  finddirect: 23; readdirect: 24; writedirect: 25; closedirect: 26
  filesys: 27; time: 28; opsys: 29
  stop: 30; level: 31; longjump: 32
  date: 33; timeofday: 34; rewind: 35; callc: 36
  aptovec: 40
  findoutput: 41; findinput: 42; findfile: 43; currentinput: 44; currentoutput: 45
  endread: 46; endwrite: 47
  fplus: 48; fminus: 49; fneg: 50; fmult: 51; fdiv: 52; fabs: 53; ffix: 54; ffloat: 55; fcomp: 56
  writefp: 57; readfp: 58
  writes: 60; writen: 62; newline: 63; newpage: 64
  packstring: 66; unpackstring: 67
  writed: 68; readn: 70; terminator: 71; writehex: 75; writef: 76; writeoct: 77
  getblk: 83; freeblk: 84; getbyte: 85; putbyte: 86
  getvec: 87; freevec: 88; maxvec: 89; stacksize: 90
  result2: 91; capitalch: 92; random: 93
  stackbase: 95; stackend: 96
}

// The other names take cells that a program cannot reach by number. A new name goes at the end
// of its group, which has room for forty.
GLOBAL
{ // Streams
  cis: -40; cos; endstream; deplete; binrdch; binwrch; sardch; sawrch; errwrch
  findappend; findinoutput; findupdate; findstream; pathfindinput
  note; point; rewindstream; appendstream; stepstream; streamposition; seekstream
  readwords; writewords; setrecordlength; recordnote; recordpoint; get_record; put_record

  // Formatting and parsing
  writet: -80; writeu; writez; writebin; writeflt; writee; codewrch; sawritef; errwritef; get_text
  readflt; rdargs; rdargs2; rditem; findarg

  // Strings, vectors and numbers
  compch: -120; compstring; copystring; splitname; str2numb; string_to_number; string.to.number
  getword; putword; setbit; testbit; setvec; copy_words; clear_words; copy_bytes; sxpushval
  randno; setseed; randseed; stackfree; memoryfree

  // Coroutines
  createco: -160; deleteco; callco; cowait; resumeco; changeco; initco; startco; currco; colist

  // The system
  abort: -200; intflag; testflags; instrcount; deletefile; renamefile
  datstamp; datstring; dat_to_strings; cmpdats; delay; delayuntil; setlogname; getlogname
  caddress; bcpladdress; tocstring; fromcstring
  tcb; taskid // always 0, which is how a program tells that it is not under Cintpos
  $<HOSTED rootnode: -161 $>HOSTED

  // Hardware
  peek8: -240; peek16; peek32; poke8; poke16; poke32
  sethandler; maskinterrupts; waitforinterrupt; memorybarrier; setled

  // What only Cintsys has. Nothing defines these, so the link names any that a program calls.
  loadseg: -280; unloadseg; globin; callseg
  // Nothing uses these. They keep their numbers from being given out again.
  Sys_sdl.graphics; Sys_gl.graphics; Sys_sound.devices; Sys_alsa.devices; Sys_joy.devices
  Sys_ext.extensions; Sys_callc.functions; Sys_callnative.code; Sys_flt.arithmetic

  // TRIPOS and the IBM 370
  fault: -320; initio; deleteobj; renameobj; endtoinput; byteget; byteput; get2bytes; put2bytes
  gbytes; pbytes; writeo; writex; findparm
}

MANIFEST
{ // What reading yields in place of a character
  endstreamch = -1; endrecordch = -2; timeoutch = -2; pollingch = -3

  // The encodings that codewrch can select
  UTF8 = -1; GB2312 = -2

  // The kinds of access for finddirect, and for findstream
  da.in = 1; da.out = 2; da.io = 3
  id_inscb = #x81; id_outscb; id_inoutscb; id_appendscb

  // The fields of a stream that a program may read
  scb_buf = 3; scb_pos; scb_end; scb_fd

  // The operations of filesys and opsys
  fs.delete = 1; fs.rename; fs.exists; fs.size
  os.argcount = 1; os.argument; os.environment; os.run

  // Why a routine failed, in result2. The codes from 1 to 119 are Linux's, on every target.
  error.end = -1
  error.notfound = 2; error.io = 5; error.access = 9; error.nomemory = 12; error.denied = 13
  error.exists = 17; error.directory = 21; error.invalid = 22; error.nospace = 28
  error.noseek = 29; error.unsupported = 38; error.toolarge = 75
  error.arguments = 120; error.format = 200; error.toolong = 201

  // Cells in a number of the floating-point procedure packet
  fp.len = bitsperword = 32 | bitsperword = 64 -> 1, 4

  tickspersec = 1000; tickspersecond = 1000

  return_ok = 0; return_soft = 5; return_hard = 10; return_severe = 20
  flag_a = 1; flag_b = 2; flag_c = 4; flag_d = 8; flag_e = 16
  InitObj = 0; CloseObj = 1
  notinuse = -1

  // The fields of a coroutine, and of rootnode, that a program may read
  co_parent = 1; co_list; co_fn; co_size
  rtn_keyboard = 0; rtn_screen; rtn_stderr; rtn_rootvar; rtn_pathvar; rtn_hdrsvar; rtn_scriptsvar
  rtn_hostaddsize; rtn_system; rtn_memsize; rtn_upb = rtn_memsize
  rtn_days = 40; rtn_msecs
}

// The operations of sys
MANIFEST
{ Sys_setcount = -1; Sys_quit
  Sys_sardch = 10; Sys_sawrch; Sys_read; Sys_write; Sys_openread; Sys_openwrite; Sys_close
  Sys_deletefile; Sys_renamefile; Sys_openappend
  Sys_getvec = 21; Sys_freevec; Sys_loadseg; Sys_globin; Sys_unloadseg; Sys_muldiv
  Sys_intflag = 28; Sys_cputime = 30; Sys_filemodtime
  Sys_seek = 38; Sys_tell
  Sys_datstamp = 44; Sys_filesize = 46; Sys_openreadwrite; Sys_getsysval; Sys_putsysval
  Sys_shellcom; Sys_callnative = 53; Sys_platform; Sys_inc
  Sys_delay = 57; Sys_sound; Sys_callc
  Sys_flt = 63; Sys_pollsardch
  Sys_sdl = 66; Sys_gl; Sys_ext; Sys_joy
  Sys_alsa = 72; Sys_memmovewords; Sys_memmovebytes; Sys_errwrch

  // The operations of sys(Sys_flt, ...)
  fl_avail = 0; fl_mk; fl_unmk; fl_float; fl_fix; fl_abs
  fl_mul; fl_div; fl_mod; fl_add; fl_sub; fl_pos; fl_neg
  fl_eq; fl_ne; fl_ls; fl_gr; fl_le; fl_ge
  fl_acos = 20; fl_asin; fl_atan; fl_atan2; fl_cos; fl_sin; fl_tan; fl_cosh; fl_sinh; fl_tanh
  fl_exp; fl_frexp; fl_ldexp; fl_log; fl_log10
  fl_pow = 36; fl_sqrt; fl_ceil; fl_floor; fl_modf
  fl_N2F; fl_F2N; fl_radius2; fl_radius3; fl_64to32; fl_32to64
}

// Facts about Cintsys that its compilers, its tools and its other headers expect to find here.
// They say nothing about this library. Each wide pattern is built so as to suit any cell.
MANIFEST
{ t_hunk = 1000; t_reloc; t_end
  t_hunk64 = 2000; t_reloc64; t_end64
  t_bhunk = 3000; t_bhunk64 = 4000
  sectword = #xFDDF; entryword = #xDFDF
  globword = (-#x7071) << 16
  stackword = ((-#x5433) << 16) | #x1234
  deadcode = ((-#x2153) << 16) | #xC0DE

  g_globsize = 0; g_sys = 3; g_currco = 7; g_colist; g_rootnode; g_result2
  g_grbase = 450; g_bdrawbase = 450; g_sdlbase = 450; g_glbase = 450; g_sndbase = 450
  g_alsabase = 500; g_extbase = 950
}
