"""Reads the steps of the members' journals into the store. docs/architecture.md has the format.

Their hints stay on disk until a lemma is checked.
"""

import cython
from cython.cimports.engines.native import i32, i64, u32, u64
from cython.cimports.portfolio.checking.clause import take_literal
from cython.cimports.portfolio.checking.lemmas import OFFSET_BITS
from cython.cimports.portfolio.checking.memory import prefetch
from cython.cimports.portfolio.checking.store import (
    Store,
    add_pending,
    drop,
    first_slot,
    hold,
    slot_of,
)

from portfolio.checking.steps import Malformed

ADD = cython.declare(u32, 0)
DROP = cython.declare(u32, 1)
STEP_HEADER_WORDS = cython.declare(i64, 4)
WORDS_AHEAD = cython.declare(i64, 96)


def read_steps(store: Store, steps: bytes, descriptor: i64, hints_start: i64) -> None:
    """Adds a chunk's steps to the store. Their hints start at offset `hints_start` in the file."""
    words = cython.cast(cython.pointer[u32], cython.cast(cython.p_char, steps))
    end: i64 = len(steps) // 4
    place: i64 = (descriptor << OFFSET_BITS) + hints_start // 4
    start: i64 = 0
    ahead: i64 = 0
    while start < end:
        while ahead + STEP_HEADER_WORDS <= min(end, start + WORDS_AHEAD):
            prefetch(first_slot(store, words[ahead + 3]))
            ahead += STEP_HEADER_WORDS + (words[ahead] >> 2)
        step = words + start
        start += STEP_HEADER_WORDS + (step[0] >> 2)
        if start > end:
            raise Malformed("a journal is cut off in mid-step")
        slot = slot_of(store, cython.cast(u64, step[3]) << 32 | step[2])
        if step[0] & 3 == DROP:
            drop(store, slot)
        elif step[0] & 3 != ADD or slot.clause:
            hold(store, slot)
        else:
            for word in step[STEP_HEADER_WORDS : STEP_HEADER_WORDS + (step[0] >> 2)]:
                if not word << 1:
                    raise Malformed("a journal has a literal with no variable")
                take_literal(store, cython.cast(i32, word))
            add_pending(store, place, step[1])
        place += step[1]
