GET "LIBHDR"
$$A := TRUE | 3
$$B
$$A := TRUE
$<A $<B $>A $>B
LET START() BE WRCH('')
$<C
