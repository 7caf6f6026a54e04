"""Writes a search's clauses as DIMACS words, each clause ended by 0. It changes nothing."""

import cython
from cython.cimports.engines.core.arena import BINARY, first_clause, literals_in, next_clause
from cython.cimports.engines.core.lists import WATCHING, watches_of
from cython.cimports.engines.core.numbering import last_name, outer_literal
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.core.trail import assignment_of
from cython.cimports.engines.handover.writer import WriterRef, name_for
from cython.cimports.engines.native import Literal, Literals, i64, positive, u32
from cython.cimports.engines.structures.memory import push, reserve


@cython.cfunc
def write_clause(writer: WriterRef, literals: Literals, size: u32) -> cython.bint:
    """Writes nothing, and returns False, if the receiver lacks one of its variables."""
    start = writer.words.size
    for literal in literals[:size]:
        name = name_for(writer, outer_literal(writer.numbering, literal))
        if not name:
            writer.words.size = start
            return False
        push(writer.words, name)
    push(writer.words, 0)
    return True


@cython.cfunc
def write_irredundant(s: Core, writer: WriterRef) -> cython.void:
    """Writes the irredundant clauses but not the units, on any level and in any list mode."""
    pair = cython.declare(Literal[2])
    for literal in range(2 * s.variables if s.lists.mode == WATCHING else 0):
        watches = watches_of(s.lists, literal)
        for current in watches.data[: watches.size]:
            if current.clause == BINARY and literal < current.blocker:
                pair[0], pair[1] = literal, current.blocker
                write_clause(writer, pair, 2)
    clause = first_clause(s.arena)
    while clause:
        if not clause.redundant:
            write_clause(writer, literals_in(clause), clause.size)
        clause = next_clause(s.arena, clause)


@cython.cfunc
def count_irredundant(s: Core, with_literals: cython.bint) -> i64:
    """Counts the clauses that `write_irredundant` would write, or else its words."""
    watched: i64 = 0
    for literal in range(2 * s.variables if s.lists.mode == WATCHING else 0):
        watches = watches_of(s.lists, literal)
        for current in watches.data[: watches.size]:
            watched += current.clause == BINARY
    count: i64 = (1 + 2 * with_literals) * (watched // 2)
    clause = first_clause(s.arena)
    while clause:
        count += 0 if clause.redundant else 1 + clause.size * with_literals
        clause = next_clause(s.arena, clause)
    return count


@cython.cfunc
def write_formula(s: Core, writer: WriterRef) -> cython.void:
    """Writes the variable count, the length of the clauses, the clauses, and the removed ones."""
    words, back = writer.words, s.reconstruction
    push(words, last_name(s.numbering))
    push(words, 0)
    for unit in s.trail.literals[: s.trail.size]:
        if not assignment_of(s.trail, unit).level:
            write_clause(writer, cython.address(unit), 1)
    write_irredundant(s, writer)
    words.data[1] = words.size - 2
    write_steps(writer, back.borrowed, back.borrowed_size)
    write_steps(writer, back.steps.data, back.steps.size)
    # A variable that was fixed to true, and then numbered out, is a step with no literals.
    for variable in range(back.values.size):
        if back.values.data[variable]:
            push(words, name_for(writer, positive(variable)))
            push(words, 0)


@cython.cfunc
def write_steps(writer: WriterRef, steps: cython.pointer[u32], end: i64) -> cython.void:
    reserve(writer.words, end)
    written = writer.words.data + writer.words.size
    writer.words.size += end
    while end:
        written[end - 1] = steps[end - 1]
        start: i64 = end - 2 - steps[end - 1]
        for index in range(start, end - 1):
            written[index] = name_for(writer, steps[index])
        end = start
