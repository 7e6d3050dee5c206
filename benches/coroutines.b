// Input: how many round trips to make to a coroutine.
GET "libhdr"

LET echo(value) BE value := cowait(value + 1) REPEAT

LET start() = VALOF
{ LET trips, value = readn(), 0
  LET partner = createco(echo, 200)
  FOR trip = 1 TO trips DO value := callco(partner, value)
  RESULTIS value = trips -> 0, 1
}
