"""Times hello world under the bundled and the dynamic compiler, and fails if the gain is too small.

compare_speed.py BUNDLED DYNAMIC
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

RUNS = 31
GREATEST_RATIO = 0.75
HELLO = Path(__file__).resolve().parents[2] / "examples/hello.b"


def milliseconds(compiler: str, options: list[str]) -> float:
    """The processor time of one build with an empty cache, its linker's included."""
    with tempfile.TemporaryDirectory() as scratch:
        command = [compiler, "build", str(HELLO), "-o", f"{scratch}/hello", *options]
        child = subprocess.Popen(command, env=os.environ | {"XDG_CACHE_HOME": scratch})
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{compiler} failed")
    return 1000 * (usage.ru_utime + usage.ru_stime)


def ratio(bundled: str, dynamic: str, options: list[str]) -> float:
    runs = [(milliseconds(bundled, options), milliseconds(dynamic, options)) for _ in range(RUNS)]
    ours, theirs = map(median, zip(*runs, strict=True))
    # The two builds of a pair meet the same load, so their ratio varies less than their times do.
    result = median(first / second for first, second in runs)
    print(f"{' '.join(options)}: {ours:.0f} ms against {theirs:.0f} ms, or {result:.2f}")
    return result


def main(bundled: str, dynamic: str) -> None:
    targets = ["host", f"{os.uname().machine}-linux"]
    if max(ratio(bundled, dynamic, ["--target", target]) for target in targets) > GREATEST_RATIO:
        sys.exit(f"the ratio should be at most {GREATEST_RATIO}")


if __name__ == "__main__":
    main(*sys.argv[1:])
