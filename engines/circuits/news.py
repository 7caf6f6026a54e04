"""Keeps a member's merges for its own search, and trades them with the others that merge."""

import cython
from cython.cimports.engines.circuits.circuit import TRUE, CircuitRef, formula_literal, node_literal
from cython.cimports.engines.circuits.news import NewsRef
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Literals,
    i64,
    is_negative,
    negate,
    variable_of,
)
from cython.cimports.engines.records.proof import flush_proof
from cython.cimports.engines.sharing.facts import pass_fact, peek_fact, send_fact
from cython.cimports.engines.structures.memory import allocate_words, push, release, release_stack

TICKS_A_TRADE = cython.declare(i64, 20_000)


@cython.cfunc
def start_news(s: Engine, news: NewsRef, circuit: CircuitRef, shares: cython.bint) -> cython.void:
    if shares:
        news.halves = allocate_words(2 * s.link.members)
        start_listening(news, circuit)


@cython.cfunc
def start_listening(news: NewsRef, circuit: CircuitRef) -> cython.void:
    news.told = allocate_words(circuit.nodes)
    for node in range(circuit.nodes):
        news.told[node] = NONE


@cython.cfunc
def recall_merges(s: Engine, news: NewsRef, circuit: CircuitRef) -> cython.void:
    """Takes in the `facts` that an earlier search has left. They need no second proof."""
    if not news.told:
        start_listening(news, circuit)
    half = cython.declare(Literal[2])
    half[0] = half[1] = NONE
    for start in range(0, news.facts.size, 2):
        news.clause.size = 0
        for literal in news.facts.data[start : start + 2]:
            if literal != NONE:
                push(news.clause, literal)
        hear(s, news, circuit, half)


@cython.cfunc
def note_merge(news: NewsRef, circuit: CircuitRef, first: Literal, second: Literal) -> cython.void:
    """Records that two node literals are equal. `second` may be a constant."""
    if second <= TRUE:
        push(news.facts, formula_literal(circuit, first) ^ second ^ TRUE)
        push(news.facts, NONE)
        return
    for sign in range(2):
        push(news.facts, formula_literal(circuit, first) ^ sign)
        push(news.facts, formula_literal(circuit, negate(second)) ^ sign)


@cython.cfunc
def trade_news(s: Engine, news: NewsRef, circuit: CircuitRef) -> cython.void:
    if not news.halves or s.count.ticks < news.due:
        return
    news.due = s.count.ticks + TICKS_A_TRADE
    send_news(s, news)
    for sender in range(s.link.members):
        while peek_fact(s.link, sender, news.clause):
            pass_fact(s.link, sender)
            s.count.ticks += 1
            hear(s, news, circuit, news.halves + 2 * sender)


@cython.cfunc
def end_news(s: Engine, news: NewsRef) -> cython.void:
    """Keeps `facts`, and rewinds the others' logs so that the search reads them from the start."""
    if news.halves:
        send_news(s, news)
        for sender in range(s.link.members):
            s.link.readings[sender].facts = 0
    release(news.told)
    release(news.halves)
    release_stack(news.clause)


@cython.cfunc
def send_news(s: Engine, news: NewsRef) -> cython.void:
    """Sends the new facts. No fact may be sent before its proof has been written out."""
    if news.sent == news.facts.size or not s.link.peers:
        return
    if s.proof:
        flush_proof(s.proof)
        if s.proof.error:
            return
    while news.sent < news.facts.size:
        send_fact(s.link, news.facts.data[news.sent], news.facts.data[news.sent + 1])
        news.sent += 2
        s.count.exported += 1


@cython.cfunc
def hear(s: Engine, news: NewsRef, circuit: CircuitRef, half: Literals) -> cython.void:
    """Takes in `news.clause`. An equivalence is two clauses in a row, so `half` keeps the last."""
    clause = news.clause
    for index in range(clause.size):
        if variable_of(clause.data[index]) >= s.formula.used_variables:
            return
        clause.data[index] = node_literal(circuit, clause.data[index])
    first = clause.data[0]
    if clause.size == 1:
        tell(news, first, TRUE)
        return
    second = clause.data[1]
    if half[0] == negate(first) and half[1] == negate(second):
        tell(news, first, negate(second))
        tell(news, second, negate(first))
    half[0], half[1] = first, second


@cython.cfunc
def tell(news: NewsRef, literal: Literal, equal: Literal) -> cython.void:
    """Notes an equality. It keeps the lowest node, which is likeliest to be settled in time."""
    told = news.told + variable_of(literal)
    told[0] = min(told[0], equal ^ is_negative(literal))
