"""Calls that the C library has, and Python may not."""

from __future__ import annotations

from contextlib import suppress


def call_c_library(function: str, *arguments: int | bytes) -> int:
    """-1 if it fails, or cannot be reached."""
    with suppress(ImportError, OSError, AttributeError):
        import ctypes

        return getattr(ctypes.CDLL(None), function)(*arguments)
    return -1
