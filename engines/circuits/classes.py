"""Sorts a circuit's nodes by the values that they have had, to guess which are equal."""

import cython
from cython.cimports.engines.circuits.circuit import Node
from cython.cimports.engines.circuits.classes import ClassesRef, bucket_of
from cython.cimports.engines.circuits.simulate import WIDTH, SimulationRef, sign_mask
from cython.cimports.engines.contract import Engine
from cython.cimports.engines.native import NONE, u32, u64
from cython.cimports.engines.structures.memory import (
    allocate,
    allocate_words,
    push,
    release,
    release_stack,
)
from cython.cimports.engines.structures.randomness import hash_word


@cython.cfunc
def start_classes(classes: ClassesRef, nodes: u32) -> cython.void:
    classes.signatures = cython.cast(cython.pointer[u64], allocate(nodes, 8))
    classes.next = allocate_words(nodes)
    while classes.mask < nodes // 2:
        classes.mask = 2 * classes.mask + 1
    classes.buckets = allocate_words(classes.mask + 1)


@cython.cfunc
def release_classes(classes: ClassesRef) -> cython.void:
    release(classes.signatures)
    release(classes.next)
    release(classes.buckets)
    release_stack(classes.leaders)


@cython.cfunc
def refine_classes(
    s: Engine, classes: ClassesRef, simulation: SimulationRef, nodes: u32
) -> cython.void:
    for node in range(nodes):
        row, signature = simulation.rows + node, classes.signatures[node]
        phase: u32 = (signature if classes.has_phases else row.words[0]) & 1
        mixed: u64 = signature >> 1
        for word in range(WIDTH):
            mixed = hash_word(mixed ^ row.words[word] ^ sign_mask(phase))
        classes.signatures[node] = (mixed << 1) | phase
    classes.has_phases = True
    for bucket in range(classes.mask + 1):
        classes.buckets[bucket] = NONE
    for leader in classes.leaders.data[: classes.leaders.size]:
        link_leader(classes, leader)
    s.count.ticks += (nodes + classes.leaders.size) // 3


@cython.cfunc
def add_leader(classes: ClassesRef, node: Node) -> cython.void:
    push(classes.leaders, node)
    link_leader(classes, node)


@cython.cfunc
@cython.inline
def link_leader(classes: ClassesRef, node: Node) -> cython.void:
    bucket = bucket_of(classes, node)
    classes.next[node], bucket[0] = bucket[0], node
