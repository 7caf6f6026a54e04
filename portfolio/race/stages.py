"""The races of one solve: a shortcut, a common simplification, and the race itself."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from engines.easy_classes.survey import Survey
from engines.formula import Formula
from engines.run_setup import Purpose
from portfolio.configuration.model import Config, Lineup
from portfolio.errors import RaceError
from portfolio.race.context import RaceContext
from portfolio.race.control.coordinator import Coordinator
from portfolio.race.control.watch import members_that_fit
from portfolio.race.planning.gains import Gains
from portfolio.race.planning.plan import Part, Plan
from portfolio.race.planning.problem import Problem
from portfolio.race.planning.specialists import choose_specialists
from portfolio.race.proof.parts import ProofParts
from portfolio.result import Cost, Outcome, Result, Shortfall, WorkerReport
from portfolio.sizes import spell_size

_SAME_LIMIT = "this run is repeatable only under the same memory limit"


def run_stages(
    problem: Problem,
    lineup: Lineup,
    jobs: int,
    seed: int,
    context: RaceContext,
    part: Part | None = None,
) -> Result:
    """With `part`, `jobs` is this machine's share of a larger race."""
    reports: list[WorkerReport] = []

    def is_final(result: Result) -> bool:
        return result.winner is not None or context.deadline.passed()

    resumes = context.gains.has_handover
    if resumes:
        problem = Problem.after(problem.original, context.gains)
    elif shortcut := fitting_shortcut(lineup, problem):
        # If the shortcut crashes, the user has been warned, and the full race may yet succeed.
        with suppress(RaceError):
            if is_final(
                result := Coordinator(problem, Plan(Lineup((shortcut,)), 1, seed), context).run()
            ):
                return result
            # Zero its cost, since its time is already counted in the time before the last race.
            reports = [replace(worker, _cost=Cost(0.0, 0.0)) for worker in result.workers]

    # Clauses from another machine would not fit a formula simplified on this one.
    may_simplify = part is None and not problem.assumptions and not resumes
    if may_simplify and _simplifying_pays(lineup, jobs, problem.original, context.memory):
        with suppress(RaceError):
            result, problem = _simplify(problem, lineup.members[0], seed, context)
            if is_final(result):
                return replace(result, workers=reports + result.workers)
            lineup = _without_preprocessing(lineup) if problem.simplified else lineup

    result, gains = _race(problem, lineup, jobs, seed, context, part)
    while gains:
        reports += result.workers
        problem, context = Problem.after(problem.original, gains), context._replace(gains=gains)
        result, gains = _race(problem, lineup, jobs, seed, context, part)
    return replace(result, workers=reports + result.workers)


def _race(
    problem: Problem, lineup: Lineup, jobs: int, seed: int, context: RaceContext, part: Part | None
) -> tuple[Result, Gains | None]:
    """Also returns the gains of the last save, if the race has lost all else and must resume."""
    if context.proof:
        lineup = _without_mere_refuters(lineup, context.proof)
    drat = context.proof is not None and not context.proof.needs.format.witnesses
    hopeful = [config for config in lineup.specialists if config.name not in context.gains.gave_up]
    specialists = choose_specialists(hopeful, problem.original, drat)
    if part is None:
        lineup, jobs = within_memory(lineup, jobs, problem, context)
        plan = Plan(lineup, jobs, seed, specialists)
    else:
        plan = Plan(lineup, part.total_jobs, seed, specialists)
        plan.keep_jobs(part.first_job, within_memory(Lineup(()), jobs, problem, context)[1])
    coordinator = Coordinator(problem, plan, context)
    result = coordinator.run()
    if gains := coordinator.resumes_from:
        return result, gains
    if not result.winner:
        _explain_giving_up(result, lineup, context.warn)
    return result, None


def fitting_shortcut(lineup: Lineup, problem: Problem) -> Config | None:
    """Returns None under assumptions, since no easy class can tell which of them are to blame."""
    if not lineup.shortcuts or problem.assumptions:
        return None
    shapes = set(Survey(problem.original, thorough=False).shapes())
    return next((config for config in lineup.shortcuts if shapes & set(config.kind.shapes)), None)


def _without_mere_refuters(lineup: Lineup, proof: ProofParts) -> Lineup:
    """Drops the extras and specialists that can refute but cannot write the proof."""
    # Members stay, since they were asked for and may yet win with a model. Specialists in symmetry
    # stay too, to tell the user of any that they find.

    def helps(config: Config) -> bool:
        return proof.suits(config) or not config.kind.refutes

    specialists = (c for c in lineup.specialists if helps(c) or c.breaks_symmetry)
    extras = filter(helps, lineup.extras)
    return lineup._replace(extras=tuple(extras), specialists=tuple(specialists))


def within_memory(
    lineup: Lineup, jobs: int, problem: Problem, context: RaceContext
) -> tuple[Lineup, int]:
    fit = members_that_fit(problem.common, context.memory - problem.size_in_bytes)
    wanted = lineup.places_on(jobs)
    if fit < wanted:
        if lineup.is_contest and fit > len(lineup.members):
            fit -= fit % len(lineup.members)
        left_out = ", ".join(config.name for config in lineup.members[fit:])
        context.warn(
            f"only {fit} of {wanted} workers fit in {spell_size(context.memory)} of memory"
            + (f"; left out: {left_out}" if left_out else "")
            + (f"; {_SAME_LIMIT}" if context.deterministic else "")
        )
    return lineup._replace(members=lineup.members[:fit]), min(jobs, fit)


def _simplifying_pays(lineup: Lineup, jobs: int, formula: Formula, memory: int) -> bool:
    """No one searches while it runs, so simplifying first pays only if more members then fit."""
    return lineup.simplify_once and 1 < members_that_fit(formula, memory) < jobs


def _simplify(
    problem: Problem, config: Config, seed: int, context: RaceContext
) -> tuple[Result, Problem]:
    from engines.handover.simplified import Simplified

    if context.deterministic:
        context.warn(f"memory is short, so the formula is simplified first; {_SAME_LIMIT}")
    plan = Plan(Lineup((config.without_symmetry(),)), 1, seed)
    plan.members[0] = plan.members[0]._replace(purpose=Purpose.SIMPLIFY)
    coordinator = Coordinator(problem, plan, context)
    result = coordinator.run()
    # Keep the original formula if added variables have taken the new one past the limit.
    with suppress(ValueError):
        if coordinator.simplified is not None:
            simplified = Simplified(problem.original, coordinator.simplified)
            problem = problem._replace(simplified=simplified)
            if context.proof:
                context.proof.begin_with(plan.members[0])
    return result, problem


def _without_preprocessing(lineup: Lineup) -> Lineup:
    def lighter(configs: tuple[Config, ...]) -> tuple[Config, ...]:
        return tuple(c._replace(options={**c.options, "preprocess": False}) for c in configs)

    return lineup._replace(members=lighter(lineup.members), extras=lighter(lineup.extras))


def _explain_giving_up(result: Result, lineup: Lineup, warn: Callable[[str], None]) -> None:
    """Warns of members that gave up, except specialists and those at the user's conflict limit."""
    named = {config.name for config in lineup.members + lineup.extras}
    quitters = [r for r in result.workers if r.outcome is Outcome.GAVE_UP and r.config in named]
    quitters = [r for r in quitters if r._shortfall is not Shortfall.CONFLICT_LIMIT]
    for text in dict.fromkeys(f"{report.config} gave up: {report.error}" for report in quitters):
        warn(text)
