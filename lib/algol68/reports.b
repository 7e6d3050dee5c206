// The faults of an Algol 68 program. Each report names the source line, from a site that the
// compiler supplies: a failed check passes its own, and a library routine asks for its caller's.

EXTERNAL
{ call.site : "%site"
  source.files : "%files"
  follows.report : "%flag report"
}

// Finishes a fault's message with the place that `site` stands for, and ends the program.
//bcpl:cold
LET end.fault.at(site) BE
{ LET files = source.files()
  IF site DO
  { say("*n    at ")
    say(files!(1 + site MOD files!0))
    say.character(':')
    say.number(site / files!0)
  }
  end.fault("")
}

//bcpl:cold
LET fault.at(site, text) BE
{ begin.fault(text)
  end.fault.at(site)
}

//bcpl:cold
LET fault.with.number(site, before, n, after) BE
{ begin.fault(before)
  say.number(n)
  say(after)
  end.fault.at(site)
}

// Reports a fault at the program's latest call of the library.
LET refuse(text) BE fault.at(call.site(), text)

LET say.bounds(lower, upper) BE
{ say.character('[')
  say.number(lower)
  say.character(':')
  say.number(upper)
  say.character(']')
}

LET fault.overflow(site) BE fault.at(site, "integer overflow")

LET fault.division(site) BE fault.at(site, "division by zero")

LET fault.nil(site) BE fault.at(site, "the name is NIL")

LET fault.scope(site) BE
  fault.at(site, "scope violation: the value would outlive the range that it belongs to")

LET fault.unset(site) BE fault.at(site, "the variable has not been given a value")

LET fault.undeclared(site) BE fault.at(site, "the variable's declaration has not been elaborated")

LET fault.procedure(site) BE fault.at(site, "the procedure has not been given a routine")

LET fault.union(site) BE fault.at(site, "the union has not been given a value")

LET fault.semaphore(site) BE fault.at(site, "the semaphore has not been given a level")

LET fault.assertion(site) BE fault.at(site, "the assertion is false")

LET fault.real(site) BE fault.at(site, "the real number is too large, or is undefined")

LET fault.domain(site) BE fault.at(site, "the argument is outside the function's domain")

LET fault.exponent(site) BE fault.at(site, "an integer cannot be raised to a negative power")

LET fault.size(site) BE fault.at(site, "the value is out of range for its new mode")

LET fault.rows(site) BE fault.at(site, "the rows of the display have different bounds")

LET fault.memory(site) BE fault.at(site, "out of memory")

LET fault.character(site, n) BE fault.with.number(site, "no character has the code ", n, "")

LET fault.element(site, n) BE fault.with.number(site, "there is no element ", n, "")

LET fault.dimension(site, n) BE fault.with.number(site, "the row has no dimension ", n, "")

LET fault.subscript(site, value, lower, upper) BE
{ begin.fault("subscript ")
  say.number(value)
  say(" is outside the bounds ")
  say.bounds(lower, upper)
  end.fault.at(site)
}

LET fault.trim(site, from, to, lower, upper) BE
{ begin.fault("the trimmer ")
  say.bounds(from, to)
  say(" is outside the bounds ")
  say.bounds(lower, upper)
  end.fault.at(site)
}

LET fault.bounds(site, lower, upper, source.lower, source.upper) BE
{ begin.fault("a row with bounds ")
  say.bounds(source.lower, source.upper)
  say(" cannot be assigned to one with bounds ")
  say.bounds(lower, upper)
  end.fault.at(site)
}
