"""Builds the `Circuit` of a formula, if it has one."""

import cython
from cython.cimports.engines.circuits.circuit import (
    TRUE,
    CircuitRef,
    Definition,
    definition_size,
    node_literal,
)
from cython.cimports.engines.circuits.peel import (
    PEELED,
    Peeling,
    PeelingRef,
    peel_gates,
    release_peeling,
)
from cython.cimports.engines.circuits.uses import clause_of, is_negated, length_of
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.formula import engine_literal
from cython.cimports.engines.native import (
    NONE,
    Variable,
    i64,
    is_negative,
    name_of,
    positive,
    u32,
    variable_of,
)
from cython.cimports.engines.structures.memory import (
    StackRef,
    allocate,
    allocate_words,
    pop,
    push,
    reserve,
)
from cython.cimports.libc.string import memset

from engines.statistics import slot_of

GATES_RECOVERED = cython.declare(cython.int, slot_of("gates_recovered"))
# Up to this many words, looking for a circuit costs too little to matter.
SMALL_FORMULA = cython.declare(i64, 500_000)
SAMPLED_CLAUSES = cython.declare(i64, 1000)


@cython.cfunc
def recover_circuit(s: Core, circuit: CircuitRef) -> cython.bint:
    """`circuit` must be zeroed, and stays so if this returns False."""
    size: i64 = s.formula.size
    if size >= NONE or (size > SMALL_FORMULA and is_scattered(s)):
        return False
    peeling = cython.declare(Peeling[1])
    memset(peeling, 0, cython.sizeof(Peeling))
    found = peel_gates(s, peeling)
    if found:
        lay_out(s, peeling, circuit)
    release_peeling(peeling)
    return found


@cython.cfunc
def is_scattered(s: Engine) -> cython.bint:
    """Whether most clauses share no variable with the next, unlike the clauses of encoded gates."""
    literals, size = s.formula.literals, s.formula.size
    related: i64 = 0
    for sample in range(SAMPLED_CLAUSES):
        place: i64 = sample * (size // SAMPLED_CLAUSES)
        while literals[place]:
            place += 1
        before, after = place - 1, place + 1
        shared: cython.bint = False
        while before >= max(0, place - 8) and literals[before]:
            for other in range(after, min(after + 8, size)):
                shared |= name_of(literals[before]) == name_of(literals[other])
            before -= 1
        related += shared
    return 4 * related < SAMPLED_CLAUSES


@cython.cfunc
def lay_out(s: Core, peeling: PeelingRef, circuit: CircuitRef) -> cython.void:
    """Numbers the nodes depth first from the constraints, so that related nodes lie together."""
    nodes = s.variables + 1
    circuit.variables = allocate_words(nodes)
    circuit.literals = allocate_words(s.variables)
    circuit.definitions = cython.cast(
        cython.pointer[Definition], allocate(nodes + 1, cython.sizeof(Definition))
    )
    reserve(circuit.words, s.formula.size - s.formula.clauses)
    circuit.nodes = 1
    for place in peeling.constraints.data[: peeling.constraints.size]:
        clause = s.formula.literals + place
        for index in range(length_of(clause)):
            literal = engine_literal(s.formula, clause[index])
            place_cone(s, peeling, circuit, variable_of(literal))
            push(circuit.constraints, node_literal(circuit, literal))
        push(circuit.constraints, NONE)
    asserted = circuit.constraints.size
    # Assumptions guide the work and must hold in a model, but nothing may be derived from them.
    for literal in s.assumptions.literals.data[: s.assumptions.literals.size]:
        place_cone(s, peeling, circuit, variable_of(literal))
        push(circuit.constraints, node_literal(circuit, literal))
        push(circuit.constraints, NONE)
    circuit.relevant = circuit.nodes
    for variable in range(s.variables):
        place_cone(s, peeling, circuit, variable)
    circuit.representatives = allocate_words(nodes)
    for node in range(nodes):
        circuit.representatives[node] = positive(node)
    fix_asserted_inputs(circuit, asserted)
    s.statistics[GATES_RECOVERED] = peeling.gates
    s.count.ticks += s.formula.size // 2


@cython.cfunc
def place_cone(s: Engine, peeling: PeelingRef, circuit: CircuitRef, top: Variable) -> cython.void:
    """Places `top` after its inputs. A path entry turns negative once its inputs are pushed."""
    path = peeling.due
    push(path, positive(top))
    while path.size:
        entry = pop(path)
        variable = variable_of(entry)
        if circuit.literals[variable]:
            continue
        if peeling.flags[variable] & PEELED and not is_negative(entry):
            push(path, entry + 1)
            push_inputs(s, peeling, circuit, variable, path)
        else:
            place_node(s, peeling, circuit, variable)


@cython.cfunc
def push_inputs(
    s: Engine, peeling: PeelingRef, circuit: CircuitRef, output: Variable, path: StackRef
) -> cython.void:
    own = peeling.uses.lists + output
    start = path.size
    for use in (peeling.uses.entries + own.start)[: own.size]:
        clause = clause_of(s.formula, use)
        while clause[0]:
            variable = variable_of(engine_literal(s.formula, clause[0]))
            if variable != output and not (
                circuit.literals[variable] or s.marked[positive(variable)]
            ):
                s.marked[positive(variable)] = True
                push(path, positive(variable))
            clause += 1
    for literal in path.data[start : path.size]:
        s.marked[literal] = False


@cython.cfunc
def place_node(
    s: Engine, peeling: PeelingRef, circuit: CircuitRef, variable: Variable
) -> cython.void:
    node = circuit.nodes
    circuit.nodes += 1
    circuit.variables[node], circuit.literals[variable] = variable, positive(node)
    if peeling.flags[variable] & PEELED:
        own = peeling.uses.lists + variable
        negated: u32 = 0
        for use in (peeling.uses.entries + own.start)[: own.size]:
            negated += is_negated(use)
        rarer: u32 = 2 * negated < own.size
        write_side(s, peeling, circuit, variable, rarer)
        circuit.definitions[node].middle = circuit.words.size
        write_side(s, peeling, circuit, variable, 1 - rarer)
    circuit.definitions[node + 1].start = circuit.words.size


@cython.cfunc
def write_side(
    s: Engine, peeling: PeelingRef, circuit: CircuitRef, output: Variable, sign: u32
) -> cython.void:
    own = peeling.uses.lists + output
    for use in (peeling.uses.entries + own.start)[: own.size]:
        if is_negated(use) == sign:
            clause = clause_of(s.formula, use)
            while clause[0]:
                literal = engine_literal(s.formula, clause[0])
                if variable_of(literal) != output:
                    push(circuit.words, node_literal(circuit, literal))
                clause += 1
            push(circuit.words, circuit.literals[output] + sign)


@cython.cfunc
def fix_asserted_inputs(circuit: CircuitRef, asserted: i64) -> cython.void:
    """Makes a constant of each input in a unit clause, which is how encoders write constants."""
    words = circuit.constraints.data
    for end in range(1, asserted):
        literal = words[end - 1]
        alone: cython.bint = words[end] == NONE and (end == 1 or words[end - 2] == NONE)
        if alone and literal != NONE and not definition_size(circuit, variable_of(literal)):
            circuit.representatives[variable_of(literal)] = TRUE ^ is_negative(literal)
