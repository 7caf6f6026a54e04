"""Gives a small formula a short try in the caller's process, where no worker has to start."""

from __future__ import annotations

import time

from engines.answer import Answer
from engines.catalogue import create_engine
from engines.run_setup import Setup
from portfolio.configuration.model import Lineup
from portfolio.deadline import Deadline
from portfolio.race.channels.board import report_on
from portfolio.race.judge import Claim, Rejected, judge
from portfolio.race.planning.plan import Member, Plan
from portfolio.race.planning.problem import Problem
from portfolio.race.planning.specialists import choose_specialists
from portfolio.race.stages import fitting_shortcut
from portfolio.result import Outcome, Result, Status, WorkerReport
from portfolio.system.memory import peak_memory

# These two limits bound a failed try to about the time that starting the workers takes.
MOST_WORDS = 100_000
MOST_TICKS = 300_000
# Turn these off, since one of their stages may take several times as long as the whole try.
SEARCH_ONLY = {"merge_gates": False, "preprocess": False, "inprocess": False}


def try_quickly(
    problem: Problem,
    lineup: Lineup,
    jobs: int,
    seed: int,
    deadline: Deadline,
    conflicts: int | None,
) -> Result | None:
    """Answers as if a race's first member had won before any other had a turn.

    Returns None without a valid answer. The race then starts afresh, and reports any fault.
    """
    formula = problem.original
    if formula.size > MOST_WORDS or deadline.passed():
        return None
    shortcut = fitting_shortcut(lineup, problem)
    config, started = shortcut or lineup.members[0], time.monotonic()
    setup = Setup(assumptions=problem.assumptions, conflicts=conflicts)
    try:
        engine = create_engine(formula, {**config.options, **SEARCH_ONLY}, seed, setup)
        answer = engine.run(MOST_TICKS)
    except MemoryError:
        return None
    seconds = time.monotonic() - started
    if answer not in (Answer.SAT, Answer.UNSAT):
        return None
    if shortcut:
        plan = Plan(Lineup((shortcut,)), 1, seed)
    else:
        plan = Plan(lineup, jobs, seed, choose_specialists(lineup.specialists, formula))
    winner, *others = plan.members
    values = engine.model() if answer is Answer.SAT else b""
    try:
        status, model, core = judge(
            problem, Claim(Status(answer.name), values, engine.core(), winner)
        )
    except Rejected:
        return None
    memory = peak_memory()
    reports = [report_on(winner, Outcome.WON, engine.counters(), seconds, memory)]
    reports += [_unstarted(member, memory) for member in others]
    return Result(status, config.name, deadline.elapsed(), reports, model, core=core)


def _unstarted(member: Member, memory: int) -> WorkerReport:
    """Reports on a member that never ran. With many jobs, `report_on` would be too slow."""
    name, seed, outcome = member.config.name, member.seed, Outcome.CANCELLED
    return WorkerReport(name, seed, outcome, 0.0, memory, 0, 0, 0, 0, 0, {}, None, job=member.job)
