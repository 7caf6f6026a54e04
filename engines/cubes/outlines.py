"""An outline is a tree of cubes as 32-bit words, the form in which one is sent and stored.

Its nodes come in preorder, as two words each. A split is a literal and a float: the share of the
work that is expected on that literal's side, which comes first. A leaf is 0, and then 0 if it is
open or 1 if it is closed. Whatever its literals, an outline covers all assignments.
"""

import struct

import cython
from cython.cimports.engines.cubes.outlines import Node, Rest
from cython.cimports.engines.formula import Formula, occurs_in
from cython.cimports.engines.native import i32, i64, name_of
from cython.cimports.libc.stdlib import calloc, free

from engines.formula import MAX_VARIABLE

NODE_BYTES = 8
OPEN, CLOSED = struct.pack("=ii", 0, 0), struct.pack("=ii", 0, 1)
# A float of 32 bits can tell this from 0 and its complement from 1.
LEAST_SHARE = 2.0**-23
# Cubes that form no tree could take quadratic time to sort. Past this, they are left together.
MOST_READS_A_WORD = cython.declare(i64, 500)


def split_node(literal: int, share: float) -> bytes:
    return struct.pack("=if", literal, min(max(share, LEAST_SHARE), 1 - LEAST_SHARE))


def halves(outline: bytes) -> tuple[int, float, bytes, bytes]:
    """Returns the first split's literal and share, and the outlines of its two sides."""
    middle = NODE_BYTES * end_of_subtree(outline, 1)
    literal, share = struct.unpack_from("=if", outline)
    return literal, share, outline[NODE_BYTES:middle], outline[middle:]


def count_closed(outline: bytes) -> int:
    closed: i64 = 0
    nodes = nodes_in(outline)
    for index in range(count_nodes(outline)):
        closed += not nodes[index].literal and is_closed(nodes + index)
    return closed


def literals_in_outline(outline: bytes) -> set[int]:
    return set(memoryview(outline).cast("i")[::2]) - {0}


def require_outline(outline: bytes) -> None:
    """Checks one that was read from storage. Raises ValueError unless it is one whole tree."""
    if len(outline) % NODE_BYTES or end_of_subtree(outline, 0) != count_nodes(outline):
        raise ValueError("its cubes form no tree")
    nodes = nodes_in(outline)
    for index in range(count_nodes(outline)):
        node = nodes + index
        if not node.literal and cython.cast(cython.pointer[i32], node)[1] not in (0, 1):
            raise ValueError("a cube is neither open nor closed")
        if node.literal and not (
            0 < node.share < 1 and -MAX_VARIABLE <= node.literal <= MAX_VARIABLE
        ):
            raise ValueError("a cube has no proper literal and share")


@cython.cfunc
@cython.exceptval(check=True)
def nodes_in(outline: bytes) -> cython.pointer[Node]:
    return cython.cast(cython.pointer[Node], cython.cast(cython.p_char, outline))


@cython.cfunc
@cython.exceptval(check=True)
def count_nodes(outline: bytes) -> i64:
    return len(outline) // cython.sizeof(Node)


@cython.cfunc
def is_closed(leaf: cython.pointer[Node]) -> cython.bint:
    return cython.cast(cython.pointer[i32], leaf)[1] == 1


@cython.cfunc
@cython.exceptval(check=True)
def end_of_subtree(outline: bytes, start: i64) -> i64:
    """Returns -1 if the outline ends first."""
    nodes, count = nodes_in(outline), count_nodes(outline)
    missing: i64 = 1
    while missing and start < count:
        missing += 1 if nodes[start].literal else -1
        start += 1
    return -1 if missing else start


def outline_of(cubes: bytearray, formula: Formula) -> bytes:
    """Sorts cubes, each ended by 0, into a tree. What they leave out becomes further leaves.

    Variables that do not occur are ignored, and `cubes` is overwritten.
    """
    words = cython.cast(cython.pointer[i32], cython.cast(cython.p_char, cubes))
    size: i64 = len(cubes) // 4
    rests = cython.cast(cython.pointer[Rest], calloc(size + 1, cython.sizeof(Rest)))
    if not rests:
        raise MemoryError
    try:
        count: i64 = 0
        rests[0].literals = words
        for index in range(size):
            if not words[index]:
                count += 1
                rests[count].literals = words + index + 1
            elif occurs_in(formula, name_of(words[index])):
                rests[count].literals[rests[count].size] = words[index]
                rests[count].size += 1
        return sort_into_tree(rests, count, MOST_READS_A_WORD * size)
    finally:
        free(rests)


@cython.cfunc
@cython.exceptval(check=True)
def sort_into_tree(rests: cython.pointer[Rest], count: i64, reads: i64) -> bytes:
    outline, ranges = bytearray(), [(0, count)]
    start: i64
    end: i64
    while ranges:
        start, end = ranges.pop()
        if start == end or reads < 0 or has_whole_cube(rests + start, end - start):
            outline += OPEN
            continue
        literal = common_literal(rests + start, end - start, cython.address(reads))
        middle = start + partition(rests + start, end - start, literal, cython.address(reads))
        # The user's cubes are taken to be alike, and what they leave out to be like one more.
        share: cython.double = (middle - start) / (max(end - start, middle - start + 1) + 0.0)
        outline += split_node(literal, share)
        ranges += (middle, end), (start, middle)
    return bytes(outline)


@cython.cfunc
def has_whole_cube(rests: cython.pointer[Rest], count: i64) -> cython.bint:
    for rest in rests[:count]:
        if not rest.size:
            return True
    return False


@cython.cfunc
def common_literal(rests: cython.pointer[Rest], count: i64, reads: cython.pointer[i64]) -> i32:
    """Returns the first cube's first literal whose variable all have, or else its very first."""
    for literal in rests[0].literals[: rests[0].size]:
        index: i64 = 1
        while index < count and has_variable(rests[index], literal, reads):
            index += 1
        if index == count:
            return literal
        if reads[0] < 0:
            break
    return rests[0].literals[0]


@cython.cfunc
def has_variable(rest: Rest, literal: i32, reads: cython.pointer[i64]) -> cython.bint:
    for own in rest.literals[: rest.size]:
        reads[0] -= 1
        if name_of(own) == name_of(literal):
            return True
    return False


@cython.cfunc
def partition(
    rests: cython.pointer[Rest], count: i64, literal: i32, reads: cython.pointer[i64]
) -> i64:
    """Takes the variable out of each cube, and puts those with the literal first. Counts those."""
    first: i64 = 0
    for index in range(count):
        rest: Rest = rests[index]
        kept: i64 = 0
        has_literal: cython.bint = False
        for own in rest.literals[: rest.size]:
            has_literal |= own == literal
            rest.literals[kept] = own
            kept += name_of(own) != name_of(literal)
        reads[0] -= rest.size
        rests[index].size = kept
        if has_literal:
            rests[first], rests[index] = rests[index], rests[first]
            first += 1
    return first
