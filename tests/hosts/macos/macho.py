"""Reads a Mach-O image as macOS would: its segments, its fix-ups and its signature."""

import hashlib
import struct
from collections.abc import Iterator
from dataclasses import dataclass

MAGIC, EXECUTABLE, LIBRARY, POSITION_INDEPENDENT = 0xFEEDFACF, 2, 6, 0x200000
HEADER_BYTES, POINTER_BYTES = 32, 8
PROCESSORS = {0x0100000C: "arm64", 0x01000007: "x86_64"}
SEGMENT, LOAD_DYLIB, LOAD_DYLINKER, CODE_SIGNATURE = 0x19, 0xC, 0xE, 0x1D
DYLD_INFO, MAIN = 0x80000022, 0x80000028
CONSTRUCTOR_POINTERS = 9
SIGNATURE_MAGIC, DIRECTORY_MAGIC, SHA_256, AD_HOC = 0xFADE0CC0, 0xFADE0C02, 2, 2
ADDRESSES = 1 << 64


class Refused(Exception):
    """macOS would not run this file."""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise Refused(complaint)


@dataclass
class Segment:
    name: str
    address: int
    size: int
    contents: bytes
    protection: int


class Opcodes:
    """One of dyld's small programs. Each byte is an operation and a four-bit operand."""

    def __init__(self, data: bytes) -> None:
        self.data = iter(data)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return ((byte & 0xF0, byte & 0x0F) for byte in self.data)

    def number(self, is_signed: bool = False) -> int:
        """Reads a LEB128 number."""
        value = shift = 0
        for byte in self.data:
            value |= (byte & 0x7F) << shift
            shift += 7
            if byte < 0x80:
                return value - (1 << shift) if is_signed and byte & 0x40 else value
        raise Refused("a number is cut short")

    def skip(self, count: int) -> None:
        for _ in range(count):
            next(self.data)

    def name(self) -> str:
        return bytes(iter(self.data.__next__, 0)).decode()


class Image:
    def __init__(self, data: bytes) -> None:
        self.data = data
        magic, processor, _, kind, count, _, flags = struct.unpack_from("<7I", data)
        require(magic == MAGIC and kind in (EXECUTABLE, LIBRARY), "it is not a Mach-O image")
        self.is_library = kind == LIBRARY
        self.processor = PROCESSORS[processor]
        self.segments: list[Segment] = []
        # The addresses of the pointers to constructors.
        self.constructors: list[int] = []
        # Where in the file each kind of load command is.
        self.commands: dict[int, list[int]] = {}
        at = HEADER_BYTES
        for _ in range(count):
            command, size = struct.unpack_from("<2I", data, at)
            self.commands.setdefault(command, []).append(at)
            if command == SEGMENT:
                self.read_segment(at)
            at += size
        if not self.is_library:
            require(flags & POSITION_INDEPENDENT != 0, "it is not position-independent")
            require(self.paths(LOAD_DYLINKER) == ["/usr/lib/dyld"], "it does not ask for dyld")
        require(self.paths(LOAD_DYLIB) == ["/usr/lib/libSystem.B.dylib"], "it needs a library")
        self.check_signature()
        self.base = next(segment.address for segment in self.segments if segment.name == "__TEXT")

    def entry(self) -> int:
        return self.base + self.fields(MAIN, "<Q")[0]

    def export(self, symbol: str) -> int:
        """Finds a symbol's address as dyld does, by following the edges of a trie that spell it."""
        start, length = self.fields(DYLD_INFO, "<32x2I")
        trie, rest = self.data[start : start + length], symbol
        node = Opcodes(trie)
        while rest:
            # A node has the size of its own entry, that entry, and then its edges.
            node.skip(node.number())
            edges = [(node.name(), node.number()) for _ in range(next(node.data))]
            taken = [edge for edge in edges if rest.startswith(edge[0])]
            require(bool(taken), f"it does not export {symbol}")
            label, offset = taken[0]
            node, rest = Opcodes(trie[offset:]), rest.removeprefix(label)
        require(node.number() > 0 and node.number() == 0, f"{symbol} is not a plain export")
        return self.base + node.number()

    def fields(self, command: int, layout: str) -> tuple[int, ...]:
        require(command in self.commands, f"it lacks the load command {command:#x}")
        return struct.unpack_from(layout, self.data, self.commands[command][0] + 8)

    def paths(self, command: int) -> list[str]:
        starts = (
            at + struct.unpack_from("<I", self.data, at + 8)[0] for at in self.commands[command]
        )
        return [self.data[start : self.data.index(0, start)].decode() for start in starts]

    def read_segment(self, at: int) -> None:
        fields = struct.unpack_from("<16s4Q3I", self.data, at + 8)
        name, address, size, offset, length, _, protection, sections = fields
        contents = self.data[offset : offset + length]
        self.segments.append(
            Segment(name.rstrip(b"\0").decode(), address, size, contents, protection)
        )
        for section in range(sections):
            start, length, flags = struct.unpack_from(
                "<32x2Q16xI", self.data, at + 72 + 80 * section
            )
            if flags & 0xFF == CONSTRUCTOR_POINTERS:
                self.constructors += range(start, start + length, POINTER_BYTES)

    def check_signature(self) -> None:
        """Checks that the ad hoc signature has the hash of each page before it."""
        start, _ = self.fields(CODE_SIGNATURE, "<2I")
        magic, offset = struct.unpack_from(">I12xI", self.data, start)
        require(magic == SIGNATURE_MAGIC, "its signature is malformed")
        directory = start + offset
        fields = struct.unpack_from(">I8x2I8x2I2BxB", self.data, directory)
        magic, flags, hashes, pages, signed, size, kind, page_shift = fields
        require(magic == DIRECTORY_MAGIC and kind == SHA_256, "its signature is malformed")
        require(flags & AD_HOC != 0, "its signature is not ad hoc")
        require(signed == start <= pages << page_shift, "part of it is not signed")
        for page in range(pages):
            contents = self.data[page << page_shift : min((page + 1) << page_shift, signed)]
            recorded = self.data[directory + hashes + page * size :][:size]
            require(hashlib.sha256(contents).digest() == recorded, "its signature is wrong")

    def program(self, index: int) -> Opcodes:
        """The rebases, the binds, the weak binds or the lazy binds, for 0 to 3."""
        start, length = self.fields(DYLD_INFO, "<8I")[2 * index : 2 * index + 2]
        return Opcodes(self.data[start : start + length])

    def rebases(self) -> Iterator[int]:
        """The addresses of the pointers that move with the program."""
        opcodes, at = self.program(0), 0
        for operation, operand in opcodes:
            count = skip = 0
            match operation:
                case 0x00 | 0x10:  # The end, or the type, which is always a pointer.
                    pass
                case 0x20:
                    at = self.segments[operand].address + opcodes.number()
                case 0x30:
                    at += opcodes.number()
                case 0x40:
                    at += operand * POINTER_BYTES
                case 0x50:
                    count = operand
                case 0x60:
                    count = opcodes.number()
                case 0x70:
                    count, skip = 1, opcodes.number()
                case 0x80:
                    count, skip = opcodes.number(), opcodes.number()
                case _:
                    raise Refused(f"it has the rebase operation {operation:#x}")
            for _ in range(count):
                yield at
                at += POINTER_BYTES + skip

    def binds(self) -> Iterator[tuple[int, str, int]]:
        """The address, symbol and addend of each pointer into libSystem, lazy ones included."""
        for opcodes in (self.program(1), self.program(3)):
            at, symbol, addend = 0, "", 0
            for operation, operand in opcodes:
                count = skip = 0
                match operation:
                    case 0x00 | 0x10 | 0x50:  # The end, the only library, or the only type.
                        pass
                    case 0x40:
                        symbol = opcodes.name()
                    case 0x60:
                        addend = opcodes.number(is_signed=True)
                    case 0x70:
                        at = self.segments[operand].address + opcodes.number()
                    case 0x80:
                        at += opcodes.number()
                    case 0x90:
                        count = 1
                    case 0xA0:
                        count, skip = 1, opcodes.number()
                    case 0xB0:
                        count, skip = 1, operand * POINTER_BYTES
                    case 0xC0:
                        count, skip = opcodes.number(), opcodes.number()
                    case _:
                        raise Refused(f"it has the bind operation {operation:#x}")
                for _ in range(count):
                    yield at % ADDRESSES, symbol, addend
                    at += POINTER_BYTES + skip
