"""Runs a command on a terminal of its own, and types at it.

    terminal.py PROMPT TEXT COMMAND...

TEXT is typed once the command has shown PROMPT. What it showed is printed, without the escape
sequences, and the exit status is the command's.
"""

import fcntl
import os
import pty
import re
import signal
import struct
import sys
import termios
import time

ESCAPE_SEQUENCE = re.compile(rb"\x1b\[[0-9;?]*[A-Za-z]")
ROWS, COLUMNS = 24, 80
LOCAL_MODES = 3


def read_some(terminal: int) -> bytes:
    """Gives nothing once the command has closed the terminal, which Linux reports as an error."""
    try:
        return os.read(terminal, 4096)
    except OSError:
        return b""


def wait_for_reader(terminal: int) -> None:
    """Waits until the command edits lines itself, as Wine does once a program reads its console."""
    while termios.tcgetattr(terminal)[LOCAL_MODES] & termios.ICANON:
        time.sleep(0.01)


def main(prompt: str, text: str, *command: str) -> int:
    child, terminal = pty.fork()
    if child == 0:
        fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLUMNS, 0, 0))
        # No shell outlives the command here, so its end would hang up on its children at once.
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        os.execvp(command[0], command)
    shown, has_typed = b"", False
    while more := read_some(terminal):
        shown += more
        if not has_typed and prompt.encode() in shown:
            if text.endswith("\r"):
                wait_for_reader(terminal)
            os.write(terminal, text.encode())
            has_typed = True
    sys.stdout.buffer.write(ESCAPE_SEQUENCE.sub(b"", shown))
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
