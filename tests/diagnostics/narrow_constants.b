// flags: --target msp430-sim
GET "LIBHDR"
MANIFEST $( FINE = #XFFFF; SIGN = 1 << 15; BIG = 70000; PRODUCT = 1000 * 1000; BIT = 1 << 20 $)
