"""Engines that share through one buffer in this process, in turns, so that a failure replays."""

import mmap
from collections import Counter
from contextlib import ExitStack
from tempfile import TemporaryFile

from formulas import satisfies
from running import formula_of, model_of

from engines.answer import Answer
from engines.catalogue import create_engine
from engines.options import complete
from engines.sharing.link import shared_size
from portfolio.race.proof.merge import copy_spans, merged_spans


class Team:
    def __init__(self, clauses, every_options, seed=0):
        self.clauses, formula = clauses, formula_of(clauses)
        self.memory = mmap.mmap(-1, shared_size(len(every_options), formula.used_variables))
        self.engines = []
        for number, options in enumerate(every_options):
            self.engines.append(create_engine(formula, complete(options), seed + number))
            self.engines[-1].join(self.memory, number, len(every_options))

    def run(self, ticks, rounds=10**7):
        """The first answer, and the number of the engine that gave it."""
        for _ in range(rounds):
            for number, engine in enumerate(self.engines):
                if (answer := engine.run(ticks)) is not Answer.NOT_YET:
                    return answer, number
        return Answer.NOT_YET, None

    def prove(self, ticks, binary=False):
        """The answer, and after UNSAT the joint proof. A model is checked."""
        with ExitStack() as stack:
            files = [stack.enter_context(TemporaryFile()).fileno() for _ in self.engines]
            for engine, file in zip(self.engines, files, strict=True):
                engine.write_proof(file, binary, joint=True)
            answer, winner = self.run(ticks)
            if answer is Answer.SAT:
                model = model_of(self.engines[winner], self.clauses)
                assert satisfies(model, self.clauses), "the model is wrong"
                return answer, None
            proof = bytearray()
            copy_spans(merged_spans(files, files[winner]), proof.extend)
            return answer, bytes(proof)

    def counters(self):
        return sum((Counter(engine.counters()) for engine in self.engines), Counter())
