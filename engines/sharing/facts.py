"""Logs of units and equivalences. Each has one writer and never wraps, so no reader loses any."""

import cython
from cython.cimports.engines.native import NONE, Literal, i32, u32, u64
from cython.cimports.engines.sharing.facts import pass_fact
from cython.cimports.engines.sharing.link import Fact, LinkRef, load_shared, store_shared
from cython.cimports.engines.sharing.pace import last_readable
from cython.cimports.engines.sharing.ring import stage
from cython.cimports.engines.structures.memory import StackRef, push
from cython.cimports.engines.structures.randomness import hash_word


@cython.cfunc
@cython.inline
def digest_of_fact(first: Literal, second: Literal) -> u32:
    return hash_word((cython.cast(u64, first) << 32) | second) >> 32


@cython.cfunc
def send_fact(link: LinkRef, first: Literal, second: Literal) -> cython.void:
    """Logs a fact. The log has room for one per input literal; any more are staged as clauses."""
    counter = cython.address(link.published[link.member].facts)
    if counter[0] >= link.facts_capacity:
        pair = cython.declare(Literal[2])
        pair[0], pair[1] = first, second
        stage(link, pair, 1 if second == NONE else 2, 0)
        return
    link.facts[link.member * link.facts_capacity + counter[0]] = Fact(
        first=first, second=second, period=link.pace.period, digest=digest_of_fact(first, second)
    )
    store_shared(counter, counter[0] + 1)


@cython.cfunc
def peek_fact(link: LinkRef, sender: u32, clause: StackRef) -> cython.bint:
    """Puts the sender's next fact, if any, into `clause`. Only `pass_fact` moves on from it.

    Of its own facts, a member gets only those that it sent before it rejoined.
    """
    recorded: u64 = link.own_facts
    if sender != link.member:
        recorded = load_shared(cython.address(link.published[sender].facts))
    recorded = min(recorded, cython.cast(u64, link.facts_capacity))
    while link.readings[sender].facts < recorded:
        fact = link.facts[sender * link.facts_capacity + link.readings[sender].facts]
        # A fact has only the lower half of its period, so compare by the difference.
        if cython.cast(i32, fact.period - last_readable(link.pace)) > 0:
            return False
        # The digest guards against a crashing worker that corrupts the shared memory.
        if fact.digest == digest_of_fact(fact.first, fact.second):
            clause.size = 0
            push(clause, fact.first)
            if fact.second != NONE:
                push(clause, fact.second)
            return True
        pass_fact(link, sender)
    return False
