"""Calls the BCPL procedures in statistics.b."""

import ctypes
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

Cell = ctypes.c_ssize_t

library = ctypes.CDLL(str(Path(__file__).resolve().with_name("libstatistics.so")))
library.statistics_last_fault.restype = ctypes.c_char_p


def call(name: str, *arguments: int) -> int:
    """Calls a procedure, and turns a fault in it into an exception."""
    procedure = library[name]
    procedure.restype = Cell
    result: int = procedure(*map(Cell, arguments))
    if fault := library.statistics_last_fault():
        raise RuntimeError(fault.decode())
    return result


def mean(numbers: list[int]) -> int:
    vector = (Cell * len(numbers))(*numbers)
    # A BCPL address counts cells, not bytes.
    return call("mean", ctypes.addressof(vector) // ctypes.sizeof(Cell), len(numbers))


with ThreadPoolExecutor() as threads:
    steps = list(threads.map(lambda n: call("collatz_steps", n), range(1, 1001)))
print(f"Up to 1000, numbers take {mean(steps)} steps on average, and at most {max(steps)}")

try:
    mean([])
except RuntimeError as error:
    print(f"The mean of nothing: {error}")
