"""Usage: add_licences.py UNPACKED_WHEEL

Adds the terms of all that a repaired wheel carries, as Debian's or Ubuntu's packages give them.
"""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

COMMON_LICENCES = Path("/usr/share/common-licenses")

# Their headers or archives are compiled in.
BUILT_IN = ["libxxhash-dev", "libfmt-dev", "nlohmann-json3-dev", "nettle-dev"]


def dpkg_query(*arguments: str) -> str:
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True).stdout


def package_of(library: Path) -> str:
    """The repair has put a hash into the library's name."""
    name = re.sub(r"-[0-9a-f]{8}(?=\.so)", "", library.name)
    owner = dpkg_query("--search", f"*/{name}").partition(":")[0]
    if not owner:
        sys.exit(f"no package holds {name}, so its licence is unknown")
    return owner


def add_package(folder: Path, package: str) -> None:
    terms = Path("/usr/share/doc", package, "copyright")
    if not terms.exists():
        sys.exit(f"{terms} is missing; install {package} again with its documents")
    shutil.copyfile(terms, folder / f"{package}.txt")
    for name in re.findall(rb"common-licenses/([\w.-]*\w)", terms.read_bytes()):
        if (text := COMMON_LICENCES / name.decode()).exists():
            shutil.copyfile(text, folder / text.name)


def main(wheel: Path) -> None:
    folder = next(wheel.glob("*.dist-info")) / "licenses"
    folder.mkdir(exist_ok=True)
    carried = {library.name: package_of(library) for library in (wheel / "dcompute.libs").iterdir()}
    carried.update(("compiled in: " + package, package) for package in BUILT_IN)
    lines = [
        "What this wheel carries, the file with its terms, and the package with its source.",
        "",
    ]
    for what, package in sorted(carried.items()):
        add_package(folder, package)
        source = dpkg_query("--show", "--showformat=${source:Package} ${source:Version}", package)
        lines.append(f"{what}\t{package}.txt\t{source}")
    binding = metadata.distribution("pybind11")
    terms = next(file for file in binding.files or [] if file.name == "LICENSE")
    (folder / "pybind11.txt").write_text(terms.read_text())
    lines.append(f"compiled in: pybind11\tpybind11.txt\tpybind11 {binding.version}")
    (folder / "INDEX.txt").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
