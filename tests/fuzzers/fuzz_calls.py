"""Random sequences of calls on a `Solver`, each held to another solver's answer.

    python tests/fuzzers/fuzz_calls.py --count 100000
    python tests/fuzzers/fuzz_calls.py --count 1000 --race

A failure is shrunk, and printed as the calls that repeat it.
"""

import argparse
import random
import time
from collections import Counter
from contextlib import ExitStack
from unittest import mock

from formulas import variables_of
from pysat.solvers import Minisat22
from running import tiny_cubes
from structured import encoded_cnf
from techniques import SWITCHES, TALKATIVE

import portfolio
from engines.options import unmet_need
from portfolio.incremental import racing, session


def random_options(rng):
    options = {**TALKATIVE, "simplify_effort": rng.choice([0.02, 1.0])}
    options["simplify_interval"] = rng.choice([1, 2, 2000])
    options["branching"] = rng.choice(["vsids", "vmtf"])
    options["first_sign"] = rng.random() < 0.5
    options.update({name: False for name in SWITCHES if rng.random() < 0.12})
    return {name: value for name, value in options.items() if not unmet_need(name, options)}


class Author:
    """Writes calls as a program might: new variables come as it goes, and old ones are reused."""

    def __init__(self, rng, size):
        self.rng, self.variables, self.assumed = rng, rng.randint(3, size), []

    def literals(self, count):
        chosen = self.rng.sample(range(1, self.variables + 1), min(count, self.variables))
        return [self.rng.choice([-1, 1]) * variable for variable in chosen]

    def fresh(self):
        self.variables += self.rng.choice([1, 1, 1, 3])
        return self.variables

    def plain(self):
        sizes = self.rng.choice([[3], [3], [2, 3, 4], [4, 5], [1, 2, 3, 3, 3, 3, 4, 4]])
        count = self.rng.randint(1, self.rng.choice([3, self.variables, 2 * self.variables]))
        return [self.literals(self.rng.choice(sizes)) for _ in range(count)]

    def guarded(self):
        clauses, selector = self.plain(), self.fresh()
        self.assumed.append(selector)
        return [[*clause, -selector] for clause in clauses]

    def knotty(self):
        """Takes some conflicts, and is as often satisfiable as not. It may share old variables."""
        pool = [self.fresh() for _ in range(self.rng.randint(10, 30))] + self.literals(5)
        pool, selectors = list(set(map(abs, pool))), [self.fresh() for _ in range(3)]
        self.assumed += selectors
        return [
            [self.rng.choice([-1, 1]) * variable for variable in self.rng.sample(pool, 3)]
            + [-self.rng.choice(selectors)]
            for _ in range(9 * len(pool) // 2)
        ]

    def gates(self):
        clauses = []
        for _ in range(self.rng.randint(1, 8)):
            (a, b), kind = self.literals(2), self.rng.randrange(3)
            for out in [self.fresh() for _ in range(self.rng.choice([1, 1, 2]))]:
                clauses += [
                    [[-out, a], [-out, b], [out, -a, -b]],
                    [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]],
                    [[-out, a], [out, -a]],
                ][kind]
        return clauses

    def grid(self):
        """What variable addition looks for."""
        rows, columns = ([self.fresh() for _ in range(4)] for _ in range(2))
        links = [[one, *self.literals(2)] for one in rows + columns for _ in range(2)]
        return [[-row, -column] for row in rows for column in columns] + links

    def odd(self):
        a, b = self.literals(2)
        return [self.rng.choice([[a, a, b], [a, -a], [a, b, -a, b], [a], [a, a]])]

    def assumptions(self):
        """Often like the last ones, whose levels are then kept."""
        kept = self.assumed[: self.rng.randint(0, 2 * len(self.assumed))]
        self.assumed = kept + self.literals(self.rng.choice([0, 0, 1, 2, 3, 6]))
        if self.rng.random() < 0.05:
            self.assumed.append(self.fresh())
        return list(self.assumed)

    def opening(self, circuit):
        """With its units as assumptions."""
        self.variables = max(variables_of(circuit))
        self.assumed = [clause[0] for clause in circuit if len(clause) == 1]
        gates = [clause for clause in circuit if len(clause) > 1]
        return [("add", gates), ("stopped", list(self.assumed), self.rng.choice([3, 9, 30, 999]))]

    def call(self):
        kinds = {"add": 8, "solve": 9, "simplify": 5, "limited": 2, "stopped": 1}
        kinds |= {"propagate": 1, "phases": 0.5, "models": 0.5}
        (kind,) = self.rng.choices(list(kinds), list(kinds.values()))
        if kind == "add":
            writers = [self.plain, self.knotty, self.guarded, self.gates, self.grid, self.odd]
            return kind, self.rng.choice(writers)()
        if kind in ("limited", "stopped"):
            return kind, self.assumptions(), self.rng.randint(1, 6)
        if kind == "phases":
            return kind, self.literals(3)
        return (kind,) if kind == "simplify" else (kind, self.assumptions())


def make_case(seed, race):
    rng = random.Random(seed)
    author = Author(rng, 120 if race or seed % 10 == 0 else 40)
    calls = author.opening(encoded_cnf(seed, 30)) if seed % 4 == 1 else []
    return random_options(rng), calls + [author.call() for _ in range(rng.randint(5, 40))]


def propagated(clauses, literals):
    """All that unit propagation assigns, or None at a conflict."""
    true, size = set(literals), -1
    while size < len(true):
        size = len(true)
        for clause in clauses:
            left = {literal for literal in clause if -literal not in true}
            if not left:
                return None
            if len(left) == 1:
                true |= left
    return None if any(-literal in true for literal in true) else true


class StopsSoon:
    """An interrupt that comes after so many turns, perhaps in the middle of a round."""

    def __init__(self, turns):
        self.turns = turns

    def is_set(self):
        self.turns -= 1
        return self.turns < 0


class Replay:
    def __init__(self, solver, oracle, seen):
        self.solver, self.oracle, self.seen, self.clauses = solver, oracle, seen, []

    def add(self, clauses):
        self.solver.append_formula(clauses)
        self.note(clauses)

    def note(self, clauses):
        self.oracle.append_formula(clauses)
        self.clauses += clauses

    def holds(self, assumptions):
        return self.oracle.solve(list(dict.fromkeys(assumptions)))

    def judge(self, answer, assumptions):
        assert answer is self.holds(assumptions)
        race = self.solver._state.session.race
        self.seen[
            f"{answer} from {'another job' if race is not None and race.winner else 'its own'}"
        ] += 1
        if answer:
            model = self.solver.get_model()
            assert list(map(abs, model)) == list(range(1, self.solver.nof_vars() + 1))
            true = set(model)
            assert true.issuperset(assumptions) and not any(map(true.isdisjoint, self.clauses))
        else:
            core = self.solver.get_core() or []
            assert set(core) <= set(assumptions) and len(set(core)) == len(core)
            assert not self.holds(core)
            self.seen["smaller cores"] += 0 < len(core) < len(set(assumptions))

    def solve(self, assumptions):
        self.judge(self.solver.solve(assumptions), assumptions)

    def limited(self, assumptions, budget):
        (self.solver.conf_budget, self.solver.dec_budget, self.solver.prop_budget)[budget % 3](
            budget
        )
        self.judge_any(self.solver.solve_limited(assumptions), assumptions)

    def stopped(self, assumptions, turns):
        with mock.patch.object(self.solver, "_interrupt", StopsSoon(turns)):
            self.judge_any(self.solver.solve(assumptions), assumptions)

    def judge_any(self, answer, assumptions):
        if answer is None:
            self.seen["None"] += 1
            assert self.solver.get_model() is None and self.solver.get_core() is None
        else:
            self.judge(answer, assumptions)

    def simplify(self):
        self.solver.simplify()

    def phases(self, literals):
        self.solver.set_phases(literals)

    def propagate(self, assumptions):
        holds, literals = self.solver.propagate(assumptions, len(assumptions) % 3)
        expected = propagated(self.clauses, assumptions)
        if holds:
            assert set(literals) == expected - propagated(self.clauses, [])
        else:
            assert expected is None or not self.holds([])

    def models(self, assumptions):
        for _, model in zip(range(3), self.solver.enum_models(assumptions), strict=False):
            assert self.holds([*model, *assumptions])
            self.note([[-literal for literal in model]])


def hasty(stack, rng, race):
    """Makes every call a hard one. A race's lead then dawdles, so that the others can win."""
    patience = dict.fromkeys(
        ["PATIENCE", "FIRST_PATIENCE"], session.Patience(rng.choice([0, 500]), 0)
    )
    stack.enter_context(mock.patch.multiple(session, TURN_TICKS=rng.choice([1, 300]), **patience))
    if race:
        take_turn, pause = racing.Lead.take_turn, rng.choice([0.0002, 0.002, 0.01])

        def dawdle(lead):
            time.sleep(pause)
            return take_turn(lead)

        stack.enter_context(mock.patch.object(racing.Lead, "take_turn", dawdle))
        stack.enter_context(tiny_cubes())


def replay(seed, options, calls, race=False):
    """Returns how often each thing of interest happened."""
    rng, seen = random.Random(seed), Counter()
    configs, split = [options], "always" if seed % 2 else "never"
    if race:
        configs += rng.choice([[], [], [random_options(rng)], ["dpll"], ["dlis"], ["probsat"]])
    with ExitStack() as stack:
        if race or rng.random() < 0.5:
            hasty(stack, rng, race)
        solver = portfolio.Solver(
            configs=configs, seed=seed, jobs=rng.choice([2, 3]) if race else 1, split=split
        )
        solver._state.session.settings = solver._settings._replace(warn=refuse)
        player = Replay(stack.enter_context(solver), stack.enter_context(Minisat22()), seen)
        for kind, *arguments in calls:
            getattr(player, kind)(*arguments)
        seen.update(solver._state.session.counters())
    return seen


def refuse(warning):
    assert "gave up" in warning, warning


def run_case(seed, race=False):
    return replay(seed, *make_case(seed, race), race)


def shrunk(seed, options, calls, race):
    for place in reversed(range(len(calls))):
        fewer = calls[:place] + calls[place + 1 :]
        try:
            replay(seed, options, fewer, race)
        except (AssertionError, portfolio.PortfolioError):
            calls = fewer
    return calls


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--race", action="store_true", help="make each call a race")
    arguments, seen = parser.parse_args(), Counter()
    for seed in range(arguments.first, arguments.first + arguments.count):
        try:
            seen += run_case(seed, arguments.race)
        except (AssertionError, portfolio.PortfolioError):
            options, calls = make_case(seed, arguments.race)
            print(f"seed {seed} fails, with {options}")
            print(*shrunk(seed, options, calls, arguments.race), sep="\n")
            raise
    print(f"{arguments.count} sequences agree:", dict(sorted(seen.items())))


if __name__ == "__main__":
    main()
