"""Gathers the licences of everything that is linked into the bundled compiler."""

import json
import subprocess
from pathlib import Path
from typing import Any

# Each C or C++ library, and the Debian package whose copyright file covers it.
SYSTEM_LIBRARIES = {
    "llvm": "llvm-22-dev",
    "lld": "liblld-22-dev",
    "glibc": "libc6-dev",
    "gcc-runtime": "libstdc++6",
    "zlib": "zlib1g-dev",
    "zstd": "libzstd-dev",
}
# Debian's copyright files refer to these instead of repeating them.
COMMON_TEXTS = ["Apache-2.0", "GPL-3", "LGPL-2.1"]
LICENCE_NAMES = ("LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE", "UNLICENSE")


def output(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def cargo_metadata() -> Any:
    host = output("rustc", "--print", "host-tuple").strip()
    options = ["--locked", "--format-version=1", f"--filter-platform={host}"]
    return json.loads(output("cargo", "metadata", *options))


def linked_crates(metadata: Any) -> list[Any]:
    """The packages that the compiler depends on when it runs, in order of name."""
    nodes = {node["id"]: node for node in metadata["resolve"]["nodes"]}
    found: set[str] = set()
    waiting = [metadata["resolve"]["root"]]
    while waiting:
        for dependency in nodes[waiting.pop()]["deps"]:
            is_linked = any(use["kind"] is None for use in dependency["dep_kinds"])
            if is_linked and dependency["pkg"] not in found:
                found.add(dependency["pkg"])
                waiting.append(dependency["pkg"])
    crates = [package for package in metadata["packages"] if package["id"] in found]
    return sorted(crates, key=lambda crate: (crate["name"], crate["version"]))


def crate_notice(crate: Any) -> bytes:
    heading = f"==== {crate['name']} {crate['version']}: {crate['license']} ====\n"
    files = sorted(Path(crate["manifest_path"]).parent.iterdir())
    texts = [it for it in files if it.is_file() and it.name.upper().startswith(LICENCE_NAMES)]
    return b"\n".join([heading.encode(), *(text.read_bytes() for text in texts)])


def gather(metadata: Any) -> dict[str, bytes]:
    """Each licence file's path within a download, and its text."""
    files = {path.name: path.read_bytes() for path in sorted(Path().glob("LICENSE-*"))}
    for name, package in SYSTEM_LIBRARIES.items():
        files[f"third-party/{name}.txt"] = Path(f"/usr/share/doc/{package}/copyright").read_bytes()
    for name in COMMON_TEXTS:
        files[f"third-party/{name}.txt"] = Path("/usr/share/common-licenses", name).read_bytes()
    rust = Path(output("rustc", "--print", "sysroot").strip(), "share/doc/rust")
    files["third-party/rust.html"] = (rust / "COPYRIGHT-library.html").read_bytes()
    files["third-party/crates.txt"] = b"\n".join(map(crate_notice, linked_crates(metadata)))
    return files
