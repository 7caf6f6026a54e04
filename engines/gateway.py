"""A member that does not search, but carries clauses between its race and other machines."""

import cython
from cython.cimports.engines.contract import NOT_YET, Engine, Status
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, i64, u32, variable_of
from cython.cimports.engines.sharing.facts import pass_fact, peek_fact, send_fact
from cython.cimports.engines.sharing.link import LONGEST_SHARED
from cython.cimports.engines.sharing.ring import open_rings, publish, receive, stage
from cython.cimports.engines.structures.memory import Stack, push, take_bytes

from engines.run_setup import Setup, Sharing


@cython.final
@cython.cclass
class Gateway(Engine):
    # Both `arriving` and `leaving` hold records of a size, a glue, and the literals in the engines'
    # numbering. Glue 0 marks a fact (see facts.py).
    arriving: cython.pointer[u32]
    arriving_size: i64
    leaving = cython.declare(Stack[1])
    received = cython.declare(Stack[1])

    def __init__(self, formula: Formula, sharing: Sharing) -> None:
        super().__init__(formula, {}, 0)
        self.set_up(Setup(sharing=sharing))

    def trade(self, arriving: bytes) -> bytes:
        """Sends `arriving` to the members, and returns what they exported since the last call."""
        words = cython.cast(cython.pointer[u32], cython.cast(cython.p_char, arriving))
        size: i64 = len(arriving) // 4
        start: i64 = 0
        while start < size:
            if not 0 < words[start] <= min(size - start - 2, LONGEST_SHARED):
                raise ValueError("a batch of clauses is damaged")
            for literal in words[start + 2 : start + 2 + words[start]]:
                if variable_of(literal) >= self.variables:
                    raise ValueError("a clause is not of this formula")
            start += 2 + words[start]
        self.arriving, self.arriving_size = words, size
        self.run(0)
        return take_bytes(self.leaving)

    @cython.cfunc
    def load(self) -> cython.void:
        open_rings(self.link)

    @cython.cfunc
    def search(self) -> Status:
        start: i64 = 0
        while start < self.arriving_size:
            record = self.arriving + start
            if record[0] <= 2 and not record[1]:
                send_fact(self.link, record[2], record[3] if record[0] == 2 else NONE)
            else:
                stage(self.link, record + 2, record[0], record[1] & 0xFF)
            start += 2 + record[0]
        publish(self.link)
        for sender in range(self.link.members):
            if sender != self.link.member:
                self.collect(sender)
        return NOT_YET

    @cython.cfunc
    def collect(self, sender: u32) -> cython.void:
        while peek_fact(self.link, sender, self.received):
            pass_fact(self.link, sender)
            self.carry(0)
        while True:
            glue = receive(self.link, sender, self.received)
            if glue == NONE:
                return
            self.carry(max(glue, 1))

    @cython.cfunc
    def carry(self, glue: u32) -> cython.void:
        """Queues `received` to leave, unless it has an added variable that other machines lack."""
        for literal in self.received.data[: self.received.size]:
            if variable_of(literal) >= self.variables:
                return
        push(self.leaving, self.received.size)
        push(self.leaving, glue)
        for literal in self.received.data[: self.received.size]:
            push(self.leaving, literal)
