"""Rewrites a gate so that gates for the same function of the same inputs look the same."""

import cython
from cython.cimports.engines.native import (
    NONE,
    Literal,
    Value,
    is_negative,
    negate,
    positive,
    variable_of,
)
from cython.cimports.engines.simplify.normal_form import NormalFormRef
from cython.cimports.engines.structures.gates import AND_GATE, ITE_GATE, XOR_GATE, GateKind
from cython.cimports.engines.structures.memory import push
from cython.cimports.engines.structures.sorting import KeysRef, item_at, push_key, sort_keys


@cython.cfunc
def bring_to_normal_form(
    gate: NormalFormRef, values: cython.pointer[Value], keys: KeysRef
) -> cython.void:
    if gate.kind == ITE_GATE:
        simplify_ite(gate, values)
    if gate.kind == ITE_GATE:
        return
    keys.size = 0
    for literal in gate.inputs.data[: gate.inputs.size]:
        push_key(keys, literal, literal)
    sort_keys(keys)
    gate.inputs.size = 0
    if gate.kind == AND_GATE:
        simplify_and(gate, values, keys)
    else:
        simplify_xor(gate, values, keys)


@cython.cfunc
@cython.inline
def last_input(gate: NormalFormRef) -> Literal:
    return gate.inputs.data[gate.inputs.size - 1] if gate.inputs.size else NONE


@cython.cfunc
def simplify_and(gate: NormalFormRef, values: cython.pointer[Value], keys: KeysRef) -> cython.void:
    for index in range(keys.size):
        literal = item_at(keys, index)
        if values[literal] < 0 or last_input(gate) == negate(literal):
            gate.inputs.size = 0
            gate.output ^= 1
            return
        if not values[literal] and last_input(gate) != literal:
            push(gate.inputs, literal)


@cython.cfunc
def simplify_xor(gate: NormalFormRef, values: cython.pointer[Value], keys: KeysRef) -> cython.void:
    for index in range(keys.size):
        literal = item_at(keys, index)
        if values[literal]:
            gate.output ^= values[literal] > 0
            continue
        gate.output ^= is_negative(literal)
        if last_input(gate) == positive(variable_of(literal)):
            gate.inputs.size -= 1
        else:
            push(gate.inputs, positive(variable_of(literal)))
    # An empty XOR is false.
    gate.output ^= not gate.inputs.size


@cython.cfunc
def become_pair(
    gate: NormalFormRef, kind: GateKind, negated: cython.bint, first: Literal, second: Literal
) -> cython.void:
    gate.kind = kind
    gate.output ^= negated
    gate.inputs.data[0], gate.inputs.data[1] = first, second
    gate.inputs.size = 2


@cython.cfunc
def value_given(values: cython.pointer[Value], literal: Literal, given: Literal) -> Value:
    if variable_of(literal) == variable_of(given):
        return 1 if literal == given else -1
    return values[literal]


@cython.cfunc
def simplify_ite(gate: NormalFormRef, values: cython.pointer[Value]) -> cython.void:
    inputs = gate.inputs.data
    condition, then, otherwise = inputs[0], inputs[1], inputs[2]
    if is_negative(condition):
        condition, then, otherwise = negate(condition), otherwise, then
    then_value = value_given(values, then, condition)
    otherwise_value = value_given(values, otherwise, negate(condition))
    if values[condition] or then == otherwise:
        chosen = then if values[condition] > 0 else otherwise
        become_pair(gate, AND_GATE, False, chosen, chosen)
    elif then == negate(otherwise):
        become_pair(gate, XOR_GATE, False, condition, otherwise)
    elif then_value:
        become_pair(gate, AND_GATE, then_value > 0, negate(condition), otherwise ^ (then_value > 0))
    elif otherwise_value:
        become_pair(gate, AND_GATE, otherwise_value > 0, condition, then ^ (otherwise_value > 0))
    else:
        flipped = is_negative(then)
        gate.output ^= flipped
        inputs[0], inputs[1], inputs[2] = condition, then ^ flipped, otherwise ^ flipped
