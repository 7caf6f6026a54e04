"""Merges the workers' logs. Imported only when logs are asked for.

Forked workers log through `multiprocessing-logging`. Its queue has a lock that a killed writer
never frees, so each worker gets a queue of its own, and the coordinator writes to none of them.
That library needs fork, and semaphores from /dev/shm. Without them, workers send their records down
their pipes.
"""

from __future__ import annotations

import io
import logging
import multiprocessing
import os
import re
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from multiprocessing_logging import MultiProcessingHandler

from portfolio.errors import PortfolioError, printable
from portfolio.outputs.files import FilePath, own_descriptor, share_descriptor
from portfolio.outputs.kinds import Kind, head_of, known_kind
from portfolio.system.descriptors import PatientFile

LOGGER = "portfolio"
FORMAT = "%(asctime)s %(levelname)s %(message)s"


def _is_log(path: Path) -> bool:
    """Accepts our own log, or an unknown file named `.log`, since appending harms nothing."""
    is_ours = re.match(rb"\d{4}-\d\d-\d\d [\d:]{8},\d{3} [A-Z]+ ", head_of(path))
    return bool(is_ours) or (path.suffix == ".log" and known_kind(path) is None)


LOG = Kind("a log", _is_log)


def _record(level: int, text: str) -> logging.LogRecord:
    return logging.LogRecord(LOGGER, level, __file__, 0, text, None, None)


def _open_to_append(path: FilePath) -> TextIO:
    def open_descriptor(name: FilePath, flags: int) -> int:
        own = own_descriptor(name)
        return os.open(name, flags, 0o666) if own is None else share_descriptor(own)

    file = PatientFile(os.fspath(path), "a", opener=open_descriptor)
    return io.TextIOWrapper(file, "utf-8", write_through=True)


class WorkerLog:
    """A forked worker's queue."""

    def __init__(self, handler: MultiProcessingHandler) -> None:
        self._handler = handler

    def write(self, level: int, text: str) -> None:
        if level >= self._handler.level:
            self._handler.handle(_record(level, text))

    def flush(self) -> None:
        self._handler.queue.close()
        self._handler.queue.join_thread()

    def leave_to_worker(self) -> None:
        """Closes the coordinator's end for writing, which the queue has no public way to do.

        Once the worker is dead too, the receiving thread stops, even in the middle of a record.
        """
        self._handler.queue._writer.close()

    def drain(self) -> None:
        """Delivers all that the worker sent. Call it only once the worker is dead."""
        self._handler.close()
        self._handler.queue._reader.close()


class _Destinations(logging.Handler):
    """Passes each record to the log file, standard error and the caller's `portfolio` logger."""

    def __init__(
        self, level: int, file: TextIO | None, to_stderr: bool, warn: Callable[[str], None]
    ) -> None:
        super().__init__(min(level, logging.getLogger(LOGGER).getEffectiveLevel()))
        self.setFormatter(logging.Formatter(FORMAT))
        self.file = file
        self._file_lock = threading.Lock()
        self._own_level = level
        self._to_stderr = to_stderr
        self._warn = warn

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= self._own_level:
            self.append_to_file(record)
            if self._to_stderr:
                with suppress(OSError):
                    sys.stderr.write(self.format(record) + "\n")
        logger = logging.getLogger(LOGGER)
        if logger.isEnabledFor(record.levelno):
            logger.handle(record)

    def append_to_file(self, record: logging.LogRecord) -> None:
        with self._file_lock:
            if self.file is None:
                return
            try:
                self.file.write(self.format(record) + "\n")
            except OSError as error:
                # Only warn, since the answer matters more than the log.
                self._warn(f"{printable(self.file.name)}: the log stops here: {error.strerror}")
                self.close_file()

    def close_file(self) -> None:
        file, self.file = self.file, None
        if file is not None:
            with suppress(OSError):
                file.close()


class RaceLog:
    def __init__(
        self,
        level: int,
        path: FilePath | None,
        to_stderr: bool,
        warn: Callable[[str], None],
    ) -> None:
        try:
            file = None if path is None else _open_to_append(path)
        except OSError as error:
            cause = f"{printable(str(path))}: cannot write the log: {error.strerror}"
            raise PortfolioError(cause) from error
        self._destinations = _Destinations(level, file, to_stderr, warn)
        self.level = self._destinations.level

    def write(self, level: int, text: str) -> None:
        self._destinations.emit(_record(level, text))

    def write_to_file(self, level: int, text: str) -> None:
        self._destinations.append_to_file(_record(level, text))

    def open_queue(self) -> WorkerLog | None:
        """Opens a queue for one worker, or returns None if the system has no semaphores."""
        # Making a queue fixes the process's start method, so restore the caller's choice after.
        chosen = multiprocessing.get_start_method(allow_none=True)
        multiprocessing.set_start_method("fork", force=True)
        try:
            return WorkerLog(MultiProcessingHandler("portfolio-log", self._destinations))
        except (OSError, ImportError):
            return None
        finally:
            multiprocessing.set_start_method(chosen, force=True)

    def close(self) -> None:
        self._destinations.close_file()
