"""Runs a macOS executable on an emulated processor, in place of the kernel and dyld.

    loader.py PROGRAM [ARGUMENT...]

It checks the signature, maps the segments away from their linked addresses, and applies fix-ups.
"""

import inspect
import struct
import sys
from pathlib import Path

import unicorn
from libsystem import LibSystem
from machine import PAGE_BYTES, SMALLEST_PAGE, Machine
from macho import Executable, Refused
from unicorn.unicorn_py3.unicorn import UcError

SLIDE = 0x2A4C000
STACK_BYTES = 8 << 20
STUB_BYTES = 4
SIGILL, SIGBUS, SIGSEGV = 4, 10, 11
SIGNAL_DETAILS_BYTES = 112
REFUSED_STATUS = 126


class Process:
    def __init__(self, executable: Executable, arguments: list[str]) -> None:
        self.executable = executable
        self.machine = Machine(executable.processor)
        self.system = LibSystem(self.machine, arguments)
        # Each import is a return instruction, and a hook does its work first. The first is where
        # calls from here return to.
        self.stubs = self.machine.map(PAGE_BYTES)
        self.imports = [""]
        self.fault_address = 0

    def load(self) -> None:
        machine = self.machine
        segments = [segment for segment in self.executable.segments if segment.protection]
        for segment in segments:
            machine.write(machine.map(segment.size, segment.address + SLIDE), segment.contents)
        for address in self.executable.rebases():
            machine.store(address + SLIDE, machine.load(address + SLIDE) + SLIDE)
        for address, symbol, addend in self.executable.binds():
            if symbol not in self.imports:
                self.imports.append(symbol)
            stub = self.stubs + STUB_BYTES * self.imports.index(symbol)
            machine.store(address + SLIDE, stub + addend)
        for segment in segments:
            size = segment.size + -segment.size % SMALLEST_PAGE
            machine.cpu.mem_protect(segment.address + SLIDE, size, segment.protection)
        machine.write(self.stubs, machine.return_instruction * len(self.imports))
        machine.cpu.mem_protect(self.stubs, PAGE_BYTES, unicorn.UC_PROT_EXEC)
        first, last = self.stubs + STUB_BYTES, self.stubs + PAGE_BYTES
        machine.cpu.hook_add(unicorn.UC_HOOK_CODE, self.on_import, begin=first, end=last)
        machine.cpu.hook_add(unicorn.UC_HOOK_MEM_INVALID, self.on_bad_access)

    def on_import(self, _cpu: object, address: int, *_rest: object) -> None:
        symbol = self.imports[(address - self.stubs) // STUB_BYTES]
        function = getattr(self.system, symbol.lstrip("_").split("$")[0])
        arguments = self.machine.arguments(len(inspect.signature(function).parameters))
        try:
            self.machine.set_result(function(*arguments) or 0)
        except OSError as error:
            self.machine.set_result(self.system.fail(error))

    def on_bad_access(self, _cpu: object, _kind: int, address: int, *_rest: object) -> bool:
        self.fault_address = address
        return False

    def run(self) -> None:
        """Runs the constructors and `main`, and the handler of each fault, until one exits."""
        machine = self.machine
        stack = machine.map(STACK_BYTES) + STACK_BYTES
        constructors = [machine.load(address + SLIDE) for address in self.executable.constructors]
        calls: list[tuple[int, list[int]]] = [(function, []) for function in constructors]
        calls.append((self.executable.entry + SLIDE, []))
        while calls:
            try:
                machine.call(*calls.pop(0), stack, self.stubs)
            except UcError as error:
                signal = signal_for(error.errno)
                stack = self.system.signal_stack_top - SIGNAL_DETAILS_BYTES
                machine.write(stack, struct.pack("<i20xQ", signal, self.fault_address))
                calls = [(self.system.handlers[signal], [signal, stack, 0])]
        raise Refused("it returned without exiting")


def signal_for(error: int) -> int:
    """macOS gives SIGBUS for a protected page, and SIGSEGV for one that is not mapped."""
    if error in (unicorn.UC_ERR_READ_PROT, unicorn.UC_ERR_WRITE_PROT, unicorn.UC_ERR_FETCH_PROT):
        return SIGBUS
    return SIGILL if error in (unicorn.UC_ERR_INSN_INVALID, unicorn.UC_ERR_EXCEPTION) else SIGSEGV


def main(arguments: list[str]) -> None:
    try:
        process = Process(Executable(Path(arguments[0]).read_bytes()), arguments)
        process.load()
        process.run()
    except Refused as reason:
        print(f"loader: {reason}", file=sys.stderr)
        sys.exit(REFUSED_STATUS)


if __name__ == "__main__":
    main(sys.argv[1:])
