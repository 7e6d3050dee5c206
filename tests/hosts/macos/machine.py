"""An emulated processor, with memory and Apple's calling conventions."""

import ctypes
import mmap
import struct

import unicorn
from unicorn import arm64_const as arm
from unicorn import x86_const as x86
from unicorn.unicorn_py3.unicorn import Uc

PAGE_BYTES, SMALLEST_PAGE = 16 << 10, 4 << 10
FIRST_MAPPING = 0x70_0000_0000
MAP_NORESERVE = 0x4000
WORD_MASK = (1 << 64) - 1


class Machine:
    def __init__(self, processor: str) -> None:
        self.is_arm = processor == "arm64"
        # Only Apple's own processors have the large pages.
        self.page_bytes = PAGE_BYTES if self.is_arm else SMALLEST_PAGE
        if self.is_arm:
            self.cpu = Uc(unicorn.UC_ARCH_ARM64, unicorn.UC_MODE_ARM)
            self.cpu.ctl_set_cpu_model(arm.UC_CPU_ARM64_MAX)
            self.argument_registers = [arm.UC_ARM64_REG_X0 + number for number in range(6)]
            self.result_register, self.stack_register = arm.UC_ARM64_REG_X0, arm.UC_ARM64_REG_SP
            self.upper_result_register = arm.UC_ARM64_REG_X1
            self.return_instruction = bytes.fromhex("c0035fd6")
        else:
            self.cpu = Uc(unicorn.UC_ARCH_X86, unicorn.UC_MODE_64)
            names = ["RDI", "RSI", "RDX", "RCX", "R8", "R9"]
            self.argument_registers = [getattr(x86, f"UC_X86_REG_{name}") for name in names]
            self.result_register, self.stack_register = x86.UC_X86_REG_RAX, x86.UC_X86_REG_RSP
            self.upper_result_register = x86.UC_X86_REG_RDX
            self.return_instruction = bytes.fromhex("c3cccccc")
        self.next_mapping = FIRST_MAPPING
        self.backing: list[mmap.mmap] = []

    def map(self, size: int, address: int | None = None) -> int:
        """Maps zeroed memory that costs nothing until touched. A gap is left after it."""
        size += -size % SMALLEST_PAGE
        if address is None:
            address = self.next_mapping
            self.next_mapping += size + -size % PAGE_BYTES + PAGE_BYTES
        self.backing.append(mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE | MAP_NORESERVE))
        pointer = ctypes.addressof(ctypes.c_char.from_buffer(self.backing[-1]))
        self.cpu.mem_map_ptr(address, size, unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE, pointer)
        return address

    def read(self, address: int, size: int) -> bytes:
        return bytes(self.cpu.mem_read(address, size))

    def write(self, address: int, data: bytes) -> None:
        self.cpu.mem_write(address, data)

    def load(self, address: int) -> int:
        return int.from_bytes(self.read(address, 8), "little")

    def store(self, address: int, word: int) -> None:
        self.write(address, struct.pack("<Q", word & WORD_MASK))

    def text(self, address: int) -> bytes:
        """The C string at an address."""
        length = 0
        while self.read(address + length, 1) != b"\0":
            length += 1
        return self.read(address, length)

    def arguments(self, count: int) -> list[int]:
        words = [self.cpu.reg_read(register) for register in self.argument_registers[:count]]
        return [ctypes.c_int64(word).value for word in words]

    def first_variadic(self, position: int) -> int:
        """The argument after the dots, which on Apple's own processors is always on the stack."""
        if self.is_arm:
            return self.load(self.cpu.reg_read(self.stack_register))
        return self.arguments(position + 1)[position]

    def set_result(self, result: int) -> None:
        """The result may have 128 bits. No caller expects the second register to be kept."""
        self.cpu.reg_write(self.result_register, result & WORD_MASK)
        self.cpu.reg_write(self.upper_result_register, result >> 64 & WORD_MASK)

    def call(self, function: int, arguments: list[int], stack: int, return_address: int) -> None:
        """Runs a function on the stack that ends at `stack`, until it returns."""
        for register, argument in zip(self.argument_registers, arguments, strict=False):
            self.cpu.reg_write(register, argument)
        if self.is_arm:
            self.cpu.reg_write(arm.UC_ARM64_REG_LR, return_address)
        else:
            stack -= 8
            self.store(stack, return_address)
        self.cpu.reg_write(self.stack_register, stack)
        self.cpu.emu_start(function, return_address)
