"""A result as the SAT Competition's text, or as JSON."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict

from portfolio.cli.layout import full_table
from portfolio.result import Result, Status, WorkerReport

STATUS_LINES = {Status.SAT: "SATISFIABLE", Status.UNSAT: "UNSATISFIABLE", Status.UNKNOWN: "UNKNOWN"}
EXIT_STATUS = {Status.SAT: 10, Status.UNSAT: 20, Status.UNKNOWN: 0}
ANSWERS_A_WRITE = 4096


def exit_status(result: Result) -> int:
    """Combines the final answers of iCNF, which may be cubes: SAT if any of them has a model."""
    answers = result._final_answers or [result.status]
    return next(
        EXIT_STATUS[one] for one in (Status.SAT, Status.UNKNOWN, Status.UNSAT) if one in answers
    )


def closing_line(answers: Counter[Status], status: int) -> str:
    subject = f"{answers.total()} questions together" if answers.total() > 1 else "question"
    counts = ", ".join(f"{answers[one]} {one}" for one in Status if answers[one])
    return f"c exit status {status}, for the last {subject}: {counts}"


def _statistics(result: Result) -> list[str]:
    if not os.isatty(1):
        return full_table(result.workers)
    from shutil import get_terminal_size

    return full_table(result.workers, get_terminal_size().columns - len("c "))


def unasked(last: Result, as_objects: bool) -> Iterator[bytes]:
    """Answers the questions of iCNF for which no time was left, many at once."""
    blank = Result(Status.UNKNOWN, None, last.seconds, [])
    answer = b"".join(as_json(blank) if as_objects else as_text(blank, False, True))
    for left in range(last._unasked, 0, -ANSWERS_A_WRITE):
        yield answer * min(left, ANSWERS_A_WRITE)


def as_text(result: Result, stats: bool, quiet: bool) -> Iterator[bytes]:
    comments = _statistics(result) if stats else []
    if stats or not quiet:
        ending = f"winner: {result.winner}" if result.winner else "no answer"
        if result.verified and result.status is Status.UNSAT:
            comments.append("verified: the proof was checked against the input")
        if result._saved:
            comments.append("saved: the same command goes on from the checkpoint")
        if result._is_stored:
            comments.append("stored: the checkpoint holds this answer, from an earlier run")
        in_all = f", and {result.earlier_seconds + result.seconds:.2f} s in all"
        ending += f", after {result.seconds:.2f} s{in_all * bool(result.earlier_seconds)}"
        comments.append(ending + "; it had help from other members" * result.helped)
    yield "".join(f"c {comment}\n" for comment in comments).encode()
    yield f"s {STATUS_LINES[result.status]}\n".encode()
    if result._model is not None:
        yield from result._model.value_lines()
    if result.core is not None:
        yield " ".join(["c core", *map(str, result.core)]).encode() + b"\n"


def _public_fields(report: WorkerReport) -> dict[str, object]:
    return {name: value for name, value in asdict(report).items() if not name.startswith("_")}


def as_json(result: Result) -> Iterator[bytes]:
    # The model is spliced in as text: as a list of Python integers it could fill the memory.
    yield f'{{"status": "{result.status}", "model": '.encode()
    if result._model is None:
        yield b"null"
    else:
        yield b"["
        yield from result._model.json_items()
        yield b"]"
    rest = {
        "core": result.core,
        "verified": result.verified,
        "winner": result.winner,
        "helped": result.helped,
        "cubes": result.cubes and asdict(result.cubes),
        "seconds": result.seconds,
        "earlier_seconds": result.earlier_seconds,
        "workers": list(map(_public_fields, result.workers)),
    }
    yield f", {json.dumps(rest).removeprefix('{')}\n".encode()
