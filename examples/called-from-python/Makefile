# A Python program that calls BCPL.
#
#     make && python3 demo.py

BCPL ?= bcpl

# This also writes libstatistics.h, which declares the functions for C.
libstatistics.so: statistics.b
	$(BCPL) build $(BCPLFLAGS) --emit dylib statistics.b

clean:
	rm -f libstatistics.so libstatistics.h

.PHONY: clean
