"""Stands in for libSystem. Each public method is the C function of that name.

The numbers and layouts here are the runtime's own beliefs, so running cannot confirm them.
ci/check-macos holds those to Apple's headers.
"""

import errno
import os
import select
import struct
import time
from fractions import Fraction

from machine import PAGE_BYTES, SMALLEST_PAGE, WORD_MASK, Machine

OPEN_FLAGS = {8: os.O_APPEND, 0x200: os.O_CREAT, 0x400: os.O_TRUNC, 0x1000000: os.O_CLOEXEC}
ERRORS = {errno.EAGAIN: 35, errno.ELOOP: 62, errno.ENAMETOOLONG: 63, errno.ENOTEMPTY: 66}
CLOCKS = {0: time.CLOCK_REALTIME, 12: time.CLOCK_PROCESS_CPUTIME_ID}
ANONYMOUS_AND_PRIVATE, READ_AND_WRITE = 0x1002, 3
SA_ONSTACK_AND_SIGINFO = 0x41
MEMORY_BYTES = 4 << 30
BILLION = 10**9


def c_int(word: int) -> int:
    """The upper half of a register that holds an `int` means nothing."""
    return (word + (1 << 31)) % (1 << 32) - (1 << 31)


def signed_pair(low: int, high: int) -> int:
    return high << 64 | low & WORD_MASK


def unsigned_pair(low: int, high: int) -> int:
    return signed_pair(low, high & WORD_MASK)


class LibSystem:
    def __init__(self, machine: Machine, arguments: list[str]) -> None:
        self._machine = machine
        self._errno = machine.map(PAGE_BYTES)
        self._arguments = self._list([os.fsencode(argument) for argument in arguments])
        self._variables = self._list([b"=".join(entry) for entry in os.environb.items()])
        self.handlers: dict[int, int] = {}
        self.signal_stack_top = 0

    def _list(self, texts: list[bytes]) -> int:
        """Makes a null-terminated list of C strings, and gives the address of a pointer to it."""
        table_bytes = 8 * (len(texts) + 2)
        start = self._machine.map(table_bytes + sum(len(text) + 1 for text in texts))
        self._machine.store(start, start + 8)
        at = start + table_bytes
        for index, text in enumerate(texts, start=1):
            self._machine.store(start + 8 * index, at)
            self._machine.write(at, text)
            at += len(text) + 1
        return start

    def _texts(self, pointers: int) -> list[bytes]:
        texts: list[bytes] = []
        while text := self._machine.load(pointers + 8 * len(texts)):
            texts.append(self._machine.text(text))
        return texts

    def fail(self, error: OSError) -> int:
        number = error.errno or errno.EIO
        self._machine.store(self._errno, ERRORS.get(number, number))
        return -1

    # ---- The process ----

    def error(self) -> int:
        return self._errno

    def NSGetArgv(self) -> int:
        return self._arguments

    def NSGetEnviron(self) -> int:
        return self._variables

    def cxa_atexit(self) -> None:
        """The only handler is the runtime's, which has nothing to do unless C has exited."""

    def exit(self, status: int) -> None:
        os._exit(status & 0xFF)

    def posix_spawnp(
        self, child: int, program: int, _actions: int, _attributes: int, words: int, variables: int
    ) -> int:
        environment = dict(entry.split(b"=", 1) for entry in self._texts(variables))
        try:
            process = os.posix_spawnp(self._machine.text(program), self._texts(words), environment)
        except OSError as error:
            return error.errno or errno.EIO
        self._machine.write(child, struct.pack("<i", process))
        return 0

    def waitpid(self, child: int, status: int) -> int:
        self._machine.write(status, struct.pack("<i", os.waitpid(c_int(child), 0)[1]))
        return child

    def pthread_self(self) -> int:
        """There is only one thread."""
        return 1

    def os_unfair_lock_lock(self, lock: int) -> None:
        assert self._machine.read(lock, 1) == b"\0"
        self._machine.write(lock, b"\1")

    def os_unfair_lock_unlock(self, lock: int) -> None:
        assert self._machine.read(lock, 1) == b"\1"
        self._machine.write(lock, b"\0")

    def sigaltstack(self, stack: int) -> None:
        self.signal_stack_top = self._machine.load(stack) + self._machine.load(stack + 8)

    def sigaction(self, number: int, action: int, old: int) -> None:
        if old:
            self._machine.write(old, struct.pack("<Q8x", self.handlers.get(c_int(number), 0)))
        if action:
            handler, flags = struct.unpack("<Q4xi", self._machine.read(action, 16))
            assert handler <= 1 or flags & SA_ONSTACK_AND_SIGINFO == SA_ONSTACK_AND_SIGINFO
            self.handlers[c_int(number)] = handler

    def clock_gettime(self, clock: int, result: int) -> None:
        reading = divmod(time.clock_gettime_ns(CLOCKS[c_int(clock)]), BILLION)
        self._machine.write(result, struct.pack("<2q", *reading))

    def nanosleep(self, wanted: int) -> None:
        time.sleep(self._machine.load(wanted) + self._machine.load(wanted + 8) / BILLION)

    # ---- Memory ----

    def sysctlbyname(self, name: int, value: int) -> None:
        assert self._machine.text(name) == b"hw.memsize"
        self._machine.store(value, MEMORY_BYTES)

    def mmap(self, _hint: int, size: int, protection: int, flags: int) -> int:
        assert (c_int(protection), c_int(flags)) == (READ_AND_WRITE, ANONYMOUS_AND_PRIVATE)
        return self._machine.map(size)

    def mprotect(self, address: int, size: int, protection: int) -> None:
        page = self._machine.page_bytes
        assert address % page == size % page == 0
        self._machine.cpu.mem_protect(address, size, c_int(protection))

    def munmap(self, address: int, size: int) -> None:
        self._machine.cpu.mem_unmap(address, size + -size % SMALLEST_PAGE)

    def memmove(self, to: int, source: int, size: int) -> int:
        if size:
            self._machine.write(to, self._machine.read(source, size))
        return to

    memcpy = memmove

    def memset(self, to: int, byte: int, size: int) -> int:
        self._machine.write(to, bytes([byte & 0xFF]) * size)
        return to

    def bzero(self, to: int, size: int) -> None:
        self.memset(to, 0, size)

    def memset_pattern16(self, to: int, pattern: int, size: int) -> None:
        self._machine.write(to, (self._machine.read(pattern, 16) * (size // 16 + 1))[:size])

    def strlen(self, text: int) -> int:
        return len(self._machine.text(text))

    def strchr(self, text: int, byte: int) -> int:
        index = (self._machine.text(text) + b"\0").find(byte & 0xFF)
        return text + index if index >= 0 else 0

    # ---- Division of 128-bit numbers, each of which arrives as its low word and its high ----

    def udivti3(self, a_low: int, a_high: int, b_low: int, b_high: int) -> int:
        return unsigned_pair(a_low, a_high) // unsigned_pair(b_low, b_high)

    def umodti3(self, a_low: int, a_high: int, b_low: int, b_high: int) -> int:
        return unsigned_pair(a_low, a_high) % unsigned_pair(b_low, b_high)

    def divti3(self, a_low: int, a_high: int, b_low: int, b_high: int) -> int:
        return int(Fraction(signed_pair(a_low, a_high), signed_pair(b_low, b_high)))

    def modti3(self, a_low: int, a_high: int, b_low: int, b_high: int) -> int:
        quotient = self.divti3(a_low, a_high, b_low, b_high)
        return signed_pair(a_low, a_high) - quotient * signed_pair(b_low, b_high)

    # ---- Files ----

    def fflush(self) -> None:
        """There are no C streams here."""

    def open(self, path: int, flags: int) -> int:
        ours = sum(flag for theirs, flag in OPEN_FLAGS.items() if flags & theirs) | flags & 3
        return os.open(self._machine.text(path), ours, c_int(self._machine.first_variadic(2)))

    def close(self, handle: int) -> None:
        os.close(c_int(handle))

    def read(self, handle: int, buffer: int, size: int) -> int:
        data = os.read(c_int(handle), size)
        self._machine.write(buffer, data)
        return len(data)

    def write(self, handle: int, buffer: int, size: int) -> int:
        return os.write(c_int(handle), self._machine.read(buffer, size))

    def lseek(self, handle: int, offset: int, whence: int) -> int:
        return os.lseek(c_int(handle), offset, c_int(whence))

    def isatty(self, handle: int) -> int:
        return os.isatty(c_int(handle))

    def select(self, count: int, readable: int, _writable: int, _failed: int, limit: int) -> int:
        handles, seconds = [c_int(count) - 1], 0 if limit else None
        ready = select.select(handles * bool(readable), handles * (not readable), [], seconds)
        return int(any(ready))

    def unlink(self, path: int) -> None:
        os.unlink(self._machine.text(path))

    def rename(self, old: int, new: int) -> None:
        os.rename(self._machine.text(old), self._machine.text(new))

    def _describe(self, found: os.stat_result, status: int) -> None:
        modified = divmod(found.st_mtime_ns, BILLION)
        fields = struct.pack("<4xH42x2q32xq40x", found.st_mode, *modified, found.st_size)
        self._machine.write(status, fields)

    def stat(self, path: int, status: int) -> None:
        self._describe(os.stat(self._machine.text(path)), status)

    def fstat(self, handle: int, status: int) -> None:
        self._describe(os.fstat(c_int(handle)), status)
