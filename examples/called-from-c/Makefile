# A C program that calls BCPL.
#
#     make && ./demo

BCPL ?= bcpl
CFLAGS ?= -O2 -Wall -Wextra

demo: demo.c libprimes.a
	$(CC) $(CFLAGS) $(LDFLAGS) demo.c libprimes.a -lm -o $@

# This also writes libprimes.h.
libprimes.a: primes.b
	$(BCPL) build $(BCPLFLAGS) --emit staticlib primes.b

clean:
	rm -f demo libprimes.a libprimes.h

.PHONY: clean
