// exit: 70
// stderr: sound (Sys_sound) is not available
// The program asks, so it builds. Then it ignores the answer.
GET "libhdr"

LET start() BE
{ IF sys(Sys_ext, 0) | sys(Sys_alsa, 0) | sys(Sys_joy, 0) DO sys(Sys_ext, 1)
  UNLESS sys(Sys_sound, 0) DO writes("no sound*n")
  sys(Sys_sound, 1)
}
