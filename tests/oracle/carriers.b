// `inside` makes a call in a new coroutine, and `outside` has the parent coroutine make it. Without
// the tag, or without room for a coroutine, both are plain calls.

LET perform(call) BE (call!0)(call!1, call!2, call!3, call!4)

$<switching
LET serve(call) = VALOF
$( perform(call)
   RESULTIS 0
$)

LET inside(f, a, b, c, d) BE
$( LET child = createco(serve, 4000)
   LET call = child -> callco(child, @f), @f
   WHILE call DO
   $( perform(call)
      call := child -> callco(child, 0), 0
   $)
   IF child DO deleteco(child)
$)

LET outside(f, a, b, c, d) BE TEST currco!co_parent > 0 THEN cowait(@f) ELSE perform(@f)
$>switching

$~switching
LET inside(f, a, b, c, d) BE perform(@f)

LET outside(f, a, b, c, d) BE perform(@f)
$>switching
