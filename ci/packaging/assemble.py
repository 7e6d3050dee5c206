"""Packs the bundled compiler as an archive, a .deb and a wheel. Run it from the project's root.

assemble.py EXECUTABLE FOLDER
"""

import base64
import gzip
import hashlib
import io
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

import licences

# Higher settings of xz take several times as long, and gain little.
XZ_PRESET = 2


@dataclass
class Release:
    version: str
    summary: str
    executable: bytes
    man_page: bytes
    # The licences, and then the manual with its examples, by path.
    licences: dict[str, bytes]
    manual: dict[str, bytes]
    # The time of the commit, which every packed file is given so that packing is repeatable.
    time: int


def mode_of(path: str) -> int:
    return 0o755 if path.endswith(("bin/bcpl", "scripts/bcpl")) else 0o644


def make_archive(release: Release, folder: Path) -> None:
    name = f"bcpl-{release.version}-{platform.machine()}-linux"
    files = {"bin/bcpl": release.executable, "share/man/man1/bcpl.1": release.man_page}
    with tarfile.open(folder / f"{name}.tar.xz", "w:xz", preset=XZ_PRESET) as archive:
        for path, contents in (files | release.licences | release.manual).items():
            entry = tarfile.TarInfo(f"{name}/{path}")
            entry.size, entry.mode, entry.mtime = len(contents), mode_of(path), release.time
            archive.addfile(entry, io.BytesIO(contents))


def make_deb(release: Release, folder: Path) -> None:
    documents = release.licences | release.manual | {"copyright": release.licences["LICENSE-MIT"]}
    files = {f"usr/share/doc/bcpl/{path}": text for path, text in documents.items()}
    files["usr/bin/bcpl"] = release.executable
    files["usr/share/man/man1/bcpl.1.gz"] = gzip.compress(release.man_page, mtime=0)
    fields = {
        "Package": "bcpl",
        "Version": release.version,
        "Architecture": licences.output("dpkg", "--print-architecture").strip(),
        "Maintainer": "The bcpl project",
        "Installed-Size": sum(map(len, files.values())) // 1024,
        "Suggests": "gcc, libc6-dev, nodejs, qemu-user, wine64",
        "Section": "devel",
        "Priority": "optional",
        "Description": release.summary,
    }
    files["DEBIAN/control"] = "".join(f"{key}: {text}\n" for key, text in fields.items()).encode()
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch, "root")
        for path, contents in files.items():
            (root / path).parent.mkdir(parents=True, exist_ok=True)
            (root / path).write_bytes(contents)
            (root / path).chmod(mode_of(path))
        command = ["dpkg-deb", "--root-owner-group", "-Zxz", f"-z{XZ_PRESET}", "--build"]
        environment = os.environ | {"SOURCE_DATE_EPOCH": str(release.time)}
        subprocess.run([*command, root, folder], check=True, env=environment)


def record_line(path: str, contents: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(contents)}\n"


def make_wheel(release: Release, folder: Path) -> None:
    """The executable is static, so the wheel suits both glibc and musl."""
    name = f"bcpl-{release.version}"
    systems = [f"{system}_{platform.machine()}" for system in ("manylinux_2_17", "musllinux_1_1")]
    tags = "".join(f"Tag: py3-none-{system}\n" for system in systems)
    about = {
        "METADATA": f"Metadata-Version: 2.1\nName: bcpl\nVersion: {release.version}\n"
        f"Summary: {release.summary}\nDescription-Content-Type: text/markdown\n\n"
        + release.manual["README.md"].decode(),
        "WHEEL": f"Wheel-Version: 1.0\nGenerator: ci/package\nRoot-Is-Purelib: false\n{tags}",
    }
    files = {f"{name}.data/scripts/bcpl": release.executable}
    files |= {f"{name}.dist-info/licenses/{path}": text for path, text in release.licences.items()}
    files |= {f"{name}.dist-info/{path}": text.encode() for path, text in about.items()}
    record = f"{name}.dist-info/RECORD"
    lines = [record_line(path, contents) for path, contents in files.items()]
    files[record] = "".join([*lines, f"{record},,\n"]).encode()
    with zipfile.ZipFile(folder / f"{name}-py3-none-{'.'.join(systems)}.whl", "w") as wheel:
        for path, contents in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100000 | mode_of(path)) << 16
            wheel.writestr(entry, contents, zipfile.ZIP_DEFLATED)


def main(executable: Path, folder: Path) -> None:
    os.umask(0o022)
    metadata = licences.cargo_metadata()
    package = next(it for it in metadata["packages"] if it["id"] == metadata["resolve"]["root"])
    manual = licences.output("git", "ls-files", "README.md", "docs", "examples").splitlines()
    release = Release(
        version=package["version"],
        summary=package["description"],
        executable=executable.read_bytes(),
        man_page=licences.output(str(executable.resolve()), "man").encode(),
        licences=licences.gather(metadata),
        manual={path: Path(path).read_bytes() for path in manual},
        time=int(licences.output("git", "log", "-1", "--format=%ct")),
    )
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for make in (make_archive, make_deb, make_wheel):
        make(release, folder)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
