"""Merges a circuit's equal gates, from the inputs up, before its clauses are loaded.

Simulation guesses which are equal, and small SAT calls prove it, as in ABC's `&cec`.
That alone decides most miters. It goes on for as long as the merges pay for the work.
"""

import cython
from cython.cimports.engines.circuits.circuit import (
    TRUE,
    Node,
    definition_size,
    definition_start,
    release_circuit,
    representative_of,
)
from cython.cimports.engines.circuits.classes import (
    add_leader,
    alike_literal,
    bucket_of,
    look_alike,
    refine_classes,
    release_classes,
    start_classes,
)
from cython.cimports.engines.circuits.credit import (
    has_credit,
    open_credit,
    reward_hearsay,
    reward_merge,
    reward_progress,
    spend,
    stake,
)
from cython.cimports.engines.circuits.lookalike import has_same_definition
from cython.cimports.engines.circuits.merge import ENDED, GOES_ON, HAS_MODEL, MergingRef
from cython.cimports.engines.circuits.news import (
    end_news,
    note_merge,
    start_news,
    told_equal,
    trade_news,
)
from cython.cimports.engines.circuits.recover import recover_circuit
from cython.cimports.engines.circuits.simulate import (
    LANES,
    draw_inputs,
    examples_differ,
    find_model_lane,
    release_simulation,
    simulate,
    start_simulation,
    value_in_lane,
)
from cython.cimports.engines.circuits.window import (
    log_equivalence,
    release_window,
    start_window,
    tell_apart,
)
from cython.cimports.engines.contract import GAVE_UP, SATISFIABLE, UNSATISFIABLE
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.native import (
    NONE,
    Literal,
    i64,
    is_negative,
    positive,
    u8,
    variable_of,
)
from cython.cimports.engines.simplify.helper import Helper
from cython.cimports.engines.structures.memory import allocate, pop, push, release, release_stack
from cython.cimports.libc.string import memmove

from engines.statistics import slot_of

SIMULATIONS = cython.declare(cython.int, slot_of("simulations"))
MERGED_GATES = cython.declare(cython.int, slot_of("merged_gates"))
CONSTANT_GATES = cython.declare(cython.int, slot_of("constant_gates"))
GATE_EXAMPLES = cython.declare(cython.int, slot_of("gate_examples"))
GATES_UNDECIDED = cython.declare(cython.int, slot_of("gates_undecided"))
FIRST_SIMULATIONS = cython.declare(i64, 4)


@cython.cfunc
def start_merging(s: Core, merging: MergingRef, shares: cython.bint, mergers: i64) -> cython.void:
    """`merging` must be zeroed. The work is divided by rank among `mergers` members.

    If simulation finds a model, it is left in the core's reconstruction.
    """
    circuit = merging.circuit
    if not recover_circuit(s, circuit):
        merging.outcome = ENDED
        return
    start_simulation(merging.simulation, circuit)
    start_classes(merging.classes, circuit.relevant)
    start_window(merging.window, circuit, merging.simulation)
    start_news(s, merging.news, circuit, shares)
    merging.settled = cython.cast(cython.pointer[u8], allocate(circuit.relevant, 1))
    merging.settled[0] = True
    add_leader(merging.classes, 0)
    rank: i64 = s.link.rank if mergers > 1 else 0
    merging.next = circuit.relevant * rank // mergers
    merging.end = circuit.relevant * (rank + 1) // mergers
    open_credit(merging.credit, circuit.relevant)
    draw_inputs(s, merging.simulation, circuit, 0)
    for round in range(FIRST_SIMULATIONS):
        if merging.outcome == GOES_ON:
            simulate_and_refine(s, merging, 0 if round == FIRST_SIMULATIONS - 1 else 2 * round + 1)
    if merging.outcome == HAS_MODEL:
        end_merging(s, merging)


@cython.cfunc
def merge_gates(s: Core, helper: Helper, merging: MergingRef) -> cython.void:
    """Works until the end of the engine's turn, or until there is an outcome."""
    while merging.outcome == GOES_ON:
        if s.count.ticks >= s.tick_limit:
            return
        trade_news(s, merging.news, merging.circuit)
        started = s.count.ticks
        if has_credit(merging.credit) and (merging.path.size or take_next(merging)):
            step(s, helper, merging)
        else:
            if merging.simulation.examples:
                simulate_and_refine(s, merging, 0)
            merging.outcome = max(merging.outcome, ENDED)
        spend(merging.credit, s.count.ticks - started)
    end_merging(s, merging)


@cython.cfunc
def end_merging(s: Core, merging: MergingRef) -> cython.void:
    end_news(s, merging.news)
    # The order of the variables is the only part of the circuit that outlives merging.
    merging.order = merging.circuit.variables
    memmove(merging.order, merging.order + 1, 4 * s.variables)
    merging.circuit.variables = cython.NULL
    release_window(merging.window)
    release_classes(merging.classes)
    release_simulation(merging.simulation)
    release_circuit(merging.circuit)
    release(merging.settled)
    release_stack(merging.path)


@cython.cfunc
def simulate_and_refine(s: Core, merging: MergingRef, next_skew: cython.int) -> cython.void:
    circuit, simulation = merging.circuit, merging.simulation
    s.statistics[SIMULATIONS] += 1
    simulate(s, simulation, circuit, circuit.relevant)
    lane = find_model_lane(s, simulation, circuit)
    if lane == NONE:
        refine_classes(s, merging.classes, simulation, circuit.relevant)
        draw_inputs(s, simulation, circuit, next_skew)
        merging.comparisons = 0
        return
    simulate(s, simulation, circuit, circuit.nodes)
    for literal in circuit.literals[: s.variables]:
        push(s.reconstruction.values, value_in_lane(simulation, variable_of(literal), lane))
    merging.outcome = HAS_MODEL


@cython.cfunc
def take_next(merging: MergingRef) -> cython.bint:
    """Pushes the next node of this member's share, or after that the next node of a constraint."""
    constraints = merging.circuit.constraints
    if merging.next < merging.end:
        push(merging.path, positive(merging.next))
        merging.next += 1
    elif merging.constraint < constraints.size:
        literal = constraints.data[merging.constraint]
        push(merging.path, 0 if literal == NONE else positive(variable_of(literal)))
        merging.constraint += 1
    return merging.path.size > 0


@cython.cfunc
def step(s: Core, helper: Helper, merging: MergingRef) -> cython.void:
    circuit = merging.circuit
    # A gate is settled only after all its inputs, unless another member has merged it with a
    # settled node. A representative is never merged itself, so one lookup is enough.
    entry = pop(merging.path)
    node = variable_of(entry)
    if merging.settled[node]:
        return
    told = told_equal(merging.news, node)
    if not definition_size(circuit, node):
        merging.settled[node] = True
        if circuit.representatives[node] > TRUE:
            add_leader(merging.classes, node)
    elif told != NONE and variable_of(told) < circuit.relevant and merging.settled[told >> 1]:
        merging.settled[node] = True
        circuit.representatives[node] = representative_of(circuit, told)
        reward_hearsay(merging.credit)
    elif not is_negative(entry):
        push(merging.path, entry + 1)
        for literal in definition_start(circuit, node)[: definition_size(circuit, node)]:
            if not merging.settled[variable_of(literal)] and variable_of(literal) != node:
                push(merging.path, positive(variable_of(literal)))
        s.count.ticks += 1 + definition_size(circuit, node) // 16
    elif merging.simulation.examples == LANES or merging.comparisons > circuit.relevant:
        push(merging.path, entry)
        simulate_and_refine(s, merging, 0)
    elif not settle(s, helper, merging, node):
        push(merging.path, entry)


@cython.cfunc
def settle(s: Core, helper: Helper, merging: MergingRef, node: Node) -> cython.bint:
    """Tries to merge the node. Returns False if a counterexample leaves it to be tried again."""
    circuit = merging.circuit
    twin = find_twin(s, merging, node)
    started = s.count.ticks
    if twin == NONE:
        status = GAVE_UP
    elif twin > TRUE and has_same_definition(s, circuit, node, twin):
        status = UNSATISFIABLE
        if s.proof:
            log_equivalence(s, helper, merging.window, positive(node), twin)
    else:
        status = tell_apart(s, helper, merging.window, positive(node), twin, stake(merging.credit))
        s.statistics[GATE_EXAMPLES] += status == SATISFIABLE
        s.statistics[GATES_UNDECIDED] += status == GAVE_UP
    if status == SATISFIABLE:
        return False
    merging.settled[node] = True
    reward_progress(merging.credit)
    if status == UNSATISFIABLE:
        circuit.representatives[node] = twin
        note_merge(merging.news, circuit, positive(node), twin)
        s.statistics[MERGED_GATES] += 1
        s.statistics[CONSTANT_GATES] += twin <= TRUE
        reward_merge(merging.credit, twin <= TRUE, s.count.ticks - started)
    elif twin == NONE:
        add_leader(merging.classes, node)
    return True


@cython.cfunc
def find_twin(s: Core, merging: MergingRef, node: Node) -> Literal:
    """Returns a leader's literal that has had the node's value in every test so far, or NONE."""
    classes, simulation = merging.classes, merging.simulation
    leader = bucket_of(classes, node)[0]
    while leader != NONE:
        s.count.ticks += 1
        if look_alike(classes, leader, node):
            twin = alike_literal(classes, leader, node)
            if not examples_differ(s, simulation, merging.circuit, positive(node), twin):
                return twin
            merging.comparisons += 1
        leader = classes.next[leader]
    return NONE
