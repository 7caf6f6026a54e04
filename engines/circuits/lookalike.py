"""Spares the SAT call for two small gates that are the same function of the same inputs."""

import cython
from cython.cimports.engines.circuits.circuit import (
    TRUE,
    CircuitRef,
    Node,
    definition_size,
    representative_of,
)
from cython.cimports.engines.circuits.simulate import sign_mask
from cython.cimports.engines.circuits.tables import ALL_BITS, Columns, ColumnsRef, where_false
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.native import Literal, u64, variable_of


@cython.cfunc
def has_same_definition(s: Core, circuit: CircuitRef, node: Node, twin: Literal) -> cython.bint:
    columns = cython.declare(Columns[1])
    columns.count = 0
    tables = cython.declare(u64[2])
    s.count.ticks += 4
    return (
        tabulate(circuit, node, columns, tables)
        and tabulate(circuit, variable_of(twin), columns, tables + 1)
        and tables[0] == tables[1] ^ sign_mask(twin)
    )


@cython.cfunc
def tabulate(
    circuit: CircuitRef, node: Node, columns: ColumnsRef, table: cython.pointer[u64]
) -> cython.bint:
    """Computes the gate's truth table. Returns False for an input, or if the columns run out."""
    if not definition_size(circuit, node):
        return False
    definition = circuit.definitions[node]
    forced: u64 = 0
    cube: u64 = ALL_BITS
    for written in circuit.words.data[definition.start : definition.middle]:
        literal = representative_of(circuit, written)
        if variable_of(literal) == node:
            forced, cube = forced | cube, ALL_BITS
        elif literal <= TRUE:
            cube &= ~sign_mask(literal)
        elif where_false(columns, literal):
            cube &= where_false(columns, literal)
        else:
            return False
    table[0] = forced ^ sign_mask(circuit.words.data[definition.middle - 1])
    return True
