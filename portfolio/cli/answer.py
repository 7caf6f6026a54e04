"""A result as the SAT Competition's text, or as JSON."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict

from portfolio.cli.output import aligned
from portfolio.result import MAIN_COUNTERS, SHARING_COUNTERS, Result, Status, WorkerReport

STATUS_LINES = {Status.SAT: "SATISFIABLE", Status.UNSAT: "UNSATISFIABLE", Status.UNKNOWN: "UNKNOWN"}
EXIT_STATUS = {Status.SAT: 10, Status.UNSAT: 20, Status.UNKNOWN: 0}
COLUMNS = ("config", "seed", "outcome", "time", "memory", *MAIN_COUNTERS, *SHARING_COUNTERS)
TEXT_COLUMNS = ("config", "outcome")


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


def worker_cells(report: WorkerReport) -> list[str]:
    return [
        report.config,
        str(report.seed),
        report.outcome,
        f"{report.seconds:.2f} s",
        f"{report.peak_memory / 1e6:.0f} MB",
        *(str(getattr(report, name)) for name in MAIN_COUNTERS + SHARING_COUNTERS),
    ]


def _statistics(result: Result) -> list[str]:
    rows = [list(COLUMNS), *map(worker_cells, result.workers)]
    if any(worker.node for worker in result.workers):
        for row, node in zip(rows, ["node", *(w.node for w in result.workers)], strict=True):
            row.append(str(node))
    return aligned(rows, set(map(COLUMNS.index, TEXT_COLUMNS)))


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
        "seconds": result.seconds,
        "earlier_seconds": result.earlier_seconds,
        "workers": list(map(_public_fields, result.workers)),
    }
    yield f", {json.dumps(rest).removeprefix('{')}\n".encode()
