"""Cuts a search into legs, in this process. Each goes on from the last one's checkpoint."""

import pickle
from collections import Counter
from contextlib import closing
from io import BytesIO

from formulas import random_cnf, satisfies, variables_of
from running import formula_of
from team import Team, random_blows

from engines.answer import Answer
from portfolio.checkpoints.format import Checkpoint, decode, encoded
from portfolio.race.channels.board import Board
from portfolio.race.control.collector import Gathering
from portfolio.race.cubes.dealer import with_trees
from portfolio.race.planning.gains import Gains
from portfolio.race.planning.problem import Problem
from portfolio.race.worker.runner import reply_to
from portfolio.sources.fingerprint import fingerprint

NO_WALK = {"name": "no-walk", "base": "modern", "walk": False}


def easy_to_walk():
    """Beyond `NO_WALK`. A thousand of its variables are gates, which elimination removes."""
    clauses = random_cnf(3000, 12_000, seed=1)
    for gate, (a, b, c) in enumerate(clauses[:1000], 3001):
        clauses[gate - 3001] = [gate, c]
        clauses += [[-gate, a, b], [gate, -a], [gate, -b]]
    return clauses


def decoded(data):
    return decode(BytesIO(data), len(data))


def read_back(path):
    return decoded(path.read_bytes())


def stored(clauses, gains, answer=None):
    return b"".join(encoded(Checkpoint(fingerprint(formula_of(clauses)), 1.0, 1, gains, answer)))


class Leg(Team):
    def __init__(self, clauses, gains, every_options, seed=0, led=False):
        self.gains, problem = gains, Problem.after(formula_of(clauses), gains)
        branch = every_options[0].get("break_symmetry")
        self.simplified = problem.branch if branch else problem.simplified
        formula = self.simplified.formula if self.simplified else None
        handover = gains.branch if branch else gains.main
        super().__init__(clauses, every_options, seed, led, formula, handover)

    def check_model(self):
        values = self.engines[self.winner].model()
        values = self.simplified.extend(values) if self.simplified else values
        pairs = zip(variables_of(self.clauses), values, strict=True)
        model = [name if value else -name for name, value in pairs]
        assert satisfies(model, self.clauses), "the model is wrong"

    def savers(self):
        return sorted(range(len(self.engines)), key=lambda number: number != self.lead)

    def saved(self, ticks=0):
        """Its gains, read back from their bytes. All search for `ticks` between two replies."""
        everyone = range(len(self.engines))
        with closing(Board.create(len(self.engines), 0)) as board:
            gathering = Gathering(board, self, self.savers(), 3)
            while not gathering.is_complete(set(everyone) - set(self.absent), False):
                for number in (number for number in everyone if number not in self.absent):
                    reply = reply_to(board.save_request(number), self.engines[number])
                    gathering.hear(number, *pickle.loads(b"".join(reply)))
                    if ticks:
                        self.run(ticks, 1)
        gains, handover = self.gains, gathering.outcome(self.simplified)
        if handover and not self.breaks_symmetry:
            gains = gains._replace(main=handover)
        elif handover and handover.formula:
            gains = gains._replace(branch=handover)
        if self.dealer:
            gains = with_trees(gains, {self.breaks_symmetry: self.dealer})
        return decoded(stored(self.clauses, gains)).gains


def solve_in_legs(clauses, rng, teams, split=False):
    """`teams` has each leg's options, and whether it has a lead."""
    gains, counters = Gains(), Counter()
    for place, (members, led) in enumerate(teams, 1):
        leg = Leg(clauses, gains, members, rng.randrange(1000), led)
        if split and rng.random() < 0.8:
            leg.split(rng, gains.trees[leg.breaks_symmetry])
            counters.update(legs_with_trees=any(gains.trees))
        if rng.random() < 0.3:
            leg.blows = random_blows(rng.random(), len(members))
        ticks, rounds = rng.choice((1, 30, 300, 3000)), rng.choice((1, 2, 5, 30))
        answer, leg.winner = leg.run(ticks, rounds if place < len(teams) else 10**7)
        counters += leg.counters()
        if answer is not Answer.NOT_YET:
            break
        gains = leg.saved(rng.choice((0, ticks)))
        handover = gains.branch if leg.breaks_symmetry else gains.main
        if handover:
            stage = handover.experiences[0].timetable["stage"] if handover.experiences else 0
            counters += Counter(legs=1, legs_in_rounds=stage, legs_in_merging=not handover.formula)
    if answer is Answer.SAT:
        leg.check_model()
    return answer, counters
