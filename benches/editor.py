"""Measures how soon `bcpl lsp` answers an edit, and whether its memory grows.

    python3 benches/editor.py target/release/bcpl FILE [FOLDER]...

It works on a copy of FILE, in a project that searches the FOLDERs for GET files. Times are
processor times, so that other work on the machine does not count.
"""

import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

# After one edit in this many, the editor pauses and asks for colours, and `bcpl check` is timed.
SAMPLE = 50
# Enough seconds for the server to start linking the program.
PAUSE = 0.5
EDITS = 1000


class Server:
    """A running `bcpl lsp`."""

    def __init__(self, compiler: Path) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([compiler, "lsp"], stdin=pipe, stdout=pipe)
        self.request("initialize", {"capabilities": {}})

    def send(self, message: dict[str, Any]) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> Any:
        assert self.process.stdout
        length = int(self.process.stdout.readline().split()[1])
        self.process.stdout.readline()
        return json.loads(self.process.stdout.read(length))

    def request(self, method: str, parameters: dict[str, Any]) -> Any:
        self.send({"id": 0, "method": method, "params": parameters})
        while "id" not in (answer := self.receive()):
            pass
        return answer

    def seconds(self) -> float:
        """The processor time that all its threads have used."""
        threads = Path(f"/proc/{self.process.pid}/task").iterdir()
        return sum(int((it / "schedstat").read_text().split()[0]) for it in threads) / 1e9

    def resident_mib(self) -> float:
        lines = Path(f"/proc/{self.process.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith("VmRSS")) / 1024


def time_edit(server: Server, uri: str, version: int, line: int) -> float:
    """Types a stray name or takes it out again, and waits for the diagnostics."""
    is_typing = version % 2 == 1
    end = {"line": line, "character": 0 if is_typing else 2}
    change = {
        "range": {"start": {"line": line, "character": 0}, "end": end},
        "text": "q " if is_typing else "",
    }
    parameters = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]}
    start = server.seconds()
    server.send({"method": "textDocument/didChange", "params": parameters})
    while server.receive()["params"].get("version") != version:
        pass
    # The kernel's count is exact only once the thread has gone to sleep.
    server.request("textDocument/hover", {})
    return server.seconds() - start


def time_check(compiler: Path, project: Path) -> float:
    start = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([compiler, "check"], cwd=project, stderr=subprocess.DEVNULL, check=False)
    end = resource.getrusage(resource.RUSAGE_CHILDREN)
    return end.ru_utime + end.ru_stime - start.ru_utime - start.ru_stime


def make_project(folder: Path, text: str, include: list[str]) -> Path:
    folder.mkdir()
    (folder / "main.b").write_text(text)
    options = f'version = 1\nfiles = ["main.b"]\ninclude = {json.dumps(include)}\n'
    (folder / "bcpl.toml").write_text(options)
    return folder


def main(scratch: Path) -> None:
    compiler, path, *folders = (Path(argument).resolve() for argument in sys.argv[1:])
    text, include = path.read_text(encoding="latin-1"), [str(it) for it in [path.parent, *folders]]
    lines = text.split("\n")
    line = next(n for n in range(len(lines) // 2, len(lines)) if lines[n].startswith("  IF "))
    broken = "\n".join([*lines[:line], "q " + lines[line], *lines[line + 1 :]])
    projects = [make_project(scratch / str(n), it, include) for n, it in enumerate([text, broken])]
    uri = (projects[0] / "main.b").as_uri()

    server = Server(compiler)
    document = {"uri": uri, "languageId": "bcpl", "version": 0, "text": text}
    server.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})
    served: list[list[float]] = [[], []]
    checked: list[list[float]] = [[], []]
    for version in range(1, EDITS + 1):
        served[version % 2].append(time_edit(server, uri, version, line))
        if version % SAMPLE == 0:
            time.sleep(PAUSE)
            server.request("textDocument/semanticTokens/full", {"textDocument": {"uri": uri}})
            for times, project in zip(checked, projects, strict=True):
                times.append(time_check(compiler, project))
        if version % (EDITS // 5) == 0:
            print(f"after {version} edits: {server.resident_mib():.1f} MiB", flush=True)
    server.request("shutdown", {})
    server.send({"method": "exit"})
    server.process.wait()
    for state, edit_times, check_times in zip(["sound", "broken"], served, checked, strict=True):
        edit, check = statistics.median(edit_times), statistics.median(check_times)
        print(f"{state}: edit {edit * 1e3:.1f} ms, check {check * 1e3:.1f} ms, {edit / check:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
