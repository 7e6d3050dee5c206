// GETVEC and its kin without --checks: the allocator, and nothing more.

LET open.checks() BE RETURN

LET getvec(upb) = allocate(upb)

LET freevec(vector) BE IF vector DO release(vector)

LET maxvec() = largest.allocation()
