"""Puts an engine's events (see events.pxd) into words."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

# These are in the order of `EventKind`.
SENTENCES = (
    "Decide {first}. This opens level {number}.",
    "  {first}, forced by the clause {clause}.",
    "  {first} for good{because}.",
    "Conflict on level {number}: every literal of {clause} is false.",
    "Learn {clause} and go back to level {number}.",
    "Restart: undo every decision above level {number}.",
    "Go back to level {number} and take the other value: {first}.",
    "  {first}, as no open clause can suffer from it.",
    "Looking ahead shows that {first} fails. Assume it on level {number} to see why.",
    "What is left falls into {number} parts that share no variable. Solve each by itself.",
    "Eliminate x{variable}: its clauses give way to their resolvents, {number} in all.",
    "Simplify the formula. Variables left: {number}.",
    "Start from the assignment {assignment}. False clauses: {number}.",
    "Flip to {first}. False clauses: {number}.",
    "Learn {clause} from another member and go back to level {number}.",
)


def _value(literal: int) -> str:
    return f"x{abs(literal)} = {'true' if literal > 0 else 'false'}"


def _clause(literals: list[int]) -> str:
    names = [f"x{one}" if one > 0 else f"not x{-one}" for one in sorted(literals, key=abs)]
    return f"({' or '.join(names)})"


def narrate(events: bytes) -> Iterator[str]:
    words = array("i", events)
    start = 0
    while start < len(words):
        end = words.index(0, start + 2)
        kind, number, *literals = words[start:end]
        start = end + 1
        first = literals[0] if literals else 0
        yield SENTENCES[kind - 1].format(
            number=number,
            first=_value(first),
            variable=abs(first),
            clause=_clause(literals),
            because=f", forced by the clause {_clause(literals)}" if literals[1:] else "",
            assignment=", ".join(map(_value, literals)),
        )
