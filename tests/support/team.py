"""Engines that share through one buffer in this process, in turns, so that a failure replays."""

import mmap
import os
import random
from array import array
from collections import Counter
from contextlib import ExitStack
from functools import cached_property, partial
from pathlib import Path
from tempfile import gettempdir
from unittest.mock import patch

from formulas import satisfies
from naive_lrat import require_refutation
from running import formula_of, model_of

from engines.answer import Answer
from engines.catalogue import create_engine
from engines.cubes.outlines import outline_of
from engines.formula import MOST_NEW_VARIABLES
from engines.options import complete
from engines.run_setup import Cubing, ProofForm, ProofSink, Setup, Sharing
from engines.sharing.link import PERIODS_OF_LAG, appoint_heir, shared_size
from portfolio.checking import passes
from portfolio.checking.effort import Effort
from portfolio.checking.journals import check_journals
from portfolio.checking.proofs import LratOutput
from portfolio.configuration.model import Config
from portfolio.deadline import Deadline
from portfolio.race.cubes.dealer import Dealer
from portfolio.race.cubes.rota import Rota
from portfolio.race.planning.gains import SavedTree
from portfolio.race.planning.plan import Member
from portfolio.race.planning.seats import NO_LEAD, Seating
from portfolio.race.proof.merge import merged_chunks, transcribed
from portfolio.system.descriptors import unnamed_file

MEMORY = 1 << 30


def random_blows(seed, members):
    """Returns a team's `blows`, most of them early, since most formulas are soon decided."""
    rng = random.Random(f"blows {seed}")
    rounds = [rng.randrange(rng.choice((5, 30, 200))) for _ in range(rng.choice((1, 4, 20)))]
    return {turn: (rng.randrange(members), rng.choice((0, 1, 5, 30))) for turn in rounds}


def random_outline(rng, formula):
    """Of a user's cubes, which may overlap, contradict themselves and leave gaps."""
    cubes = [
        [
            rng.choice((1, -1)) * rng.randint(1, formula.variables + 1)
            for _ in range(rng.randrange(6))
        ]
        for _ in range(rng.choice((1, 4, 30)))
    ]
    return outline_of(bytearray(formula_of(cubes).buffer), formula)


class Team:
    """If `led`, the first member that eliminates variables simplifies for the others that do."""

    paced, rota, dealer = False, None, None

    def __init__(self, clauses, every_options, seed=0, led=False, formula=None, handover=None):
        self.clauses, formula = clauses, formula or formula_of(clauses)
        members = [
            Member(number, number, Config("", "", complete(options)), seed + number)
            for number, options in enumerate(every_options)
        ]
        seating = self.seating = Seating(members, led, len(members) - 1, self.paced)
        self.lead = seating.lead
        self.blows = {}
        """By round: a member to kill, and the rounds until it rejoins."""
        self.absent, self.journals = {}, []
        self.rounds = self.term = 0
        self.breaks_symmetry = members[0].config.breaks_symmetry
        added = MOST_NEW_VARIABLES * self.breaks_symmetry
        size = shared_size(len(members), formula, self.lead is not None, added)
        self.memory = mmap.mmap(-1, size)
        self.formula, self.members = formula, members
        self.setups = [
            Setup(
                sharing=Sharing(self.memory, seating.seat_of(member, len(members))),
                handover=handover and handover.for_member(member.number),
            )
            for member in members
        ]

    def split(self, rng, saved=None):
        """Makes its members take cubes, in tasks and leaves so small that any formula has many."""
        if saved is None:
            saved = SavedTree(random_outline(rng, self.formula) if rng.random() < 0.3 else b"")
        ticks, conflicts = rng.choice((1, 3000, 30_000)), rng.choice((0, 1, 1, 10))
        self.dealer = Dealer(saved, rng.choice((0.3, 0.95, 1, 1)), rng.randrange(99), ticks)
        self.rota = Rota(self.dealer, rng.choice((1, 100)))
        for number, setup in enumerate(self.setups):
            self.setups[number] = setup._replace(cubes=Cubing(0, self.enrol(number), conflicts))
        return self

    def enrol(self, number):
        return array("i", self.rota.enrol(number)).tobytes()

    def answer(self, number, report):
        self.engines[number].take_task(self.rota.answer(number, report))

    @cached_property
    def engines(self):
        """They are built on first use, so that the setups may change until then."""
        return [
            create_engine(self.formula, member.config.options, member.seed, setup)
            for member, setup in zip(self.members, self.setups, strict=True)
        ]

    def run(self, ticks, rounds=10**7):
        """The first answer, and the number of the engine that gave it."""
        for _ in range(rounds):
            self.mend(self.rounds)
            self.rounds += 1
            for number, engine in enumerate(self.engines):
                if number in self.absent:
                    continue
                if (answer := engine.run(ticks)) is not Answer.NOT_YET:
                    return answer, number
                if report := engine.take_report():
                    self.answer(number, report)
        return Answer.NOT_YET, None

    def mend(self, turn):
        """Deals this round's blow, and then does what a coordinator would."""
        if turn in self.blows:
            victim, pause = self.blows[turn]
            self.absent[victim] = turn + pause
            if self.rota:
                self.rota.dismiss(victim)
        if self.lead in self.absent:
            self.lead, self.term = NO_LEAD, self.term + 1
        for number in [number for number, due in self.absent.items() if due <= turn]:
            self.rejoin(number)
        heirs = [number for number in self.seating.team if number not in self.absent]
        if self.lead == NO_LEAD and heirs:
            self.lead = heirs[turn % len(heirs)]
            appoint_heir(self.memory, self.lead)

    def rejoin(self, number):
        givers = [one for n, one in enumerate(self.engines) if n not in self.absent]
        handover = givers and givers[-1].hand_over(False)
        member, setup = self.members[number]._replace(losses=1), self.setups[number]
        if handover:
            is_simplified = bool(setup.handover and setup.handover.is_simplified)
            handover = handover.for_member(1)._replace(is_simplified=is_simplified)
        setup = self.setups[number] = setup._replace(
            sharing=Sharing(self.memory, self.seating.seat_of(member, len(self.members))),
            handover=handover or setup.handover,
            proof=setup.proof and setup.proof._replace(descriptor=self.open_journal()),
            cubes=setup.cubes and setup.cubes._replace(frozen=self.enrol(number)),
        )
        self.engines[number] = create_engine(
            self.formula, member.config.options, member.seed, setup
        )
        del self.absent[number]

    def open_journal(self):
        self.journals.append(unnamed_file(Path(gettempdir())))
        self.files.callback(os.close, self.journals[-1])
        return self.journals[-1]

    def decide(self, ticks):
        """The answer. A model is checked."""
        answer, self.winner = self.run(ticks)
        if answer is Answer.SAT:
            model = model_of(self.engines[self.winner], self.clauses)
            assert satisfies(model, self.clauses), "the model is wrong"
        return answer

    def prove(self, ticks, binary=False, hint_bytes=0):
        """The answer, and after UNSAT the joint proof. Journals with hints are checked too."""
        with ExitStack() as self.files:
            files = [self.open_journal() for _ in self.members]
            self.setups = [
                setup._replace(proof=ProofSink(file, binary, ProofForm.JOURNAL, True, hint_bytes))
                for setup, file in zip(self.setups, files, strict=True)
            ]
            if (answer := self.decide(ticks)) is Answer.SAT:
                return answer, None
            chunks = partial(
                merged_chunks, self.journals, self.setups[self.winner].proof.descriptor
            )
            if hint_bytes:
                self.check_journals(chunks(), binary)
            return answer, b"".join(transcribed(formula_of(self.clauses), chunks, binary, MEMORY))

    def check_journals(self, chunks, binary):
        def check_lrat(pieces):
            require_refutation(self.clauses, b"".join(pieces))

        lrat = None if self.breaks_symmetry else LratOutput(binary, check_lrat)
        effort = Effort(Deadline(), len(self.engines), MEMORY)
        with patch.object(passes, "LEMMAS_A_THREAD", 1):
            verdict = check_journals(formula_of(self.clauses), chunks, binary, effort, lrat)
        assert verdict, verdict.reason

    def counters(self):
        return sum((Counter(engine.counters()) for engine in self.engines), Counter())


class PacedTeam(Team):
    """`chance` decides who runs when, among those that the clocks allow. Nothing may show it."""

    paced = True

    def __init__(self, chance, *arguments, **keywords):
        super().__init__(*arguments, **keywords)
        self.chance = chance
        self.clocks = memoryview(array("q", [0] * len(self.members)))

    def run(self, ticks):
        """A period is `ticks` long. The answer that took the least work wins."""
        clocks, answers, reports = self.clocks, {}, {}
        self.start_clocks(ticks)
        while True:
            end = min((clocks[number] for number in answers), default=2**62)
            going = [n for n, clock in enumerate(clocks) if n not in answers and clock <= end]
            if first := min(((clocks[number], number) for number in reports), default=None):
                going = [number for number in going if number not in reports]
                if first[0] <= end and all(clocks[number] > first[0] for number in going):
                    self.answer(first[1], reports.pop(first[1]))
                    continue
            if not going:
                winner = min(answers, key=lambda number: (clocks[number], number))
                return answers[winner], winner
            number = self.chance.choice(going)
            slowest = min((c for n, c in enumerate(clocks) if n != number), default=end)
            for _ in range(self.chance.choice((1, 1, 3, 2 * PERIODS_OF_LAG))):
                if (
                    number in answers
                    or number in reports
                    or clocks[number] // ticks >= slowest // ticks + PERIODS_OF_LAG
                ):
                    break
                if (answer := self.take_turn(number, ticks)) is not Answer.NOT_YET:
                    answers[number] = answer
                elif report := self.engines[number].take_report():
                    reports[number] = report

    def start_clocks(self, ticks):
        for number, setup in enumerate(self.setups):
            paced = setup.sharing._replace(clock=self.clocks[number:][:1], period_ticks=ticks)
            self.setups[number] = setup._replace(sharing=paced)

    def take_turn(self, number, ticks):
        def work():
            counters = self.engines[number].counters()
            return counters["ticks"] + counters["hidden_ticks"]

        started, before = self.clocks[number], work()
        answer = self.engines[number].run(ticks)
        self.clocks[number] = max(self.clocks[number], started + max(ticks, work() - before))
        return answer

    def outcome(self, ticks, binary=False):
        """All that must be repeatable."""
        answer, proof = self.prove(ticks, binary)
        winner = self.engines[self.winner]
        return answer, self.winner, proof or winner.model(), winner.counters()
