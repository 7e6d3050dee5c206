// spec: docs/cintsys.md: a global that is updated from its own value starts at 0, by any route
// cells: 32 64
// needs: hosted
GET "libhdr"

GLOBAL { plain: ug; chosen; called; copied; toggled; list; other }

LET successor(n) = n + 1

LET start() BE
{ FOR i = 1 TO 3 DO
  { LET node, old = getvec(0), copied
    plain := plain + 1
    chosen := i > 0 -> chosen + 1, chosen
    called := successor(called)
    IF i > 0 DO copied := old + 1
    toggled := toggled -> 0, 1
    node!0 := list
    list := node
  }
  writef("%n %n %n %n %n %n*n", plain, chosen, called, copied, toggled, list!0!0!0)
  writes(other = 0 -> "zero*n", "marked*n")
  other := plain
}
