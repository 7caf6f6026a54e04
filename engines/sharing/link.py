"""Where each part of the shared memory lies."""

from __future__ import annotations

import cython
from cython.cimports.engines.native import Value, i64, u32
from cython.cimports.engines.sharing.link import RING_WORDS, Hall, LinkRef, Tally


def shared_size(members: i64, variables: i64) -> i64:
    """The bytes that a race must map, all zero at first."""
    return cython.sizeof(Hall) + members * (cython.sizeof(Tally) + 4 * RING_WORDS) + 2 * variables


@cython.cfunc
def lay_out_link(
    link: LinkRef, memory: cython.p_void, member: u32, members: u32, variables: i64
) -> cython.void:
    link.member, link.members = member, members
    link.hall = cython.cast(cython.pointer[Hall], memory)
    link.tallies = cython.cast(cython.pointer[Tally], link.hall + 1)
    link.rings = cython.cast(cython.pointer[u32], link.tallies + members)
    link.phases[0] = cython.cast(
        cython.pointer[Value], link.rings + cython.cast(i64, members) * RING_WORDS
    )
    link.phases[1] = link.phases[0] + variables
