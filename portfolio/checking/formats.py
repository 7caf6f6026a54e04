"""Recognises the format of a proof from the start of its file, or says what else the file is."""

from __future__ import annotations

import re

# Matches the start of any word that is not an integer of at most 18 digits.
NO_NUMBER = re.compile(rb"(?<!\S)(?!-?\d{1,18}(?!\S))\S")
COMMENT = re.compile(rb"\s*c[^\r\n\0]*[\r\n]")
TEXT_DELETION = re.compile(rb"d\s*-?\d+\s+-?\d")
OTHER_FORMATS = {
    rb"o(?:[ \t]+\d|[^\0\n]*\0)": "a FRAT proof; have the solver write DRAT or LRAT",
    rb"pseudo-Boolean proof": "a VeriPB proof; have the solver write DRAT or LRAT",
    rb"[\x03\x04]": "a binary LSR proof; check the SR proof that it was made from",
    rb"p\s+cnf\s": "a formula, not a proof",
    rb"s SATISFIABLE|SAT\s|v\s": "a solver's output for SAT, not a proof; check it as a model",
}


def is_certificate(head: bytes) -> bool:
    return re.match(rb"certificate \d+ ", head) is not None


def is_binary(head: bytes) -> bool:
    # Both forms may start with d, but every binary step ends in a zero byte, and text has none.
    steps = _past_comments(head)
    if not steps.startswith(b"d"):
        return steps.startswith(b"a") or has_dsr_marks(head)
    # A trimmed LRAT proof starts with a deletion so long that its zero may lie past the head.
    return b"\0" in steps or (len(steps) > 1000 and not TEXT_DELETION.match(steps))


def has_dsr_marks(head: bytes) -> bool:
    """dsr-trim starts the steps of binary SR with the bytes 1 and 2, in place of `a` and `d`."""
    return _past_comments(head).startswith((b"\1", b"\2"))


def other_format(head: bytes) -> str | None:
    """Names what else the file may be. Use it only after a failed check: good proofs may match."""
    steps = _past_comments(head)
    return next((name for start, name in OTHER_FORMATS.items() if re.match(start, steps)), None)


def _past_comments(head: bytes) -> bytes:
    start = 0
    while comment := COMMENT.match(head, start):
        start = comment.end()
    return head[start:].lstrip()
