# A BCPL program that calls C.
#
#     make && echo 9 2 7 4 8 | ./statistics

BCPL ?= bcpl
CFLAGS ?= -O2 -Wall -Wextra

statistics: statistics.b helpers.o
	$(BCPL) build statistics.b helpers.o -l m -o $@

clean:
	rm -f statistics helpers.o

.PHONY: clean
