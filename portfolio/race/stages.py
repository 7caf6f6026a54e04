"""The races of one solve: a shortcut, a common simplification, and the race itself."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from engines.easy_classes.survey import Survey
from engines.formula import Formula
from portfolio.configuration.model import Config, Lineup
from portfolio.errors import RaceError
from portfolio.race.control.coordinator import Coordinator
from portfolio.race.control.watch import members_that_fit
from portfolio.race.planning.plan import Part, Plan
from portfolio.race.planning.problem import Problem
from portfolio.race.planning.specialists import cast_specialists
from portfolio.race.proof.parts import ProofParts
from portfolio.race.venue import Venue
from portfolio.result import Cost, Outcome, Result, Shortfall, WorkerReport
from portfolio.sizes import spell_size

if TYPE_CHECKING:
    from engines.simplify.parcel import Parcel

_SAME_LIMIT = "this run is repeatable only under the same memory limit"


def run_stages(
    formula: Formula,
    lineup: Lineup,
    jobs: int,
    seed: int,
    venue: Venue,
    part: Part | None = None,
    assumptions: tuple[int, ...] = (),
) -> Result:
    """With `part`, `jobs` is this machine's share of a larger race."""
    tried: list[WorkerReport] = []
    problem = Problem(formula, None, assumptions)
    resumes = venue.gains.has_snapshot
    if resumes:
        problem = Problem.after(formula, venue.gains)
    elif shortcut := fitting_shortcut(lineup, problem):
        # A crash has been warned of, and the race may yet do better.
        with suppress(RaceError):
            result = Coordinator(problem, Plan(Lineup((shortcut,)), 1, seed), venue).run()
            if result.winner or venue.deadline.passed():
                return result
            # Its time is counted among that before the race.
            tried = [replace(worker, _cost=Cost(0.0, 0.0)) for worker in result.workers]
    if venue.proof:
        lineup = _without_mere_refuters(lineup, venue.proof)
    drat = venue.proof is not None and not venue.proof.wish.format.witnesses
    hopeful = [config for config in lineup.specialists if config.name not in venue.gains.gave_up]
    roles = cast_specialists(hopeful, formula, drat)
    # Clauses from another machine would not fit a formula simplified on this one.
    may_simplify = part is None and not assumptions and not resumes
    if may_simplify and _simplifying_pays(lineup, jobs, formula, venue.memory):
        if venue.deterministic:
            venue.warn(f"memory is short, so the formula is simplified first; {_SAME_LIMIT}")
        with suppress(RaceError):
            result, parcel = _simplify(problem, lineup.members[0], seed, venue)
            if result.winner or venue.deadline.passed():
                return replace(result, workers=tried + result.workers)
            if parcel:
                problem, lineup = Problem(formula, parcel), _without_preprocessing(lineup)
    if part is None:
        lineup, jobs = within_memory(lineup, jobs, problem, venue)
        plan = Plan(lineup, jobs, seed, roles)
    else:
        plan = Plan(lineup, part.total_jobs, seed, roles)
        plan.keep_jobs(part.first_job, within_memory(Lineup(()), jobs, problem, venue)[1])
    result = Coordinator(problem, plan, venue).run()
    if not result.winner:
        _explain_giving_up(result, lineup, venue.warn)
    return replace(result, workers=tried + result.workers)


def fitting_shortcut(lineup: Lineup, problem: Problem) -> Config | None:
    """No easy class tells which assumptions are to blame."""
    if not lineup.shortcuts or problem.assumptions:
        return None
    shapes = set(Survey(problem.original, thorough=False).shapes())
    return next((config for config in lineup.shortcuts if shapes & set(config.kind.shapes)), None)


def _without_mere_refuters(lineup: Lineup, proof: ProofParts) -> Lineup:
    """Members stay, since they were asked for, and may yet win with a model."""

    def helps(config: Config) -> bool:
        return proof.suits(config) or not config.kind.refutes

    specialists = (c for c in lineup.specialists if helps(c) or c.breaks_symmetry)
    extras = filter(helps, lineup.extras)
    return lineup._replace(extras=tuple(extras), specialists=tuple(specialists))


def within_memory(lineup: Lineup, jobs: int, problem: Problem, venue: Venue) -> tuple[Lineup, int]:
    fit = members_that_fit(problem.common, venue.memory - problem.size_in_bytes)
    wanted = lineup.places_on(jobs)
    if fit < wanted:
        if lineup.is_contest and fit > len(lineup.members):
            fit -= fit % len(lineup.members)
        left_out = ", ".join(config.name for config in lineup.members[fit:])
        venue.warn(
            f"only {fit} of {wanted} workers fit in {spell_size(venue.memory)} of memory"
            + (f"; left out: {left_out}" if left_out else "")
            + (f"; {_SAME_LIMIT}" if venue.deterministic else "")
        )
    return lineup._replace(members=lineup.members[:fit]), min(jobs, fit)


def _simplifying_pays(lineup: Lineup, jobs: int, formula: Formula, memory: int) -> bool:
    """No one searches meanwhile, so only if it lets more members start."""
    return lineup.simplify_once and 1 < members_that_fit(formula, memory) < jobs


def _simplify(
    problem: Problem, config: Config, seed: int, venue: Venue
) -> tuple[Result, Parcel | None]:
    from engines.simplify.parcel import Parcel

    plan = Plan(Lineup((config.without_symmetry(),)), 1, seed)
    plan.members[0] = plan.members[0]._replace(only_simplifies=True)
    coordinator = Coordinator(problem, plan, venue)
    result = coordinator.run()
    # Added variables may have taken the formula past the limit.
    with suppress(ValueError):
        if coordinator.parcel is not None:
            parcel = Parcel(problem.original, coordinator.parcel)
            if venue.proof:
                venue.proof.begin_with(plan.members[0])
            return result, parcel
    return result, None


def _without_preprocessing(lineup: Lineup) -> Lineup:
    def lighter(configs: tuple[Config, ...]) -> tuple[Config, ...]:
        return tuple(c._replace(options={**c.options, "preprocess": False}) for c in configs)

    return lineup._replace(members=lighter(lineup.members), extras=lighter(lineup.extras))


def _explain_giving_up(result: Result, lineup: Lineup, warn: Callable[[str], None]) -> None:
    """Specialists give up as a matter of course, and a limit that was asked for is no news."""
    named = {config.name for config in lineup.members + lineup.extras}
    quitters = [r for r in result.workers if r.outcome is Outcome.GAVE_UP and r.config in named]
    quitters = [r for r in quitters if r._shortfall is not Shortfall.CONFLICT_LIMIT]
    for text in dict.fromkeys(f"{report.config} gave up: {report.error}" for report in quitters):
        warn(text)
