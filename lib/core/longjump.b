// LONGJUMP only finds the activation. The compiled code unwinds to it, as levels.b describes.

LET longjump(wanted, label) BE
{ LET record = find.record(newest.record, wanted)
  UNLESS record DO
  {
    $<COROUTINES IF coroutines.exist DO jump.to.ancestor(wanted, label) $>COROUTINES
    $<ALGOL68 refuse("scope violation: the range of the jump's label has ended") $>ALGOL68
    $~ALGOL68 fail.with("LONGJUMP to a level that is no longer active") $>ALGOL68
  }
  unwind.to(record, label)
}
