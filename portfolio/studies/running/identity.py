"""Tells which code an entrant runs, so that no stored run stands for a solver that has changed."""

from __future__ import annotations

import hashlib
import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from portfolio.errors import printable
from portfolio.studies.storage.records import Entrant
from portfolio.version import build

# No solver writes such a file or an executable, so one that changes has been edited.
CODE_SUFFIXES = ".py .pyz .sh .pl .rb .js .jl .jar .so .toml .cfg .ini .conf".split()  # noqa: SIM905
FIND_MODULE = """
import importlib.util, sys
spec = importlib.util.find_spec(sys.argv[1].partition(".")[0])
print(*(spec.submodule_search_locations or [spec.origin]), sep="\\n")
"""
SECONDS_TO_FIND_A_MODULE = 20

Stamp = tuple[int, int, int] | None


class Identity:
    """Our build, and the contents of every file that the entrant's commands name.

    A file that is not code may be settings, or the solver's own output. It counts until it is seen
    to change during a bench.
    """

    def __init__(self, entrant: Entrant, outputs: Collection[str] | None) -> None:
        """`outputs` lists the files known to be written by solvers. With None, only code counts."""
        self._entrant = entrant
        commands = dict.fromkeys(config.options["command"] for config in entrant.lineup.everyone())
        paths = dict.fromkeys(path for command in commands for path in _named_paths(command))
        self._code = set(filter(_is_code, paths))
        self._stamps = {
            path: _stamp(path)
            for path in paths
            if path in self._code or (outputs is not None and printable(str(path)) not in outputs)
        }
        self._hashes = {path: _hash(path) for path, stamp in self._stamps.items() if stamp}

    def entrant(self) -> Entrant:
        kinds = {config.kind for config in self._entrant.lineup.everyone()}
        programs = list(filter(None, self._hashes.values()))
        for package in sorted({kind.package for kind in kinds if kind.package}):
            from importlib.metadata import version

            programs.append(f"{package} {version(package)}")
        own = None if all(kind.is_program for kind in kinds) else build()
        return self._entrant._replace(programs=tuple(programs), build=own)

    def replaced_code(self) -> Path | None:
        for path in self._code:
            if (stamp := _stamp(path)) != self._stamps[path]:
                if _hash(path) != self._hashes.get(path):
                    return path
                self._stamps[path] = stamp
        return None

    def drop_outputs(self) -> dict[Path, bool]:
        """Stops counting files that have changed. Returns each, and whether it had counted."""
        others = self._stamps.keys() - self._code
        written = [path for path in others if _stamp(path) != self._stamps[path]]
        for path in written:
            del self._stamps[path]
        return {path: self._hashes.pop(path, None) is not None for path in written}


def _named_paths(command: Sequence[str]) -> Iterator[Path]:
    """Yields every path that the command may name, also behind `env`, `python -m` or `sh -c`."""
    search_path = None
    for word in _words_within(command):
        if word.startswith("PATH="):
            search_path = word.removeprefix("PATH=")
        for name in filter(None, [word, *re.split("[=:]", word)]):
            path = Path(name).absolute()
            # Skip /proc and most of /dev, which name streams that may happen to be files.
            if path.parts[1:2] not in (("dev",), ("proc",)) or path.is_relative_to("/dev/shm"):
                yield path
            if program := shutil.which(name, path=search_path):
                yield Path(program).absolute()
    yield from _module_files(command)


def _words_within(command: Sequence[str]) -> Iterator[str]:
    for word in command:
        yield word
        lexer = shlex.shlex(word, posix=True, punctuation_chars=True)
        lexer.whitespace_split = True
        with suppress(ValueError):
            yield from lexer


def _module_files(command: Sequence[str]) -> Iterator[Path]:
    """Yields the code behind `python -m`, by asking the interpreter, which alone knows it."""
    start = command[: command.index("-m")] if "-m" in command[:-1] else ()
    programs = [Path(word).name for word in start if not word.startswith("-")]
    if not (programs and programs[-1].startswith(("python", "pypy"))):
        return
    with suppress(OSError, subprocess.TimeoutExpired):
        found = subprocess.run(
            [*start, "-c", FIND_MODULE, command[len(start) + 1]],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=SECONDS_TO_FIND_A_MODULE,
        )
        for place in map(Path, os.fsdecode(found.stdout).splitlines()):
            yield from (p for p in (place, *sorted(place.rglob("*"))) if p.suffix in CODE_SUFFIXES)


def _is_code(path: Path) -> bool:
    return path.suffix in CODE_SUFFIXES or bool(_stamp(path) and os.access(path, os.X_OK))


def _stamp(path: Path) -> Stamp:
    """Returns the inode, size and time of change, or None for anything but a regular file."""
    with suppress(OSError):
        if path.is_file():
            status = path.stat()
            return status.st_ino, status.st_size, status.st_mtime_ns
    return None


def _hash(path: Path) -> str | None:
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return None
