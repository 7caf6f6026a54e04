"""Tells what a caller's Python object is, where taking it at face value would misread it."""

from __future__ import annotations

import io
import numbers
import operator
import os
import sys
from collections.abc import Mapping
from functools import lru_cache
from types import GeneratorType
from typing import Any


def is_truth_value(value: Any) -> bool:
    numpy = sys.modules.get("numpy")
    return isinstance(value, bool) or (numpy is not None and isinstance(value, numpy.bool_))


def as_integer(value: Any) -> int | None:
    kind: type = type(value)
    try:
        # Test the common case first, since lists of NumPy's integers come through here one by one.
        if _is_integer_type(kind):
            return operator.index(value)
        return None if is_truth_value(value) or _is_masked(value) else operator.index(value)
    except TypeError:
        return None


@lru_cache
def _is_integer_type(kind: type) -> bool:
    return kind is not bool and issubclass(kind, numbers.Integral)


def misleading_kind(collection: Any) -> str | None:
    """Names the collection's kind if iterating over it would succeed but misread it."""
    if isinstance(collection, Mapping):
        return "a dict"
    if isinstance(collection, str):
        return "text"
    if isinstance(collection, bytes | bytearray) or (
        isinstance(collection, memoryview) and collection.format in "Bc"
    ):
        return "bytes"
    if isinstance(collection, io.IOBase):
        return "an open file"
    if isinstance(collection, GeneratorType) and collection.gi_frame is None:
        return "a generator that is used up"
    # Iterating over a data frame gives its columns or their labels, not its rows.
    if hasattr(collection, "columns"):
        return "a table"
    return "an array with masked entries" if _is_masked(collection) else None


def _is_masked(value: Any) -> bool:
    masked = sys.modules.get("numpy.ma")
    return masked is not None and isinstance(value, masked.MaskedArray) and masked.is_masked(value)


def one_or_many(choice: Any) -> list[Any]:
    """Makes a list of an argument that may be a name, a path, a dict, several of them, or None."""
    if choice is None:
        return []
    return [choice] if isinstance(choice, str | os.PathLike | Mapping) else list(choice)
