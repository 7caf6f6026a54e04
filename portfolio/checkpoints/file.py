"""The file that holds a checkpoint. A partly written one never appears under its name."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from portfolio.checkpoints.format import Checkpoint, Unreadable, decode, encoded
from portfolio.checkpoints.lock import Lock
from portfolio.errors import CheckpointError, printable
from portfolio.outputs.files import (
    FilePath,
    Replacement,
    is_special,
    own_descriptor,
    require_writable,
)
from portfolio.outputs.kinds import CHECKPOINT
from portfolio.outputs.privacy import widest_mode
from portfolio.system.descriptors import unnamed_file, write_all


class CheckpointFile:
    def __init__(
        self, path: FilePath, source: Any, force: bool, warn: Callable[[str], None]
    ) -> None:
        """Makes sure that the file can be written, so that a fault is known before any search.

        No one will be able to read it who cannot read `source`. With `force`, a file that is no
        checkpoint counts as absent.
        """
        self.name = printable(os.fspath(path))
        self._path = Path(os.path.realpath(path))
        self._force = force
        self._widest = widest_mode(self._path, [source])
        try:
            require_writable(self._path)
            if is_special(path) or own_descriptor(path) is not None:
                raise CheckpointError(f"{self.name}: a checkpoint needs a plain file of its own")
            os.close(unnamed_file(self._path.parent))
            self._lock = Lock(self._path)
        except BlockingIOError:
            raise self.refusal("is in use by another command") from None
        except OSError as error:
            raise self._failure("write", error) from error
        if lack := self._lock.lack:
            warn(f"{self.name}: cannot lock it ({lack.strerror}), so start no other command on it")

    def close(self) -> None:
        self._lock.release()

    def refusal(self, cause: object) -> CheckpointError:
        return CheckpointError(f"{self.name}: it {cause}; it was left as it is")

    def _failure(self, action: str, error: OSError) -> CheckpointError:
        return CheckpointError(f"{self.name}: cannot {action} the checkpoint: {error.strerror}")

    def read(self) -> Checkpoint | None:
        try:
            if self._force and not CHECKPOINT.fits(self._path):
                return None
            with self._path.open("rb") as file:
                return decode(file, os.fstat(file.fileno()).st_size)
        except FileNotFoundError:
            return None
        except OSError as error:
            raise self._failure("read", error) from error
        except Unreadable as fault:
            raise self.refusal(fault) from None

    def write(self, checkpoint: Checkpoint) -> None:
        try:
            self._lock.renew()
            with closing(Replacement(self._path, self._widest)) as new:
                self._lock.add(os.dup(new.descriptor))
                for piece in encoded(checkpoint):
                    write_all(new.descriptor, piece)
                # Otherwise a power cut could leave the new name on a file with no content.
                os.fsync(new.descriptor)
                new.commit()
        except BlockingIOError:
            raise self.refusal("has been taken by another command or file") from None
        except OSError as error:
            raise self._failure("write", error) from error
        finally:
            self._lock.keep_current()
        _sync_folder(self._path.parent)


def _sync_folder(folder: Path) -> None:
    """Flushes the folder's entries to disk, if the file system supports that."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
