"""Turns a file or standard input into chunks of plain 8-bit text, whatever its packing."""

from __future__ import annotations

import codecs
import os
import select
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from itertools import chain
from typing import Any

from portfolio.deadline import Deadline
from portfolio.errors import printable
from portfolio.sizes import spell_size

STANDARD_INPUT = "-"
CHUNK = 1 << 18
SNIFFED_BYTES = 16
MAX_LAYERS = 3

Chunks = Iterator[bytes]


class StreamError(Exception):
    """The bytes cannot be turned into text."""


def display_name(path: str) -> str:
    return "standard input" if path == STANDARD_INPUT else printable(path)


@contextmanager
def open_chunks(path: str, deadline: Deadline) -> Iterator[Chunks]:
    # Without O_NONBLOCK, opening a named pipe waits for a writer, past any time limit.
    descriptor = os.dup(0) if path == STANDARD_INPUT else os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    try:
        yield _read_chunks(descriptor, deadline)
    finally:
        os.close(descriptor)


def _read_chunks(descriptor: int, deadline: Deadline) -> Chunks:
    poller = select.poll()
    poller.register(descriptor, select.POLLIN)
    while True:
        deadline.check()
        # A silent pipe must not outlast the time limit.
        if poller.poll(1000 * deadline.patience()):
            chunk = os.read(descriptor, CHUNK)
            if not chunk:
                return
            yield chunk


def unpacked(chunks: Chunks, memory: int) -> Chunks:
    """Decompresses the chunks. The format is told by the content, never by the file's name."""
    head, chunks = peek(chunks)
    cause = f"it unpacks past the memory limit of {spell_size(memory)}"
    for _ in range(MAX_LAYERS):
        if (packing := _packing(head)) is None:
            break
        head, chunks = peek(at_most(memory, _unpack(chunks, *packing), cause))
    if head.startswith(b"PK\x03\x04"):
        raise StreamError("this is a zip archive; unpack it first")
    return chunks


def at_most(size: int, chunks: Chunks, cause: str) -> Chunks:
    total = 0
    for chunk in chunks:
        total += len(chunk)
        if total > size:
            raise StreamError(cause)
        yield chunk


def encoding_of(head: bytes) -> str:
    """Tells the encoding from a byte-order mark alone, and assumes UTF-8 without one."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    return "utf-16" if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"


def decoded(chunks: Chunks) -> Chunks:
    """Converts UTF-16 and UTF-32. 8-bit text passes as it is, as comments may use any encoding."""
    head, chunks = peek(chunks)
    if (encoding := encoding_of(head)) == "utf-8-sig":
        yield next(chunks).removeprefix(codecs.BOM_UTF8)
        yield from chunks
        return
    try:
        yield from map(str.encode, codecs.iterdecode(chunks, encoding))
    except UnicodeError:
        raise StreamError(f"the {encoding.upper()} text is truncated or damaged") from None


def peek(chunks: Chunks, size: int = SNIFFED_BYTES) -> tuple[bytes, Chunks]:
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= size:
            break
    return head, chain([head], chunks)


def _packing(head: bytes) -> tuple[str, Callable[[], Any], type[Exception]] | None:
    """Returns the format's name, its decompressor, and the exception that damage raises."""
    if head.startswith(b"\x1f\x8b"):
        import zlib

        return "gzip", lambda: zlib.decompressobj(wbits=31), zlib.error
    if head.startswith(b"BZh"):
        import bz2

        return "bzip2", bz2.BZ2Decompressor, OSError
    # The old lzma format has no magic number, only a usual first byte and a usual unknown size.
    if head.startswith((b"\xfd7zXZ", b"\x5d\x00")) or head[5:13] == b"\xff" * 8:
        import lzma

        return "xz" if head[0] == 0xFD else "lzma", lzma.LZMADecompressor, lzma.LZMAError
    # Parallel zstd starts with a skippable frame.
    if head.startswith(b"\x28\xb5\x2f\xfd") or (head[1:4] == b"\x2a\x4d\x18" and head[0] >> 4 == 5):
        zstd = zstd_module()
        options = {zstd.DecompressionParameter.window_log_max: 31}
        return "zstd", lambda: zstd.ZstdDecompressor(options=options), zstd.ZstdError
    return None


def zstd_module() -> Any:
    return import_module("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")


def _unpack(
    chunks: Chunks, name: str, create: Callable[[], Any], damage: type[Exception]
) -> Chunks:
    # Use raw decompressors, since BZ2File and the like ignore a later stream with a damaged start.
    unpacker, text = None, b""
    for data in chunks:
        # After a whole chunk of text, the unpacker may hold more.
        while data or (unpacker and len(text) == CHUNK):
            if unpacker is None:
                data = data.lstrip(b"\0")  # padding between streams
                if not data:
                    break
                unpacker = create()
            try:
                text = unpacker.decompress(data, CHUNK)
            except damage as error:
                raise StreamError(f"the {name} data is damaged ({error})") from None
            # Only zlib gives back the data that it has had no room for.
            data = getattr(unpacker, "unconsumed_tail", b"")
            if unpacker.eof:
                data, unpacker = unpacker.unused_data, None
            yield text
    if unpacker is not None:
        raise StreamError(f"the {name} data is truncated: the file ends too soon")
