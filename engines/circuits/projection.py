"""Refutes a few clauses by bucket elimination on truth tables.

The work is exponential in the widest table only. So it sees at once that two trees of XORs are
equal, however they are bracketed, which CDCL can take hours over.
"""

import cython
from cython.cimports.engines.circuits.buckets import (
    MOST_COLUMNS,
    Projection,
    ProjectionRef,
    Table,
    TableRef,
    rows_of,
    table_at,
)
from cython.cimports.engines.circuits.narrow_order import find_narrow_order
from cython.cimports.engines.circuits.table_proof import log_tables
from cython.cimports.engines.core.state import Core
from cython.cimports.engines.native import (
    NONE,
    Literal,
    i64,
    is_negative,
    negate,
    require,
    u32,
    variable_of,
)
from cython.cimports.engines.structures.memory import (
    StackRef,
    allocate_words,
    push,
    release,
    release_stack,
    reserve,
)
from cython.cimports.libc.string import memmove, memset

LONGEST_CLAUSE = cython.declare(i64, 8)


@cython.cfunc
def refute_by_tables(s: Core, clauses: StackRef, first: Literal, second: Literal) -> cython.bint:
    """The clauses, each ended by NONE, are over the core's variables. `second` may be NONE.

    If they rule out that both literals are true, the proof gets the clause that says so.
    """
    work = cython.declare(Projection[1])
    memset(work, 0, cython.sizeof(Projection))
    work.assumed[0], work.assumed[1] = first, second
    work.order, work.steps = allocate_words(s.variables), allocate_words(s.variables)
    work.buckets = allocate_words(s.variables)
    restrict(work, clauses)
    refuted: cython.bint = False
    if find_narrow_order(s, work.clauses, work.order, MOST_COLUMNS - 1):
        tabulate_clauses(s, work)
        given = work.tables.size
        for step in range(s.variables):
            refuted = refuted or not project(s, work, step)
        if refuted and s.proof:
            log_tables(s, work, given)
    release(work.order)
    release(work.steps)
    release(work.buckets)
    release_stack(work.clauses)
    release_stack(work.tables)
    release_stack(work.joined)
    release_stack(work.sources)
    return refuted


@cython.cfunc
def restrict(work: ProjectionRef, clauses: StackRef) -> cython.void:
    """Simplifies by the assumptions. It also drops long clauses, which can only lose a proof."""
    kept, first, second = work.clauses, work.assumed[0], work.assumed[1]
    start: i64 = 0
    satisfied: cython.bint = False
    for literal in clauses.data[: clauses.size]:
        if literal != NONE:
            satisfied |= literal in (first, second)
            if negate(literal) not in (first, second):
                push(kept, literal)
            continue
        if not satisfied and 0 < kept.size - start <= LONGEST_CLAUSE:
            push(kept, NONE)
            start = kept.size
        kept.size, satisfied = start, False


@cython.cfunc
def tabulate_clauses(s: Core, work: ProjectionRef) -> cython.void:
    for step in range(s.variables):
        work.steps[work.order[step]], work.buckets[step] = step, NONE
    head = cython.declare(Table[1])
    head.width = 0
    start = work.clauses.data
    for literal in work.clauses.data[: work.clauses.size]:
        if literal != NONE:
            add_column(head, work.steps[variable_of(literal)])
            continue
        rows = add_table(work, head)
        falsifying: u32 = 0
        for own in start[: head.width]:
            falsifying |= is_negative(own) << column_of(head, work.steps[variable_of(own)])
        for row in range(1 << head.width):
            rows[row] = row != falsifying
        start += head.width + 1
        head.width = 0


@cython.cfunc
def column_of(table: TableRef, step: u32) -> u32:
    column: u32 = 0
    while column < table.width and table.columns[column] < step:
        column += 1
    return column


@cython.cfunc
def add_column(head: TableRef, step: u32) -> cython.void:
    column = column_of(head, step)
    if column == head.width or head.columns[column] != step:
        require(head.width < MOST_COLUMNS)
        memmove(head.columns + column + 1, head.columns + column, 4 * (head.width - column))
        head.columns[column] = step
        head.width += 1


@cython.cfunc
def add_table(work: ProjectionRef, head: TableRef) -> cython.pointer[u32]:
    """Appends a table and returns its rows, still unfilled. Other tables may move in memory."""
    offset, words = work.tables.size, cython.sizeof(Table) // 4 + (1 << head.width)
    reserve(work.tables, words)
    work.tables.size += words
    table = table_at(work, offset)
    table[0] = head[0]
    if head.width:
        table.next, work.buckets[head.columns[0]] = work.buckets[head.columns[0]], offset
    return rows_of(table)


@cython.cfunc
def project(s: Core, work: ProjectionRef, step: u32) -> cython.bint:
    """Joins a bucket's tables and drops their first column. Returns False on a refutation."""
    head = cython.declare(Table[1])
    head.width = 0
    offset = work.buckets[step]
    while offset != NONE:
        table = table_at(work, offset)
        for column in table.columns[: table.width]:
            add_column(head, column)
        offset = table.next
    if not head.width:
        return True
    reserve(work.joined, 1 << head.width)
    reserve(work.sources, 1 << head.width)
    memset(work.joined.data, 1, 4 << head.width)
    offset = work.buckets[step]
    while offset != NONE:
        join(work, head, table_at(work, offset))
        s.count.ticks += 1 + (1 << head.width) // 8
        offset = table_at(work, offset).next
    head.width -= 1
    memmove(head.columns, head.columns + 1, 4 * head.width)
    rows, joined = add_table(work, head), work.joined.data
    for row in range(1 << head.width):
        rows[row] = joined[2 * row] | joined[2 * row + 1]
    return head.width > 0 or rows[0] > 0


@cython.cfunc
def join(work: ProjectionRef, head: TableRef, table: TableRef) -> cython.void:
    sources, joined, rows = work.sources.data, work.joined.data, rows_of(table)
    sources[0] = 0
    own: u32 = 0
    for column in range(head.width):
        shared: u32 = own < table.width and table.columns[own] == head.columns[column]
        for row in range(1 << column):
            sources[row + (1 << column)] = sources[row] + (shared << own)
        own += shared
    for row in range(1 << head.width):
        joined[row] &= rows[sources[row]]
