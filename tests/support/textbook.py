"""Propagation, and VSIDS with Luby restarts, restated naively from their definitions."""

from formulas import variables_of


def open_clauses(clauses, assignment):
    proper = [set(c) for c in clauses if not any(-literal in c for literal in c)]
    return [
        {literal for literal in clause if -literal not in assignment}
        for clause in proper
        if not clause.intersection(assignment)
    ]


def propagated(clauses, assignment):
    """The assignment with all that unit propagation adds, or None after a conflict."""
    while True:
        short = [clause for clause in open_clauses(clauses, assignment) if len(clause) < 2]
        if not all(short):
            return None
        if not short:
            return assignment
        assignment = [*assignment, *short[0]]


def luby(index):
    k = index.bit_length()
    return 2 ** (k - 1) if index == 2**k - 1 else luby(index - 2 ** (k - 1) + 1)


class TextbookCdcl:
    """The definition leaves the order of propagation open; `rng` picks one."""

    def __init__(self, clauses, restart_unit, rng):
        self.rng = rng
        self.clauses = [set(clause) for clause in clauses]
        self.restart_unit = restart_unit
        self.scores = dict.fromkeys(variables_of(clauses), 0.0)
        self.phases = {variable: -variable for variable in self.scores}
        self.increment = 2.0
        self.trail = {}  # literal: (level, reason)
        self.level = self.decisions = self.conflicts = 0

    def solve(self):
        restarts = since_restart = 0
        while True:
            conflict = self.propagate()
            if conflict is not None:
                if not self.level:
                    return None
                self.learn(conflict)
                since_restart += 1
            elif len(self.trail) == len(self.scores):
                return sorted(self.trail, key=abs)
            elif since_restart >= self.restart_unit * luby(restarts + 1):
                restarts, since_restart = restarts + 1, 0
                self.backtrack(0)
            else:
                free = [v for v in self.scores if v not in self.trail and -v not in self.trail]
                self.level += 1
                self.decisions += 1
                variable = max(free, key=self.scores.get)
                self.trail[self.phases[variable]] = (self.level, None)

    def propagate(self):
        while True:
            rests = [
                ([literal for literal in clause if -literal not in self.trail], clause)
                for clause in self.clauses
                if not clause.intersection(self.trail)
            ]
            short = [(rest, clause) for rest, clause in rests if len(rest) <= 1]
            if not short:
                return None
            rest, clause = self.rng.choice(short)
            if not rest:
                return clause
            self.trail[rest[0]] = (self.level, clause)

    def learn(self, clause):
        self.conflicts += 1
        touched = set(clause)
        for literal, (_, reason) in reversed(self.trail.items()):
            if sum(self.trail[-x][0] == self.level for x in clause) == 1:
                break
            if -literal in clause:
                clause = (clause | reason) - {literal, -literal}
                touched |= clause
        for literal in touched:
            self.scores[abs(literal)] += self.increment
        self.increment *= 1.05
        self.clauses.append(clause)
        self.backtrack(sorted([0, *(self.trail[-x][0] for x in clause)])[-2])

    def backtrack(self, level):
        self.phases.update({abs(literal): literal for literal in self.trail})
        self.trail = {x: origin for x, origin in self.trail.items() if origin[0] <= level}
        self.level = level
