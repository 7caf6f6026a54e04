"""The proof that a user asked for.

Each member writes its own, to a file with no name. Only the winner's gets one, so whatever ends
the race, no partial proof is ever seen or left behind.
"""

from __future__ import annotations

import errno
import os
from pathlib import Path
from typing import BinaryIO

from engines.catalogue import ENGINES
from portfolio.errors import PortfolioError, printable
from portfolio.race import system
from portfolio.race.launch import signals_held
from portfolio.race.plan import Member, ProofSink


class ProofFile:
    def __init__(self, path: str | os.PathLike[str], binary: bool) -> None:
        self._name = printable(os.fspath(path))
        self._binary = binary
        self._descriptors: list[int] = []
        self._path = Path(path)
        try:
            if self._path.is_dir():
                raise self.failure(os.strerror(errno.EISDIR))
            # A pipe or a device is written to, never replaced.
            self._is_stream = self._path.exists() and not self._path.is_file()
            if self._path.exists() and not os.access(self._path, os.W_OK):
                raise self.failure(os.strerror(errno.EACCES))
        except OSError as error:
            raise self.failure(error.strerror) from error
        if not self._is_stream:
            self._path = Path(os.path.realpath(path))

    def failure(self, cause: str | None) -> PortfolioError:
        return PortfolioError(f"{self._name}: cannot write the proof: {cause}")

    def equip(self, member: Member) -> Member:
        """Gives the member a file, if its engine can write proofs."""
        if not ENGINES[member.config.options["engine"]].proves:
            return member
        folder = Path(os.environ.get("TMPDIR") or "/tmp") if self._is_stream else self._path.parent
        try:
            self._descriptors.append(system.unnamed_file(folder))
        except OSError as error:
            raise self.failure(error.strerror) from error
        return member._replace(proof=ProofSink(self._descriptors[-1], self._binary))

    def publish(self, winner: Member) -> None:
        assert winner.proof is not None
        try:
            if self._is_stream:
                with self._path.open("wb") as stream:
                    _copy(winner.proof.descriptor, stream)
            else:
                self._replace(winner.proof.descriptor)
        except OSError as error:
            raise self.failure(error.strerror) from error

    def _replace(self, descriptor: int) -> None:
        # Network file systems may report a full disk only now.
        os.fsync(descriptor)
        staged = self._path.with_name(f".portfolio-{os.urandom(8).hex()}")
        with signals_held():
            try:
                if not system.give_name(descriptor, staged):
                    with staged.open("xb") as file:
                        _copy(descriptor, file)
                staged.replace(self._path)
            finally:
                staged.unlink(missing_ok=True)

    def close(self) -> None:
        while self._descriptors:
            os.close(self._descriptors.pop())


def _copy(descriptor: int, target: BinaryIO) -> None:
    offset = 0
    while chunk := os.pread(descriptor, 1 << 20, offset):
        offset += target.write(chunk)
