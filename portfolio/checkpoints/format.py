"""The checkpoint format, which docs/checkpoints.md describes. It holds numbers and names alone."""

from __future__ import annotations

import hashlib
import json
import re
import sys
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

from engines.cubes.outlines import require_outline
from engines.handover.parts import Experience, Handover
from portfolio.outputs.kinds import CHECKPOINT_MARK
from portfolio.race.planning.gains import Gains, SavedTree
from portfolio.result import Status

FORMAT = 3
LONGEST_LINE = 1 << 20
DIGEST_BYTES = 32
MOST_SECONDS, MOST_TICKS = 1e12, 1e100
TREE_COUNTS = "refuted", "spent", "work"


class StoredAnswer(NamedTuple):
    status: Status
    winner: str
    model: bytes = b""
    """The variables that are true, as 32-bit words."""


class Checkpoint(NamedTuple):
    formula: str
    """The formula's fingerprint."""
    seconds: float = 0.0
    runs: int = 0
    gains: Gains = Gains()
    answer: StoredAnswer | None = None


class Unreadable(Exception):
    """Its text continues a sentence that starts with "it"."""


class Damaged(Unreadable):
    def __str__(self) -> str:
        return f"is damaged: {self.args[0]}"


def encoded(checkpoint: Checkpoint) -> Iterator[bytes]:
    sections: list[bytes] = []

    def size_of(section: bytes) -> int:
        sections.append(section)
        return len(section)

    def described(handover: Handover | None) -> dict[str, Any] | None:
        if handover is None:
            return None
        return {
            "parcel": size_of(handover.formula),
            "facts": size_of(handover.facts),
            "goals": size_of(handover.goals),
            "experiences": [
                {
                    "lemmas": size_of(experience.lemmas),
                    "variables": size_of(experience.variables),
                    "glue_uses": size_of(experience.glue_uses),
                    "dates": experience.timetable,
                }
                for experience in handover.experiences
            ],
            "promise": handover.promise,
        }

    def described_tree(tree: SavedTree | None) -> dict[str, Any] | None:
        return tree and {**tree._asdict(), "outline": size_of(tree.outline)}

    answer = checkpoint.answer
    header = {
        "formula": checkpoint.formula,
        "seconds": checkpoint.seconds,
        "runs": checkpoint.runs,
        "byte_order": sys.byteorder,
        "gave_up": checkpoint.gains.gave_up,
        "main": described(checkpoint.gains.main),
        "branch": described(checkpoint.gains.branch),
        "answer": answer and {**answer._asdict(), "model": size_of(answer.model)},
        "trees": list(map(described_tree, checkpoint.gains.trees)),
        "lookahead": size_of(checkpoint.gains.lookahead),
    }
    digest = hashlib.sha256()
    for piece in (CHECKPOINT_MARK + f"{FORMAT}\n{json.dumps(header)}\n".encode(), *sections):
        digest.update(piece)
        yield piece
    yield digest.digest()


def decode(file: BinaryIO, size: int) -> Checkpoint:
    """Reads a checkpoint from a file of `size` bytes. The caller must still check its formulas."""
    return _Reader(file, size).checkpoint()


def _improper(name: str) -> Damaged:
    return Damaged(f"line 2 has no proper {name!r}")


def _field(entry: Any, name: str, kind: Any) -> Any:
    value = entry.get(name) if isinstance(entry, dict) else None
    if isinstance(value, bool) or not isinstance(value, kind):
        raise _improper(name)
    return value


def _number(entry: Any, name: str, kind: Any, most: float) -> Any:
    if not 0 <= (value := _field(entry, name, kind)) <= most:
        raise _improper(name)
    return value


class _Reader:
    def __init__(self, file: BinaryIO, size: int) -> None:
        self._file, self._size = file, size
        self._digest = hashlib.sha256()

    def checkpoint(self) -> Checkpoint:
        version = self._known_format()
        try:
            header = json.loads(self._line())
        except (ValueError, RecursionError):
            raise Damaged("line 2 is not JSON") from None
        gave_up = _field(header, "gave_up", list)
        if not all(isinstance(name, str) for name in gave_up):
            raise _improper("gave_up")
        main, branch = self._handover(header, "main"), self._handover(header, "branch")
        answer = self._answer(header) if version >= 2 else None
        trees = self._trees(header) if version >= 3 else (None, None)
        lookahead = self._section(header, "lookahead") if version >= 3 else b""
        if self._file.read(DIGEST_BYTES + 1) != self._digest.digest():
            raise Damaged("its checksum is wrong")
        if (branch or trees[1]) and not (branch and branch.formula):
            raise Damaged("its branch has no formula")
        if _field(header, "byte_order", str) != sys.byteorder:
            raise Unreadable("was written on a machine with another byte order")
        return Checkpoint(
            _field(header, "formula", str),
            _number(header, "seconds", int | float, MOST_SECONDS),
            _number(header, "runs", int, sys.maxsize),
            Gains(main, branch, tuple(gave_up), trees, lookahead),
            answer,
        )

    def _known_format(self) -> int:
        line = self._line()
        if not line.startswith(CHECKPOINT_MARK):
            kind = "is not a Portfolio checkpoint" if line else "is empty"
            raise Unreadable(f"{kind} (--force would replace it)")
        if not (match := re.fullmatch(rb"([1-9]\d{0,8})\n", line[len(CHECKPOINT_MARK) :])):
            raise Damaged("line 1 names no format")
        if int(match[1]) > FORMAT:
            raise Unreadable(
                f"has format {int(match[1])}, from a newer Portfolio; this one reads up to {FORMAT}"
            )
        return int(match[1])

    def _line(self) -> bytes:
        line = self._file.readline(LONGEST_LINE)
        self._digest.update(line)
        return line

    def _section(self, entry: Any, name: str) -> bytes:
        size = _number(entry, name, int, sys.maxsize)
        if size > self._size - self._file.tell():
            raise Damaged("it is cut short")
        if size % 4:
            raise _improper(name)
        section = self._file.read(size)
        self._digest.update(section)
        return section

    def _handover(self, header: Any, name: str) -> Handover | None:
        if (entry := _field(header, name, dict | None)) is None:
            return None
        return Handover(
            self._section(entry, "parcel"),
            self._section(entry, "facts"),
            self._section(entry, "goals"),
            tuple(map(self._experience, _field(entry, "experiences", list))),
            _number(entry, "promise", int | float, 1),
        )

    def _answer(self, header: Any) -> StoredAnswer | None:
        if (entry := _field(header, "answer", dict | None)) is None:
            return None
        if (status := _field(entry, "status", str)) not in (Status.SAT, Status.UNSAT):
            raise _improper("status")
        if not (winner := _field(entry, "winner", str)):
            raise _improper("winner")
        return StoredAnswer(Status(status), winner, self._section(entry, "model"))

    def _trees(self, header: Any) -> tuple[SavedTree | None, SavedTree | None]:
        if len(entries := _field(header, "trees", list)) != 2:
            raise _improper("trees")
        main, branch = (None if entry is None else self._tree(entry) for entry in entries)
        return main, branch

    def _tree(self, entry: Any) -> SavedTree:
        try:
            require_outline(outline := self._section(entry, "outline"))
        except ValueError as fault:
            raise Damaged(fault) from None
        refuted, spent, work = (_number(entry, name, int, MOST_TICKS) for name in TREE_COUNTS)
        samples = [
            tuple(_number({"samples": one}, "samples", int | float, MOST_TICKS) for one in pair)
            for pair in _field(entry, "samples", list)
            if isinstance(pair, list) and len(pair) == 2
        ]
        done = _number(entry, "done", int | float, 1)
        return SavedTree(outline, refuted, spent, work, done, tuple(samples))

    def _experience(self, entry: Any) -> Experience:
        dates = _field(entry, "dates", dict)
        return Experience(
            self._section(entry, "lemmas"),
            self._section(entry, "variables"),
            self._section(entry, "glue_uses"),
            {name: _field(dates, name, int) for name in dates},
        )
