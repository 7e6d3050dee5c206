"""Runs a macOS executable on an emulated processor, in place of the kernel and dyld.

    loader.py PROGRAM [ARGUMENT...]
    loader.py LIBRARY [FUNCTION[:NUMBER...]]...

The second form calls each function of a library in turn, and prints its result.

It checks the signature, maps the segments away from their linked addresses, and applies fix-ups.
"""

import inspect
import struct
import sys
from pathlib import Path

import unicorn
from libsystem import LibSystem
from machine import PAGE_BYTES, SMALLEST_PAGE, Machine
from macho import Image, Refused, require
from unicorn.unicorn_py3.unicorn import UcError

SLIDE = 0x2A4C000
STACK_BYTES = 8 << 20
STUB_BYTES = 4
SIGILL, SIGBUS, SIGSEGV = 4, 10, 11
SIGNAL_DETAILS_BYTES = 112
REFUSED_STATUS = 126


class Process:
    def __init__(self, image: Image, arguments: list[str]) -> None:
        self.image = image
        self.machine = Machine(image.processor)
        self.system = LibSystem(self.machine, arguments)
        # Each import is a return instruction, and a hook does its work first. The first is where
        # calls from here return to.
        self.stubs = self.machine.map(PAGE_BYTES)
        self.imports = [""]
        self.fault_address = 0

    def load(self) -> None:
        machine = self.machine
        segments = [segment for segment in self.image.segments if segment.protection]
        for segment in segments:
            machine.write(machine.map(segment.size, segment.address + SLIDE), segment.contents)
        for address in self.image.rebases():
            machine.store(address + SLIDE, machine.load(address + SLIDE) + SLIDE)
        for address, symbol, addend in self.image.binds():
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

    def construct(self) -> int:
        """Runs the constructors, and gives the top of the stack on which they ran."""
        stack = self.machine.map(STACK_BYTES) + STACK_BYTES
        for address in self.image.constructors:
            self.machine.call(self.machine.load(address + SLIDE), [], stack, self.stubs)
        return stack

    def call_each(self, calls: list[str]) -> None:
        machine, stack = self.machine, self.construct()
        for call in calls:
            name, *numbers = call.split(":")
            function = self.image.export(f"_{name}") + SLIDE
            machine.call(function, list(map(int, numbers)), stack, self.stubs)
            result = machine.cpu.reg_read(machine.result_register)
            is_text = name.endswith("_last_fault") and result != 0
            print(machine.text(result).decode() if is_text else result, flush=True)
        require(not self.system.handlers, "the library has set a handler")

    def run(self) -> None:
        """Runs `main`, and the handler of each fault, until one exits."""
        machine, stack = self.machine, self.construct()
        calls: list[tuple[int, list[int]]] = [(self.image.entry() + SLIDE, [])]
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
        process = Process(Image(Path(arguments[0]).read_bytes()), arguments)
        process.load()
        if process.image.is_library:
            process.call_each(arguments[1:])
        else:
            process.run()
    except Refused as reason:
        print(f"loader: {reason}", file=sys.stderr)
        sys.exit(REFUSED_STATUS)


if __name__ == "__main__":
    main(sys.argv[1:])
