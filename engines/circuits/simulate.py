"""Evaluates a circuit on many assignments at once, one in each bit."""

import cython
from cython.cimports.engines.circuits.circuit import (
    TRUE,
    CircuitRef,
    Node,
    definition_size,
    definition_start,
    representative_of,
)
from cython.cimports.engines.circuits.simulate import (
    WIDTH,
    Row,
    RowRef,
    SimulationRef,
    lowest_bits,
    sign_mask,
)
from cython.cimports.engines.circuits.tables import ALL_BITS
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.native import (
    NONE,
    Literal,
    count_bits,
    is_negative,
    positive,
    u32,
    u64,
    variable_of,
)
from cython.cimports.engines.structures.memory import (
    allocate,
    allocate_words,
    pop,
    push,
    release,
    release_stack,
)
from cython.cimports.engines.structures.randomness import random_bits


@cython.cfunc
def start_simulation(simulation: SimulationRef, circuit: CircuitRef) -> cython.void:
    simulation.rows = cython.cast(RowRef, allocate(circuit.nodes, cython.sizeof(Row)))
    simulation.evaluated = allocate_words(circuit.nodes)


@cython.cfunc
def release_simulation(simulation: SimulationRef) -> cython.void:
    release(simulation.rows)
    release(simulation.evaluated)
    release_stack(simulation.path)


@cython.cfunc
def draw_inputs(
    s: Engine, simulation: SimulationRef, circuit: CircuitRef, skew: cython.int
) -> cython.void:
    """Draws random inputs. A `skew` makes half the lanes mostly true and the rest mostly false.

    Each step of skew halves the exceptions. Long runs of one value help fill counters and queues.
    """
    simulation.examples = 0
    for node in range(1, circuit.nodes):
        simulation.evaluated[node] = 0
        if definition_size(circuit, node):
            continue
        stand_in = circuit.representatives[node]
        for word in range(WIDTH):
            bits = random_bits(s.random)
            for _ in range(skew):
                bits &= random_bits(s.random)
            bits ^= sign_mask(word)
            simulation.rows[node].words[word] = sign_mask(stand_in) if stand_in <= TRUE else bits
    s.count.ticks += circuit.nodes // 4


@cython.cfunc
@cython.inline
def evaluate(rows: RowRef, circuit: CircuitRef, node: Node, merged: cython.bint) -> cython.void:
    forced = cython.declare(Row)
    cube = cython.declare(Row)
    for word in range(WIDTH):
        forced.words[word], cube.words[word] = 0, ALL_BITS
    definition = circuit.definitions[node]
    for written in circuit.words.data[definition.start : definition.middle]:
        if variable_of(written) == node:
            for word in range(WIDTH):
                forced.words[word] |= cube.words[word]
                cube.words[word] = ALL_BITS
        else:
            literal: Literal = representative_of(circuit, written) if merged else written
            for word in range(WIDTH):
                cube.words[word] &= rows[variable_of(literal)].words[word] ^ ~sign_mask(literal)
    output = circuit.words.data[definition.middle - 1]
    for word in range(WIDTH):
        rows[node].words[word] = forced.words[word] ^ sign_mask(output)


@cython.cfunc
def simulate(s: Engine, simulation: SimulationRef, circuit: CircuitRef, nodes: u32) -> cython.void:
    """Evaluates the gates below `nodes`, by their own clauses."""
    for node in range(nodes):
        if definition_size(circuit, node):
            evaluate(simulation.rows, circuit, node, False)
    s.count.ticks += circuit.definitions[nodes].start // 12 + nodes // 4


@cython.cfunc
def find_model_lane(s: Engine, simulation: SimulationRef, circuit: CircuitRef) -> u32:
    """After `simulate`, returns a lane that satisfies all constraints, or NONE."""
    for word in range(WIDTH):
        alive: u64 = ALL_BITS
        satisfied: u64 = 0
        for literal in circuit.constraints.data[: circuit.constraints.size]:
            if literal != NONE:
                satisfied |= simulation.rows[variable_of(literal)].words[word] ^ sign_mask(literal)
                continue
            s.count.ticks += 1
            alive, satisfied = alive & satisfied, 0
            if not alive:
                break
        if alive:
            return 64 * word + count_bits(~alive & (alive - 1))
    return NONE


@cython.cfunc
def examples_differ(
    s: Engine, simulation: SimulationRef, circuit: CircuitRef, first: Literal, second: Literal
) -> cython.bint:
    """Whether a counterexample tells the two apart. Evaluates no more than it must."""
    catch_up(s, simulation, circuit, variable_of(first))
    if rows_differ(simulation, first, second, simulation.evaluated[variable_of(second)]):
        return True
    catch_up(s, simulation, circuit, variable_of(second))
    return rows_differ(simulation, first, second, simulation.examples)


@cython.cfunc
def rows_differ(
    simulation: SimulationRef, first: Literal, second: Literal, lanes: u32
) -> cython.bint:
    one, other = simulation.rows + variable_of(first), simulation.rows + variable_of(second)
    for word in range((lanes + 63) // 64):
        unequal: u64 = one.words[word] ^ other.words[word] ^ sign_mask(first ^ second)
        if unequal & lowest_bits(lanes - 64 * word):
            return True
    return False


@cython.cfunc
def catch_up(s: Engine, simulation: SimulationRef, circuit: CircuitRef, top: Node) -> cython.void:
    """Updates the rows of `top`'s cone. A path entry turns negative once its inputs are pushed."""
    path, evaluated, examples = simulation.path, simulation.evaluated, simulation.examples
    push(path, positive(top))
    while path.size:
        entry = pop(path)
        node = variable_of(entry)
        if is_negative(entry):
            evaluate(simulation.rows, circuit, node, True)
        elif evaluated[node] != examples:
            evaluated[node] = examples
            if not definition_size(circuit, node):
                continue
            push(path, entry + 1)
            size = circuit.definitions[node].middle - circuit.definitions[node].start
            s.count.ticks += 1 + size // 4
            for literal in definition_start(circuit, node)[:size]:
                below = variable_of(representative_of(circuit, literal))
                if evaluated[below] != examples and variable_of(literal) != node:
                    push(path, positive(below))
