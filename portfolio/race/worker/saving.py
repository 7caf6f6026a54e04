"""A worker's side of a checkpoint."""

from __future__ import annotations

import pickle
from contextlib import suppress
from typing import Any

from engines.resuming.packing import take_snapshot
from portfolio.race.channels.board import SaveRequest


def reply_to(request: SaveRequest, engine: Any) -> bytes:
    """The request again, and a snapshot or None."""
    search = getattr(engine, "search", engine)
    with suppress(MemoryError):
        if search is not None and (snapshot := take_snapshot(search, request.with_formula)):
            return pickle.dumps((request, snapshot._replace(promise=engine.promise(0))))
    return pickle.dumps((request, None))
