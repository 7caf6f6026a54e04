"""Tells from the start of a proof's file how it is written, or what else it is."""

from __future__ import annotations

import re

SOLVER_LINES = re.compile(rb"(?:\s++|c[^\r\n\0]*+[\r\n])*+")
# A clause's number and hints put two zeros on a line. Deletions have a number first.
LRAT_TEXT = re.compile(
    rb"\d+\s+d\s|[1-9]\d*[ \t]+(?:(?:-?[1-9]\d*[ \t]+)*+0[ \t]+)(?:-?[1-9]\d*[ \t]+)*+(?:0|-?\d+\Z)"
)
TEXT_DELETION = re.compile(rb"d\s*-?\d+\s+-?\d")
# The last step may be cut off.
BINARY_DRAT = re.compile(rb"(?:[ad][^\0]*+(?:\0|\Z)|(?:c|s )[^\n]*+(?:\n|\Z)|\n)*+")
BINARY_LRAT = re.compile(rb"(?:d[^\0]*+\0)*+a[^\0]++\0[^\0]*+\0")
OTHER_FORMATS = {
    rb"o(?:[ \t]+\d|[^\0\n]*\0)": "a FRAT proof; have the solver write DRAT or LRAT",
    rb"pseudo-Boolean proof": "a VeriPB proof; have the solver write DRAT or LRAT",
    rb"p\s+cnf\s": "a formula, not a proof",
    rb"s SATISFIABLE|SAT\s|v\s": "a solver's output for SAT, not a proof; check it as a model",
}


def is_certificate(head: bytes) -> bool:
    return re.match(rb"certificate \d+ ", head) is not None


def is_binary(head: bytes) -> bool:
    # Both forms may start with d, but every binary step ends in a zero byte, and text has none.
    steps = _past_comments(head)
    if not steps.startswith(b"d"):
        return steps.startswith(b"a")
    # A trimmed LRAT proof starts with a deletion that may fill the head.
    return b"\0" in steps or (len(steps) > 1000 and not TEXT_DELETION.match(steps))


def may_be_lrat(head: bytes) -> bool:
    steps = _past_comments(head)
    return is_binary(head) or steps[:1].isdigit()


def looks_like_lrat(head: bytes) -> bool:
    """Rather than like DRAT. Some proofs can be read as both."""
    steps = _past_comments(head)
    if not is_binary(head):
        return LRAT_TEXT.match(steps) is not None
    if steps.startswith(b"d") and b"\0" not in steps:
        return True
    return BINARY_LRAT.match(steps) is not None and not BINARY_DRAT.fullmatch(steps)


def other_format(head: bytes) -> str | None:
    """Only for a file that has failed as a proof, since a good one may look like these."""
    steps = _past_comments(head)
    return next((name for start, name in OTHER_FORMATS.items() if re.match(start, steps)), None)


def _past_comments(head: bytes) -> bytes:
    return SOLVER_LINES.sub(b"", head, count=1)
