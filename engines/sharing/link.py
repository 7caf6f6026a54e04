"""Where each part of the shared memory lies."""

from typing import Any

import cython
from cython.cimports.cpython.memoryview import PyMemoryView_GET_BUFFER
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i64, u8, u32
from cython.cimports.engines.sharing.link import (
    KEPT_PERIODS,
    RING_WORDS,
    Batch,
    BulletinRef,
    Fact,
    Link,
    LinkRef,
    Notice,
    Published,
    SharedHeader,
    load_shared,
    store_shared,
)
from cython.cimports.engines.sharing.pace import LAG

# Small formulas may grow many times over, by learned binary clauses and added variables.
SPARE_WORDS = cython.declare(i64, 1 << 18)
# Elimination replaces clauses by longer ones, and can double a formula in one round.
MOST_GROWTH = cython.declare(i64, 6)
SPARE_FACTS = cython.declare(i64, 1024)
PERIODS_OF_LAG = LAG


def shared_size(members: i64, formula: Formula, led: bool = False, new_variables: i64 = 0) -> i64:
    """Returns the size in bytes of the shared memory for a race, which must start out zeroed.

    `led` says whether there is a lead. All members may add the same `new_variables` before joining.
    """
    link = cython.declare(Link)
    variables: i64 = formula.used_variables + new_variables
    return lay_out_link(cython.address(link), 0, members, variables, formula.size, led)


def appoint_heir(memory: Any, member: int) -> bool:
    """Tells a follower to lead, or with -1 no one. The last lead, or heir, must never run again.

    Returns False if a lead has resigned, after which all members simplify for themselves.
    """
    with memoryview(memory) as view:
        header = cython.cast(cython.pointer[SharedHeader], PyMemoryView_GET_BUFFER(view).buf)
        store_shared(cython.address(header.heir), member + 1)
        return not load_shared(cython.address(header.lead_has_resigned))


@cython.cfunc
def lay_out_link(
    link: LinkRef, memory: cython.size_t, members: u32, variables: i64, words: i64, led: cython.bint
) -> i64:
    """Points `link` at the parts of the memory that starts at `memory`. Returns its total size."""
    end = cython.declare(cython.size_t[1])
    end[0] = memory
    link.members = members
    # A variable leaves each member once: as a unit, or by the two halves of an equivalence.
    link.facts_capacity = 2 * variables + SPARE_FACTS
    link.steps_capacity = (MOST_GROWTH * words + SPARE_WORDS) * led
    link.header = cython.cast(
        cython.pointer[SharedHeader], cut(end, 1, cython.sizeof(SharedHeader))
    )
    link.published = cython.cast(
        cython.pointer[Published], cut(end, members, cython.sizeof(Published))
    )
    link.rings = cython.cast(cython.pointer[u32], cut(end, members, 4 * RING_WORDS))
    link.batches = cython.cast(
        cython.pointer[Batch], cut(end, members, KEPT_PERIODS * cython.sizeof(Batch))
    )
    link.facts = cython.cast(
        cython.pointer[Fact], cut(end, members, link.facts_capacity * cython.sizeof(Fact))
    )
    cut_bulletin(link.cdcl_phases, end, variables)
    cut_bulletin(link.local_phases, end, variables)
    cut_bulletin(link.editions, end, 4 * link.steps_capacity)
    link.steps = cython.cast(cython.pointer[u32], cut(end, link.steps_capacity, 4))
    return end[0] - memory


@cython.cfunc
def cut(end: cython.pointer[cython.size_t], count: i64, item_size: i64) -> cython.p_void:
    """Reserves whole cache lines at `end`, advances `end` past them, and returns their start."""
    start = end[0]
    end[0] += (count * item_size + 63) // 64 * 64
    return cython.cast(cython.p_void, start)


@cython.cfunc
def cut_bulletin(
    bulletin: BulletinRef, end: cython.pointer[cython.size_t], capacity: i64
) -> cython.void:
    bulletin.capacity = capacity
    bulletin.notices = cython.cast(cython.pointer[Notice], cut(end, 2, cython.sizeof(Notice)))
    bulletin.texts = cython.cast(cython.pointer[u8], cut(end, 2, capacity))
