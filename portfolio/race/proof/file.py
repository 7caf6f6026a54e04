"""The file in which a user gets a proof. A partly written one never appears under its name."""

from __future__ import annotations

import errno
import os
import select
import stat
import time
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from portfolio.deadline import Deadline, Stopped
from portfolio.errors import PortfolioError, printable
from portfolio.outputs.files import (
    Replacement,
    is_special,
    own_descriptor,
    require_writable,
    share_descriptor,
)
from portfolio.outputs.guards import refuse_to_overwrite
from portfolio.outputs.kinds import PROOF
from portfolio.outputs.packing import packed, packer_for
from portfolio.outputs.privacy import widest_mode
from portfolio.race.proof.merge import read_file
from portfolio.system.descriptors import unnamed_file

SECONDS_TO_END_A_LINE = 0.2


def temporary_folder() -> Path:
    return Path(os.environ.get("TMPDIR") or "/tmp")


class ProofFile:
    def __init__(
        self, path: str | os.PathLike[str], binary: bool, sources: Iterable[Any], force: bool
    ) -> None:
        """No one will be able to read it who cannot read all of the `sources`."""
        self._binary, self._force = binary, force
        self._name = printable(os.fspath(path))
        self._descriptors: list[int] = []
        self._path = Path(path)
        self._packer = packer_for(self._path)
        self._own = own_descriptor(path)
        self._shared: int | None = None
        try:
            self._is_stream = self._own is not None or is_special(path)
            if self._own is None:
                require_writable(self._path)
            else:
                self._shared = share_descriptor(self._own)
                self._descriptors.append(self._shared)
        except OSError as error:
            raise self.failure(error.strerror) from error
        if not self._is_stream:
            self._path = Path(os.path.realpath(path))
        self._widest = widest_mode(self._path, sources)
        self.folder = temporary_folder() if self._is_stream else self._path.parent
        """The folder in which the members' parts of the proof belong."""
        # Make a file now, so that a folder that cannot be written is known before any work.
        try:
            os.close(unnamed_file(self.folder))
        except OSError as error:
            self.close()
            raise self.failure(error.strerror) from error

    def failure(self, cause: str | None) -> PortfolioError:
        return PortfolioError(f"{self._name}: cannot write the proof: {cause}")

    def publish(self, proof: int | Iterable[bytes], deadline: Deadline) -> None:
        """Writes the proof, given as the descriptor of an unnamed file in `folder`, or as pieces.

        Raises `Stopped` if the deadline passes while there is copying to do.
        """
        pieces = read_file(proof) if isinstance(proof, int) else proof
        if self._packer:
            proof = pieces = packed(pieces, self._packer)
        try:
            if self._is_stream:
                self._stream(pieces, deadline)
                return
            unnamed = proof if isinstance(proof, int) else None
            with closing(Replacement(self._path, self._widest, unnamed)) as new:
                if not new.has_content:
                    _copy(pieces, new.descriptor, deadline)
                self._commit(new)
        except OSError as error:
            raise self.failure(error.strerror) from error

    def _stream(self, pieces: Iterable[bytes], deadline: Deadline) -> None:
        if self._shared is None:
            self._descriptors.append(_open_stream(self._path, deadline))
            _copy(pieces, self._descriptors[-1], deadline)
            os.close(self._descriptors.pop())
            return
        ends_a_line = False
        try:
            _copy(pieces, self._shared, deadline)
            ends_a_line = not self._binary
        finally:
            # The answer comes next, and its `s` must start a line.
            if self._own == 1 and not ends_a_line:
                with suppress(OSError, Stopped):
                    _writer(self._shared, Deadline(SECONDS_TO_END_A_LINE))(b"\n")

    def _commit(self, new: Replacement) -> None:
        try:
            refuse_to_overwrite(self._path, PROOF, [], self._force)
        except PortfolioError:
            # Another file has appeared during the search, and neither must be lost.
            aside = self._path.with_name(f"proof-{os.urandom(4).hex()}")
            new.commit(aside)
            cause = f"another file has taken its name, so it is in {printable(str(aside))}"
            raise self.failure(cause) from None
        new.commit()

    def close(self) -> None:
        while self._descriptors:
            os.close(self._descriptors.pop())


def _open_stream(path: Path, deadline: Deadline) -> int:
    while True:
        try:
            return os.open(path, os.O_WRONLY | os.O_NONBLOCK)
        except OSError as error:
            # ENXIO means that a named pipe has no reader yet, so wait for one.
            if error.errno != errno.ENXIO or not path.is_fifo():
                raise
        deadline.check()
        time.sleep(deadline.patience())


def _copy(pieces: Iterable[bytes], descriptor: int, deadline: Deadline) -> None:
    write = _writer(descriptor, deadline)
    for piece in pieces:
        deadline.check()
        write(piece)


def _writer(descriptor: int, deadline: Deadline) -> Callable[[bytes], None]:
    poller = select.poll()
    poller.register(descriptor, select.POLLOUT)
    # A shared pipe must stay blocking. Once it is ready, it takes PIPE_BUF bytes without blocking.
    may_block = os.get_blocking(descriptor) and not stat.S_ISREG(os.fstat(descriptor).st_mode)
    most = select.PIPE_BUF if may_block else None

    def write(data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            deadline.check()
            if poller.poll(1000 * deadline.patience()):
                with suppress(BlockingIOError):
                    rest = rest[os.write(descriptor, rest[:most]) :]

    return write
