"""Answers the questions of an iCNF file, one after the other."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from portfolio.api.refusals import refuse_combinations
from portfolio.api.request import Request
from portfolio.dimacs.script import Script
from portfolio.dimacs.stream import display_name
from portfolio.incremental.session import Session, Settings
from portfolio.model import Model
from portfolio.race.channels.board import report_on
from portfolio.race.planning.plan import Member
from portfolio.result import Outcome, Result, Status
from portfolio.system.memory import peak_memory

STATUS = {True: Status.SAT, False: Status.UNSAT, None: Status.UNKNOWN}


def follow_script(script: Script, request: Request, warn: Callable[[str], None]) -> Result:
    """Passes each answer but the last to `on_result`, and returns the last."""
    results, final = _answers(script, request, warn), deque[Status](maxlen=script.final_questions())
    for result in islice(results, max(0, len(script.questions) - 1)):
        final.append(result.status)
        if request.on_result:
            request.on_result(result)
    last = next(results)
    final.append(last.status)
    return replace(last, _final_answers=Counter(final) if script.questions else None)


def _answers(script: Script, request: Request, warn: Callable[[str], None]) -> Iterator[Result]:
    """Yields an answer for each question. Once the time is up, the rest are UNKNOWN."""
    refuse_combinations({**request.features(), "icnf": display_name(request.source)})
    # A session's lead does not keep pace with other jobs, so only one job is deterministic.
    jobs = 1 if request.deterministic else request.jobs
    settings = Settings(request.lineup, jobs, request.seed, warn, request.share, request.memory)
    session = Session(settings)
    for clauses, literals in script.steps():
        session.ledger.add_words(clauses)
        assumed = session.ledger.pack([*literals, *(request.assumptions or ())], "the question")
        yield _answer(session, assumed, request)


def _answer(session: Session, assumptions: bytes, request: Request) -> Result:
    deadline, before = request.deadline, session.counters()
    started = deadline.elapsed()
    status = STATUS[session.solve(assumptions, (request.conflicts or 0, 0, 0), deadline)]
    work = {name: count - before[name] for name, count in session.counters().items()}
    own = Member(0, 0, request.lineup.members[0], request.seed)
    winner, others = None, []
    if session.race is not None:
        winner, others = session.race.winner, session.race.workers[1:]
    won = status is not Status.UNKNOWN and winner is None
    outcome = Outcome.WON if won else Outcome.CANCELLED
    report = report_on(own, outcome, work, deadline.elapsed() - started, peak_memory())
    return Result(
        status,
        own.config.name if won else winner,
        deadline.elapsed(),
        [report, *others],
        Model.of_values(session.ledger.values) if status is Status.SAT else None,
        core=session.core if status is Status.UNSAT else None,
    )
