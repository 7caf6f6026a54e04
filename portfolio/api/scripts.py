"""Answers the questions of an iCNF file, one after the other."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from portfolio.api.gauges import Gauges
from portfolio.api.refusals import refuse_combinations
from portfolio.api.request import Request
from portfolio.deadline import Deadline
from portfolio.dimacs.script import Script
from portfolio.dimacs.stream import display_name
from portfolio.incremental.session import Session, Settings
from portfolio.model import Model
from portfolio.race.channels.board import report_on
from portfolio.race.cubes.outlook import Outlook
from portfolio.race.planning.plan import Member
from portfolio.result import Outcome, Result, Status, WorkerReport
from portfolio.system.memory import peak_memory, private_memory

STATUS = {True: Status.SAT, False: Status.UNSAT, None: Status.UNKNOWN}
SECONDS_BETWEEN_PROGRESS = 1.0


def follow_script(
    script: Script, request: Request, warn: Callable[[str], None], gauges: Gauges | None
) -> Result:
    """Passes each answer but the last to `on_result`, and returns the last.

    Once the time is up, the last also stands for all the questions after it.
    """
    refuse_combinations({**request.features(), "icnf": display_name(request.source)})
    left, final = max(1, len(script.questions)), Counter[Status]()
    for result in Questioning(request, warn, gauges).answers(script):
        left -= 1
        final[result.status] += left < script.final_questions
        if not left or (result.status is Status.UNKNOWN and request.deadline.passed()):
            break
        if request.on_result:
            request.on_result(result)
    final[Status.UNKNOWN] += min(left, script.final_questions)
    return replace(result, _final_answers=+final or None, _unasked=left)


class Questioning:
    def __init__(
        self, request: Request, warn: Callable[[str], None], gauges: Gauges | None
    ) -> None:
        self._request, self._gauges = request, gauges
        self._own = Member(0, 0, request.lineup.members[0], request.seed)
        self._timer = Deadline(SECONDS_BETWEEN_PROGRESS)
        # A session's lead does not keep pace with other jobs, so only one job is deterministic.
        jobs = 1 if request.deterministic else request.jobs
        settings = Settings(request.lineup, jobs, request.seed, warn, request.share, request.memory)
        self._session = Session(settings._replace(progress=self._report if gauges else None))

    def answers(self, script: Script) -> Iterator[Result]:
        ledger, assumed = self._session.ledger, self._request.assumptions or ()
        for clauses, literals in script.steps():
            ledger.add_words(clauses)
            yield self._answer(ledger.pack([*literals, *assumed], "the question"))

    def _answer(self, assumptions: bytes) -> Result:
        session, request = self._session, self._request
        deadline, before = request.deadline, session.counters()
        started = deadline.elapsed()
        status = STATUS[session.solve(assumptions, (request.conflicts or 0, 0, 0), deadline)]
        work = {name: count - before[name] for name, count in session.counters().items()}
        winner, others = None, []
        if session.race is not None:
            winner, others = session.race.winner, session.race.workers[1:]
        won = status is not Status.UNKNOWN and winner is None
        outcome = Outcome.WON if won else Outcome.CANCELLED
        report = report_on(self._own, outcome, work, deadline.elapsed() - started, peak_memory())
        return Result(
            status,
            self._own.config.name if won else winner,
            deadline.elapsed(),
            [report, *others],
            Model.of_values(session.ledger.values) if status is Status.SAT else None,
            core=session.core if status is Status.UNSAT else None,
            cubes=None if session.race is None else session.race.cubes,
        )

    def _report(self, racing: list[WorkerReport], outlook: Outlook | None) -> None:
        """The first member searches in this process, so a race knows nothing of its work."""
        if not (self._gauges and self._timer.passed()):
            return
        session, seconds = self._session, self._request.deadline.elapsed()
        own = report_on(self._own, Outcome.RUNNING, session.counters(), seconds, peak_memory())
        left, memory = session.engine.size_left(), private_memory(os.getpid())
        own = replace(own, _size_left=left, _memory_now=memory)
        self._gauges.report([own, *racing[1:]], outlook)
        self._timer = Deadline(SECONDS_BETWEEN_PROGRESS)
