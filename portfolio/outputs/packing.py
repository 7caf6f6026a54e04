"""Compresses an output whose name asks for that."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from portfolio.dimacs.stream import zstd_module

# A proof may run to hundreds of gigabytes, so xz and gzip take one of their quick levels.
PACKERS = {
    ".gz": lambda: import_module("zlib").compressobj(3, wbits=31),
    ".bz2": lambda: import_module("bz2").BZ2Compressor(),
    ".xz": lambda: import_module("lzma").LZMACompressor(preset=1),
    ".zst": lambda: zstd_module().ZstdCompressor(),
}


def is_named_packed(path: Path) -> bool:
    return path.suffix.lower() in PACKERS


def packer_for(path: Path) -> Any:
    """Returns a compressor for one file, or None if it is to be plain."""
    return PACKERS[path.suffix.lower()]() if is_named_packed(path) else None


def packed(pieces: Iterable[bytes], packer: Any) -> Iterator[bytes]:
    yield from map(packer.compress, pieces)
    yield packer.flush()
