"""Proves two nodes equal, or finds inputs on which they differ, by solving a window below them.

Once all lower nodes are merged, a few gates are enough for a proof. A model of the window may not
extend to the circuit. Then the window grows, but only below the free gates that the model needs.
"""

import cython
from cython.cimports.engines.circuits.circuit import (
    FALSE,
    TRUE,
    CircuitRef,
    definition_size,
    definition_start,
    formula_literal,
    representative_of,
)
from cython.cimports.engines.circuits.projection import refute_by_tables
from cython.cimports.engines.circuits.simulate import (
    LANES,
    SimulationRef,
    set_in_lane,
    value_in_lane,
)
from cython.cimports.engines.circuits.window import DEFINED, WANTED, WindowRef
from cython.cimports.engines.contract import GAVE_UP, SATISFIABLE, UNSATISFIABLE, Engine, Status
from cython.cimports.engines.core.backtrack import backtrack
from cython.cimports.engines.core.clauses import add_clause, normalise
from cython.cimports.engines.core.hints import wants_hints
from cython.cimports.engines.core.numbering import number_as_input
from cython.cimports.engines.core.proving import log_added
from cython.cimports.engines.formula import dimacs_literal
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Literals,
    Variable,
    i64,
    is_negative,
    negate,
    positive,
    require,
    u32,
    u64,
    variable_of,
)
from cython.cimports.engines.records.proof import hint_digest, literal_digest
from cython.cimports.engines.simplify.helper import (
    Helper,
    forget_lemmas,
    reset_helper,
    solve_assuming,
    widen_helper,
)
from cython.cimports.engines.structures.memory import allocate_words, push, release, release_stack
from cython.cimports.engines.structures.randomness import random_below

from engines.statistics import slot_of

TABLE_PROOFS = cython.declare(cython.int, slot_of("table_proofs"))
FIRST_GATES = cython.declare(i64, 6)
CONFLICTS_BEFORE_TABLES = cython.declare(i64, 300)
MOST_CONFLICTS = cython.declare(i64, 10_000)


@cython.cfunc
def start_window(window: WindowRef, circuit: CircuitRef, simulation: SimulationRef) -> cython.void:
    window.circuit, window.simulation = circuit, simulation
    window.places = allocate_words(circuit.nodes)


@cython.cfunc
def release_window(window: WindowRef) -> cython.void:
    release(window.places)
    release_stack(window.members)
    release_stack(window.flags)
    release_stack(window.wanted)
    release_stack(window.opening)
    release_stack(window.clauses)


@cython.cfunc
def tell_apart(
    s: Engine, helper: Helper, window: WindowRef, first: Literal, second: Literal, ticks: i64
) -> Status:
    """Looks for inputs on which two literals differ, for about `ticks`. `second` may be constant.

    After SATISFIABLE the simulation has one more example. After UNSATISFIABLE the proof has the two
    clauses of the equivalence, or the unit.
    """
    helper.proof = s.proof
    reset_helper(helper, 0)
    window.lane = random_below(s.random, LANES)
    started = helper.count.ticks
    one = local_literal(window, first)
    other: Literal = NONE if second <= TRUE else local_literal(window, second)
    for variable in range(window.members.size):
        want(window, variable)
    widen(helper, window)
    if second <= TRUE:
        status = exclude(helper, window, one ^ second, NONE, started + ticks)
    else:
        status = exclude(helper, window, one, negate(other), started + ticks)
        if status == UNSATISFIABLE:
            status = exclude(helper, window, negate(one), other, started + ticks)
    forget_lemmas(helper)
    for node in window.members.data[: window.members.size]:
        window.places[node] = 0
    window.members.size = window.flags.size = window.clauses.size = 0
    s.statistics[TABLE_PROOFS] = helper.statistics[TABLE_PROOFS]
    s.count.ticks += 8 + (helper.count.ticks - started) // 2
    return status


@cython.cfunc
def log_equivalence(
    s: Engine, helper: Helper, window: WindowRef, first: Literal, second: Literal
) -> cython.void:
    """Logs the proof for two small gates known to be equal, without changing the later search."""
    ticks, random = s.count.ticks, s.random.state
    if tell_apart(s, helper, window, first, second, NONE) != UNSATISFIABLE:
        require(False)
    s.count.ticks, s.random.state = ticks, random


@cython.cfunc
def exclude(
    helper: Helper, window: WindowRef, first: Literal, second: Literal, tick_limit: i64
) -> Status:
    """Tries to prove that the two local literals are never both true. `second` may be NONE."""
    while helper.count.ticks < tick_limit:
        status = solve_assuming(helper, first, second, CONFLICTS_BEFORE_TABLES, tick_limit)
        if status == GAVE_UP and helper.count.ticks < tick_limit:
            if refute_by_tables(helper, window.clauses, first, second):
                helper.statistics[TABLE_PROOFS] += 1
                return UNSATISFIABLE
            status = solve_assuming(helper, first, second, MOST_CONFLICTS, tick_limit)
        if status == UNSATISFIABLE:
            require(not helper.refuted)
            pair = cython.declare(Literal[2])
            pair[0], pair[1] = negate(first), negate(second)
            log_added(helper, pair, 1 if second == NONE else 2)
        if status != SATISFIABLE:
            return status
        if justify(helper, window, first, second):
            record_example(helper, window)
            return SATISFIABLE
        widen(helper, window)
    return GAVE_UP


@cython.cfunc
@cython.inline
def local_literal(window: WindowRef, literal: Literal) -> Literal:
    node = variable_of(literal)
    if not window.places[node]:
        push(window.members, node)
        push(window.flags, 0)
        window.places[node] = window.members.size
    return positive(window.places[node] - 1) + is_negative(literal)


@cython.cfunc
@cython.inline
def want(window: WindowRef, variable: Variable) -> cython.void:
    if not window.flags.data[variable] & WANTED:
        window.flags.data[variable] |= WANTED
        push(window.wanted, variable)


@cython.cfunc
def want_nothing(window: WindowRef) -> cython.void:
    for variable in window.wanted.data[: window.wanted.size]:
        window.flags.data[variable] &= ~WANTED
    window.wanted.size = 0


@cython.cfunc
def widen(helper: Helper, window: WindowRef) -> cython.void:
    """Adds the wanted gates, then more breadth first, so that the window grows geometrically."""
    circuit, wanted, opening = window.circuit, window.wanted, window.opening
    needed, enough = wanted.size, FIRST_GATES + helper.variables // 2
    opening.size = 0
    done: i64 = 0
    while done < wanted.size and (done < needed or opening.size < enough):
        variable = wanted.data[done]
        done += 1
        node = window.members.data[variable]
        if window.flags.data[variable] & DEFINED or not definition_size(circuit, node):
            continue
        window.flags.data[variable] |= DEFINED
        push(opening, variable)
        for written in definition_start(circuit, node)[: definition_size(circuit, node)]:
            literal = representative_of(circuit, written)
            if literal > TRUE:
                want(window, variable_of(local_literal(window, literal)))
    want_nothing(window)
    backtrack(helper, 0)
    known = helper.variables
    widen_helper(helper, window.members.size)
    for variable in range(known, helper.variables):
        node = window.members.data[variable]
        number_as_input(helper.numbering, variable, circuit.variables[node])
        is_true = value_in_lane(window.simulation, node, window.lane)
        helper.phases.saved[variable] = 1 if is_true else -1
    helper.count.ticks += helper.variables
    for variable in opening.data[: opening.size]:
        add_definition(helper, window, window.members.data[variable])


@cython.cfunc
def add_definition(helper: Helper, window: WindowRef, node: u32) -> cython.void:
    circuit, clause = window.circuit, helper.input_clause
    helper.count.ticks += 2 + definition_size(circuit, node)
    clause.size = 0
    satisfied: cython.bint = False
    start: Literals = definition_start(circuit, node)
    end: Literals = start
    for written in definition_start(circuit, node)[: definition_size(circuit, node)]:
        end += 1
        literal = representative_of(circuit, written)
        satisfied |= literal == TRUE
        if literal > TRUE:
            push(clause, local_literal(window, literal))
        if variable_of(written) != node:
            continue
        size = clause.size
        if not satisfied and normalise(helper, clause):
            hinted: cython.bint = clause.size > 1 and hint_rewriting(
                helper, circuit, start, end - start
            )
            # Log the clause if merged inputs shortened it, since the original would not propagate.
            if hinted or 1 < clause.size < size:
                log_added(helper, clause.data, clause.size)
            for kept in clause.data[: clause.size]:
                push(window.clauses, kept)
            push(window.clauses, NONE)
            add_clause(helper, clause)
        clause.size, satisfied, start = 0, False, end


@cython.cfunc
def hint_rewriting(helper: Helper, circuit: CircuitRef, clause: Literals, size: i64) -> cython.bint:
    """Gives the hints for a clause that merges have changed. Returns whether it gave any."""
    # Later hints name the clause in its rewritten form, so the caller must then log that form.
    if not wants_hints(helper):
        return False
    changed: cython.bint = False
    digest: u64 = 0
    for written in clause[:size]:
        digest += digest_of(helper, circuit, written)
        literal = representative_of(circuit, written)
        changed |= literal != written
        if literal != written and literal > TRUE:
            both = digest_of(helper, circuit, negate(written)) + digest_of(helper, circuit, literal)
            hint_digest(helper.proof, both)
    if changed:
        hint_digest(helper.proof, digest)
    return changed


@cython.cfunc
@cython.inline
def digest_of(helper: Helper, circuit: CircuitRef, literal: Literal) -> u64:
    return literal_digest(dimacs_literal(helper.formula, formula_literal(circuit, literal)))


@cython.cfunc
def justify(helper: Helper, window: WindowRef, first: Literal, second: Literal) -> cython.bint:
    """Marks as wanted the variables that force both literals. True if none is a free gate."""
    want(window, variable_of(first))
    if second != NONE:
        want(window, variable_of(second))
    grounded: cython.bint = True
    done: i64 = 0
    while done < window.wanted.size:
        variable = window.wanted.data[done]
        done += 1
        if window.flags.data[variable] & DEFINED:
            want_reason(helper, window, variable)
        elif definition_size(window.circuit, window.members.data[variable]):
            grounded = False
    return grounded


@cython.cfunc
def want_reason(helper: Helper, window: WindowRef, variable: Variable) -> cython.void:
    """Marks as wanted the inputs of a gate's clause whose only true literal is the output."""
    circuit, node = window.circuit, window.members.data[variable]
    start = word = definition_start(circuit, node)
    forcing: cython.bint = True
    while variable_of(word[0]) != node or not forcing:
        if variable_of(word[0]) == node:
            start, forcing = word + 1, True
        elif forcing:
            literal = representative_of(circuit, word[0])
            forcing = literal == FALSE or (
                literal != TRUE and helper.trail.values[local_literal(window, literal)] < 0
            )
        word += 1
    helper.count.ticks += 2 + (word - definition_start(circuit, node)) // 4
    for written in start[: word - start]:
        literal = representative_of(circuit, written)
        if literal > TRUE:
            want(window, variable_of(local_literal(window, literal)))


@cython.cfunc
def record_example(helper: Helper, window: WindowRef) -> cython.void:
    """Stores the model in the next lane. Inputs that do not matter keep their random values."""
    simulation = window.simulation
    for variable in window.wanted.data[: window.wanted.size]:
        if not window.flags.data[variable] & DEFINED:
            is_true: cython.bint = helper.trail.values[positive(variable)] > 0
            set_in_lane(simulation, window.members.data[variable], simulation.examples, is_true)
    simulation.examples += 1
    want_nothing(window)
