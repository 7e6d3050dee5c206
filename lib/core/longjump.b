// LONGJUMP only finds the activation. The compiled code unwinds to it, as levels.b describes.

LET longjump(wanted, label) BE
{ LET record = find.record(newest.record, wanted)
  UNLESS record DO
  {
    $<COROUTINES IF coroutines.exist DO jump.to.ancestor(wanted, label) $>COROUTINES
    fail.with("LONGJUMP to a level that is no longer active")
  }
  unwind.to(record, label)
}
