"""A worker's side of a checkpoint."""

from __future__ import annotations

import pickle
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

from engines.resuming.packing import take_snapshot
from portfolio.race.channels.board import SaveRequest


def reply_to(request: SaveRequest, engine: Any) -> list[bytes]:
    """The pieces of a pickle: the request again, and a snapshot or None."""
    search, snapshot = getattr(engine, "search", engine), None
    with suppress(MemoryError):
        snapshot = search and take_snapshot(search, request.with_formula)
    reply = request, snapshot and snapshot._replace(promise=engine.promise(0))
    # A file is handed large bytes as they are, where `dumps` would copy them.
    pieces: list[bytes] = []
    pickle.dump(reply, SimpleNamespace(write=pieces.append))
    return pieces
