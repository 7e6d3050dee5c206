# A Tiny BASIC interpreter in three sections, compiled separately.
#
#     make && ./basic < primes.bas
#     make basic.hex                   an image for the micro:bit
#     make emulate < primes.bas        the same, under QEMU

BCPL ?= bcpl
BCPLFLAGS ?=
BOARD ?= microbit

SOURCES = basic.b expression.b lines.b
OBJECTS = $(SOURCES:.b=.o)

basic: $(OBJECTS)
	$(BCPL) build $(BCPLFLAGS) $(OBJECTS) -o $@

%.o: %.b
	$(BCPL) build $(BCPLFLAGS) -c $< -o $@ --dep-file $*.d

basic.hex: $(SOURCES) basic.h
	$(BCPL) build $(BCPLFLAGS) $(SOURCES) --target $(BOARD) --size -o $@

emulate:
	$(BCPL) run $(BCPLFLAGS) $(SOURCES) --target $(BOARD)

clean:
	rm -f basic basic.hex *.o *.d

.PHONY: emulate clean

-include $(OBJECTS:.o=.d)
